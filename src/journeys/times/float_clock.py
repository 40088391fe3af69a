"""Converts between the user's times and the floats, or keys, that kernels add up."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from journeys.base.columns import Array
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_time
from journeys.times.columns import Piece, TimeColumn
from journeys.times.keys import FOREVER, Floats, key_of, keys_of, time_of, times_of
from journeys.times.reading import UNIT_DIGITS, read_query, read_span, read_value
from journeys.times.tick_clock import DATED_DIGITS
from journeys.times.ticks import ENDLESS, INSTANT, LARGEST, Span, Ticks, Time
from journeys.times.time_type import TimeType

if TYPE_CHECKING:
    import pyarrow as pa

_SECOND = 10**DATED_DIGITS
_MICRO = UNIT_DIGITS["us"]


@dataclass(frozen=True, slots=True, eq=False)
class FloatClock:
    """The float `t` is the time `origin + t`. Datetimes count seconds from an origin in ns."""

    time_type: TimeType
    nanoseconds: bool = False
    """Whether datetimes come back in those, rather than in microseconds."""
    cycle: Any = 0
    """The period, in the terms of `origin`; 0 if the graph does not repeat."""
    origin: Any = 0
    """Whole periods, if there is one. After `anchors` it may be an array with one a row."""

    @classmethod
    def of(
        cls, times: TimeColumn, spans: list[TimeColumn], period: Span | None, unit: str | None
    ) -> "FloatClock":
        """The clock of some times and spans, which must be of one type."""
        periods = [] if period is None else [read_span(period, "period", unit)]
        scale = cls(TimeType.of([times], spans + periods, unit))
        for column in periods:
            if not 0 < scale.floats(column)[0] <= LARGEST:
                raise InputError(f"period must be positive and finite, not {period!r}")
            scale = replace(scale, cycle=scale._exact(column).tolist()[0])
        if not scale.dated:
            return scale
        coarse = all(c.survives(_MICRO, DATED_DIGITS) for c in (times, *spans, *periods))
        first = math.floor(min(times.bounds(), default=0)) * _SECOND
        if abs(first) >= 2**63 * (1000 if coarse else 1):
            raise InputError("the times are too far off for datetimes; check them, and unit=")
        return replace(scale, nanoseconds=not coarse, origin=first - first % (scale.cycle or 1))

    @property
    def dated(self) -> bool:
        """Whether results are datetimes."""
        return self.time_type.dated

    @property
    def period(self) -> float:
        """As a float, or 0."""
        return float(self.cycle / _SECOND if self.dated else self.cycle)

    @property
    def grain(self) -> float:
        """The step to which results are rounded."""
        return self._step / _SECOND if self.dated else 0.0

    def time(self, key: int) -> Time:
        """One moment."""
        return self.times(np.array([key]))[0] if self.dated else self.origin + time_of(key)

    def show(self, key: int) -> str:
        """One moment as text."""
        return show_time(self.time(key), self.time_type.zone)

    def is_just_before(self, key: int) -> bool:
        """Never: at a jump the lower delay holds, so every best time is attained."""
        return False

    def period_span(self) -> Span | None:
        """After how long the graph repeats, if it does."""
        return self.span(key_of(self.period)) if self.period else None

    def span(self, key: int) -> Span:
        """One duration."""
        return self.spans(np.array([key]))[0] if self.dated else time_of(key)

    def times(self, keys: Ticks, overwrite: bool = False) -> Array:
        """`time` of each element. With `overwrite`, the result may take the place of `keys`."""
        return self.moments(times_of(keys, overwrite))

    def spans(self, keys: Ticks, overwrite: bool = False) -> Array:
        """`span` of each element. With `overwrite`, the result may take the place of `keys`."""
        return self.lengths(times_of(keys, overwrite))

    def gaps(self, early: Ticks, late: Ticks) -> Ticks:
        """The keys of the spans between two arrays of times, as those are given back."""
        first, last = times_of(early), times_of(late)
        if self.dated:
            first, last = (np.rint(times / self.grain) * self.grain for times in (first, last))
        return keys_of(last - first)

    def moments(self, floats: Floats) -> Array:
        """Floats as the user's times."""
        if self.dated:
            return self._counts(floats, self.origin // self._step).view(f"M8[{self._unit}]")
        return floats + self.origin if np.any(self.origin) else floats

    def lengths(self, floats: Floats) -> Array:
        """Floats as the user's spans."""
        return self._counts(floats, 0).view(f"m8[{self._unit}]") if self.dated else floats

    def to_arrow(self, keys: Ticks, *, spans: bool = False) -> "pa.Array":
        """Times, in the graph's zone, or spans. Null stands for unreached."""
        import pyarrow as pa

        values = self.spans(keys) if spans else self.times(keys)
        if not self.dated:
            return pa.array(values, mask=np.abs(keys) >= FOREVER)
        unit = self._unit
        return pa.array(
            values, pa.duration(unit) if spans else pa.timestamp(unit, self.time_type.zone)
        )

    def read(self, given: Any, name: str) -> TimeColumn:
        """A query's time, or a column of them, checked against the graph's type of time."""
        times = read_query(given, name, self.time_type.unit)
        times.require_filled()
        self.time_type.require_times(times)
        return times

    def floats(self, column: TimeColumn, origin: Any = 0) -> Floats:
        """Spans, or with an origin times. Infinities stay."""
        floats = _clipped_floats(self._exact(column, origin), _SECOND * 2 * LARGEST)
        if self.dated:
            floats = floats / _SECOND
        for mark, rows in column.marks.items():
            floats[slice(None) if column.single else rows] = math.copysign(math.inf, mark)
        return floats

    def place(self, value: Time, name: str) -> float:
        """One time, which may be infinite."""
        if self._is_plain(value):
            return float(value - self.origin)
        column = read_value(value, name, self.time_type.unit)
        self.time_type.require_times(column)
        return float(self.floats(column, self.origin)[0])

    def places(self, given: Any, name: str) -> Floats:
        """`place` for a column, or for one time on a scale that may have an origin a row."""
        return self.floats(self.read(given, name), self.origin)

    @property
    def last_moment(self) -> int:
        """The greatest key that is a finite time."""
        return FOREVER - 1

    def first_moments(self, given: Any, name: str) -> Ticks:
        """`places` as keys."""
        return keys_of(self.places(given, name))

    def length(self, value: Span, name: str) -> float:
        """One span that is not negative."""
        if self._is_plain(value) and value >= 0:
            return float(value)
        column = read_span(value, name, self.time_type.unit)
        self.time_type.require_spans(column)
        column.refuse_negative()
        return float(self.floats(column)[0])

    def anchor(self, value: Time, name: str) -> tuple["FloatClock", float]:
        """The scale for the results of a search from `value`, and `value` on that scale."""
        if self._is_plain(value) and abs(value) < (self.cycle or LARGEST) and not self.origin:
            return self, float(value)
        column = read_value(value, name, self.time_type.unit)
        self.time_type.require_times(column)
        scale, floats = self.anchors(column)
        return scale.for_rows(0), float(floats[0])

    def anchors(self, times: TimeColumn) -> tuple["FloatClock", Floats]:
        """`anchor` for a column. Whole periods go into the origin, so that they cost no digits."""
        for mark in (ENDLESS, -ENDLESS):
            times.refuse_mark(mark, "must be finite on a TimeDependentGraph")
        if max(map(abs, times.bounds()), default=0) > LARGEST:
            raise InputError(f"{times.name} must be at most {LARGEST:g} in size")
        scale = self
        if self.dated and not times.survives(_MICRO, DATED_DIGITS):
            scale = replace(self, nanoseconds=True)
        if not self.cycle:
            return scale, self.floats(times, self.origin)
        exact = self._exact(times)
        if not self.dated:
            phases = np.fmod(exact, self.cycle)
            return replace(scale, origin=exact - phases), phases
        phases = (exact if self.cycle < ENDLESS else exact.astype(object)) % self.cycle
        return replace(scale, origin=exact - phases), np.asarray(phases / _SECOND, np.float64)

    def for_rows(self, rows: Any) -> "FloatClock":
        """The scale of one row, or of a selection of the rows, that `anchors` was given."""
        if not isinstance(self.origin, np.ndarray):
            return self
        origin = self.origin[rows]
        return replace(self, origin=origin.item() if isinstance(origin, np.generic) else origin)

    @property
    def _step(self) -> int:
        return 1 if self.nanoseconds else 1000

    @property
    def _unit(self) -> str:
        return "ns" if self.nanoseconds else "us"

    def _is_plain(self, value: Any) -> bool:
        return not self.time_type.dated and type(value) in (int, float) and abs(value) <= LARGEST

    def _exact(self, column: TimeColumn, origin: Any = 0) -> Array:
        """Numbers as new floats, and datetimes as whole nanoseconds of any size."""
        if not self.dated:
            return column.gather(_as_floats) - np.asarray(origin, np.float64)
        counts = column.gather(lambda piece: piece.exact_ticks(DATED_DIGITS))
        if np.max(np.abs(origin), initial=0) >= ENDLESS:
            counts = counts.astype(object)
        exact: Array = counts - origin
        return exact

    def _counts(self, floats: Floats, origin: Any) -> Ticks:
        finite = np.isfinite(floats)
        counts = np.rint(np.where(finite, floats, 0) * (_SECOND // self._step))
        size = np.maximum(np.abs(counts), np.abs(counts + np.asarray(origin, np.float64)))
        if max(size.max(initial=0), np.max(np.abs(origin), initial=0)) >= 2.0**63:
            raise LimitError(f"a time is too far off for a datetime64[{self._unit}]")
        return np.where(finite, counts.astype(np.int64) + np.asarray(origin, np.int64), INSTANT)


def _as_floats(piece: Piece) -> Floats:
    floats = _clipped_floats(piece.values, 2 * LARGEST)
    return floats / 10.0**piece.digits if piece.digits else floats


def _clipped_floats(values: Array, most: float) -> Floats:
    """Python's integers can be too large for a float."""
    if values.dtype == object:
        values = np.clip(values, -most, most)
    return values.astype(np.float64, copy=False)
