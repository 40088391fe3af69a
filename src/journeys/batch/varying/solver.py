"""The solver of time-dependent graphs: one search a root, with times as keys."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from journeys._core.run.searches import search_each
from journeys._core.varying.kernel import DelayKernel
from journeys.base.columns import Array, Indexes, first_true, is_single
from journeys.base.errors import InputError
from journeys.base.records import FIGURES, STOP
from journeys.batch.interface import (
    Bits,
    Bounds,
    Convert,
    Pairs,
    Plan,
    Solver,
    Tile,
    Trips,
    Workspace,
    convert_each,
)
from journeys.batch.options import aligned
from journeys.model.varying.schedule import VaryingFrame, VaryingSchedule
from journeys.search.options import Options
from journeys.search.varying.kernels import journey_kernel, optimised, value_kernel, wait_left
from journeys.search.varying.refusals import REFUSALS, in_user_terms
from journeys.times.float_clock import FloatClock
from journeys.times.keys import FOREVER, Floats, keys_of, time_of, times_of
from journeys.times.ticks import UNREACHED, Ticks

_SECONDS_A_LINK = 5e-8
_SECONDS_A_BREAKPOINT = 1e-6  # In a search for all departure times.
_TILE_VALUES = 1 << 16


@dataclass(frozen=True)
class VaryingSolver(Solver):
    """A `Solver` whose values are keys or hops, as the kernels have them."""

    frame: VaryingFrame

    @property
    def search_seconds(self) -> float:
        schedule = self.frame.schedule
        seconds = (schedule.size + len(self.labels) + 5) * _SECONDS_A_LINK
        if self.kind.unit == "span":
            seconds += len(schedule.curves.points) * _SECONDS_A_BREAKPOINT
        return seconds

    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        return Plan(self.kind.backward, 0, self.search_seconds)

    def for_pairs(self, start: Any, end: Any, rows: int) -> tuple[Solver, Bounds]:
        return self, _row_bounds(self.frame.schedule, start, end, rows, self.kind.backward)

    def workspace(self) -> "VaryingWorkspace":
        return VaryingWorkspace(self)

    def _lengths(self, values: Ticks, from_start: bool) -> Floats:
        return times_of(values) - (time_of(self.frame.start) if from_start else 0)

    def fingerprint(self) -> str:
        options, (schedule, clock, start, end, _) = self.options, self.frame
        waits = options.waiting == "never", wait_left(options, schedule)
        query = self.kind.name, options.max_hops, *waits, start, end
        clocks = ", ".join(map(_spelled, (schedule.clock, clock)))
        graph = f"({schedule.directed}, {clocks}, {self.labels.nodes!a})"
        digest = hashlib.sha256(f"({query!a}, {graph})".encode())
        for column in (schedule.tail, schedule.head, schedule.curves.first, schedule.curves.points):
            digest.update(hashlib.sha256(column.tobytes()).digest())
        return digest.hexdigest()


class VaryingWorkspace(Workspace):
    """The `Workspace` of a `VaryingSolver`."""

    solver: VaryingSolver

    def tiles(
        self,
        plan: Plan,
        roots: Indexes,
        others: Indexes,
        convert: Convert | None = None,
        out: Array | None = None,
        gaps: bool = False,
    ) -> Iterator[Tile]:
        return convert_each(self._tiles(self.solver.options, roots, others), convert, out)

    def reach(self, roots: Indexes, out: Bits) -> None:
        options, others = self.solver.options, np.arange(len(self.solver.labels), dtype=np.int32)
        if self.solver.frame.end == FOREVER:
            # Links are always there, so without a deadline no waiting rule keeps anyone away.
            options = options.for_reach(options.max_hops)
        for tile in self._tiles(options, roots, others):
            out[tile.roots] = np.packbits(tile.values != UNREACHED, axis=1, bitorder="little")

    def trips(self, pairs: Pairs, paths: bool) -> Trips:
        options, figures = self.solver.options, np.empty(len(pairs.roots), FIGURES)
        with in_user_terms(options, self.solver.frame):
            stops = self._search(options, for_values=False).pairs(
                *pairs, options.max_hops, paths, figures
            )
        return Trips(
            figures["departure"], figures["arrival"], figures["hops"], np.frombuffer(stops, STOP)
        )

    def _tiles(self, options: Options, roots: Indexes, others: Indexes) -> Iterator[Tile]:
        frame, size = self.solver.frame, max(_TILE_VALUES // max(len(others), 1), 1)
        for begin in range(0, len(roots), size):
            group = slice(begin, min(begin + size, len(roots)))
            with in_user_terms(options, frame):
                values = self._searched(options, roots[group], others)
            yield Tile(group, slice(0, len(others)), optimised(options, frame, values))

    def _searched(self, options: Options, roots: Indexes, others: Indexes) -> Ticks:
        frame, values = self.solver.frame, np.empty((len(roots), len(others)), np.int64)
        kernel = self._search(options, for_values=True)
        try:
            search_each(
                kernel, roots, roots, frame.start, frame.end, options.max_hops, others, values
            )
        except REFUSALS as refusal:
            if len(others) == 1 or (not frame.backward and refusal.args[0] in others):
                raise
            # A node that was not asked for must not spoil the others.
            return np.hstack([self._searched(options, roots, one) for one in others[:, None]])
        return values

    def _search(self, options: Options, for_values: bool) -> DelayKernel:
        build = value_kernel if for_values else journey_kernel
        return self._kernel(
            (options, for_values), lambda: build(options, self.solver.frame.schedule)
        )


def _row_bounds(
    schedule: VaryingSchedule, start: Any, end: Any, rows: int, backward: bool
) -> Bounds:
    if is_single(start) and is_single(end):
        frame = schedule.frame(start, end, backward)
        return Bounds(np.full(rows, frame.start), np.full(rows, frame.end), frame.clock)
    start, end = aligned(start, "start", rows), aligned(end, "end", rows)
    near, far = (end, start) if backward else (start, end)
    near_name, far_name = ("end", "start") if backward else ("start", "end")
    sign, clock = -1 if backward else 1, schedule.clock
    if near is None:
        first = np.array([schedule.default_end if backward else schedule.default_start])
        if backward and far is not None and schedule.period:
            # A row ends with the period that holds its start, if that is past the first.
            is_later = clock.places(far, far_name) > schedule.period
            moved, _ = clock.anchors(clock.read(far, far_name).with_zero_for_marks())
            clock = replace(moved, origin=np.where(is_later, moved.origin, clock.origin))
    else:
        clock, first = clock.anchors(clock.read(near, near_name))
    first, last = np.broadcast_to(sign * first, rows), np.full(rows, math.inf)
    if far is not None:
        last[:] = schedule.padded(sign * clock.places(far, far_name))
    is_shared = is_single(near) and not (backward and near is None)
    if near is not None and (row := first_true(last < first)) is not None:
        raise InputError("end is before start", row)
    return Bounds(keys_of(first), keys_of(last), clock.for_rows(0) if is_shared else clock)


def _spelled(clock: FloatClock) -> str:
    """A clock in the words that the fingerprints of stored matrices were made from."""
    times = clock.time_type
    return (
        f"Timescale(terms=Terms(dated={times.dated}, unit={times.unit!a}, zone={times.zone!a}, "
        f"naive={times.naive}), nanoseconds={clock.nanoseconds}, cycle={clock.cycle!a}, "
        f"origin={clock.origin!a})"
    )
