"""A class list as a function of the departure time, in half ticks."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Mask
from journeys.base.errors import LimitError
from journeys.base.ordering import Integers
from journeys.model.index.intervals import moved
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks

MOST_LISTED = 10_000_000
"""The most classes that a periodic list is unrolled to."""


class Classes(NamedTuple):
    """Leaving at t, take the first class with last >= t, and arrive at max(t, first) + delay.

    An odd delay belongs to a journey that leaves just before a tick and then waits.
    """

    first: Ticks
    last: Ticks
    delay: Ticks

    @classmethod
    def maximal(cls, windows: NDArray[Any]) -> "Classes":
        """A kernel's list, with the classes that continue each other joined."""
        first, last, delay = windows["first"], windows["last"], windows["delay"]
        opens = np.ones(len(first) + 1, np.bool_)
        opens[1:-1] = (first[1:] != last[:-1] + 1) | (delay[1:] != delay[:-1])
        return cls(first[opens[:-1]], last[opens[1:]], delay[opens[:-1]])

    def take(self, selection: Mask | Integers | slice) -> "Classes":
        """Some of the classes."""
        return Classes(self.first[selection], self.last[selection], self.delay[selection])

    def in_whole_ticks(self) -> "Classes":
        """With each open edge as the tick that it approaches."""
        first = (self.first + (self.delay & 1)) & ~1
        return Classes(first, (self.last + 1) & ~1, self.delay & ~1)


class Curve(NamedTuple):
    """Maximal classes. With a `period` they repeat, and are numbered on through all periods."""

    classes: Classes
    period: int = 0

    @classmethod
    def finite(cls, classes: Classes, horizon: int, end: int) -> "Curve":
        """From a search whose last departure, `horizon`, stands for all later ones."""
        forever = ENDLESS if end >= ENDLESS else end - classes.delay
        return cls(classes._replace(last=np.where(classes.last >= horizon, forever, classes.last)))

    @classmethod
    def repeating(cls, classes: Classes, start: int, period: int) -> "Curve":
        """From a search of the departures in [start, start + period]."""
        # The last moment repeats the first, or only stands in for a later class.
        edge = start + period - 1
        first, last, delay = classes.take(classes.first <= edge)
        if not len(first):
            return cls(classes)
        last[-1] = min(last[-1], edge)
        if first[0] > start or last[-1] < edge or delay[0] != delay[-1]:
            return cls(Classes(first, last, delay), period)
        if len(first) == 1:
            return cls(Classes(np.array([-ENDLESS]), np.array([ENDLESS]), delay))
        first[0] = first[-1] - period
        return cls(Classes(first, last, delay).take(slice(-1)), period)

    def trips(self, ready: Ticks) -> tuple[Ticks, Ticks]:
        """When the best class leaves and how long it takes, or UNREACHED for both."""
        if not len(self.classes.first):
            return np.full(len(ready), UNREACHED), np.full(len(ready), UNREACHED)
        first, last, delay = self._numbered(self._count_below(self.classes.last, ready))
        return (
            np.where(ready <= last, np.maximum(first, ready), UNREACHED),
            np.where(ready <= last, delay, UNREACHED),
        )

    def view(self, times: Ticks) -> Ticks:
        """The latest departure that arrives by each time, or -UNREACHED."""
        if not len(self.classes.first):
            return np.full(len(times), -UNREACHED)
        number = self._count_below(self.classes.first + self.classes.delay, times + 1) - 1
        first, last, delay = self._numbered(number)
        departure = np.minimum(last, moved(times, -delay))
        return np.where(departure >= first, departure, -UNREACHED)

    def serving(self, low: int, high: int) -> Classes:
        """The classes that the departures in [low, high] take, cut so that none begins before."""
        begin, end = self._count_below(self.classes.last, np.array([low, high])).tolist()
        end = end + 1 if self.period else min(end + 1, len(self.classes.last))
        if self.period and end - begin > MOST_LISTED:
            raise LimitError(
                f"there are {end - begin:,} classes until end=, and at most {MOST_LISTED:,} can be "
                "listed; leave end= out to get one period"
            )
        classes = self._numbered(np.arange(begin, end if low <= high else begin))
        return classes._replace(first=np.maximum(classes.first, low))

    def between(self, low: int, high: int) -> Classes:
        """The same function on [low, high] alone. A wait past `high` becomes part of a delay."""
        first, last, delay = self.serving(low, high)
        wait = np.maximum(first, high) - high
        return Classes(first - wait, np.minimum(last, high), delay + wait)

    def _count_below(self, edges: Ticks, times: Ticks) -> Ticks:
        """How many of the classes have their edge before each time."""
        if not self.period:
            return edges.searchsorted(times)
        turns, phase = np.divmod(times - edges[0], self.period)
        count: Ticks = turns * len(edges) + edges.searchsorted(phase + edges[0])
        return count

    def _numbered(self, numbers: Ticks) -> Classes:
        """The classes with these numbers or, past the ends of a finite list, the nearest."""
        count = len(self.classes.first)
        if not self.period:
            return self.classes.take(np.clip(numbers, 0, max(count - 1, 0)))
        turns, place = np.divmod(numbers, count)
        first, last, delay = self.classes.take(place)
        return Classes(first + turns * self.period, last + turns * self.period, delay)
