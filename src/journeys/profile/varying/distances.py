"""The search for one source's distances on a time-dependent graph (Orda and Rom's UW2)."""

import math
import threading
from typing import Any, NamedTuple

import numpy as np

from journeys._core.varying.curves import evaluate
from journeys._core.varying.profiles import ProfileSearch
from journeys.base.columns import Indexes
from journeys.base.errors import LimitError
from journeys.model.varying.curves import Curves, slack
from journeys.model.varying.schedule import VaryingSchedule
from journeys.profile.evolving.curve import MOST_LISTED
from journeys.search.varying.goal import DelayGoal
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
        delays: VaryingSchedule,
        goal: DelayGoal,
        source: int,
        start: Time | None,
        end: Time | None,
    ) -> None:
        self.goal, self.source, self.start, self.end = goal, source, start, end
        self.frame = delays.frame(start, end, backward=False)
        self._searched = self._search(self.frame.start)
        self._from_dawn: ProfileSearch | None = None
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return Distances, (self.frame.schedule, self.goal, self.source, self.start, self.end)

    def to(self, nodes: Indexes, earliest: float = math.inf) -> Distance:
        """The distance to whichever of these nodes is reached last, from `earliest` on.

        It is right only as far as it arrives by the end.
        """
        delays, search = self.frame.schedule, self._searched
        # A default start only says where listings begin: earlier times have journeys too.
        if self.start is None and not delays.period and earliest < time_of(self.frame.start):
            with self._lock:
                search = self._from_dawn = self._from_dawn or self._search(key_of(delays.dawn))
        found = search.upper_envelope(nodes if len(nodes) else np.array([self.source], np.int32))
        return Distance(np.frombuffer(found).reshape(-1, 2), delays.period, delays.scale)

    def _search(self, start: int) -> ProfileSearch:
        delays, node = self.frame.schedule, self.source
        # What repeats, or holds for all earlier times, cannot be cut off at the end.
        end = FOREVER if delays.period or self.frame.end <= start else self.frame.end
        search = self.goal.profile_kernel(delays)
        with self.goal.in_user_terms(self.frame):
            search.values(node, node, start, end, MANY_HOPS, np.empty(1, np.int64))
        return search
