"""The solver of evolving graphs: which way to search, and what the values mean."""

import hashlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Indexes
from journeys.base.errors import InputError
from journeys.batch.evolving.workspace import EvolvingWorkspace
from journeys.batch.integers import IntegerSolver
from journeys.batch.interface import Plan, Solver
from journeys.batch.kernels import can_reverse, lanes_for, leaves_at_once, pass_cost
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.search.evolving.goal import Goal
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks

_SECONDS_A_WINDOW = 3e-9
# Besides `pass_cost`, a pass over lanes costs a search for each few of them.
_LANE_GROUPS_A_SEARCH = 4
# Searching the other way needs an index of its own, so it has to save this much.
_REVERSAL_GAIN = 2


@dataclass(frozen=True)
class EvolvingSolver(IntegerSolver):
    """A `Solver` whose values are half ticks or hops, as the kernels have them."""

    goal: Goal
    frame: EvolvingFrame

    @property
    def search_seconds(self) -> float:
        return (len(self.frame.schedule.windows) + len(self.labels) + 30) * _SECONDS_A_WINDOW

    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        roots, others = (targets, sources) if self.goal.backward else (sources, targets)
        plan = self._plan(roots, reverse=False)
        if may_reverse and others < roots and can_reverse(self.goal, self.frame):
            turned = self._plan(others, reverse=True)
            if _REVERSAL_GAIN * others * turned.seconds < roots * plan.seconds:
                return turned
        return plan

    def _plan(self, roots: int, reverse: bool) -> Plan:
        cost, lanes, share = pass_cost(self.goal, self.frame), 0, 1.0
        # Backwards over instants, only lanes find the latest departures.
        if roots > cost or (reverse and self.frame.schedule.network.are_instants):
            lanes = lanes_for(self.goal, self.frame, reverse)
        if lanes:
            share = cost / max(min(roots, lanes), 1) + _LANE_GROUPS_A_SEARCH / lanes
        return Plan(self.goal.backward != reverse, lanes, share * self.search_seconds)

    def workspace(self) -> EvolvingWorkspace:
        return EvolvingWorkspace(self, self.goal, self.frame)

    def costs(self, values: Ticks) -> NDArray[np.float64]:
        if self.kind == "shortest":
            return np.where(values == UNREACHED, np.inf, values)
        if self.kind != "fastest":
            if self.frame.start <= -ENDLESS:
                name = "end" if self.goal.backward else "start"
                raise InputError(f"{name} must be finite, since costs are counted from it")
            np.subtract(values, self.frame.start, out=values, where=values != UNREACHED)
        clock = self.frame.clock
        return clock.seconds(values) if clock.dated else clock.spans(values, overwrite=True)

    def fingerprint(self) -> str:
        frame = self.frame
        contacts, clock = frame.schedule.contacts, frame.clock
        # Neither the method nor the budget changes a value, so a rerun may have others.
        goal = self.goal
        waits = goal.longest_wait(frame.schedule), leaves_at_once(goal)
        query = goal.kind, goal.max_hops, waits, frame.start, frame.end
        scale = clock.dated, self.zone, clock.digits, clock.period, clock.origin
        graph = frame.schedule.rules, contacts.clock.origin, self.labels.nodes
        digest = hashlib.sha256(ascii((query, scale, graph)).encode())
        rows = contacts.source, contacts.target, contacts.start, contacts.end, contacts.delay
        for column in (*rows, *(contacts.presence or ())):
            digest.update(b"-" if column is None else hashlib.sha256(column.tobytes()).digest())
        return digest.hexdigest()


def grouped_roots(solver: Solver, plan: Plan) -> Indexes:
    """All nodes, so ordered that those of one pass begin at much the same time.

    A pass then skips what happens before, and never touches the nodes that fell silent by then.
    """
    count = len(solver.labels)
    if not isinstance(solver, EvolvingSolver) or not 0 < plan.lanes < count:
        return np.arange(count, dtype=np.int32)
    frame = solver.frame
    windows = frame.schedule.windows.reversed() if frame.backward else frame.schedule.windows
    begins = np.full(count, ENDLESS)
    np.minimum.at(
        begins, windows.tail, np.where(windows.first < frame.start, ENDLESS, windows.first)
    )
    return np.argsort(begins, kind="stable").astype(np.int32)
