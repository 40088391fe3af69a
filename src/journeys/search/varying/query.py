"""One checked query on a time-dependent graph, ready to run."""

from typing import NamedTuple

import numpy as np

from journeys.base.moved import forwarder
from journeys.base.text import count_of, show_label
from journeys.model.journey import Journey
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.varying.goal import DelayGoal
from journeys.search.varying.search_tree import VaryingSearchTree
from journeys.times.keys import FOREVER
from journeys.times.ticks import MANY_HOPS, UNREACHED, Ticks


class VaryingQuery(NamedTuple):
    """A search from `node`, or for the latest journeys towards it."""

    goal: DelayGoal
    frame: VaryingFrame
    node: int

    def values(self) -> Ticks:
        """The optimised field of every node, as keys or hops."""
        goal, frame, node = self
        values = np.empty(len(frame.schedule.labels), np.int64)
        kernel = goal.value_kernel(frame.schedule)
        with goal.in_user_terms(frame):
            kernel.values(node, node, frame.start, frame.end, goal.max_hops, values)
        return goal.optimised(values, frame)

    def first_pass(self) -> tuple[Ticks, None]:
        """`values`. The journeys always take a search of their own."""
        return self.values(), None

    def journey(self, other: int) -> Journey | None:
        """The journey of one node."""
        return self.trails(other).journey(other)

    def trails(self, other: int = -1) -> VaryingSearchTree:
        """The journeys of every node or, sooner, of just one."""
        return VaryingSearchTree(*self, other)

    def durations(self, departure: Ticks, arrival: Ticks) -> Ticks:
        """Arrivals minus departures."""
        return self.frame.clock.gaps(departure, arrival)

    def excuse(self, other: int) -> str:
        """Why the query did not reach a node."""
        goal, frame, _ = self
        sign, bound = (-1, "start") if frame.backward else (1, "end")

        def best(max_hops: int) -> int:
            free = DelayGoal("latest" if frame.backward else "foremost", max_hops)
            return int(VaryingQuery(free, frame._replace(end=FOREVER), self.node).values()[other])

        if (found := best(MANY_HOPS)) == UNREACHED:
            return self._dead_end(other)
        if found > frame.end:
            event = "the last one leaves" if frame.backward else "the first one arrives"
            return f"{event} at {frame.clock.show(sign * found)}, which {bound}= cuts off"
        if goal.max_hops < MANY_HOPS and best(goal.max_hops) > frame.end:
            return f"every one takes more than {count_of(goal.max_hops, 'hop')} (max_hops)"
        return f"every one that arrives in time waits longer than {goal.rule} allows"

    def _dead_end(self, other: int) -> str:
        delays = self.frame.schedule
        arcs, names = delays.arcs(), delays.labels.nodes
        tail, head = (other, self.node) if self.frame.backward else (self.node, other)
        if tail not in arcs.tail:
            return f"nothing ever leaves {show_label(names[tail])}"
        if head not in arcs.head:
            return f"nothing ever enters {show_label(names[head])}"
        return "no sequence of links leads there"


__getattr__ = forwarder(__name__)
