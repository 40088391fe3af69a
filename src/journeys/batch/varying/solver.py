"""The solver of time-dependent graphs: one search a root, with times as keys."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from journeys._core.run.searches import search_each
from journeys._core.varying.kernel import DelayKernel
from journeys.base.columns import Array, Indexes, first_true, is_single
from journeys.base.errors import InputError
from journeys.base.records import FIGURES, STOP
from journeys.batch.evolving.bounds import aligned
from journeys.batch.integers import IntegerSolver, KernelKeeper
from journeys.batch.interface import Bits, Pairs, Plan, Tile, Trips
from journeys.model.varying.schedule import VaryingFrame, VaryingSchedule
from journeys.search.varying.goal import REFUSALS, DelayGoal
from journeys.times.float_clock import FloatClock
from journeys.times.keys import FOREVER, Floats, keys_of, time_of, times_of
from journeys.times.ticks import UNREACHED, Ticks

if TYPE_CHECKING:
    import pyarrow as pa

_SECONDS_A_LINK = 5e-8
_SECONDS_A_BREAKPOINT = 1e-6  # In a search for all departure times.
_TILE_VALUES = 1 << 16


@dataclass(frozen=True)
class VaryingSolver(IntegerSolver):
    """A `Solver` whose values are keys or hops, as the kernels have them."""

    goal: DelayGoal
    frame: VaryingFrame

    @property
    def search_seconds(self) -> float:
        delays = self.frame.schedule
        points = len(delays.curves.points) * (self.kind == "fastest")
        return (len(delays.tail) + len(self.labels) + 5) * _SECONDS_A_LINK + (
            points * _SECONDS_A_BREAKPOINT
        )

    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        return Plan(self.goal.backward, 0, self.search_seconds)

    def workspace(self) -> "VaryingWorkspace":
        return VaryingWorkspace(self)

    def costs(self, values: Ticks) -> Floats:
        if self.kind == "shortest":
            return np.where(values == UNREACHED, np.inf, values)
        return times_of(values) - (0 if self.kind == "fastest" else time_of(self.frame.start))

    def fingerprint(self) -> str:
        goal, (delays, clock, start, end, _) = self.goal, self.frame
        query = goal.kind, goal.max_hops, goal.waiting == "never", goal.longest_wait, start, end
        clocks = ", ".join(map(_spelled, (delays.clock, clock)))
        graph = f"({delays.directed}, {clocks}, {self.labels.nodes!a})"
        digest = hashlib.sha256(f"({query!a}, {graph})".encode())
        for column in (delays.tail, delays.head, delays.curves.first, delays.curves.points):
            digest.update(hashlib.sha256(column.tobytes()).digest())
        return digest.hexdigest()


class VaryingWorkspace(KernelKeeper):
    """The `Workspace` of a `VaryingSolver`."""

    def __init__(self, solver: VaryingSolver) -> None:
        super().__init__()
        self.solver = solver

    def tiles(self, plan: Plan, roots: Indexes, others: Indexes) -> Iterator[Tile]:
        return self._tiles(self.solver.goal, roots, others)

    def reach(self, roots: Indexes, out: Bits) -> None:
        goal, others = self.solver.goal, np.arange(len(self.solver.labels), dtype=np.int32)
        if self.solver.frame.end == FOREVER:
            # Links are always there, so without a deadline no waiting rule keeps anyone away.
            goal = DelayGoal("latest" if goal.backward else "foremost", goal.max_hops)
        for tile in self._tiles(goal, roots, others):
            out[tile.roots] = np.packbits(tile.values != UNREACHED, axis=1, bitorder="little")

    def trips(self, pairs: Pairs, paths: bool) -> Trips:
        goal, figures = self.solver.goal, np.empty(len(pairs.roots), FIGURES)
        with goal.in_user_terms(self.solver.frame):
            stops = self._search(goal, for_values=False).pairs(
                *pairs, goal.max_hops, paths, figures
            )
        return Trips(
            figures["departure"], figures["arrival"], figures["hops"], np.frombuffer(stops, STOP)
        )

    def _tiles(self, goal: DelayGoal, roots: Indexes, others: Indexes) -> Iterator[Tile]:
        frame, size = self.solver.frame, max(_TILE_VALUES // max(len(others), 1), 1)
        for begin in range(0, len(roots), size):
            group = slice(begin, min(begin + size, len(roots)))
            with goal.in_user_terms(frame):
                values = self._searched(goal, roots[group], others)
            yield Tile(group, slice(0, len(others)), goal.optimised(values, frame))

    def _searched(self, goal: DelayGoal, roots: Indexes, others: Indexes) -> Ticks:
        frame, values = self.solver.frame, np.empty((len(roots), len(others)), np.int64)
        kernel = self._search(goal, for_values=True)
        try:
            search_each(kernel, roots, roots, frame.start, frame.end, goal.max_hops, others, values)
        except REFUSALS as refusal:
            if len(others) == 1 or (not goal.backward and refusal.args[0] in others):
                raise
            # A node that was not asked for must not spoil the others.
            return np.hstack([self._searched(goal, roots, one) for one in others[:, None]])
        return values

    def _search(self, goal: DelayGoal, for_values: bool) -> DelayKernel:
        build = goal.value_kernel if for_values else goal.kernel
        return self._kernel((goal, for_values), lambda: build(self.solver.frame.schedule))


class VaryingBounds(NamedTuple):
    """As in a `VaryingFrame`, for each row. On a periodic graph the scale has an origin a row."""

    near: Ticks
    far: Ticks
    clock: FloatClock

    @classmethod
    def check(
        cls, delays: VaryingSchedule, start: Any, end: Any, rows: int, backward: bool
    ) -> "VaryingBounds":
        """From bounds that are each None, one time or a column."""
        if is_single(start) and is_single(end):
            frame = delays.frame(start, end, backward)
            return cls(np.full(rows, frame.start), np.full(rows, frame.end), frame.clock)
        given = {"start": aligned(start, "start", rows), "end": aligned(end, "end", rows)}
        (near_name, near), (far_name, far) = list(given.items())[:: -1 if backward else 1]
        sign, clock = -1 if backward else 1, delays.clock
        if near is None:
            first = np.array([delays.default_end if backward else delays.default_start])
        else:
            clock, first = clock.anchors(clock.read(near, near_name))
        first, last = np.broadcast_to(sign * first, rows), np.full(rows, math.inf)
        if far is not None:
            last[:] = delays.padded(sign * clock.places(far, far_name))
        if near is not None and (row := first_true(last < first)) is not None:
            raise InputError("end is before start", row)
        return cls(keys_of(first), keys_of(last), clock.for_rows(0) if is_single(near) else clock)

    def times(self, values: Array, rows: Array | None = None) -> "pa.Array":
        """Moments that belong to these rows, or one to each row."""
        return (self.clock if rows is None else self.clock.for_rows(rows)).to_arrow(values)

    def durations(self, trips: Trips) -> "pa.Array":
        """Arrivals minus departures."""
        return self.clock.to_arrow(self.clock.gaps(trips.departure, trips.arrival), spans=True)


def _spelled(clock: FloatClock) -> str:
    """A clock in the words that the fingerprints of stored matrices were made from."""
    times = clock.time_type
    return (
        f"Timescale(terms=Terms(dated={times.dated}, unit={times.unit!a}, zone={times.zone!a}, "
        f"naive={times.naive}), nanoseconds={clock.nanoseconds}, cycle={clock.cycle!a}, "
        f"origin={clock.origin!a})"
    )
