"""One checked query on a time-dependent graph, ready to run."""

from typing import Any

import numpy as np

from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError
from journeys.base.moved import forwarder
from journeys.base.text import count_of, show_label
from journeys.model.journey import Journey
from journeys.model.varying.schedule import VaryingFrame, VaryingSchedule
from journeys.search.interface import Query, Seeds
from journeys.search.options import Options
from journeys.search.varying.kernels import (
    chooser_of,
    may_fail,
    optimised,
    seeded,
    value_kernel,
    wait_left,
)
from journeys.search.varying.refusals import in_user_terms
from journeys.search.varying.rounds import earliest_return
from journeys.search.varying.search_tree import VaryingSearchTree
from journeys.times.keys import FOREVER
from journeys.times.ticks import MANY_HOPS, UNREACHED, Ticks


class VaryingQuery(Query):
    """Its values are keys or hops."""

    frame: VaryingFrame

    @staticmethod
    def fitted(options: Options, schedule: VaryingSchedule) -> Options:
        chooser_of(options)
        if options.method == "sweep":
            raise InputError(
                'method="sweep" serves an EvolvingGraph, and this graph has delays that vary; '
                'use method="search"'
            )
        options.require_start_to_leave_at()
        wait_left(options, schedule)  # Only the clock can check max_wait.
        return options

    @staticmethod
    def serves_at_once(options: Options, schedule: VaryingSchedule, seeds: Seeds) -> bool:
        if seeds.are_staggered and options.kind.unit == "span":
            return False
        return options.waiting != "never" and not may_fail(options, schedule)

    def values(self) -> Ticks:
        options, frame, node = self.options, self.frame, self.node
        values = np.empty(len(frame.schedule.labels), np.int64)
        kernel = seeded(value_kernel(options, frame.schedule), options.kind.unit, self.seeds)
        with in_user_terms(options, frame):
            kernel.values(node, node, frame.start, frame.end, options.max_hops, values)
        return optimised(options, frame, values)

    def search_tree(self, other: int = -1) -> VaryingSearchTree:
        target = other if other < 0 else self._target_among([other])
        return VaryingSearchTree(self.options, self.frame, self.node, target, self.seeds)

    def pareto(self, others: list[int]) -> list[Journey]:
        if self.options.limits_waiting:
            return [one for other in others for one in self._pareto_by_falling_hops(other)]
        tree = self.with_options(fewest_hops=True).search_tree(self._target_among(others))
        return [one for other in others for one in tree.pareto(other)]

    def branches(self, targets: Indexes, kept: dict[Any, Any]) -> Array | None:
        return self.search_tree().branches(targets)

    def round_journey(self) -> Journey | None:
        return earliest_return(self.frame, self.node)

    def why_unreached(self, other: int) -> str:
        options, frame = self.options, self.frame
        sign, bound = (-1, "start") if frame.backward else (1, "end")

        def best(max_hops: int) -> int:
            free = VaryingQuery(options.for_reach(max_hops), frame._replace(end=FOREVER), self.node)
            return int(free.values()[other])

        if (found := best(MANY_HOPS)) == UNREACHED:
            return self._dead_end(other)
        if found > frame.end:
            event = "the last one leaves" if frame.backward else "the first one arrives"
            return f"{event} at {frame.clock.show(sign * found)}, which {bound}= cuts off"
        if options.limits_hops and best(options.max_hops) > frame.end:
            return f"every one takes more than {count_of(options.max_hops, 'hop')} (max_hops)"
        return f"every one that arrives in time waits longer than {options.waiting_rule} allows"

    def _dead_end(self, other: int) -> str:
        schedule = self.frame.schedule
        arcs, names = schedule.arcs(), schedule.labels.nodes
        tail, head = (other, self.node) if self.frame.backward else (self.node, other)
        if tail not in arcs.tail:
            return f"nothing ever leaves {show_label(names[tail])}"
        if head not in arcs.head:
            return f"nothing ever enters {show_label(names[head])}"
        return "no sequence of links leads there"


__getattr__ = forwarder(__name__)
