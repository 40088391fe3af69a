"""Converts between the user's times and half ticks."""

from dataclasses import dataclass, field, fields
from datetime import datetime
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from journeys._core.base.decimals import (
    float_ticks,
    leeway,
    ticks_to_datetimes,
    ticks_to_floats,
    unround,
    unrounded,
)
from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.base.text import show_time
from journeys.times.columns import TimeColumn
from journeys.times.reading import UNIT_DIGITS, microseconds, read_query, read_span, read_value
from journeys.times.ticks import ENDLESS, LARGEST, UNREACHED, Span, Ticks, Time
from journeys.times.time_range import TimeRange
from journeys.times.time_type import TimeType

if TYPE_CHECKING:
    import pyarrow as pa

DATED_DIGITS = 9
"""Datetimes are read to the nanosecond."""

_UNITS = {digits: unit for unit, digits in UNIT_DIGITS.items()}
_DATETIMES = {digits: np.dtype(f"datetime64[{unit}]") for digits, unit in _UNITS.items()}
_TIMEDELTAS = {digits: np.dtype(f"timedelta64[{unit}]") for digits, unit in _UNITS.items()}
_DATETIME_DIGITS = {dtype: digits for digits, dtype in _DATETIMES.items()}
_ENDLESS_TICKS = ENDLESS // 2

SHARP_TICKS = 2**52
"""Below this count, each tick has a float of its own."""


@dataclass(frozen=True, eq=False)
class TickClock:
    """Half tick `t` is the time `(origin + t / 2) / scale`, in seconds if dated."""

    time_type: TimeType
    time_range: TimeRange
    digits: int
    period: int
    """In half ticks; 0 if the graph does not repeat."""
    origin: Any
    """In whole ticks: an integer of any size or, after `anchors`, an array with one a row."""
    anchor_range: tuple[int, int] = field(repr=False)
    """The first and last whole tick at which a search can start."""
    parts: int = 1
    """A unit is cut into this many, for times such as 40/60, before `digits` cuts it further."""

    def __setstate__(self, state: list[Any] | dict[str, Any]) -> None:
        if isinstance(state, list):  # An earlier release, whose clocks had no parts.
            state = dict(zip((each.name for each in fields(self)), state, strict=False))
        vars(self).update(state)

    @classmethod
    def covering(
        cls, time_type: TimeType, time_range: TimeRange, digits: int, period: int, parts: int = 1
    ) -> "TickClock | None":
        """The clock with these ticks that holds `time_range`, if there is one."""
        scale = parts * 10**digits
        origin = time_range.origin(scale, period // 2, movable=time_type.dated)
        if origin is None:
            return None
        last = time_range.last_datetime(scale)
        anchor_range = (-last, last) if period else time_range.anchor_range(scale, origin)
        return cls(time_type, time_range, digits, period, origin, anchor_range, parts)

    @property
    def scale(self) -> int:
        """The ticks in a unit."""
        scale: int = self.parts * 10**self.digits
        return scale

    @property
    def dated(self) -> bool:
        """Whether results are datetimes."""
        return self.time_type.dated

    def time(self, t: int) -> Time:
        """One moment. A time just before a tick gives that tick."""
        return self._value(int(t), self.origin, True, np.datetime64)

    def show(self, t: int) -> str:
        """One moment as text."""
        return show_time(self.time(t), self.time_type.zone)

    def is_just_before(self, t: int) -> bool:
        """Whether the moment lies between two ticks."""
        return t % 2 == 1

    def span(self, t: int) -> Span:
        """One duration. A span just over a tick gives that tick."""
        return self._value(int(t), 0, False, np.timedelta64)

    def period_span(self) -> Span | None:
        """After how long the graph repeats, if it does."""
        return self.span(self.period) if self.period else None

    def gaps(self, early: Ticks, late: Ticks) -> Ticks:
        """The spans between two arrays of moments. One that began at -inf is endless."""
        return np.where((early <= -ENDLESS) & (late > -ENDLESS), UNREACHED, late - early)

    def _value(self, half: int, origin: int, up: bool, dated_type: Any) -> Any:
        finite = -ENDLESS < half < ENDLESS
        count = ((half + up) >> 1) + origin
        if self.time_type.dated:
            return dated_type(count if finite else "NaT", _UNITS[self.digits])
        if not finite:
            return inf if half > 0 else -inf
        scale = self.scale
        if -SHARP_TICKS < count < SHARP_TICKS:
            return count / scale
        return unrounded(count / scale, count % scale, self.digits, self.parts)

    def times(self, ticks: Ticks, overwrite: bool = False) -> Array:
        """`time` of each element. With `overwrite`, the result may take the place of `ticks`."""
        origin = self.origin
        if type(origin) is not int or not (self.time_type.dated or abs(origin) < ENDLESS):
            return self._far_times(ticks)
        return self._values(ticks, overwrite, origin, True, _DATETIMES)

    def spans(self, ticks: Ticks, overwrite: bool = False) -> Array:
        """`span` of each element. With `overwrite`, the result may take the place of `ticks`."""
        return self._values(ticks, overwrite, 0, False, _TIMEDELTAS)

    def seconds(self, ticks: Ticks) -> NDArray[np.float64]:
        """Spans as plain numbers: in the user's unit, or in seconds if dated."""
        return self._values(ticks, False, 0, False, None)

    def _values(
        self,
        ticks: Ticks,
        overwrite: bool,
        origin: int,
        up: bool,
        dtypes: dict[int, np.dtype[Any]] | None,
    ) -> Array:
        if not (overwrite and ticks.flags.forc and ticks.flags.writeable):
            ticks = np.array(ticks, np.int64)
        if dtypes and self.time_type.dated:
            ticks_to_datetimes(ticks.ravel("K"), origin, up)
            return ticks.view(dtypes[self.digits])
        ticks_to_floats(ticks.ravel("K"), self.digits, origin, up, self.parts)
        return ticks.view(np.float64)

    def _far_times(self, ticks: Ticks) -> Array:
        """Times from an origin that differs by row, or that int64 cannot hold."""
        if self.dated:
            shift = np.asarray(self.origin, np.int64).view(_TIMEDELTAS[self.digits])
            return np.asarray(self._values(ticks, False, 0, True, _DATETIMES) + shift)
        scale = self.scale
        finite = (ticks > -ENDLESS) & (ticks < ENDLESS)
        counts = (np.where(finite, ticks, 0) + 1) >> 1
        whole, part = np.divmod(counts + np.asarray(self.origin % scale, np.int64), scale)
        units = whole + np.asarray(self.origin // scale, np.float64)
        # One division rounds correctly, but only while the count of ticks is exact as a float.
        near = np.abs(units) < 2**53 // scale
        exact = (np.where(near, units, 0) * scale + part) / scale
        values = np.ascontiguousarray(np.where(near, exact, units + part / scale))
        unround(values.reshape(-1), part.ravel(), self.digits, self.parts)
        return np.where(finite, values, np.copysign(inf, ticks))

    def to_arrow(self, ticks: Ticks, *, spans: bool = False) -> "pa.Array":
        """Times, in the graph's zone, or spans. Null stands for unreached, and for NaT."""
        import pyarrow as pa

        values = self.spans(ticks) if spans else self.times(ticks)
        if not self.dated:
            return pa.array(values, mask=(ticks == UNREACHED) | (ticks <= -UNREACHED))
        unit = _UNITS[self.digits]
        return pa.array(
            values, pa.duration(unit) if spans else pa.timestamp(unit, self.time_type.zone)
        )

    def anchor(self, value: Time, name: str) -> "tuple[TickClock, int] | None":
        """The clock for the results of a search from `value`, and `value` on that clock.

        None means that this clock cannot hold the value.
        """
        count = self._quick_count(value)
        if count is None:
            if _is_infinite(value) and not self.period:
                return self, _clamped(value)
            found = self.anchors(read_value(value, name, self.time_type.unit), name)
            return found and (found[0].for_rows(0), int(found[1][0]))
        first, last = self.anchor_range
        if not self.period:
            count -= self.origin
            return (self, 2 * count) if first <= count <= last else None
        if self.time_type.dated and not first <= count <= last:
            return None
        phase = count % (self.period >> 1)
        return self if count - phase == self.origin else self._from(count - phase), 2 * phase

    def anchors(self, column: Any, name: str) -> "tuple[TickClock, Ticks] | None":
        """`anchor` for a column. If periodic, the clock that comes back has an origin a row."""
        times = self.read(column, name)
        if self.period:
            for mark in (ENDLESS, -ENDLESS):
                times.refuse_mark(mark, "must be finite on a periodic graph")
            if max(map(abs, times.bounds()), default=0) > LARGEST:
                raise InputError(f"{name} must be at most {LARGEST:g} in size")
        elif not self.dated and times.first_large_integer() is not None:
            return None
        if self.dated and not times.survives(self.digits, DATED_DIGITS):
            return None
        counts = self._counts(times, up=False)
        if not self.period:
            counts = _minus(counts, self.origin)
            for rows in times.marks.values():
                counts[rows] = self.anchor_range[0]
        first, last = self.anchor_range
        if (self.dated or not self.period) and ((counts < first) | (counts > last)).any():
            return None
        if not self.period:
            return self, times.halves(counts.astype(np.int64))
        phases = counts % (self.period >> 1)
        return self._from(counts - phases), times.halves(phases.astype(np.int64))

    def for_rows(self, rows: Any) -> "TickClock":
        """The clock of one row, or of a selection of the rows, that `anchors` was given."""
        if type(self.origin) is int:
            return self
        origin = self.origin[rows]
        return self._from(origin if isinstance(origin, np.ndarray) else int(origin))

    def _from(self, origin: Any) -> "TickClock":
        clock = object.__new__(TickClock)  # `replace` would outlast a small search.
        vars(clock).update(vars(self), origin=origin)
        return clock

    def leeway(self, value: Time, *, later: bool) -> int:
        """The whole ticks from a time to the first, or the last, that comes back as it.

        Only a float far from zero has any.
        """
        if self.time_type.dated or type(value) is int:
            return 0
        if isinstance(value, float):
            return leeway(value, self.digits, self.parts, later)
        return int(self.leeways(self.read(value, "a time"), later=later)[0])

    def leeways(self, column: TimeColumn, *, later: bool) -> Ticks:
        """`leeway` for a column."""
        if self.dated:
            return np.zeros(column.length, np.int64)
        return column.gather(lambda piece: piece.leeways(self.digits, self.parts, later))

    def cutoff(self, value: Time, name: str, *, up: bool) -> int:
        """A bound that is only compared with, so one out of range is as good as endless.

        With `up` it is the first tick that comes back as `value` or more, and else the last that
        comes back as `value` or less.
        """
        return _clamped(self._count(value, name, up) - self.origin)

    def cutoffs(self, value: Time, name: str, *, up: bool) -> Ticks | int:
        """`cutoff` on a clock from `anchors`: one tick a row if the rows have their own origins."""
        if type(self.origin) is int:
            return self.cutoff(value, name, up=up)
        count = self._count(value, name, up)
        if isinstance(count, float):
            return np.full(len(self.origin), _clamped(count))
        counts = np.clip(-_minus(self.origin, count), -_ENDLESS_TICKS, _ENDLESS_TICKS)
        ticks: Ticks = 2 * counts.astype(np.int64)
        return ticks

    def column_cutoffs(self, given: Any, name: str, *, up: bool) -> Ticks:
        """`cutoff` for each time of a column."""
        times = self.read(given, name)
        counts, origin = self.bounding(times, up=up), np.asarray(self.origin)
        if max(np.abs(counts).max(initial=0), np.max(np.abs(origin), initial=0)) >= ENDLESS:
            counts, origin = counts.astype(object), origin.astype(object)
        return times.halves(np.clip(counts - origin, -ENDLESS // 2, ENDLESS // 2).astype(np.int64))

    @property
    def last_moment(self) -> int:
        """The last half tick that is a finite time."""
        return ENDLESS - 1

    def first_moments(self, given: Any, name: str) -> Ticks:
        """`column_cutoffs` for lower bounds."""
        return self.column_cutoffs(given, name, up=True)

    def span_ticks(self, value: Span, name: str) -> int:
        """One span that is not negative. A timedelta between two ticks gives the shorter."""
        count = None if self.dated else self._quick_count(value)
        if count is not None and value >= 0:
            return _clamped(count + self.leeway(value, later=True))
        span = read_span(value, name, self.time_type.unit)
        self.time_type.require_spans(span)
        span.refuse_negative()
        return ENDLESS if span.marks else _clamped(int(self.bounding(span, up=False)[0]))

    def read(self, given: Any, name: str) -> TimeColumn:
        """A query's time, or a column of them, checked against the graph's type of time."""
        times = (
            given if isinstance(given, TimeColumn) else read_query(given, name, self.time_type.unit)
        )
        times.require_filled()
        self.time_type.require_times(times)
        return times

    def _quick_count(self, value: Time) -> int | None:
        """The whole ticks of the commonest values, without making a column of them."""
        kind = type(value)
        if self.time_type.dated:
            return self._quick_date_count(value)
        scale = self.scale
        if kind is float or kind is np.float64:
            fits = abs(float(value)) * scale < ENDLESS
            return float_ticks(value, self.digits, self.parts) if fits else None
        if kind is int or kind is np.int64:
            return int(value) * scale if -(2**53) <= value <= 2**53 else None
        return None

    def _quick_date_count(self, value: Time) -> int | None:
        if type(value) is np.datetime64:
            count, digits = int(value.astype(np.int64)), _DATETIME_DIGITS.get(value.dtype)
            if digits is None or count < -UNREACHED:
                return None
        elif type(value) is datetime and (value.tzinfo is None) != bool(self.time_type.zone):
            count, digits = int(microseconds([value])[0]), UNIT_DIGITS["us"]
        else:
            return None
        return count * 10 ** (self.digits - digits) if digits <= self.digits else None

    def _count(self, value: Time, name: str, up: bool) -> int | float:
        """One time in whole ticks from zero, or an infinity."""
        count = self._quick_count(value)
        if count is not None:
            return count + self.leeway(value, later=not up)
        if _is_infinite(value):
            return float(value)
        time = self.read(read_value(value, name, self.time_type.unit), name)
        if time.marks:
            return inf if ENDLESS in time.marks else -inf
        return int(self.bounding(time, up=up)[0])

    def bounding(self, column: TimeColumn, *, up: bool) -> Array:
        """Whole ticks from zero, of any size, chosen as `cutoff` does."""
        counts: Array = self._counts(column, up=up) + self.leeways(column, later=not up)
        return counts

    def _counts(self, column: TimeColumn, *, up: bool) -> Array:
        """Whole ticks from zero, of any size: the nearest for numbers, as told for datetimes."""
        if not self.dated or column.survives(self.digits, DATED_DIGITS):
            return column.gather(lambda piece: piece.exact_ticks(self.digits, self.parts))
        finest = column.gather(lambda piece: piece.exact_ticks(DATED_DIGITS))
        step = 10 ** (DATED_DIGITS - self.digits)
        counts: Array = -(-finest // step) if up else finest // step
        return counts


def _minus(counts: Array, amount: int) -> Array:
    """The differences, as Python integers where int64 might overflow."""
    small = max(abs(amount), np.abs(counts).max(initial=0)) < ENDLESS
    return (counts if small else counts.astype(object)) - amount


def _is_infinite(value: object) -> bool:
    return isinstance(value, float) and abs(value) == inf


def _clamped(count: int | float) -> int:
    return int(max(-ENDLESS, min(2 * count, ENDLESS)))
