"""Reads numbers, datetimes and timedeltas from lists, NumPy and Arrow, a type at a time."""

import re
import reprlib
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from fractions import Fraction
from itertools import repeat
from numbers import Rational
from operator import attrgetter, floordiv, methodcaller, sub
from typing import Any

import numpy as np

from journeys.base.columns import (
    Array,
    Column,
    as_column,
    first_true,
    is_arrow,
    is_missing,
    is_single,
    objects,
    python_values,
)
from journeys.base.errors import InputError
from journeys.times.columns import Kind, Piece, TimeColumn
from journeys.times.ticks import ENDLESS, INSTANT, UNREACHED

UNIT_DIGITS = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_SUBSECOND_DIGITS = UNIT_DIGITS | {"ps": 12, "fs": 15, "as": 18}
_SECONDS = {"W": 604_800, "D": 86_400, "h": 3_600, "m": 60}
_EPOCH = datetime(1970, 1, 1)
_ZONED_EPOCH = _EPOCH.replace(tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def read_times(
    given: Any, name: str, unit: str | None, table: str | None = None, *, text: bool = False
) -> TimeColumn:
    """A column of times or spans, or a single one. Plain numbers count `unit`, if there is one.

    With `text`, times may be spelled as on the command line.
    """
    single = is_single(given)
    if single and isinstance(given, np.ndarray):
        given = given[()]
    column = [given] if single else as_column(given, name)
    times = TimeColumn(name, len(column), single, [], {}, table)
    _Reader(times, UNIT_DIGITS[unit] if unit else 0, text).read(column)
    times.pieces.sort(key=lambda piece: piece.row(0))
    return times


def read_query(given: Any, name: str, unit: str | None) -> TimeColumn:
    """A time that a query was given, or a column of them."""
    return read_times(given, name, unit, text=True)


def read_value(value: Any, name: str, unit: str | None) -> TimeColumn:
    """One time, which must be there."""
    if not is_single(value):
        raise InputError(f"{name} must be one value, not {reprlib.repr(value)}")
    times = read_query(value, name, unit)
    times.require_filled()
    return times


def read_span(value: Any, name: str, unit: str | None) -> TimeColumn:
    """One span, which must be there."""
    return read_value(span_of(value, name), name, unit)


def span_of(value: Any, name: str) -> Any:
    """A span that is text as a number or a timedelta. Any other value stays as it is.

    >>> print(span_of("1h 30min", "delay") / np.timedelta64(1, "m"), span_of("1/4", "delay"))
    90.0 0.25
    """
    if not isinstance(value, str):
        return value
    if ratio := re.fullmatch(r"([0-9]{1,15})/([1-9][0-9]{0,14})", value.strip()):
        return int(ratio[1]) / int(ratio[2])
    try:
        [span] = _parsed([value], name, are_spans=True).to_numpy()
    except InputError as error:
        raise InputError(error.cause) from None
    return span if isinstance(span, np.timedelta64) else span.item()


def _parsed(words: list[str], name: str, *, are_spans: bool = False) -> Column:
    # Only text needs Arrow, which is slow to import.
    import pyarrow as pa

    from journeys.times.text.parsing import parse_words

    if "" in (words := [word.encode(errors="replace").decode().strip() for word in words]):
        raise InputError(f"{name} is empty text", words.index(""))
    return parse_words(pa.chunked_array([words], pa.string()), name, are_spans=are_spans)


def microseconds(moments: list[datetime]) -> Array:
    """The time from 1970 to datetimes that are all naive or all zoned."""
    spans = map(sub, moments, repeat(_EPOCH if moments[0].utcoffset() is None else _ZONED_EPOCH))
    return np.fromiter(map(floordiv, spans, repeat(_MICROSECOND)), np.int64, len(moments))


def _within(rows: Array | None, positions: Array) -> Array:
    return positions if rows is None else rows[positions]


def _groups(
    values: list[Any], rows: Array | None, key: Callable[[Any], Any]
) -> Iterator[tuple[list[Any], Array | None]]:
    """The values that share a key, with their rows."""
    codes = {found: code for code, found in enumerate(dict.fromkeys(map(key, values)))}
    if len(codes) == 1:
        yield values, rows
        return
    coded = np.fromiter(map(codes.__getitem__, map(key, values)), np.intp, len(values))
    cells = objects(values)
    for code in codes.values():
        positions = np.flatnonzero(coded == code)
        yield cells[positions].tolist(), _within(rows, positions)


def _zone_name(zone: tzinfo) -> str:
    """The zone as Arrow spells it, or UTC if it has neither a name nor a fixed offset."""
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    if isinstance(name, str):
        return name
    minutes, rest = divmod(zone.utcoffset(None) or timedelta(), timedelta(minutes=1))
    if rest or not minutes:
        return "UTC"
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def _integers(values: list[int]) -> Array:
    try:
        return np.fromiter(values, np.int64, len(values))
    except OverflowError:
        return objects(values)


class _Reader:
    """Fills the pieces and the marks of a TimeColumn."""

    def __init__(self, times: TimeColumn, number_digits: int, takes_text: bool) -> None:
        self._times = times
        self._takes_text = takes_text
        self._number_digits = number_digits

    def read(self, column: Column, rows: Array | None = None) -> None:
        if isinstance(column, list):
            self._list(column, rows)
        elif is_arrow(column):
            self._arrow(column, rows)
        elif isinstance(column, np.ma.MaskedArray):
            self._array(*self._mark(INSTANT, np.ma.getmaskarray(column), column.data, rows))
        else:
            self._array(column, rows)

    def _error(self, complaint: str, rows: Array | None, position: int = 0) -> InputError:
        row = position if rows is None else int(rows[position])
        return self._times.error(f"{self._times.name} {complaint}", row)

    def _add(
        self, kind: Kind, values: Array, digits: int, rows: Array | None, zone: str | None = None
    ) -> None:
        digits += self._number_digits if kind is Kind.NUMBER else 0
        pieces = self._times.pieces if len(values) else self._times.empty_pieces
        pieces.append(Piece(kind, values, digits, rows, zone))

    def _mark(
        self, mark: int, mask: Array, values: Array, rows: Array | None
    ) -> tuple[Array, Array | None]:
        """Mark the rows under `mask`, and return the other values with their rows."""
        if not mask.any():
            return values, rows
        marks = self._times.marks
        marked = _within(rows, np.flatnonzero(mask))
        marks[mark] = np.sort(np.concatenate([marks[mark], marked])) if mark in marks else marked
        kept = np.flatnonzero(~mask)
        return values[kept], _within(rows, kept)

    def _list(self, values: list[Any], rows: Array | None) -> None:
        for group, group_rows in _groups(values, rows, type):
            self._one_type(group, group_rows)

    def _one_type(self, values: list[Any], rows: Array | None) -> None:
        first = values[0]
        if is_missing(first):
            self._mark(INSTANT, np.ones(len(values), bool), np.empty(len(values)), rows)
        elif isinstance(first, np.number | np.datetime64):
            for group, group_rows in _groups(values, rows, attrgetter("dtype")):
                self._array(np.array(group), group_rows)
        elif isinstance(first, float):
            self._floats(np.fromiter(values, np.float64, len(values)), rows)
        elif isinstance(first, int) and not isinstance(first, bool):
            self._add(Kind.NUMBER, _integers(values), 0, rows)
        elif isinstance(first, datetime):
            for group, group_rows in _groups(values, rows, lambda value: value.tzinfo is None):
                self._datetimes(group, group_rows)
        elif isinstance(first, date):
            days = _integers(list(map(date.toordinal, values))) - _EPOCH.toordinal()
            self._add(Kind.NAIVE, days * _SECONDS["D"], 0, rows)
        elif isinstance(first, time):
            self._clock_times(values, rows)
        elif isinstance(first, str) and self._takes_text:
            self._text(values, rows)
        elif hasattr(first, "to_timedelta64"):
            self._list(list(map(methodcaller("to_timedelta64"), values)), rows)
        elif isinstance(first, timedelta):
            counts = _integers(list(map(floordiv, values, repeat(_MICROSECOND))))
            self._add(Kind.TIMEDELTA, counts, UNIT_DIGITS["us"], rows)
        elif isinstance(first, Decimal | Rational) and not isinstance(first, bool):
            self._fractions(values, rows)
        elif hasattr(first, "as_py"):
            self._list(list(map(methodcaller("as_py"), values)), rows)
        else:
            shown = f"the text {str(first)!r}" if isinstance(first, str) else reprlib.repr(first)
            raise self._error(f"is {shown}, not a number, a datetime or a timedelta", rows)

    def _text(self, words: list[str], rows: Array | None) -> None:
        try:
            column = _parsed(words, self._times.name)
        except InputError as error:
            position = error.row or 0
            raise self._times.error(
                error.cause, position if rows is None else int(rows[position])
            ) from None
        self.read(column, rows)

    def _clock_times(self, values: list[time], rows: Array | None) -> None:
        zones = list(map(attrgetter("tzinfo"), values))
        if any(zones):
            position = list(map(bool, zones)).index(True)
            raise self._error("is a clock time with a zone, which needs a date", rows, position)
        moments = list(map(datetime.combine, repeat(_EPOCH), values))
        self._add(Kind.CLOCK, microseconds(moments), UNIT_DIGITS["us"], rows)

    def _datetimes(self, values: list[Any], rows: Array | None) -> None:
        first = values[0]
        zone = None if first.utcoffset() is None else _zone_name(first.tzinfo)
        kind = Kind.ZONED if zone else Kind.NAIVE
        if hasattr(first, "to_datetime64"):
            # A pandas Timestamp may have nanoseconds.
            moments = list(map(methodcaller("to_datetime64"), values))
            for group, group_rows in _groups(moments, rows, attrgetter("dtype")):
                self._temporal(np.array(group), group_rows, kind, zone)
        else:
            self._add(kind, microseconds(values), UNIT_DIGITS["us"], rows, zone)

    def _fractions(self, values: list[Any], rows: Array | None) -> None:
        odd = np.array([isinstance(value, Decimal) and not value.is_finite() for value in values])
        cells = objects(values)
        self._floats(cells[odd].astype(np.float64), _within(rows, np.flatnonzero(odd)))
        fractions = objects(list(map(Fraction, cells[~odd])))
        self._add(Kind.NUMBER, fractions, 0, _within(rows, np.flatnonzero(~odd)))

    def _array(self, values: Array, rows: Array | None) -> None:
        letter = values.dtype.kind
        if letter in "iu":
            too_large = letter == "u" and int(values.max(initial=0)) >= 2**63
            self._add(
                Kind.NUMBER, values.astype(object if too_large else np.int64, copy=False), 0, rows
            )
        elif letter == "f":
            self._floats(values, rows)
        elif letter in "Mm":
            self._temporal(values, rows, Kind.DATETIME64 if letter == "M" else Kind.TIMEDELTA)
        else:
            self._list(values.tolist(), rows)

    def _floats(self, values: Array, rows: Array | None) -> None:
        narrow = values if values.itemsize < 8 else None
        values = values.astype(np.float64, copy=False)
        if narrow is not None:
            # Widening 0.1 gives 0.10000000149, while its text is still "0.1".
            inexact = (values != np.trunc(values)) | (np.abs(values) > 2**24)
            values[inexact] = narrow[inexact].astype(str).astype(np.float64)
        if not (values.min(initial=0) > -(2.0**63) and values.max(initial=0) < 2.0**63):
            position = first_true(np.isnan(values))
            if position is not None:
                raise self._error("is NaN", rows, position)
            values, rows = self._mark(ENDLESS, values == np.inf, values, rows)
            values, rows = self._mark(-ENDLESS, values == -np.inf, values, rows)
            huge = np.abs(values) >= 2.0**63
            if huge.any():
                fractions = objects(list(map(Fraction, values[huge].astype(str))))
                self._add(Kind.NUMBER, fractions, 0, _within(rows, np.flatnonzero(huge)))
                values, rows = values[~huge], _within(rows, np.flatnonzero(~huge))
        self._add(Kind.NUMBER, values, 0, rows)

    def _temporal(
        self, values: Array, rows: Array | None, kind: Kind, zone: str | None = None
    ) -> None:
        values, rows = self._mark(INSTANT, np.isnat(values), values, rows)
        unit, factor = np.datetime_data(values.dtype)
        if unit not in _SUBSECOND_DIGITS and unit not in _SECONDS:
            if kind is Kind.TIMEDELTA and len(values):
                raise self._error(f"is a timedelta of no fixed length ({values.dtype})", rows)
            values, unit, factor = values.astype("datetime64[D]"), "D", 1
        factor *= _SECONDS.get(unit, 1)
        counts = values.view(np.int64) if values.dtype.isnative else values.astype(np.int64)
        if factor > 1:
            fits = int(np.abs(counts).max(initial=0)) * factor < 2**63
            counts = (counts if fits else counts.astype(object)) * factor
        self._add(kind, counts, _SUBSECOND_DIGITS.get(unit, 0), rows, zone)

    def _arrow(self, column: Column, rows: Array | None) -> None:
        import pyarrow as pa

        if pa.types.is_dictionary(column.type):
            column = column.cast(column.type.value_type)
        kind = column.type
        dated = pa.types.is_timestamp(kind) or pa.types.is_date(kind)
        plain = pa.types.is_integer(kind) or pa.types.is_floating(kind)
        timed = pa.types.is_duration(kind) or pa.types.is_time(kind)
        if not (dated or plain or timed or pa.types.is_decimal128(kind)):
            self._list(python_values(column), rows)
            return
        if column.null_count:
            missing = column.is_null().to_numpy()
            _, rows = self._mark(INSTANT, missing, missing, rows)
            column = column.drop_null()
        if dated:
            zone = getattr(kind, "tz", None)
            self._temporal(column.to_numpy(), rows, Kind.ZONED if zone else Kind.NAIVE, zone)
        elif pa.types.is_time(kind):
            # Tables hand over clock times so: some past 24 hours, and the extremes as infinities.
            counts = column.cast(pa.time64("ns")).cast(pa.int64()).to_numpy()
            for sign in (1, -1):
                counts, rows = self._mark(sign * ENDLESS, counts == sign * UNREACHED, counts, rows)
            self._add(Kind.CLOCK, counts, UNIT_DIGITS["ns"], rows)
        elif pa.types.is_decimal128(kind) and len(column):
            self._decimals(column.combine_chunks(), rows)
        else:
            self._array(column.to_numpy(), rows)

    def _decimals(self, array: Any, rows: Array | None) -> None:
        words = np.frombuffer(array.buffers()[1], np.int64, 2 * len(array), 16 * array.offset)
        low, high = words[::2], words[1::2]
        if np.array_equal(high, low >> 63):
            self._add(Kind.NUMBER, low, array.type.scale, rows)
        else:
            self._fractions(array.to_pylist(), rows)
