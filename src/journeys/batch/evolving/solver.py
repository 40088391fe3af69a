"""The solver of evolving graphs: which way to search, and what the values mean."""

import hashlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError
from journeys.batch.evolving.bounds import row_bounds
from journeys.batch.evolving.directions import can_reverse, sharing_for
from journeys.batch.evolving.workspace import EvolvingWorkspace
from journeys.batch.interface import Bounds, Plan, Solver
from journeys.model.evolving.prices import prices_of
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.search.evolving.lanes import LEAST_PASS_COST
from journeys.search.evolving.waiting import bounded_network, longest_wait
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks

_SECONDS_A_WINDOW = 3e-9
# Besides its own cost, a pass over lanes costs a search for each few of them.
_LANE_GROUPS_A_SEARCH = 4
# Searching the other way needs an index of its own, so it has to save this much.
_REVERSAL_GAIN = 2


@dataclass(frozen=True)
class EvolvingSolver(Solver):
    """A `Solver` whose values are half ticks or hops, as the kernels have them."""

    frame: EvolvingFrame

    @property
    def value_clock(self) -> TickClock:
        name = self.options.cost
        return self.frame.clock if name is None else prices_of(self.frame.schedule, name).clock

    @property
    def search_seconds(self) -> float:
        return (self.frame.schedule.size + len(self.labels) + 30) * _SECONDS_A_WINDOW

    def checked(self) -> Solver:
        bounded_network(self.options, self.frame.schedule, self.frame.end)
        return self

    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        roots, others = (targets, sources) if self.kind.backward else (sources, targets)
        plan = self._plan(roots, reverse=False)
        if may_reverse and others < roots and can_reverse(self.options, self.frame):
            turned = self._plan(others, reverse=True)
            if _REVERSAL_GAIN * others * turned.seconds < roots * plan.seconds:
                return turned
        return plan

    def _plan(self, roots: int, reverse: bool) -> Plan:
        roots_are_targets = self.kind.backward != reverse
        # Backwards over instants, only lanes find the latest departures.
        needs_lanes = reverse and self.frame.schedule.network.are_instants
        sharing = None
        if needs_lanes or roots > LEAST_PASS_COST:
            sharing = sharing_for(self.options, self.frame, reverse)
        if sharing is None or not (needs_lanes or roots > sharing.cost):
            return Plan(roots_are_targets, 0, self.search_seconds)
        lanes = sharing.width
        share = sharing.cost / max(min(roots, lanes), 1) + _LANE_GROUPS_A_SEARCH / lanes
        return Plan(roots_are_targets, lanes, share * self.search_seconds)

    def root_order(self, plan: Plan) -> Indexes:
        """So that the roots of one pass begin at much the same time.

        A pass then skips what happens before, and never touches the nodes that fell silent by then.
        """
        frame, count = self.frame, len(self.labels)
        if not 0 < plan.lanes < count:
            return super().root_order(plan)
        windows = frame.schedule.windows.reversed() if frame.backward else frame.schedule.windows
        openings = np.where(windows.first < frame.start, ENDLESS, windows.first)
        begins = np.full(count, ENDLESS)
        np.minimum.at(begins, windows.tail, openings)
        return np.argsort(begins, kind="stable").astype(np.int32)

    def for_pairs(self, start: Any, end: Any, rows: int) -> tuple[Solver, Bounds]:
        backward = self.kind.backward
        schedule, bounds = row_bounds(self.frame.schedule, start, end, rows, backward)
        return EvolvingSolver(self.options, schedule.frame(None, None, backward)), bounds

    def workspace(self) -> EvolvingWorkspace:
        return EvolvingWorkspace(self, self.frame)

    def priced_rows(self, tail: Array, legs: Array) -> tuple[Array | None, Ticks | None]:
        if self.options.cost is None:
            return super().priced_rows(tail, legs)
        prices = prices_of(self.frame.schedule, self.options.cost)
        rows = prices.find(tail, legs["node"], legs["departure"], legs["arrival"])
        return rows, prices.cost[rows]

    def _lengths(self, values: Ticks, from_start: bool) -> NDArray[np.float64]:
        if from_start:
            if self.frame.start <= -ENDLESS:
                name = "end" if self.kind.backward else "start"
                raise InputError(f"{name} must be finite, since costs are counted from it")
            np.subtract(values, self.frame.start, out=values, where=values != UNREACHED)
        clock = self.value_clock
        return clock.seconds(values) if clock.dated else clock.spans(values, overwrite=True)

    def fingerprint(self) -> str:
        frame = self.frame
        contacts, clock = frame.schedule.contacts, frame.clock
        # Neither the method nor the budget changes a value, so a rerun may have others.
        options = self.options
        waits = longest_wait(options, frame.schedule), options.waiting == "never"
        query = self.kind.name, options.max_hops, waits, frame.start, frame.end
        scale = clock.dated, self.zone, clock.digits, clock.period, clock.origin
        graph = frame.schedule.rules, contacts.clock.origin, self.labels.nodes
        digest = hashlib.sha256(ascii((query, scale, graph)).encode())
        if clock.parts > 1:  # The fingerprints of decimal clocks are in stored matrices.
            digest.update(b"%d" % clock.parts)
        rows = contacts.source, contacts.target, contacts.start, contacts.end, contacts.delay
        for column in (*rows, *(contacts.presence or ())):
            digest.update(b"-" if column is None else hashlib.sha256(column.tobytes()).digest())
        service = contacts.service
        added = {"waits": contacts.waits} | (
            {} if service is None else {"trip": service.trip} | service.flags
        )
        if options.cost is not None:
            prices = prices_of(frame.schedule, options.cost)
            added[f"cost in {prices.clock.scale}ths"] = prices.cost
        for name, column in added.items():
            if column is not None:
                digest.update(name.encode() + hashlib.sha256(column.tobytes()).digest())
        return digest.hexdigest()
