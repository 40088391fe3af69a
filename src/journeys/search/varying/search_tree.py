"""Journeys, from a kernel that has searched a time-dependent graph."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from journeys.base.columns import Array, Indexes
from journeys.base.once import Lock
from journeys.base.records import BRANCH, FIGURES
from journeys.model.journey import Journey
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.interface import Outline, Seeds
from journeys.search.options import Options
from journeys.search.varying.kernels import journey_kernel, seeded
from journeys.search.varying.refusals import in_user_terms
from journeys.times.keys import key_of

Crossing = tuple[int, int, float, float]
"""The tail, the head, the departure and the arrival of a leg."""


class VaryingSearchTree:
    """The journeys from `node`. With a `target`, only its own is final."""

    def __init__(
        self,
        options: Options,
        frame: VaryingFrame,
        node: int,
        target: int,
        seeds: Seeds | None = None,
    ) -> None:
        self._seeds = seeds
        self._options, self._frame, self._node, self._target = options, frame, node, target
        self._kernel = seeded(journey_kernel(options, frame.schedule), options.kind.unit, seeds)
        self._lock = Lock()
        with in_user_terms(options, frame):
            self._kernel.explore(node, frame.start, frame.end, options.max_hops, target)

    def __reduce__(self) -> tuple[Any, ...]:
        return VaryingSearchTree, (
            self._options,
            self._frame,
            self._node,
            self._target,
            self._seeds,
        )

    def best_outline(self) -> Outline:
        """The figures of every node's journey, as keys."""
        figures = np.empty(len(self._frame.schedule.labels), FIGURES)
        with self._lock.held(), in_user_terms(self._options, self._frame):
            self._kernel.outline(figures)
        return Outline(*(figures[name].copy() for name in Outline._fields))

    def journey(self, node: int) -> Journey | None:
        """The best journey of a node."""
        with self._lock.held(), in_user_terms(self._options, self._frame):
            legs = self._kernel.legs_to(node)
        return None if legs is None else self._journey(node, legs)

    def pareto(self, node: int) -> list[Journey]:
        """After a search by hop layers, the last journey that each found to a node."""
        with self._lock.held():
            by_hops = {len(legs): legs for legs in self._kernel.improvements(node)}
        return [self._journey(node, legs) for legs in by_hops.values()]

    def branches(self, targets: Indexes) -> Array | None:
        """The legs of the tree to some nodes, each after its parent, if all are reached."""
        found = np.empty(len(self._frame.schedule.labels), BRANCH)
        with self._lock.held():
            count = self._kernel.branches(targets, found)
        return None if count < 0 else found[:count].copy()

    def _journey(self, node: int, legs: list[Crossing]) -> Journey:
        frame, kind = self._frame, self._options.kind
        ready = -frame.start if frame.backward else frame.start
        if self._seeds is not None:
            ready = self._seeds.ready(legs[0][0] if legs else node, ready)
        # Where the departure is chosen, no wait before it counts.
        chooses_departure = kind.backward or kind.unit == "span"
        if legs and chooses_departure and self._options.waiting != "never":
            ready = key_of(legs[0][2])
        return journey_of(frame, node, legs, ready)


def journey_of(frame: VaryingFrame, node: int, legs: Sequence[Crossing], ready: int) -> Journey:
    """A journey from a kernel's legs, or the empty one at `node`."""
    nodes = [legs[0][0] if legs else node, *(head for _, head, _, _ in legs)]
    times = [(key_of(leaves), key_of(arrives)) for _, _, leaves, arrives in legs]
    return frame.journey(nodes, times, ready)
