"""The rows that are on trips (see src/_core/rides/rows.pxd)."""

from typing import NamedTuple

import numpy as np

from journeys._core.index.indexes import ArcIndex
from journeys._core.rides.routes import RouteIndex
from journeys._core.rides.rows import RideIndex
from journeys.base.columns import Indexes, Mask
from journeys.base.ordering import Order, group_bounds, offsets_of, sort_order
from journeys.model.index.windows import Windows
from journeys.times.ticks import Ticks


class Rides(NamedTuple):
    """Trip by trip, and each in the order in which it is ridden."""

    tail: Indexes
    head: Indexes
    departure: Ticks
    arrival: Ticks
    board: Mask
    alight: Mask
    trip_begin: Order
    """Where each trip begins, and where the last ends."""
    row: Order

    def reversed(self) -> "Rides":
        """With time running backwards, so that one gets on where one got off."""
        return Rides(
            self.head[::-1].copy(),
            self.tail[::-1].copy(),
            -self.arrival[::-1],
            -self.departure[::-1],
            self.alight[::-1].copy(),
            self.board[::-1].copy(),
            len(self.row) - self.trip_begin[::-1],
            self.row[::-1],
        )

    def windows(self) -> Windows:
        """Each row by itself."""
        delay = self.arrival - self.departure
        return Windows(self.tail, self.head, self.departure, self.departure, delay).compacted()

    def by_departure(self, node_count: int) -> RideIndex:
        """The index of who leaves each node when."""
        boards = np.flatnonzero(self.board)
        boards = boards[sort_order(self.tail[boards], self.departure[boards], self.row[boards])]
        goes_on = np.ones(len(self.row), np.uint8)
        goes_on[self.trip_begin[1:] - 1] = False
        return RideIndex(
            group_bounds(self.tail[boards], node_count),
            boards,
            self.head,
            self.departure,
            self.arrival,
            self.alight.view(np.uint8),
            goes_on,
            self.row,
        )

    def by_route(self, links: ArcIndex, walks: ArcIndex, waits: Ticks) -> RouteIndex:
        """The index of trips that call at the same nodes, and never overtake each other."""
        begins, sizes = self.trip_begin[:-1], np.diff(self.trip_begin)
        calls = np.column_stack([self.tail, self.head, self.board, self.alight]).astype(np.int32)
        # Equal sequences have equal sums. The kernel compares those that do.
        mixed = (calls[:, 0] * np.int64(4) + 2 * calls[:, 2] + calls[:, 3]) * 0x9E3779B97F4A7C1
        mixed ^= mixed >> 29
        mixed *= np.arange(len(mixed)) - np.repeat(begins, sizes) + 1
        digest = np.diff(offsets_of(mixed)[self.trip_begin])
        digest += self.head[begins + sizes - 1]
        order = np.lexsort((self.arrival[begins + sizes - 1], self.departure[begins], digest))
        times = self.departure, self.arrival
        return RouteIndex(calls, *times, self.trip_begin, order, digest, links, walks, waits)
