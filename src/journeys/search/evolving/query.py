"""One checked query on an evolving graph, ready to run."""

from dataclasses import replace
from typing import Any

import numpy as np

from journeys._core.run.branches import prune_tree
from journeys._core.run.kernel import Kernel
from journeys._core.run.replay import nearest, route
from journeys._core.sweep.timeline_limits import LimitedTimeline
from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError
from journeys.base.records import BRANCH, LABEL
from journeys.model.evolving.prices import Prices, prices_of
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.model.index.network import Network
from journeys.model.journey import Journey
from journeys.search.evolving.causes import why_unreached
from journeys.search.evolving.rounds import earliest_return
from journeys.search.evolving.search_tree import EvolvingSearchTree, journey_of
from journeys.search.evolving.seeding import for_seeds, network_from, seeded, serves_at_once
from journeys.search.evolving.waiting import (
    bounded_network,
    longest_wait,
    require_waiting_kernel,
    waiting_kernel,
    waits_freely,
    within_budget,
)
from journeys.search.groups import unbeaten
from journeys.search.interface import Query, Seeds
from journeys.search.kinds import KINDS
from journeys.search.options import Options
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks


def kernel_for(options: Options, schedule: EvolvingSchedule, network: Network) -> Kernel:
    """A new workspace for searches in one of the schedule's networks."""
    if options.limits_waiting:
        kernel = waiting_kernel(options, schedule, network)
    else:
        choose = options.kind.evolving
        kernel = network.once(options, lambda: choose(settled(options, schedule), network))()
    legend = network.legend
    return kernel if legend is None else kernel.explained(legend, options.kind.unit)


def special_network(options: Options, schedule: EvolvingSchedule, end: int) -> Network | None:
    """What to search up to a frame's `end`, if the options need another than the schedule's."""
    if options.cost is not None:
        return prices_of(schedule, options.cost)
    return bounded_network(options, schedule, end)


def settled(options: Options, schedule: EvolvingSchedule) -> Options:
    """What to choose a kernel by. A periodic graph can only be searched."""
    return replace(options, method="search") if schedule.period else options


class EvolvingQuery(Query):
    """Its values are half ticks or hops."""

    frame: EvolvingFrame

    def __init__(
        self,
        options: Options,
        frame: EvolvingFrame,
        node: int,
        seeds: Seeds | None = None,
        network: Network | None = None,
    ) -> None:
        super().__init__(options, frame, node, seeds)
        self.network = (
            network
            or special_network(options, frame.schedule, frame.end)
            or network_from(frame, node, seeds)
        )

    @property
    def value_clock(self) -> TickClock:
        return self.network.clock if isinstance(self.network, Prices) else self.frame.clock

    @staticmethod
    def serves_at_once(options: Options, schedule: EvolvingSchedule, seeds: Seeds) -> bool:
        return serves_at_once(options, schedule, seeds)

    @staticmethod
    def fitted(options: Options, schedule: EvolvingSchedule) -> Options:
        if schedule.period and options.method == "sweep":
            raise InputError(
                'method="sweep" needs a last window, and this graph is periodic; '
                'use method="search"'
            )
        if options.cost is not None:
            prices_of(schedule, options.cost)
        if options.limits_waiting:
            if waits_freely(options, schedule):
                return replace(options, max_wait=None)
            require_waiting_kernel(options, schedule)
        return options

    def values(self) -> Ticks:
        return self._values(self._kernel(self.options.for_values()))

    def first_pass(self) -> tuple[Ticks, EvolvingSearchTree | None]:
        kernel = self._kernel(self.options.for_values())
        # This kernel spends most of its time on bounds, and little on journeys.
        if not isinstance(kernel, LimitedTimeline) or self.options.fewest_hops:
            return self._values(kernel), None
        tree = self._search_tree(kernel, -1)
        departure, arrival, hops, _ = tree.best_outline()
        return np.where(hops < 0, UNREACHED, arrival - departure), tree

    def search_tree(self, other: int = -1) -> EvolvingSearchTree:
        return self._search_tree(self._kernel(self.options), other)

    def journey(self, other: int) -> Journey | None:
        options, schedule = self.options, self.frame.schedule
        if self.seeds is not None:
            return self.search_tree(self._target_among([other])).journey(other)
        kernel = kernel_for(options, schedule, self.network)
        if options.limits_waiting or options.cost is not None:
            with within_budget(options, schedule, self.frame.clock):
                found = route(kernel, *self._arguments(), other, longest_wait(options, schedule))
        else:
            found = route(kernel, *self._arguments(), other, ENDLESS)
        return None if found is None else journey_of(self.frame, self.network, *found)

    def nearest(self, others: Indexes) -> list[Journey | None]:
        options, frame = self.options, self.frame
        waits = longest_wait(options, frame.schedule)
        with within_budget(options, frame.schedule, frame.clock):
            tied = nearest(self._kernel(options), *self._arguments(), others, waits)
        return [journey_of(frame, self.network, *found, self.seeds) for found in tied]

    def why_unreached(self, other: int) -> str:
        return why_unreached(type(self)(self.options, self.frame, self.node), other)

    def pareto(self, others: list[int]) -> list[Journey]:
        options = self.options
        if options.limits_waiting:
            return [one for other in others for one in self._pareto_by_falling_hops(other)]
        if options.cost is not None:
            return [one for other in others for one in self._pareto_by_cost(other)]
        # Layers improve the arrival hop by hop, and a sweep improves the hops arrival by arrival.
        if options.method == "sweep" and not self.network.is_timetable and self.seeds is None:
            query = self.with_options(kind=KINDS["shortest"], fewest_hops=True)
        else:
            method = "search" if self.network.are_instants else options.method
            query = self.with_options(fewest_hops=True, method=method)
        tree = query.search_tree(self._target_among(others))
        return [one for other in others for one in tree.pareto(other, self.begins_at(other))]

    def branches(self, targets: Indexes, kept: dict[Any, Any]) -> Array | None:
        network = self.network
        if network not in kept:
            kernel = self._kernel(self.options)
            kept[network] = kernel, network.owners(np.arange(kernel.index.nodes, dtype=np.int32))
        kernel, owner = kept[network]
        found, _, labels = kernel.trace(*self._arguments(), -1)
        best = np.frombuffer(found, np.int32)
        if (best[targets] < 0).any():
            return None
        legs = np.frombuffer(labels, LABEL)
        pruned = prune_tree(legs, best, owner, targets, self.frame.start, network.legend)
        return np.frombuffer(pruned, BRANCH)

    def round_journey(self) -> Journey | None:
        self.frame.schedule.refuse_timetable("round_journey")
        return earliest_return(self.frame, self.node)

    def _pareto_by_cost(self, other: int) -> list[Journey]:
        if self.begins_at(other):
            return list(filter(None, [self.journey(other)]))
        return unbeaten(
            self.with_options(whole_front=True).search_tree(other).all_to(other), "cost"
        )

    def _kernel(self, options: Options) -> Kernel:
        schedule, network, seeds = self.frame.schedule, self.network, self.seeds
        if seeds is None:
            return kernel_for(options, schedule, network)
        kernel = kernel_for(for_seeds(options, network, seeds), schedule, network)
        return seeded(kernel, network, options.kind.unit, seeds)

    def _values(self, kernel: Kernel) -> Ticks:
        values = np.empty(self.network.node_count, np.int64)
        with within_budget(self.options, self.frame.schedule, self.frame.clock):
            kernel.values(*self._arguments(), values)
        return values

    def _search_tree(self, kernel: Kernel, other: int) -> EvolvingSearchTree:
        options, schedule = self.options, self.frame.schedule
        with within_budget(options, schedule, self.frame.clock):
            traced = kernel.trace(*self._arguments(), other)
        return EvolvingSearchTree(
            self.frame, self.network, *traced, longest_wait(options, schedule), self.seeds
        )

    def _arguments(self) -> tuple[int, int, int, int, int]:
        """What a kernel's `values` and `trace` take first."""
        frame, node = self.frame, self.node
        return self.network.outlet(node), node, frame.start, frame.end, self.options.max_hops
