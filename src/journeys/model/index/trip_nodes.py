"""A timetable as plain windows, for the kernels that know nothing of trips.

With n stops, node v is having arrived at v, n + v is its outlet, and 2n + v is being ready to board
there. The rest are trips. Every way out of a ready node is a hop, and no other is.
"""

from dataclasses import dataclass

import numpy as np

from journeys._core.run.legend import Legend
from journeys.base.columns import Indexes, Mask
from journeys.base.once import cached_property
from journeys.base.ordering import group_openings
from journeys.model.index.rides import Rides
from journeys.model.index.windows import Windows, concatenated
from journeys.times.ticks import ENDLESS, Ticks


@dataclass(frozen=True)
class TripNodes:
    """The `InnerNodes` of a timetable. `links` are the rows that are neither ridden nor walked."""

    rides: Rides
    links: Windows
    walks: Windows
    waits: Ticks

    @cached_property
    def outlet(self) -> Indexes:
        """See `InnerNodes`."""
        return np.arange(len(self.waits), 2 * len(self.waits), dtype=np.int32)

    @cached_property
    def owner(self) -> Indexes:
        """See `InnerNodes`. No label that is read names a trip, which belongs to no node."""
        trips = max(
            _aboard(rides).max(initial=-1) + 1 for rides in (self.rides, self.rides.reversed())
        )
        stops = np.arange(len(self.waits), dtype=np.int32)
        return np.concatenate([stops, stops, stops, np.zeros(trips, np.int32)])

    @cached_property
    def legend(self) -> Legend:
        """It joins getting on and getting off into one leg."""
        return Legend(self.waits, 0, len(self.waits))

    def facing(self, backward: bool) -> tuple[Rides, Windows, Windows]:
        """The rides, the links and the walks in the direction of the search."""
        if backward:
            return self.rides.reversed(), self.links.reversed(), self.walks.reversed()
        return self.rides, self.links, self.walks

    def spread(self, windows: Windows, backward: bool) -> Windows:
        """See `InnerNodes`."""
        rides, links, walks = self.facing(backward)
        count, zero = np.int32(len(self.waits)), np.zeros(1, np.int64)
        ready, trip, time = 2 * count, 3 * count + _aboard(rides), rides.departure
        stays_on = np.flatnonzero(group_openings(trip) & ~_trip_openings(rides))
        parts = [
            Windows(rides.tail + ready, trip, time, time, zero).take(rides.board),
            rides.windows().between(trip, rides.head).take(rides.alight),
            Windows(np.roll(trip, 1), trip, time, time, zero).take(stays_on),
            links.between(links.tail + ready, links.head),
            walks,
            walks.between(walks.tail, walks.head + ready),
        ]
        # An endless edge that the rows do not have would spoil a search from an infinite time.
        windows = windows.reversed() if backward else windows
        first = np.full(count, windows.first.min(initial=ENDLESS))
        last = np.full(count, windows.last.max(initial=-ENDLESS))
        stops = np.arange(count, dtype=np.int32)
        if len(windows):
            parts += [
                Windows(stops, stops + ready, first, last, self.waits).take(self.waits < ENDLESS),
                Windows(self.outlet, stops, first, last, zero),
                Windows(self.outlet, stops + ready, first, last, zero),
            ]
        return concatenated(parts)


def _trip_openings(rides: Rides) -> Mask:
    opens = np.zeros(len(rides.row), np.bool_)
    opens[rides.trip_begin[:-1]] = True
    return opens


def _aboard(rides: Rides) -> Indexes:
    """A number for each row's trip. Where two rows leave at once, the later has the next number.

    Otherwise one could get on by the later row and off by the earlier.
    """
    opens = _trip_openings(rides) | ~group_openings(rides.departure)
    numbers: Indexes = opens.cumsum(dtype=np.int32) - np.int32(1)
    return numbers
