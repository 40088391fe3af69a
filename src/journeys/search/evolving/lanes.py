"""Which kernel serves many sources of an evolving graph in one pass, each in a lane of its own."""

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from journeys._core.costs.lanes import CostLanes
from journeys._core.index.indexes import StepIndex
from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.lanes.fastest import DepartureLanes
from journeys._core.lanes.foremost import ForemostLanes, LimitedLanes
from journeys._core.lanes.hops import HopLanes
from journeys._core.lanes.lanes import Lanes, steps_shape
from journeys._core.lanes.ramps import RampLanes
from journeys._core.sweep.timeline_classes import ClassTimeline
from journeys.base.errors import require_choice
from journeys.model.evolving.prices import prices_of
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.search.evolving.kernels import sweeps_costs

if TYPE_CHECKING:
    from journeys.search.options import Options

LEVELS = ("baseline", "avx2", "avx512")
BIT_LANES, HOP_LANES, COST_LANES, TIME_LANES = 512, 256, 128, 64

LEAST_PASS_COST = 3
"""In one-source searches: what any pass costs, however few of its lanes it uses."""
_BIT_PASS_COST, _HOP_PASS_COST = 8, 32  # Over intervals.

_TIMETABLE_PASS_COST = 40
_LINE = 64
_BYTE_HOPS = 253
# Narrower cells mean more passes, so they are worth it only to stay in the last level of cache.
_CACHE_BYTES = 8 << 20
_OPEN_FOR_MORE_LANES = 0.5


class Sharing(NamedTuple):
    """A way for roots to share a pass."""

    width: int
    """The most roots in one."""
    cost: int
    """That of a pass, in one-source searches."""
    make: Callable[[], Lanes]


Chooser = Callable[["Options", EvolvingFrame, bool], Sharing | None]
"""Also takes whether to search from the other end. None means that sharing gains nothing.

Journeys that never wait arrive at times of their own, and on a mesh nearly all are such.
"""


def arrival_lanes(options: "Options", frame: EvolvingFrame, reverse: bool) -> Sharing | None:
    """For the earliest arrival, which against time is the latest departure."""
    network, max_hops = frame.schedule.network, options.max_hops
    if reverse:
        if options.limits_hops or not network.are_instants:
            return None
        return _departure_lanes(network, not frame.backward, timed=False)
    cost = _pass_cost(options, network, options.weighs_hops)
    if cost is None or (options.limits_hops and max_hops > _BYTE_HOPS):
        return None

    def make() -> Lanes:
        index = lane_index(network, frame.backward)
        if options.limits_hops:
            return LimitedLanes(index, vector_level(), _fitting(index, HOP_LANES, 1), max_hops)
        return ForemostLanes(index, vector_level(), BIT_LANES)

    return Sharing(HOP_LANES if options.limits_hops else BIT_LANES, cost, make)


def hop_lanes(options: "Options", frame: EvolvingFrame, reverse: bool) -> Sharing | None:
    """For the fewest hops."""
    network = frame.schedule.network

    def make() -> Lanes:
        index = lane_index(network, reverse)
        return HopLanes(index, vector_level(), _fitting(index, HOP_LANES, 1), options.max_hops)

    cost = _pass_cost(options, network, counts_hops=True)
    return None if cost is None else Sharing(HOP_LANES, cost, make)


def duration_lanes(options: "Options", frame: EvolvingFrame, reverse: bool) -> Sharing | None:
    """For the least duration."""
    network = frame.schedule.network
    if options.limits_hops or network.is_timetable:
        return None
    if network.are_instants:
        return _departure_lanes(network, reverse, timed=True)
    crowding = network.crowding
    if crowding.is_nearly_static or not crowding.is_sparse:
        return None
    # Large parcels share the cost of their handling, unless most go far with only a few lanes.
    most = TIME_LANES if crowding.open_per_node >= _OPEN_FOR_MORE_LANES else 2 * TIME_LANES

    def make() -> Lanes:
        index, scale = network.timeline(reverse), network.timeline_scale(reverse)
        horizon = -frame.start if reverse else network.horizon
        direct = ClassTimeline(
            index.lasting or index, horizon, keeps_classes=True, direct_only=True
        )
        width = _fitting(index, most, 8 if scale.span < 2**30 else 16)
        return RampLanes(index, vector_level(), width, True, direct, *scale)

    return Sharing(most, LEAST_PASS_COST, make)


def cost_lanes(options: "Options", frame: EvolvingFrame, reverse: bool) -> Sharing | None:
    """For the least cost."""
    assert options.cost is not None
    network = prices_of(frame.schedule, options.cost)
    if reverse or not sweeps_costs(options.for_values(), network):
        return None

    def make() -> Lanes:
        index, costs = network.priced_steps()
        width = _fitting(index, COST_LANES, 8 if costs.wide else 4)
        return CostLanes(index, vector_level(), width, costs)

    return Sharing(COST_LANES, LEAST_PASS_COST, make)


def lane_index(network: Network, backward: bool) -> StepIndex | TimelineIndex:
    """What lanes run through."""
    return network.steps(backward) if network.are_instants else network.timeline(backward)


def vector_level() -> int:
    """The best instructions that JOURNEYS_SIMD allows. Kernels lower it to the processor's."""
    name = os.environ.get("JOURNEYS_SIMD") or LEVELS[-1]
    require_choice("JOURNEYS_SIMD", name, LEVELS)
    return LEVELS.index(name)


def _departure_lanes(network: Network, backward: bool, timed: bool) -> Sharing:
    """Over instants: each lane holds a latest departure and, if `timed`, a least duration."""

    def make() -> Lanes:
        index = network.steps(backward)
        _, _, wide = steps_shape(index)
        lane_bytes = (8 if wide else 4) * (2 if timed else 1)
        return DepartureLanes(index, vector_level(), _fitting(index, TIME_LANES, lane_bytes), timed)

    return Sharing(TIME_LANES, LEAST_PASS_COST, make)


def _pass_cost(options: "Options", network: Network, counts_hops: bool) -> int | None:
    """That of a pass with a bit or a byte for each root, if one pays."""
    if network.are_instants:
        return LEAST_PASS_COST
    if network.is_timetable:
        return None if counts_hops else _TIMETABLE_PASS_COST
    if options.method != "sweep":
        crowding = network.crowding
        pays = crowding.is_sparse if counts_hops else not crowding.is_mesh
        if crowding.is_nearly_static or not pays:
            return None
    return _HOP_PASS_COST if counts_hops else _BIT_PASS_COST


def _fitting(index: StepIndex | TimelineIndex, lanes: int, lane_bytes: int) -> int:
    cells = steps_shape(index)[1] if isinstance(index, StepIndex) else index.nodes
    while lanes * lane_bytes > 2 * _LINE and lanes * lane_bytes * cells > _CACHE_BYTES:
        lanes //= 2
    return lanes
