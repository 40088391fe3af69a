"""Columns of cells as numbers, datetimes or spans. All the columns of a table spell them alike."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Column
from journeys.base.errors import InputError
from journeys.io.options import Options
from journeys.io.table import cells, dates, numbers, spans

SPAN_ROLES = ("delay", "duration")

_INFINITY = r"(?i)^[+-]?inf(inity)?$"
# A timestamp cannot be infinite, so its extremes stand in until `released`.
_FOREVER = 2**63 - 1
_DIGITS_OF_A_FLOAT = 15
_OPEN_END = "; leave the cell empty for an instant, or write inf for a row without end"


class Times(NamedTuple):
    """Typed columns by role, and the decimal mark if it took one to read them."""

    columns: dict[str, pa.ChunkedArray]
    mark: str | None


def is_time(cell: str) -> bool:
    """Whether a cell starts like a number or a date, which no header does."""
    return bool(re.match(r"[+-]?\.?\d", cell) or re.match(_INFINITY, cell) or dates.is_date(cell))


def is_time_of_day(cell: str) -> bool:
    """Whether a cell starts like 08:30."""
    return re.match(r"\d\d?:\d\d", cell) is not None


def read_times(
    columns: Mapping[str, pa.ChunkedArray],
    options: Options,
    delimiter: str = "",
    *,
    zone: str | None = None,
) -> Times:
    """Each column as its first finite cell is. Empty cells stay null.

    `zone` is that of dates which state none.
    """
    typed: dict[str, pa.ChunkedArray] = {}
    dated: dict[str, pa.ChunkedArray] = {}
    numeric: dict[str, pa.ChunkedArray] = {}
    for role, column in columns.items():
        if pa.types.is_decimal(column.type) and column.type != spans.EXACT:
            column = column.cast(pa.string())
        elif column.type == pa.float32():  # Widening 0.1 would give 0.10000000149.
            column = column.cast(pa.string()).cast(pa.float64())
        if pa.types.is_date(column.type):
            typed[role] = column.cast(pa.timestamp("ms"))
        elif not cells.is_text(column):
            typed[role] = column
        elif (first := _first_finite(column)) and role in SPAN_ROLES and spans.is_span(first):
            typed[role] = spans.from_text(column, role)
        elif is_time_of_day(first):
            raise cells.bad_cell(
                column,
                cells.first_row(pc.equal(column, first)),
                role,
                "may count hours or minutes; write 1:30:00 or 90min"
                if role in SPAN_ROLES
                else "is a time of day without a date; add the date, or a column `date`",
            )
        else:
            (dated if role not in SPAN_ROLES and dates.is_date(first) else numeric)[role] = column
    counts, mark = _numbers(numeric, options, delimiter)
    typed |= counts | _dates(dated, options.date_order, zone)
    return Times({role: typed[role] for role in columns}, mark)


def _first_finite(column: pa.ChunkedArray) -> str:
    for part in (column[:64], column):
        finite = part.filter(pc.invert(pc.match_substring_regex(part, _INFINITY)))
        if len(finite):
            return str(finite[0].as_py())
    return ""


def _numbers(columns: Mapping[str, pa.ChunkedArray], options: Options, delimiter: str) -> Times:
    mark = options.decimal
    if mark is None:
        with suppress(InputError):
            counts = {role: _counts(column, role, options) for role, column in columns.items()}
            # Between semicolons, 1.500 may be a whole number.
            if delimiter != ";" or all(pa.types.is_integer(c.type) for c in counts.values()):
                return Times(counts, None)
    columns = {role: pc.utf8_trim_whitespace(column) for role, column in columns.items()}
    mark = mark or numbers.decimal_mark(columns, delimiter)
    plain = {role: numbers.respelled(column, role, mark) for role, column in columns.items()}
    return Times({role: _counts(column, role, options) for role, column in plain.items()}, mark)


def _counts(column: pa.ChunkedArray, role: str, options: Options) -> pa.ChunkedArray:
    if role in SPAN_ROLES:
        return numbers.to_numbers(column, role)
    counts = numbers.to_numbers(column, role, "a number or a date" + _OPEN_END * (role == "end"))
    # Plain numbers come back as floats, but Unix times as datetimes, with all their digits.
    if options.graph.get("unit") and pa.types.is_floating(counts.type):
        long = pc.max(pc.binary_length(column)).as_py() > _DIGITS_OF_A_FLOAT + 1
        if long and (exact := cells.cast(column, spans.EXACT)) is not None:
            return exact
    return counts


def _dates(
    columns: Mapping[str, pa.ChunkedArray], order: str | None, zone: str | None
) -> dict[str, pa.ChunkedArray]:
    if not columns:
        return {}
    endless = {
        role: pc.match_substring_regex(column, _INFINITY) for role, column in columns.items()
    }
    finite = {role: pc.if_else(endless[role], None, column) for role, column in columns.items()}
    moments = dates.to_dates(finite, order)
    for role, column in columns.items():
        if zone and moments[role].type.tz is None:
            moments[role] = pc.assume_timezone(moments[role], zone)
        past = pc.and_(endless[role], pc.starts_with(column, "-"))
        moments[role] = made_endless(made_endless(moments[role], endless[role], 1), past, -1)
    return moments


def made_endless(column: pa.ChunkedArray, mask: pa.ChunkedArray, sign: int) -> pa.ChunkedArray:
    """Datetimes with infinity, or minus infinity, under a mask."""
    return pc.if_else(mask.fill_null(False), pa.scalar(sign * _FOREVER, column.type), column)


def released(column: pa.ChunkedArray) -> Column:
    """The column as a graph takes it: a list, if it has infinities among datetimes."""
    if not pa.types.is_timestamp(column.type):
        return column
    counts = column.cast(pa.int64()).fill_null(0).to_numpy()
    endless = np.abs(counts) == _FOREVER
    if not endless.any():
        return column
    finite = pc.if_else(endless, None, column)
    # Only Python's datetimes have a zone, and only NumPy's have nanoseconds.
    zoned = column.type.tz and column.type.unit != "ns"
    values = np.fromiter(finite.to_pylist() if zoned else finite.to_numpy(), object)
    values[endless] = np.copysign(math.inf, counts[endless])
    return values.tolist()
