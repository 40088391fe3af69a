"""One checked query, ready to run."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np

from journeys._core.run.replay import route
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.model.journey import Journey
from journeys.model.varying import Graph, TimeDependentGraph, varying_schedule
from journeys.search.evolving.goal import Goal, Kind
from journeys.search.evolving.kernels import Method
from journeys.search.evolving.search_tree import EvolvingSearchTree, journey_of
from journeys.search.evolving.waiting import Waiting
from journeys.search.varying.goal import DelayGoal
from journeys.search.varying.query import VaryingQuery
from journeys.times.ticks import ENDLESS, UNREACHED, Span, Ticks, Time


class EvolvingQuery(NamedTuple):
    """A search from `node`, or for the latest journeys towards it."""

    goal: Goal
    frame: EvolvingFrame
    node: int
    network: Network

    def values(self) -> Ticks:
        """The optimised field of every node, as the kernel has it."""
        values = np.empty(self.network.node_count, np.int64)
        kernel = self.goal.for_values().kernel(self.frame.schedule, self.network)
        with self.goal.within_budget(self.frame.schedule):
            kernel.values(*self.arguments(), values)
        return values

    def first_pass(self) -> tuple[Ticks, EvolvingSearchTree | None]:
        """`values`, and `trails` too where keeping them is a small part of the search."""
        if not self.goal.bounds_durations(self.frame.schedule, self.network):
            return self.values(), None
        trails = self.trails()
        departure, arrival, hops, _ = trails.best_outline()
        return np.where(hops < 0, UNREACHED, self.durations(departure, arrival)), trails

    def journey(self, other: int) -> Journey | None:
        """The journey of one node, by a search that stops as soon as it is known."""
        goal, frame, _, network = self
        kernel = goal.kernel(frame.schedule, network)
        if goal.patience is None:
            found = route(kernel, *self.arguments(), other, ENDLESS)
        else:
            with goal.within_budget(frame.schedule):
                found = route(kernel, *self.arguments(), other, goal.longest_wait(frame.schedule))
        return found and journey_of(frame, network, *found)

    def trails(self, other: int = -1) -> EvolvingSearchTree:
        """The journeys of every node or, sooner, of just one."""
        kernel = self.goal.kernel(self.frame.schedule, self.network)
        with self.goal.within_budget(self.frame.schedule):
            traced = kernel.trace(*self.arguments(), other)
        longest_wait = self.goal.longest_wait(self.frame.schedule)
        return EvolvingSearchTree(self.frame, self.network, *traced, longest_wait)

    def durations(self, departure: Ticks, arrival: Ticks) -> Ticks:
        """Arrivals minus departures."""
        return arrival - departure

    def arguments(self) -> tuple[int, int, int, int, int]:
        """What a kernel's `values` and `trace` take first."""
        frame, node = self.frame, self.node
        return self.network.outlet(node), node, frame.start, frame.end, self.goal.max_hops


AnyQuery = EvolvingQuery | VaryingQuery


def check_query(
    graph: Graph,
    label: Hashable,
    kind: Kind,
    start: Time | None,
    end: Time | None,
    max_hops: int | None,
    fewest_hops: bool,
    method: Method,
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> AnyQuery:
    """A query from what the user gave."""
    if isinstance(graph, TimeDependentGraph):
        delays = varying_schedule(graph)
        aim = DelayGoal.check(
            delays, kind, max_hops, fewest_hops, method, waiting, max_wait, budget
        )
        node = delays.labels.index(label)
        return VaryingQuery(aim, delays.frame(start, end, aim.backward), node)
    schedule = evolving_schedule(graph)
    goal = Goal.check(schedule, kind, max_hops, fewest_hops, method, waiting, max_wait, budget)
    node = schedule.labels.index(label)
    frame = schedule.frame(start, end, goal.backward)
    return EvolvingQuery(goal, frame, node, frame.schedule.network_for(node, frame.backward))
