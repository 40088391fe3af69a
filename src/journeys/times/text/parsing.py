"""Columns of cells as numbers, datetimes or spans. All the columns of a table spell them alike."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Column
from journeys.base.errors import InputError
from journeys.times.text import clock_times, dates, numbers, spans
from journeys.times.ticks import UNREACHED

SPAN_ROLES = ("delay", "duration")
TIME_SPELLINGS = ("numbers", *clock_times.PACKINGS, "yyyymmdd")

_INFINITY = r"(?i)^[+-]?inf(inity)?$"
# A timestamp cannot be infinite, so its extremes stand in until `released`.
_FOREVER = UNREACHED
_DIGITS_OF_A_FLOAT = 15
_OFFSET = r"(?i)\d:\d\d[\d:.,]* ?(z|utc|gmt|[+-]\d)"
_OPEN_END = "; leave the cell empty for an instant, or write inf for a row without end"


class Spelling(NamedTuple):
    """What the user has said of how the times are written. These are options of `read`."""

    decimal: str | None = None
    date_order: str | None = None
    times: str | None = None
    unit: str | None = None


class Times(NamedTuple):
    """Typed columns by role, and the decimal mark if it took one to read them."""

    columns: dict[str, pa.ChunkedArray]
    mark: str | None
    of_clock: bool = False
    """Whether the timestamps stand for clock times without a date."""


def is_time(cell: str) -> bool:
    """Whether a cell starts like a number or a date, which no header does."""
    return bool(re.match(r"[+-]?\.?\d", cell) or re.match(_INFINITY, cell) or dates.is_date(cell))


def parse_times(
    columns: Mapping[str, pa.ChunkedArray],
    spelling: Spelling,
    delimiter: str = "",
    *,
    zone: str | None = None,
) -> Times:
    """Each column as its first finite cell is. Empty cells stay null.

    `zone` is that of dates which state none.
    """
    typed: dict[str, pa.ChunkedArray] = {}
    dated: dict[str, pa.ChunkedArray] = {}
    clocks: dict[str, pa.ChunkedArray] = {}
    numeric: dict[str, pa.ChunkedArray] = {}
    for role, given in columns.items():
        is_span = role in SPAN_ROLES
        column = _exact(given) if is_span else _unpacked(_exact(given), role, spelling.times)
        kind = column.type
        if pa.types.is_date(kind):
            typed[role] = column.cast(pa.timestamp("ms"))
        elif pa.types.is_time(kind) and is_span:
            typed[role] = clock_times.from_typed(column).cast(pa.int64()).cast(pa.duration("ns"))
        elif pa.types.is_time(kind) or (pa.types.is_duration(kind) and not is_span):
            clocks[role] = clock_times.from_typed(column)
        elif not cells.is_text(column):
            typed[role] = column
        elif (first := _first_finite(column)) and is_span and spans.is_span(first):
            typed[role] = spans.from_text(column, role)
        elif not is_span and dates.is_date(first):
            dated[role] = column
        elif not clock_times.is_clock_time(first):
            numeric[role] = column
        elif is_span and clocks:  # Beside clock times, 1:30 counts hours as they do.
            typed[role] = (
                clock_times.from_text(column, role).cast(pa.int64()).cast(pa.duration("ns"))
            )
        elif is_span:
            complaint = "may count hours or minutes; write 1:30:00 or 90min"
            raise cells.bad_cell(column, cells.first_row(pc.equal(column, first)), role, complaint)
        else:
            clocks[role] = _with_infinities(clock_times.from_text(_finite(column), role), column)
    counts, mark, _ = _numbers(numeric, spelling, delimiter)
    typed |= counts | _dates(dated, spelling.date_order, zone)
    if clocks and any(pa.types.is_timestamp(column.type) for column in typed.values()):
        role = next(iter(clocks))
        complaint = "is a clock time without a date, unlike the other times; add the date"
        raise cells.bad_cell(
            columns[role], cells.first_row(clocks[role].is_valid()), role, complaint
        )
    return Times({role: (typed | clocks)[role] for role in columns}, mark, bool(clocks))


def _exact(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_decimal(column.type) and column.type != spans.EXACT:
        return column.cast(pa.string())
    if column.type == pa.float32():  # Widening 0.1 would give 0.10000000149.
        return column.cast(pa.string()).cast(pa.float64())
    return column


def _unpacked(column: pa.ChunkedArray, role: str, times: str | None) -> pa.ChunkedArray:
    """Clock times or dates in digits alone, with the marks between their parts put in."""
    if times in (None, "numbers") or not (cells.is_text(column) or spans.is_numeric(column)):
        return column
    if times in clock_times.PACKINGS:
        return clock_times.unpacked(column, role, times)
    text = column.cast(pa.string())
    return pc.replace_substring_regex(text, r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3")


def _first_finite(column: pa.ChunkedArray) -> str:
    for part in (column[:64], column):
        finite = part.filter(pc.invert(_are_infinite(part)))
        if len(finite):
            return str(finite[0].as_py())
    return ""


def _numbers(columns: Mapping[str, pa.ChunkedArray], spelling: Spelling, delimiter: str) -> Times:
    mark = spelling.decimal
    if mark is None:
        with suppress(InputError):
            counts = {role: _counts(column, role, spelling) for role, column in columns.items()}
            # Between semicolons, 1.500 may be a whole number.
            if delimiter != ";" or all(pa.types.is_integer(c.type) for c in counts.values()):
                return Times(counts, None)
    columns = {role: pc.utf8_trim_whitespace(column) for role, column in columns.items()}
    mark = mark or numbers.decimal_mark(columns, delimiter)
    plain = {role: numbers.respelled(column, role, mark) for role, column in columns.items()}
    return Times({role: _counts(column, role, spelling) for role, column in plain.items()}, mark)


def _counts(column: pa.ChunkedArray, role: str, spelling: Spelling) -> pa.ChunkedArray:
    if role in SPAN_ROLES:
        return numbers.to_numbers(column, role)
    counts = numbers.to_numbers(column, role, "a number or a date" + _OPEN_END * (role == "end"))
    # Plain numbers come back as floats, but Unix times as datetimes, with all their digits.
    if spelling.unit and pa.types.is_floating(counts.type):
        long = pc.max(pc.binary_length(column)).as_py() > _DIGITS_OF_A_FLOAT + 1
        if long and (exact := cells.cast(column, spans.EXACT)) is not None:
            return exact
    return counts


def _dates(
    columns: Mapping[str, pa.ChunkedArray], order: str | None, zone: str | None
) -> dict[str, pa.ChunkedArray]:
    if not columns:
        return {}
    finite = {role: _finite(column) for role, column in columns.items()}
    moments = _in_zone(finite, order, zone) if zone else dates.to_dates(finite, order)
    return {role: _with_infinities(moments[role], column) for role, column in columns.items()}


def _in_zone(
    columns: Mapping[str, pa.ChunkedArray], order: str | None, zone: str
) -> dict[str, pa.ChunkedArray]:
    """Dates of which any may state its own offset."""
    stating = {role: pc.match_substring_regex(one, _OFFSET) for role, one in columns.items()}
    readings = []
    for states in (False, True):
        part = {
            role: cells.blanked(column, pc.not_equal(stating[role], states))
            for role, column in columns.items()
        }
        if any(column.null_count < len(column) for column in part.values()):
            readings.append(dates.to_dates(part, order))

    def zoned(column: pa.ChunkedArray) -> pa.ChunkedArray:
        if column.type.tz is None:
            return pc.assume_timezone(column, zone)
        return column.cast(pa.timestamp(column.type.unit, zone if len(readings) > 1 else "UTC"))

    return {role: pc.coalesce(*(zoned(one[role]) for one in readings)) for role in columns}


def _are_infinite(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.match_substring_regex(column, _INFINITY)


def _finite(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return cells.blanked(column, _are_infinite(column))


def _with_infinities(moments: pa.ChunkedArray, text: pa.ChunkedArray) -> pa.ChunkedArray:
    """The moments that were made of the `_finite` cells of `text`, and the others."""
    endless = pc.and_(moments.is_null(), text.is_valid())
    past = pc.and_(endless, pc.starts_with(text, "-"))
    return made_endless(made_endless(moments, endless, 1), past, -1)


def made_endless(column: pa.ChunkedArray, mask: pa.ChunkedArray, sign: int) -> pa.ChunkedArray:
    """Datetimes with infinity, or minus infinity, under a mask."""
    return pc.if_else(mask.fill_null(False), pa.scalar(sign * _FOREVER, column.type), column)


def released(column: pa.ChunkedArray, of_clock: bool = False) -> Column:
    """The column as a graph takes it: a list, if it has infinities among datetimes."""
    if not pa.types.is_timestamp(column.type):
        return column
    if of_clock:
        counts = column.cast(pa.int64())
        finite = pc.less(pc.abs(counts), _FOREVER)
        fine = cells.blanked(column, pc.invert(finite)).cast(clock_times.MOMENT).cast(pa.int64())
        return pc.coalesce(fine, counts).cast(pa.time64("ns"))
    counts = column.cast(pa.int64()).fill_null(0).to_numpy()
    endless = np.abs(counts) == _FOREVER
    if not endless.any():
        return column
    finite = cells.blanked(column, endless)
    # Only Python's datetimes have a zone, and only NumPy's have nanoseconds.
    zoned = column.type.tz and column.type.unit != "ns"
    values = np.fromiter(finite.to_pylist() if zoned else finite.to_numpy(), object)
    values[endless] = np.copysign(math.inf, counts[endless])
    return values.tolist()


def parse_words(words: pa.ChunkedArray, name: str, *, are_spans: bool) -> Column:
    """The text of an argument as a graph takes it. A date without a zone suits any graph."""
    role = "delay" if are_spans else "time"
    words = cells.trimmed(words)
    try:
        found = parse_times({role: words}, Spelling())
    except InputError as error:
        cause = error.cause.replace(f"the {role}", name, 1)
        if are_spans:
            cause = cause.replace("a number", "a number, or a span such as 90s, 1.5h or 2d")
        raise InputError(cause, error.row) from None
    column = released(found.columns[role], found.of_clock)
    is_naive = pa.types.is_timestamp(getattr(column, "type", pa.null())) and not column.type.tz
    return column.to_numpy() if is_naive else column
