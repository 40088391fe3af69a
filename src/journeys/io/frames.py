"""Graphs from the tables of pandas, Polars and Arrow. Neither of the first two is imported."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from numbers import Real
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import (
    Column,
    as_arrow,
    as_column,
    as_text,
    is_missing,
    library_of,
    require_equal_lengths,
)
from journeys.base.errors import InputError, warn
from journeys.io.options import Columns, Options, Span
from journeys.io.table.breakpoints import build_any
from journeys.io.table.rows import Rows


def from_frame(
    frame: Any, *, columns: Columns | None = None, delay: Span | None = None, **options: Any
) -> Any:
    """A graph from a pandas or Polars frame, an Arrow table, or a mapping of names to columns.

    The arguments, and the headers that are recognised, are those of `read`. Labels stay as they
    are; times that are text are read as those of a file. A named pandas index counts as a column.
    The graph is an `EvolvingGraph`, unless the table is the `to_table` of a `TimeDependentGraph`
    or has a column `breakpoint`.

    >>> import journeys as jn
    >>> jn.from_frame({"from": ["a", "b"], "to": ["b", "c"], "time": [1, 2]}, delay=1)
    <EvolvingGraph: 3 nodes, 2 contacts, directed>
    """
    checked = Options.check(columns, delay, options)
    checked.refuse_outside("from_frame", ())
    named = [(str(name), column) for name, column in _named_columns(frame)]
    given = [as_column(column, f"the column {name!r}") for name, column in named]
    require_equal_lengths({name: column for (name, _), column in zip(named, given, strict=True)})
    nan_is_null = library_of(frame) == "pandas"
    table = pa.table(
        [_in_arrow(column, nan_is_null) for column in given], [name for name, _ in named]
    )
    if isinstance(frame, pa.Table):  # What `to_table` has noted in it.
        fields = [
            old.with_type(new.type) for old, new in zip(frame.schema, table.schema, strict=True)
        ]
        table = pa.table(table.columns, schema=pa.schema(fields, frame.schema.metadata))

    def labels(_: Rows, positions: Sequence[int]) -> list[Column]:
        _warn_of_twins([table[position] for position in positions])
        # Arrow has no type for tuples or for mixtures, so labels go round it.
        return [given[position] for position in positions]

    return build_any(Rows(None, table, labels=labels), checked)


def _warn_of_twins(ends: list[pa.ChunkedArray]) -> None:
    """One label that is not a number makes a CSV reader keep its whole column as text."""
    for numbers, texts in (ends, ends[::-1]):
        if pa.types.is_integer(numbers.type) and cells.is_text(texts):
            spellings = numbers.unique().cast(texts.type)
            if (row := cells.first_row(pc.is_in(texts, spellings))) >= 0:
                label = texts[row].as_py()
                warn(
                    f"one column of labels holds integers and the other text, so {label} and "
                    f"{label!r} are two nodes; give both columns one type to make them one"
                )


def _named_columns(frame: Any) -> list[tuple[Any, Any]]:
    library = library_of(frame)
    if library == "pandas" and hasattr(frame, "columns"):
        names = [name for name in frame.index.names if name is not None and name not in frame]
        return [*frame.items(), *((name, frame.index.get_level_values(name)) for name in names)]
    if library == "polars" and hasattr(frame, "select"):
        return [(column.name, column) for column in frame.lazy().collect().get_columns()]
    if isinstance(frame, Mapping):
        return list(frame.items())
    if isinstance(frame, np.ndarray) and frame.dtype.names:
        return [(name, frame[name]) for name in frame.dtype.names]
    if hasattr(frame, "__arrow_c_stream__") and library not in ("pandas", "polars"):
        with suppress(pa.ArrowException):
            table = pa.table(frame)
            return list(zip(table.column_names, table.columns, strict=True))
    raise InputError(
        f"expected a pandas, Polars or Arrow table, not {type(frame).__name__}; rows go to "
        "EvolvingGraph.from_contacts, and paths to read"
    )


def _in_arrow(column: Column, nan_is_null: bool) -> pa.ChunkedArray:
    if isinstance(column, list):
        column = _from_values(column, nan_is_null)
    elif isinstance(column, np.ndarray) and column.dtype.kind == "f":
        # By way of text, since widening 0.1 gives 0.10000000149.
        wide = column if column.itemsize >= 8 else column.astype(str).astype(np.float64)
        column = pa.array(wide.astype(np.float64, copy=False), from_pandas=nan_is_null)
    elif isinstance(column, np.ndarray) and column.dtype.kind in "Mm":
        column = column + np.timedelta64(0, "s")  # Arrow has no unit coarser than a second.
    arrow = as_arrow(column)
    return cells.plain(arrow if isinstance(arrow, pa.ChunkedArray) else pa.chunked_array([arrow]))


def _from_values(values: list[Any], nan_is_null: bool) -> pa.Array:
    """Arrow would take a number among datetimes, or a naive one among zoned, without a word."""
    kinds = set(map(type, values))
    if not kinds <= {str, int}:
        absent = (
            is_missing(v) or (nan_is_null and isinstance(v, float) and v != v) for v in values
        )
        values = [None if gone else value for value, gone in zip(values, absent, strict=True)]
        kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1:
        return (
            as_arrow(values) if all(issubclass(kind, Real) for kind in kinds) else as_text(values)
        )
    dated = any(issubclass(kind, datetime) for kind in kinds)
    mixed = dated and len({value.tzinfo is None for value in values if value}) > 1
    return as_text(values) if mixed else as_arrow(values)
