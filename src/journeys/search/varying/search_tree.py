"""Journeys, from a kernel that has searched a time-dependent graph."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Indexes
from journeys.base.records import FIGURES
from journeys.model.journey import Journey, Leg
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.evolving.search_tree import Outline
from journeys.search.fields import rows_of
from journeys.search.varying.goal import DelayGoal
from journeys.times.keys import keys_of, time_of

Crossing = tuple[int, int, float, float]
"""The tail, the head, the departure and the arrival of a leg."""


class VaryingSearchTree:
    """The journeys from `node`. With a `target`, only its own is final."""

    def __init__(self, goal: DelayGoal, frame: VaryingFrame, node: int, target: int) -> None:
        self._goal, self._frame, self._node, self._target = goal, frame, node, target
        self._kernel = goal.kernel(frame.schedule)
        self._lock = threading.Lock()
        with goal.in_user_terms(frame):
            self._kernel.explore(node, frame.start, frame.end, goal.max_hops, target)

    def __reduce__(self) -> tuple[Any, ...]:
        return VaryingSearchTree, (self._goal, self._frame, self._node, self._target)

    def best_outline(self) -> Outline:
        """The figures of every node's journey, as keys."""
        figures = np.empty(len(self._frame.schedule.labels), FIGURES)
        with self._lock, self._goal.in_user_terms(self._frame):
            self._kernel.outline(figures)
        return Outline(*(figures[name].copy() for name in Outline._fields))

    def journey(self, node: int) -> Journey | None:
        """The best journey of a node."""
        with self._lock, self._goal.in_user_terms(self._frame):
            legs = self._kernel.legs_to(node)
        return None if legs is None else self._journey(legs)

    def pareto(self, node: int) -> list[Journey]:
        """After a search by hop layers, the last journey that each found to a node."""
        with self._lock:
            by_hops = {len(legs): legs for legs in self._kernel.improvements(node)}
        return list(map(self._journey, by_hops.values()))

    def branches(self, targets: Indexes, dtype: np.dtype[Any]) -> NDArray[Any] | None:
        """The legs of the tree to some nodes, each after its parent, if all are reached."""
        found = np.empty(len(self._frame.schedule.labels), dtype)
        with self._lock:
            count = self._kernel.branches(targets, found)
        return None if count < 0 else found[:count].copy()

    def _journey(self, legs: list[Crossing]) -> Journey:
        ready = time_of(-self._frame.start if self._frame.backward else self._frame.start)
        if legs and not self._goal.counts_from_start:
            ready = legs[0][2]
        return build_journey(self._frame, self._node, legs, ready)


def build_journey(
    frame: VaryingFrame, node: int, legs: Sequence[Crossing], ready: float
) -> Journey:
    """A journey from its legs, or the empty one at `node`. The first wait counts from `ready`."""
    names, clock = frame.schedule.labels.nodes, frame.clock
    leaves = keys_of([leg[2] for leg in legs] or [ready])
    arrives = keys_of([ready, *(leg[3] for leg in legs)])
    waits = np.maximum(clock.gaps(arrives[: len(leaves)], leaves), 0)
    times = rows_of(clock.times(leaves), clock.times(arrives[-len(leaves) :]), clock.spans(waits))
    nodes = [names[legs[0][0] if legs else node], *(names[leg[1]] for leg in legs)]
    return Journey(
        tuple(nodes),
        tuple(Leg(u, v, *row) for u, v, row in zip(nodes, nodes[1:], times, strict=False)),
        times[0][0],
        times[-1][1],
        clock.span(int(clock.gaps(leaves[:1], arrives[-1:])[0])),
        zone=clock.time_type.zone,
    )
