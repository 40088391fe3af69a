"""The search for one source's distances on a time-dependent graph (Orda and Rom's UW2)."""

import math
from typing import Any, NamedTuple

import numpy as np

from journeys._core.varying.curves import evaluate
from journeys._core.varying.profiles import ProfileSearch
from journeys.base.columns import Indexes
from journeys.base.errors import LimitError
from journeys.base.once import Lock
from journeys.model.varying.curves import Curves, slack
from journeys.model.varying.schedule import VaryingSchedule
from journeys.profile.evolving.curve import MOST_LISTED
from journeys.search.interface import Seeds
from journeys.search.options import Options
from journeys.search.varying.kernels import profile_kernel, seeded
from journeys.search.varying.refusals import in_user_terms
from journeys.times.keys import FOREVER, Floats, key_of, time_of
from journeys.times.ticks import MANY_HOPS, Time


class Distance(NamedTuple):
    """A distance by departure time, straight between `points`. Without any, it is infinite.

    The arrival never falls. Outside the points the distance repeats, or else stays as it is.
    """

    points: Floats
    period: float
    scale: float

    def at(self, times: Floats, arrivals: bool = False) -> Floats:
        """The distances, or the arrivals."""
        found = np.full(len(times), math.inf)
        if len(self.points):
            evaluate(*self, arrivals, np.ascontiguousarray(times), found)
        return found

    def view(self, times: Floats) -> Floats:
        """The latest departures that arrive by some times."""
        if not len(self.points):
            return np.full(len(times), -math.inf)
        mirrored = Curves(np.array([0, len(self.points)]), self.points, self.period).mirrored(True)
        return 0 - self._replace(points=mirrored.points).at(-times, arrivals=True)

    def between(self, low: float, high: float) -> Floats:
        """The points on [low, high], with one at each end."""
        points = self.points
        if self.period and len(points):
            first, last = ((edge - points[0, 0]) // self.period for edge in (low, high))
            if (last - first) * len(points) > MOST_LISTED:
                raise LimitError(
                    f"more than {MOST_LISTED:,} breakpoints come before end=, which is too many "
                    "to list; leave end= out to get one period"
                )
            shifts = np.arange(first, last + 1)[:, None, None] * np.array([self.period, 0])
            points = (points[:-1] + shifts).reshape(-1, 2)
        near = slack(self.scale, np.array([low, high]))
        inner = points[(points[:, 0] >= low - near[0]) & (points[:, 0] < high - near[1])]
        if len(inner) and inner[0, 0] <= low + near[0]:
            inner = inner[1:]
        ends = np.column_stack([[low, high], self.at(np.array([low, high]))])
        inner[:, 0] = np.maximum(inner[:, 0], low)
        return np.concatenate([ends[:1], inner, ends[1:]]) if low < high else ends[:1]


class Distances:
    """The distances to all nodes. `start` and `end` are as the user gave them."""

    def __init__(
        self,
        schedule: VaryingSchedule,
        options: Options,
        source: int,
        start: Time | None,
        end: Time | None,
        seeds: Seeds | None = None,
    ) -> None:
        self.seeds = seeds
        self.options, self.source, self.start, self.end = options, source, start, end
        self.frame = schedule.frame(start, end, backward=False)
        self._searched = self._search(self.frame.start)
        self._from_dawn: ProfileSearch | None = None
        self._lock = Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Distances, (
            self.frame.schedule,
            self.options,
            self.source,
            self.start,
            self.end,
            self.seeds,
        )

    def to(self, nodes: Indexes, to_any: bool, earliest: float = math.inf) -> Distance:
        """The distance to whichever of these nodes is reached last, or first, from `earliest` on.

        It is right only as far as it arrives by the end.
        """
        schedule, search = self.frame.schedule, self._searched
        # A default start only says where listings begin: earlier times have journeys too.
        if self.start is None and not schedule.period and earliest < time_of(self.frame.start):
            with self._lock.held():
                search = self._from_dawn = self._from_dawn or self._search(key_of(schedule.dawn))
        found = search.envelope_of(
            nodes if len(nodes) else np.array([self.source], np.int32), to_any
        )
        return Distance(np.frombuffer(found).reshape(-1, 2), schedule.period, schedule.scale)

    def _search(self, start: int) -> ProfileSearch:
        schedule, node = self.frame.schedule, self.source
        # What repeats, or holds for all earlier times, cannot be cut off at the end.
        end = FOREVER if schedule.period or self.frame.end <= start else self.frame.end
        search = seeded(profile_kernel(self.options, schedule, checks=False), "span", self.seeds)
        with in_user_terms(self.options, self.frame):
            search.values(node, node, start, end, MANY_HOPS, np.empty(1, np.int64))
        return search
