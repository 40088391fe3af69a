"""Checks the time columns of a graph, chooses their clock and converts them to half ticks."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from journeys.base.columns import Mask, first_true
from journeys.base.errors import InputError, warn
from journeys.times.columns import Kind, TimeColumn, wrapped
from journeys.times.grids import any_denominator, common_grid, is_decimal, rounded_fractions
from journeys.times.keys import Floats
from journeys.times.reading import UNIT_DIGITS
from journeys.times.tick_clock import DATED_DIGITS, TickClock
from journeys.times.ticks import ENDLESS, INSTANT, Ticks
from journeys.times.time_range import TimeRange
from journeys.times.time_type import TimeType

SPARE_PERIODS = 4096
"""Among volatile nodes a journey may outlast many periods without meeting a new node."""

_USUAL_DIGITS = 9
_CUT_GRIDS = {10**places for places in range(4, 10)}
_MOST_DIGITS = 18
_MICROSECOND_DIGITS = 6
_RANGE_ADVICE = 'give the times in a coarser unit or, if they are Unix times, say so with unit="ns"'


def coarser_digits(finest: int, dated: bool) -> range:
    """The digits that a clock can have, from `finest` down. Datetimes go by thousands."""
    return range(finest, -1, -3 if dated else -1)


def tick_text(clock: TickClock) -> str:
    """The length of a tick, for messages."""
    return f"{1 / clock.scale:g}{' s' if clock.dated else ''}"


def require_safe_integers(column: TimeColumn) -> None:
    """Refuse a plain integer that could not come back as the same float."""
    row = column.first_large_integer()
    if row is not None:
        raise column.error(
            f"{column.name} is past 2**53, where results would not be exact; {_RANGE_ADVICE} "
            '(or "us", "ms", "s")',
            row,
        )


@dataclass(frozen=True, slots=True)
class Intervals:
    """The starts and ends of some rows."""

    start: TimeColumn
    end: TimeColumn | None

    def columns(self) -> list[TimeColumn]:
        """Those that were given."""
        return [self.start] if self.end is None else [self.start, self.end]

    def check(self) -> None:
        """Refuse missing starts, and infinities on the wrong side."""
        self.start.require_filled()
        self.start.refuse_mark(ENDLESS, "is inf; only an end can be")
        if self.end is not None:
            self.end.refuse_mark(-ENDLESS, "is -inf; only a start can be")
        rows = self.start.marks.get(-ENDLESS, np.empty(0, np.intp))
        if self.end is not None:
            rows = np.intersect1d(rows, self.end.marks.get(INSTANT, rows[:0]), assume_unique=True)
        if len(rows):
            raise self.start.error("a row without an end must have a finite start", int(rows[0]))

    def endless_rows(self) -> Ticks:
        """The rows with an infinite edge."""
        none = np.empty(0, np.int64)
        ends = none if self.end is None else self.end.marks.get(ENDLESS, none)
        return np.union1d(self.start.marks.get(-ENDLESS, none), ends)


class Rounding(NamedTuple):
    """What is known of data that ticks do not hold exactly."""

    delays: Mask
    """Which delays were rounded: one a row, or one for all."""
    denominator: int | None
    """A small one that all the values share."""
    error: float = 0
    """By how much the values were rounded before they were given, in the user's unit."""


class Timing:
    """The clock of a graph's rows, and the conversion of those rows."""

    def __init__(
        self,
        contacts: Intervals,
        presence: Intervals | None,
        delay: TimeColumn,
        period: TimeColumn | None,
        resolution: TimeColumn | None,
        unit: str | None,
        node_count: int,
    ) -> None:
        edges = contacts.columns() + (presence.columns() if presence else [])
        options = [column for column in (period, resolution) if column is not None]
        self._time_type = TimeType.of(edges, [delay, *options], unit)
        contacts.check()
        if presence:
            presence.check()
        for column in (delay, *options):
            column.require_filled()
            column.refuse_negative()
            column.refuse_mark(ENDLESS, "is infinite")
        for column in options:
            if not max(column.bounds()):
                raise InputError(f"{column.name} must be positive")
        self._data = [*edges, delay, *([period] if period else [])]
        if not self._time_type.dated:
            for column in self._data:
                require_safe_integers(column)
        self._resolution = resolution
        bounds = [bound for column in edges for bound in column.bounds()] or [Fraction()]
        legs = node_count + (SPARE_PERIODS if period and presence else 0)
        slack = _slack(contacts, delay, period, legs)
        if resolution is not None:
            # Rounding at most doubles a span that it does not erase.
            slack = 2 * slack + max(resolution.bounds())
        self._delay = delay
        numbers = [p for column in self._data for p in column.pieces if p.kind is Kind.NUMBER]
        self._fractional = [piece for piece in numbers if piece.values.dtype != np.int64]
        scale = 10 ** UNIT_DIGITS[unit] if unit else 1
        sizes: list[Fraction] = [abs(bound) * scale for piece in numbers for bound in piece.bounds]
        self._largest = float(min(max([Fraction(), *sizes]), Fraction(2**63)))
        self._grid = None if resolution else common_grid(self._floats(), self._largest)
        time_range = TimeRange(min(bounds), max(bounds), slack)
        self.clock = self._of_fractions(time_range, period) or self._of_decimals(time_range, period)

    def _floats(self) -> list[Floats]:
        """The values that may be fractions, in the user's unit."""
        return [piece.floats() for piece in self._fractional] if self._largest < 2**52 else []

    def _parts(self) -> int:
        """Into how many a unit must be cut for decimal ticks to hold the data."""
        if self._time_type.dated:
            return 1
        if self._resolution is not None:
            [piece] = self._resolution.pieces
            size = float(min(piece.bounds[0], Fraction(2**52)))
            if size == 2**52 or not piece.are_long(_USUAL_DIGITS)[0]:
                return 1
            # Noise is judged against the value alone, however small it is.
            return any_denominator([piece.floats()], size) or 1
        if self._grid is None or is_decimal(self._grid, self._largest):
            return 1
        # Decimal types are exact already, and must stay so.
        places = max(piece.digits for column in self._data for piece in column.pieces)
        return math.lcm(self._grid, 10 ** min(places, _USUAL_DIGITS))

    def _of_fractions(self, time_range: TimeRange, period: TimeColumn | None) -> TickClock | None:
        if (parts := self._parts()) == 1:
            return None
        self.has_changed = False
        finest = max(_USUAL_DIGITS + 1 - len(str(parts)), 0)
        return self._finest_clock(time_range, period, finest, parts)

    def _finest_clock(
        self, time_range: TimeRange, period: TimeColumn | None, finest: int, parts: int
    ) -> TickClock | None:
        for digits in coarser_digits(finest, self._time_type.dated):
            self._step = 1
            if self._resolution:
                self._step = max(_exact_count(self._resolution, digits, parts), 1)
            whole_period = 0
            if period is not None:
                whole_period = _exact_count(period, digits, parts) + self._step // 2
                whole_period -= whole_period % self._step
            clock = TickClock.covering(self._time_type, time_range, digits, 2 * whole_period, parts)
            if clock is not None:
                if period is not None and not clock.period:
                    raise self._rounds_to_zero(clock, period, 0)
                return clock
        return None

    def _finest_digits(self) -> int:
        if self._time_type.dated:
            deciding = [self._resolution] if self._resolution else self._data
            coarse = all(column.survives(_MICROSECOND_DIGITS, DATED_DIGITS) for column in deciding)
            return _MICROSECOND_DIGITS if coarse else DATED_DIGITS
        if self._resolution is None or max(self._resolution.bounds()) >= Fraction(1, 10**9):
            return _USUAL_DIGITS
        choices = range(_USUAL_DIGITS, _MOST_DIGITS + 1)
        return next(d for d in choices if self._resolution.survives(d, _MOST_DIGITS))

    def _of_decimals(self, time_range: TimeRange, period: TimeColumn | None) -> TickClock:
        finest, dated = self._finest_digits(), self._time_type.dated
        if self._resolution and not _exact_count(
            self._resolution, DATED_DIGITS if dated else _MOST_DIGITS
        ):
            raise InputError(f"resolution must be at least {'1 ns' if dated else '1e-18'}")
        clock = self._finest_clock(time_range, period, finest, 1)
        if clock is None:
            raise InputError(
                "the times, with the delays and periods that a journey can add to them, reach too "
                f"far to be held exactly; {'check the dates and unit=' if dated else _RANGE_ADVICE}"
            )
        digits = clock.digits
        as_asked = self._resolution is not None and self._resolution.survives(digits, finest)
        self.has_changed = not (as_asked or all(c.survives(digits, finest) for c in self._data))
        return clock

    def warn_of_rounding(self) -> None:
        """Say so if the range forced ticks that changed a value."""
        if self.has_changed:
            warn(
                "the times reach so far that they were rounded to multiples of "
                f"{tick_text(self.clock)}; narrow their range, with inf "
                "for an endless edge, or choose the rounding with resolution="
            )

    def rounding(self) -> Rounding | None:
        """What was rounded that the user has neither asked for nor been warned of."""
        exact = self._grid is not None and (self.clock.parts > 1 or self._grid % 3 > 0)
        if self._resolution or self.has_changed:
            return None
        if (
            self._grid is not None and self._grid in _CUT_GRIDS
        ):  # The ticks hold them, but they may have been cut before.
            noise = 1.1 / self._grid
            cut = rounded_fractions(self._floats(), noise)
            if cut and not self._time_type.dated:
                return Rounding(np.zeros(1, np.bool_), cut, 2 * noise)
        if exact:
            return None
        digits = self.clock.digits
        if not any(piece.are_long(digits).any() for piece in self._fractional):
            return None
        delays = self._delay.gather(lambda piece: piece.are_long(digits)).astype(np.bool_)
        return Rounding(delays, any_denominator(self._floats(), self._largest))

    def intervals(self, intervals: Intervals) -> tuple[Ticks, Ticks | None]:
        """The starts and the ends; None for the ends if no row has one."""
        start = self._ticks(intervals.start, self.clock.origin)
        if intervals.end is None or len(intervals.end.marks.get(INSTANT, ())) == len(start):
            return start, None
        end = self._ticks(intervals.end, self.clock.origin)
        row = first_true((end < start) & (end != INSTANT))
        if row is not None:
            raise intervals.start.error("end is before start", row)
        return start, end

    def delays(self, delay: TimeColumn) -> Ticks:
        """One delay a row, or a single one if they are all the same."""
        ticks = self._ticks(delay, 0)
        row = first_true((ticks == 0) & delay.gather(lambda piece: piece.values > 0).astype(bool))
        if row is not None:
            raise self._rounds_to_zero(self.clock, delay, row)
        return shared_delay(ticks)

    def _ticks(self, column: TimeColumn, origin: int) -> Ticks:
        digits, parts = self.clock.digits, self.clock.parts
        ticks: Ticks
        if parts > 1 and self._resolution is None:  # To the nearest part, which drops the noise.
            ticks = column.gather(lambda piece: piece.wrapped_ticks(0, parts)) * 10**digits
        else:
            ticks = column.gather(lambda piece: piece.wrapped_ticks(digits, parts))
        if origin:
            ticks -= wrapped(origin)
        if self._step > 1:
            ticks += self._step // 2
            ticks -= (ticks + origin % self._step) % self._step
        return column.halves(ticks)

    def _rounds_to_zero(self, clock: TickClock, column: TimeColumn, row: int) -> InputError:
        if self._step > 1:
            remedy = "give a finer resolution="
        else:
            tick = tick_text(clock)
            remedy = f"a tick is {tick}, so give a finer resolution= or a narrower range of times"
        return column.error(f"{column.name} is positive but would round to zero; {remedy}", row)


def shared_delay(delays: Ticks) -> Ticks:
    """The delays, or just one if no two differ."""
    if not len(delays):
        return np.zeros(1, np.int64)
    return delays[:1].copy() if (delays == delays[0]).all() else delays


def _exact_count(value: TimeColumn, digits: int, parts: int = 1) -> int:
    return int(value.pieces[0].exact_ticks(digits, parts)[0])


def _slack(
    contacts: Intervals, delay: TimeColumn, period: TimeColumn | None, node_count: int
) -> Fraction:
    """How far past the finite edges a search can get."""
    longest = max(delay.bounds(), default=Fraction())
    if period is not None:
        return (node_count + 4) * (max(period.bounds()) + longest)
    endless = contacts.endless_rows()
    if delay.single or not len(endless) or longest > 2**63:
        return longest + min(len(endless), node_count) * longest
    delays = delay.gather(lambda piece: piece.values.astype(np.float64) * 10.0**-piece.digits)
    return longest + min(Fraction(float(delays[endless].sum())), node_count * longest)
