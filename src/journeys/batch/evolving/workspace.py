"""One thread's kernels for an evolving graph."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from journeys._core.costs.lanes import CostLanes
from journeys._core.lanes.fastest import DepartureLanes
from journeys._core.lanes.foremost import ForemostLanes, ReachLanes
from journeys._core.lanes.lanes import Lanes
from journeys._core.run.kernel import Kernel
from journeys._core.run.pairs import PairSearch
from journeys._core.run.searches import search_each
from journeys._core.run.sums import SUM_WORDS
from journeys._core.search.waiting_budget import BudgetSpent
from journeys._core.sweep.instants_shares import TooManyJourneys
from journeys.base.columns import Array, Indexes
from journeys.base.errors import LimitError
from journeys.base.ordering import group_openings
from journeys.base.records import STOP
from journeys.base.text import show_label
from journeys.batch.evolving.counting import share_kernel
from journeys.batch.evolving.directions import reversed_bounds, reversed_kernel, sharing_for
from journeys.batch.interface import (
    Bits,
    Convert,
    Pairs,
    Plan,
    Tile,
    Trips,
    Workspace,
    convert_each,
)
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.search.evolving.lanes import BIT_LANES, lane_index, vector_level
from journeys.search.evolving.query import kernel_for, special_network
from journeys.search.evolving.waiting import (
    has_budget,
    longest_wait,
    within_budget,
)
from journeys.search.options import Options
from journeys.times.tick_clock import SHARP_TICKS, TickClock
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks

if TYPE_CHECKING:
    from journeys.batch.evolving.solver import EvolvingSolver

# A tile is read, converted and copied while it is still in the second level of cache.
_TILE_VALUES = 1 << 16


class EvolvingWorkspace(Workspace):
    """The `Workspace` of an `EvolvingSolver`."""

    solver: "EvolvingSolver"

    def __init__(self, solver: "EvolvingSolver", frame: EvolvingFrame) -> None:
        super().__init__(solver)
        self._options = solver.options
        self._frame = frame
        self._room = np.empty(0, np.int64)

    def tiles(
        self,
        plan: Plan,
        roots: Indexes,
        others: Indexes,
        convert: Convert | None = None,
        out: Array | None = None,
        gaps: bool = False,
    ) -> Iterator[Tile]:
        """Where it can, a sweep writes the final values at once."""
        backward = plan.roots_are_targets
        if not plan.lanes:
            tiles = self._searched(backward, roots, range(len(roots)), others)
            yield from convert_each(tiles, convert, out)
            return
        network = self._frame.schedule.network
        lanes = self._kernel(("lanes", backward), lambda: self._lanes(backward))
        for group in _slices(range(len(roots)), lanes.width):
            homes = roots[group]
            lanes.sweep(network.outlets(homes), homes, *self._bounds(backward))
            if lanes.saturated:
                tiles = self._searched(backward, roots, range(len(roots))[group], others)
                yield from convert_each(tiles, convert, out)
                continue
            dtype = None if convert is None else _recode(lanes, convert, self.solver.value_clock)
            if dtype is not None and out is not None:
                lanes.read(others, out[group].T.view(np.int64))
                yield Tile(group, slice(0, len(others)), out[group])
            elif dtype is not None:
                yield from self._read(lanes, group, others, gaps, dtype)
            else:
                tiles = self._read(lanes, group, others, gaps, np.int64)
                yield from convert_each(tiles, convert, out)

    def reach(self, roots: Indexes, out: Bits) -> None:
        network, count = self._frame.schedule.network, len(self.solver.labels)
        plan = self.solver.plan(len(roots), len(roots), may_reverse=False)
        backward = plan.roots_are_targets
        if plan.lanes != BIT_LANES:
            for tile in self.tiles(plan, roots, np.arange(count, dtype=np.int32)):
                _pack(tile, out)
            return
        index = lane_index(network, backward)
        lanes = self._kernel("reach", lambda: ReachLanes(index, vector_level(), plan.lanes))
        lanes.explained(network.legend, self.solver.kind.unit)
        for group in _slices(range(len(roots)), lanes.width):
            lanes.sweep(network.outlets(roots[group]), roots[group], *self._bounds(backward))
            lanes.pack(count, out[group])

    def trips(self, pairs: Pairs, paths: bool) -> Trips:
        departure, arrival = np.empty((2, len(pairs.roots)), np.int64)
        hops = np.empty(len(pairs.roots), np.int32)
        parts = [np.empty(0, STOP)]
        for network, rows in self._by_network(pairs.roots, int(pairs.far.max(initial=0))):
            columns = [column[rows] for column in (*pairs, departure, arrival, hops)]
            found = self._trace(network, [network.outlets(pairs.roots[rows]), *columns], paths)
            stops = np.frombuffer(found, STOP).copy()
            stops["node"] = network.owners(stops["node"].astype(np.int32))
            parts.append(stops)
        return Trips(departure, arrival, hops, np.concatenate(parts))

    def shares(self, roots: Indexes) -> NDArray[np.uint64]:
        """Each node's betweenness for these sources, as the sums of `_core.run.sums`."""
        frame, kind, nodes = self._frame, self._options.kind, self.solver.labels.nodes
        kernel = self._kernel("shares", lambda: share_kernel(kind, frame.schedule))
        sums = np.zeros((len(nodes), SUM_WORDS), np.uint64)
        network = frame.schedule.network
        lead = 0 if network.legend is None else network.legend.lead
        start = max(frame.start - lead, -ENDLESS)
        try:
            kernel.add_shares(network.outlets(roots), roots, start, frame.end, sums)
        except TooManyJourneys as error:
            raise LimitError(
                f"the {kind.name} journeys from {show_label(nodes[error.args[0]])} to one node are "
                "too many for a float to count; narrow the query with start= and end="
            ) from None
        return sums

    def _read(
        self, lanes: Lanes, group: slice, others: Indexes, gaps: bool, dtype: Any
    ) -> Iterator[Tile]:
        count = group.stop - group.start
        held = np.flatnonzero(np.frombuffer(lanes.holding(), np.bool_)[others]) if gaps else None
        for run in _slices(range(len(others if held is None else held)), _TILE_VALUES // count):
            part = run if held is None else held[run]
            values = self._tile(len(others[part]), count)
            lanes.read(others[part], values)
            yield Tile(group, part, values.view(dtype).T)

    def _trace(self, network: Network, columns: list[Any], paths: bool) -> bytes:
        options = self._options
        waits = longest_wait(options, self._frame.schedule), options.waiting == "never"
        search = PairSearch(self._search(options, network), options.max_hops, *waits, paths)
        try:
            return search.run(*columns)
        except BudgetSpent:  # Perhaps on the way to a node that no row asks for.
            search.targeted = True
        # With a period, each row counts time from an origin of its own.
        clock = None if self._frame.schedule.period else self._frame.clock
        with self._within_budget(lambda: search.home, clock):
            return search.run(*columns)

    def _searched(
        self, backward: bool, roots: Indexes, among: range, others: Indexes
    ) -> Iterator[Tile]:
        options = self._options.for_values()
        for group in _slices(among, max(_TILE_VALUES // len(others), 1)):
            homes = roots[group]
            values = self._tile(len(homes), len(others))
            for network, rows in self._by_network(homes, self._frame.end):
                if backward == options.kind.backward:
                    kernel = self._search(options, network)
                else:
                    kernel = self._kernel("reversed", lambda: reversed_kernel(options, self._frame))
                ends = network.outlets(homes[rows]), homes[rows]
                bounds = *self._bounds(backward), options.max_hops
                if not has_budget(options, self._frame.schedule):
                    search_each(kernel, *ends, *bounds, others, values[rows])
                    continue
                for outlet, home, row in zip(*ends, values[rows], strict=True):
                    self._search_on_budget(kernel, outlet, home, others, row)
            yield Tile(group, slice(0, len(others)), values)

    def _search_on_budget(
        self, kernel: Kernel, outlet: int, home: int, others: Indexes, out: Ticks
    ) -> None:
        """One row, which fails only if the search for one of its own pairs would."""
        ends = np.array([[outlet], [home]], np.int32)
        bounds = self._frame.start, self._frame.end, self._options.max_hops
        search = partial(search_each, kernel, ends[0], ends[1], *bounds)
        with self._within_budget(lambda: home, self._frame.clock):
            try:
                search(others, out[None])
            except BudgetSpent as spent:
                if spent.args[0] in others:
                    raise
                for column in _slices(range(len(others)), 1):
                    search(others[column], out[None, column])

    @contextmanager
    def _within_budget(self, root: Callable[[], int], clock: TickClock | None) -> Iterator[None]:
        try:
            with within_budget(self._options, self._frame.schedule, clock):
                yield
        except LimitError as error:
            name = show_label(self.solver.labels.nodes[root()])
            way = "to" if self._frame.backward else "from"
            raise LimitError(f"{way} {name}, {error}") from None

    def _by_network(self, roots: Indexes, far: int) -> Iterator[tuple[Network, slice]]:
        """Runs of roots that search the same network, in which none goes past `far`."""
        schedule = self._frame.schedule
        special = special_network(self._options, schedule, far)
        if special is not None or schedule.unrolling is None:
            yield special or schedule.network, slice(None)
            return
        openings = np.flatnonzero(group_openings(roots))
        for begin, end in pairwise([*openings.tolist(), len(roots)]):
            self._stop_if_cancelled()
            yield schedule.network_for(int(roots[begin]), self._frame.backward), slice(begin, end)

    def _bounds(self, backward: bool) -> tuple[int, int]:
        frame = self._frame
        return (frame.start, frame.end) if backward == frame.backward else reversed_bounds(frame)

    def _search(self, options: Options, network: Network) -> Kernel:
        schedule = self._frame.schedule
        return self._kernel((options, network), lambda: kernel_for(options, schedule, network))

    def _lanes(self, backward: bool) -> Lanes:
        sharing = sharing_for(self._options, self._frame, reverse=backward != self._frame.backward)
        assert sharing is not None  # The plan has promised it.
        return sharing.make().explained(self._frame.schedule.network.legend, self.solver.kind.unit)

    def _tile(self, rows: int, columns: int) -> Ticks:
        self._stop_if_cancelled()
        if len(self._room) < rows * columns:
            room = np.empty(rows * columns + 8, np.int64)
            # From the start of a cache line on, so that no vector straddles two.
            padding = -room.ctypes.data % 64
            self._room = room[padding // room.itemsize :]
        return self._room[: rows * columns].reshape(rows, columns)


def _recode(lanes: Lanes, convert: Convert, clock: TickClock) -> np.dtype[Any] | None:
    """Have a finished sweep read out converted values, and give their type, if it can."""
    if isinstance(lanes, ForemostLanes):
        codes = convert(np.frombuffer(lanes.arrivals(), np.int64))
        lanes.recode(codes.view(np.int64))
        return codes.dtype
    if (
        isinstance(lanes, DepartureLanes | CostLanes)
        and convert(np.empty(0, np.int64)).dtype == np.float64
    ):
        grain, longest = lanes.extent()
        whole, part = divmod(grain, 2 * clock.scale)
        numerator, denominator = (grain / 2, clock.scale) if part else (whole, 1)
        # Only a division of exact floats is sure to round as the clock does.
        exact = grain % 2 == 0 and longest * numerator < SHARP_TICKS
        if exact and lanes.scale(numerator, denominator):
            return np.dtype(np.float64)
    return None


def _slices(among: range, size: int) -> Iterator[slice]:
    # Whole bytes, so that the bits of a tile can be packed by themselves.
    size = size if size < 8 else size & ~7
    return (slice(begin, min(begin + size, among.stop)) for begin in among[::size])


def _pack(tile: Tile, out: Bits) -> None:
    assert isinstance(tile.others, slice)
    packed = np.packbits(tile.values != UNREACHED, axis=1, bitorder="little")
    first = tile.others.start // 8
    out[tile.roots, first : first + packed.shape[1]] = packed
