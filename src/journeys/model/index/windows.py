"""Departure windows: the one form in which kernels see a graph."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from journeys.base.columns import Indexes, Mask
from journeys.base.ordering import Integers, Order, is_sorted, sort_order
from journeys.model.index.intervals import Intervals, joined, moved
from journeys.times.ticks import ENDLESS, Ticks


class Shape(NamedTuple):
    """What a query must know of the windows, besides an index. Edges are finite, whole ticks."""

    size: int
    are_instants: bool
    first_edge: int
    last_edge: int
    last_arrival: int


@dataclass(frozen=True)
class Windows:
    """Leave `tail` at any time in [first, last], and reach `head` after `delay`.

    To save memory, `delay` has one element if all are equal, and `last` is the very array `first`
    if all windows are single moments.
    """

    tail: Indexes
    head: Indexes
    first: Ticks
    last: Ticks
    delay: Ticks
    contact: Order | None = None
    """Which contact each is a part of, where that matters. Those of different ones stay apart."""

    def __len__(self) -> int:
        return len(self.tail)

    @property
    def are_instants(self) -> bool:
        """Whether every window is a single moment."""
        return self.last is self.first

    @property
    def have_one_delay(self) -> bool:
        """Whether one delay serves all windows."""
        return len(self.delay) == 1

    def endless(self) -> Mask:
        """Which lack a beginning or an end."""
        return (self.first <= -ENDLESS) | (self.last >= ENDLESS)

    def delays(self) -> Ticks:
        """A delay for each window."""
        return np.broadcast_to(self.delay, len(self))

    def take(self, selection: Mask | Integers) -> "Windows":
        """Some of the windows."""
        first = self.first[selection]
        last = first if self.are_instants else self.last[selection]
        delay = self.delay if self.have_one_delay else self.delay[selection]
        return Windows(
            self.tail[selection],
            self.head[selection],
            first,
            last,
            delay,
            self._contacts(selection),
        )

    def _contacts(self, selection: Mask | Integers) -> Order | None:
        return None if self.contact is None else self.contact[selection]

    def in_order(self) -> "Windows":
        """In the order in which they open."""
        return self if is_sorted(self.first) else self.take(sort_order(self.first))

    def over(self, intervals: Intervals) -> "Windows":
        """Windows with the arcs and delays of the intervals' rows, and with their times."""
        row = intervals.row
        delay = self.delay if self.have_one_delay else self.delay[row]
        return Windows(
            self.tail[row],
            self.head[row],
            intervals.first,
            intervals.last,
            delay,
            self._contacts(row),
        )

    def between(self, tail: Indexes, head: Indexes) -> "Windows":
        """The same times on other arcs."""
        return Windows(tail, head, self.first, self.last, self.delay, self.contact)

    def joined(self, period: int) -> "Windows":
        """With the windows of one arc and one delay joined where they touch."""
        return self.over(joined(self.joining_keys(), self.first, self.last, period)[0])

    def joining_keys(self) -> list[Integers]:
        """The columns in which windows must agree to be joined."""
        if self.contact is not None:
            return [self.contact, self.tail]
        return [self.tail, self.head, *([] if self.have_one_delay else [self.delay])]

    def mirrored(self) -> "Windows":
        """Each window followed by the one that leads the other way."""
        doubled: Order = np.arange(2 * len(self)) >> 1
        return self.take(doubled).between(
            np.column_stack([self.tail, self.head]).ravel(),
            np.column_stack([self.head, self.tail]).ravel(),
        )

    def reversed(self) -> "Windows":
        """With arcs and time running backwards, so that a late departure is an early arrival."""
        first = -moved(self.last, self.delay)
        last = first if self.are_instants else -moved(self.first, self.delay)
        return Windows(self.head, self.tail, first, last, self.delay)

    def compacted(self) -> "Windows":
        """The same windows, with what is equal stored once."""
        last = self.first if np.array_equal(self.first, self.last) else self.last
        delay = self.delay if len(self.delay) else np.zeros(1, np.int64)
        if (delay == delay[0]).all():
            delay = delay[:1].copy()
        return Windows(self.tail, self.head, self.first, last, delay, self.contact)

    def shape(self) -> Shape:
        """Without a finite edge, all three times are 0."""
        edges = _finite_range(self.first, self.last)
        if edges is None:
            return Shape(len(self), self.are_instants, 0, 0, 0)
        arrivals = None
        if not self.have_one_delay:
            arrivals = _finite_range(moved(self.first, self.delay), moved(self.last, self.delay))
        last_arrival = arrivals[1] if arrivals else edges[1] + int(self.delay[0])
        return Shape(len(self), self.are_instants, *edges, last_arrival)


def concatenated(parts: list[Windows]) -> Windows:
    """Several sets of windows as one."""
    contacts = [part.contact for part in parts if part.contact is not None]
    return Windows(
        np.concatenate([part.tail for part in parts]),
        np.concatenate([part.head for part in parts]),
        np.concatenate([part.first for part in parts]),
        np.concatenate([part.last for part in parts]),
        np.concatenate([part.delays() for part in parts]),
        np.concatenate(contacts) if contacts else None,
    ).compacted()


def _finite_range(first: Ticks, last: Ticks) -> tuple[int, int] | None:
    if not len(first):
        return None
    low, high = int(first.min()), int(last.max())
    if low <= -ENDLESS or high >= ENDLESS:
        edges = np.concatenate([first, last])
        edges = edges[np.abs(edges) < ENDLESS]
        return _finite_range(edges, edges)
    return low + (low & 1), high + (high & 1)
