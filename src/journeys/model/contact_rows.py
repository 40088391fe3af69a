"""Rows, as users write them, turned into columns."""

from collections.abc import Mapping, Sequence, Set
from operator import itemgetter
from typing import Any

import numpy as np

from journeys.base.columns import Column, as_column, is_single, library_of
from journeys.base.errors import InputError
from journeys.times.ticks import Span

_CONTACT = "(u, v, t), (u, v, start, end) or (u, v, start, end, delay)"
_PRESENCE = "(node, start, end)"


def columns_of(rows: Any, delay: Span) -> tuple[Column, Column, Column, Column | None, Any]:
    """The source, target, start, end and delay of rows of three to five values.

    `delay`, one value or one a row, serves the rows that have none of their own.
    """
    columns = transpose(rows, (3, 4, 5), _CONTACT, delay)
    source, target, start, end, delay = _completed(columns, delay)
    return source, target, start, end, delay


def presence_columns(rows: Any) -> list[Column]:
    """The node, start and end of rows that say when nodes are present."""
    return transpose(rows, (3,), _PRESENCE, None)


def transpose(rows: Any, widths: Sequence[int], form: str, delay: Span) -> list[Column]:
    columns = _table_columns(rows)
    if columns is not None:
        if len(columns) not in widths:
            raise InputError(f"rows must be {form}, but these have {len(columns)} columns")
        return columns
    if is_single(rows) or isinstance(rows, Mapping):
        raise InputError(f"expected rows of {form}, not a value of type {type(rows).__name__}")
    rows = rows if isinstance(rows, list) else list(rows)
    if not all(issubclass(kind, tuple | list) for kind in set(map(type, rows))):
        rows = [_as_tuple(row, position, form) for position, row in enumerate(rows)]
    found = set(map(len, rows))
    if not found.issubset(widths):
        position = next(position for position, row in enumerate(rows) if len(row) not in widths)
        raise InputError(f"expected {form}, not {rows[position]!r}", position)
    width = max(found, default=3)
    if len(found) > 1:
        rows = _padded(rows, delay)
    return [list(map(itemgetter(field), rows)) for field in range(width)]


def _table_columns(rows: Any) -> list[Column] | None:
    """The columns of a frame, a table, a record array or a two-dimensional array."""
    if isinstance(rows, np.ndarray) and rows.dtype.names:
        return [rows[name] for name in rows.dtype.names]
    if len(getattr(rows, "shape", ())) != 2:
        return None
    library = library_of(rows)
    if library == "pandas":
        return [column for _, column in rows.items()]
    if library == "polars":
        return list(rows.get_columns())
    return list(rows.columns if library == "pyarrow" else np.asanyarray(rows).T)


def _as_tuple(row: Any, position: int, form: str) -> tuple[Any, ...]:
    if isinstance(row, np.void) and row.dtype.names:
        return tuple(row[name] for name in row.dtype.names)
    if is_single(row) or isinstance(row, Mapping | Set):
        raise InputError(f"expected {form}, not {row!r}", position)
    return tuple(row)


def _padded(rows: list[Any], delay: Span) -> list[Any]:
    """Every row with an end, if only None, and a delay."""
    delays = [delay] * len(rows) if is_single(delay) else list(as_column(delay, "delay"))
    if len(delays) != len(rows):
        raise InputError(f"there are {len(rows):,} rows, but delay has {len(delays):,} values")
    return list(map(_completed, rows, delays))


def _completed(row: Sequence[Any], delay: Span) -> tuple[Any, ...]:
    return (*row, *(None, delay)[len(row) - 3 :])
