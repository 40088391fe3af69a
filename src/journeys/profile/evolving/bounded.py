"""A curve within the `start` and `end` of its query, in half ticks.

Without a period the search has applied the bounds. With one, the curve repeats for ever and they
are applied here. A `clock` is one from `TickClock.anchors`, whose rows may lie in
different periods.
"""

from typing import NamedTuple

import numpy as np

from journeys.base.columns import Indexes
from journeys.base.errors import InputError
from journeys.model.index.intervals import moved
from journeys.profile.evolving.curve import Classes, Curve
from journeys.profile.evolving.lists import ClassLists
from journeys.profile.evolving.outline import Outline
from journeys.profile.evolving.spread import Spread
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks

# A bound this many half ticks from a time still leaves room for a journey.
_FARTHEST = ENDLESS // 4 * 3


class Bounded(NamedTuple):
    """The curve of some nodes, and the lists that it came from."""

    lists: ClassLists
    curve: Curve

    @classmethod
    def of(cls, lists: ClassLists, nodes: Indexes, to_any: bool) -> "Bounded":
        """For whichever of these nodes is reached last, or first."""
        return cls(lists, lists.curve(nodes, to_any))

    @property
    def repeats(self) -> bool:
        """Whether one period tells all."""
        return bool(self.lists.period) and self.lists.frame.end >= ENDLESS

    def trips(self, ready: Ticks, clock: TickClock) -> tuple[Ticks, Ticks]:
        """When the best journey leaves and how long it takes, or UNREACHED for both."""
        if not self.lists.period:
            return self.curve.trips(ready)
        start, end = self._bounds(clock)
        if np.any(start > _FARTHEST):
            raise InputError("t is too far before start for both to be held exactly")
        leave, delay = self.curve.trips(np.maximum(ready, start))
        late = moved(leave, delay) > end
        return np.where(late, UNREACHED, leave), np.where(late, UNREACHED, delay)

    def distances(self, ready: Ticks, clock: TickClock) -> Ticks:
        """The arrival minus each time, or UNREACHED."""
        leave, delay = self.trips(ready, clock)
        never = (delay == UNREACHED) | ((ready <= -ENDLESS) & (leave > ready))
        return np.where(never, UNREACHED, leave - ready + delay)

    def view(self, due: Ticks, clock: TickClock) -> Ticks:
        """The latest departure that arrives by each time, or -UNREACHED."""
        if not self.lists.period:
            return self.curve.view(due)
        start, end = self._bounds(clock)
        if np.any(end < -_FARTHEST):
            raise InputError("t is too far after end for both to be held exactly")
        departure = self.curve.view(np.minimum(due, end))
        return np.where(departure >= start, departure, -UNREACHED)

    def opening(self) -> int:
        """The distance at the very start."""
        return self._distance(self.lists.frame.start)

    def listed(self) -> Classes:
        """The maximal classes from the start on, or those that begin within a period of it."""
        start, period = self.lists.frame.start, self.lists.period
        if not self.repeats:
            return self.curve.between(start, max(self._last_departure(), start - 1))
        if not self.curve.period:
            return self.curve.between(start, start + period)
        classes = self.curve.serving(start, start + period - 1)
        classes = classes.take(classes.first < start + period)
        # What the period's own edge cuts in two is one class. A later start is a real bound.
        cut_in_two = len(classes.first) > len(self.curve.classes.first)
        return classes.take(slice(1, None)) if cut_in_two and start == 0 else classes

    def outline(self) -> Outline:
        """From the start on, or for one period."""
        start = self.lists.frame.start
        if self.repeats:
            end = start + self.lists.period
            return Outline.of(self.curve.between(start, end), start, end)
        return Outline.of(self.listed(), start, ENDLESS)

    def positions(self, ticks: Ticks, clock: TickClock) -> list[int]:
        """Finite times on the query's own clock, however many periods away."""
        if (np.abs(ticks) >= ENDLESS).any():
            raise InputError("the window's start and end must be finite")
        origin = self.lists.frame.clock.origin
        return [
            tick + 2 * (clock.for_rows(row).origin - origin)
            for row, tick in enumerate(ticks.tolist())
        ]

    def window(self, low: int | None, high: int | None) -> tuple[int, int]:
        """A window of departures, with the edges that were left out filled in."""
        start, period = self.lists.frame.start, self.lists.period
        if low is None and start <= -ENDLESS:
            raise InputError("the window needs a finite start")
        low = start if low is None else low
        if low < start and self.lists.start is not None:
            raise InputError("the window begins before the start that the profiles were given")
        if high is None and self.repeats:
            high = low + period
        elif high is None:
            last = self._last_departure() if period else int(self.outline().begin[-1])
            high = max(low, (last + 1) & ~1)
        if period and self.lists.end is not None and max(-low, high) > _FARTHEST:
            raise InputError("the window is too far from start for both to be held exactly")
        return low, high

    def spread(self, low: int, high: int) -> Spread:
        """The distances over a window. One without any length has the distance of its moment."""
        period = self.lists.period
        top = high
        if period and not self.repeats:
            top = min(high, (self._last_departure() + 1) & ~1)
        if low == high:
            return Spread.constant(self._distance(low % period if self.repeats else low))
        if top <= low:
            return Spread.constant(UNREACHED)
        spread = Spread.of(self.curve, period, low, top)
        return spread.with_stranded(high - top) if top < high else spread

    def _distance(self, time: int) -> int:
        if self.lists.period and not self.repeats and time > self._last_departure():
            return UNREACHED
        leave, delay = (int(part[0]) for part in self.curve.trips(np.array([time])))
        never = delay == UNREACHED or leave > time <= -ENDLESS
        return UNREACHED if never else leave - time + delay

    def _last_departure(self) -> int:
        if not self.lists.period:
            return ENDLESS
        return max(int(self.curve.view(np.array([self.lists.frame.end]))[0]), -ENDLESS)

    def _bounds(self, clock: TickClock) -> tuple[Ticks | int, Ticks | int]:
        start, end = self.lists.start, self.lists.end
        return (
            -ENDLESS if start is None else clock.cutoffs(start, "start", up=True),
            ENDLESS if end is None else clock.cutoffs(end, "end", up=False),
        )
