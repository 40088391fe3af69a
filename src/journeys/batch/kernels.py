"""Which kernel serves many sources of an evolving graph, in either direction."""

import os
from typing import Any

import numpy as np

from journeys._core.index.indexes import StepIndex
from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.lanes.fastest import DepartureLanes
from journeys._core.lanes.foremost import ForemostLanes, LimitedLanes
from journeys._core.lanes.hops import HopLanes
from journeys._core.lanes.lanes import Lanes, steps_shape
from journeys._core.lanes.ramps import RampLanes
from journeys._core.run.kernel import Kernel
from journeys._core.sweep.timeline_classes import ClassTimeline
from journeys.base.errors import require_choice
from journeys.batch.interface import Convert
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.search.evolving.goal import Goal
from journeys.search.evolving.kernels import duration_kernel, hop_kernel
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, MANY_HOPS

LEVELS = ("baseline", "avx2", "avx512")
BIT_LANES, HOP_LANES, TIME_LANES = 512, 256, 64

_LINE = 64
_BYTE_HOPS = 253
# Narrower cells mean more passes, so they are worth it only to stay in the last level of cache.
_CACHE_BYTES = 8 << 20
_OPEN_FOR_MORE_LANES = 0.5


def vector_level() -> int:
    """The best instructions that JOURNEYS_SIMD allows. Kernels lower it to the processor's."""
    name = os.environ.get("JOURNEYS_SIMD") or LEVELS[-1]
    require_choice("JOURNEYS_SIMD", name, LEVELS)
    return LEVELS.index(name)


def leaves_at_once(goal: Goal) -> bool:
    """Whether the first leg must leave exactly at the start."""
    return goal.patience is not None and goal.patience.waiting == "never"


def has_budget(goal: Goal, frame: EvolvingFrame) -> bool:
    """Whether a search may give up, which one that stops at its target does less often."""
    return goal.patience is not None and not frame.schedule.windows.are_instants


def pass_cost(goal: Goal, frame: EvolvingFrame) -> int:
    """In one-source searches: what a pass over lanes costs, however few of them it uses."""
    if frame.schedule.network.are_instants or goal.kind == "fastest":
        return 3
    return 32 if goal.counts_hops else 8


def lanes_for(goal: Goal, frame: EvolvingFrame, reverse: bool) -> int:
    """The most roots that can share a pass, or 0 if no sweep serves the query."""
    network = frame.schedule.network
    if goal.method_on(frame.schedule) == "search" or goal.patience is not None:
        return 0
    if not network.are_instants and not _shares_timeline(goal, network, reverse):
        return 0
    if goal.kind == "shortest":
        return HOP_LANES
    if goal.kind == "fastest" or reverse:
        return _time_lanes(network) if goal.max_hops == MANY_HOPS else 0
    if goal.max_hops == MANY_HOPS:
        return BIT_LANES
    return HOP_LANES if goal.max_hops <= _BYTE_HOPS else 0


def _shares_timeline(goal: Goal, network: Network, reverse: bool) -> bool:
    """Whether sources gain by sharing a sweep over intervals.

    Journeys that never wait arrive at times of their own, and on a mesh nearly all are such.
    """
    if reverse and goal.kind in ("foremost", "latest"):  # No lanes hold a latest departure here.
        return False
    if goal.method == "sweep" and goal.kind != "fastest":
        return True
    crowding = network.crowding
    if crowding.is_nearly_static:
        return False
    if goal.kind == "fastest" or goal.counts_hops:
        return crowding.is_sparse
    return not crowding.is_mesh


def _time_lanes(network: Network) -> int:
    """Large parcels share the cost of their handling, unless most go far with only a few lanes."""
    if network.are_instants or network.crowding.open_per_node >= _OPEN_FOR_MORE_LANES:
        return TIME_LANES
    return 2 * TIME_LANES


def lane_kernel(goal: Goal, frame: EvolvingFrame, backward: bool) -> Lanes:
    """The sweep that `lanes_for` promised, in either direction."""
    network, level = frame.schedule.network, vector_level()
    index = lane_index(network, backward)
    cells = steps_shape(index)[1] if isinstance(index, StepIndex) else index.nodes

    def fitting(most: int, lane_bytes: int) -> int:
        while most * lane_bytes > 2 * _LINE and most * lane_bytes * cells > _CACHE_BYTES:
            most //= 2
        return most

    if goal.kind == "shortest":
        return HopLanes(index, level, fitting(HOP_LANES, 1), goal.max_hops)
    timed = goal.kind == "fastest"
    if not timed and backward == goal.backward:
        if goal.max_hops == MANY_HOPS:
            return ForemostLanes(index, level, BIT_LANES)
        return LimitedLanes(index, level, fitting(HOP_LANES, 1), goal.max_hops)
    if isinstance(index, StepIndex):
        wide = steps_shape(index)[2]
        return DepartureLanes(index, level, fitting(TIME_LANES, 4 << wide << timed), timed)
    horizon = _horizon(frame, backward)
    direct = ClassTimeline(index.lasting or index, horizon, keeps_classes=True, direct_only=True)
    scale = network.timeline_scale(backward)
    width = fitting(_time_lanes(network), 8 if scale.span < 2**30 else 16)
    return RampLanes(index, level, width, timed, direct, *scale)


def lane_index(network: Network, backward: bool) -> StepIndex | TimelineIndex:
    """What lanes run through."""
    return network.steps(backward) if network.are_instants else network.timeline(backward)


def recode(lanes: Lanes, convert: Convert, clock: TickClock) -> np.dtype[Any] | None:
    """Have a finished sweep read out converted values, and give their type, if it can."""
    if isinstance(lanes, ForemostLanes):
        codes = convert(np.frombuffer(lanes.arrivals(), np.int64))
        lanes.recode(codes.view(np.int64))
        return codes.dtype
    if isinstance(lanes, DepartureLanes) and convert(np.empty(0, np.int64)).dtype == np.float64:
        grain, longest = lanes.extent()
        whole, part = divmod(grain, 2 * 10**clock.digits)
        numerator, denominator = (grain / 2, 10**clock.digits) if part else (whole, 1)
        # Only a division of exact floats is sure to round as the clock does.
        if grain % 2 == 0 and longest * numerator < 2**53 and lanes.scale(numerator, denominator):
            return np.dtype(np.float64)
    return None


def can_reverse(goal: Goal, frame: EvolvingFrame) -> bool:
    """Whether searching from the other side is known to give the same values.

    Hops and durations read the same in both directions of time. An earliest arrival is a latest
    departure in reversed time, which only a sweep finds for all nodes at once.
    """
    schedule = frame.schedule
    if goal.patience is not None:
        return False
    if goal.kind in ("foremost", "latest"):
        return lanes_for(goal, frame, reverse=True) > 0
    if schedule.period:
        # Every journey recurs, so without an end it does not matter where time begins.
        return schedule.unrolling is None and frame.end >= ENDLESS
    if not -ENDLESS < frame.start <= frame.end:
        return False
    return frame.end < ENDLESS or not (schedule.windows.last >= ENDLESS).any()


def reversed_bounds(frame: EvolvingFrame) -> tuple[int, int]:
    """The start and the end of a search from the other side."""
    return (0, ENDLESS) if frame.schedule.period else (-frame.end, -frame.start)


def reversed_search(goal: Goal, frame: EvolvingFrame) -> Kernel:
    """A search for the shortest or the fastest journeys to one target."""
    network, method = frame.schedule.network, goal.method_on(frame.schedule)
    if goal.kind == "shortest":
        return hop_kernel(network, True, "search" if network.are_instants else method, False)()
    if goal.max_hops < MANY_HOPS:
        method = "search"
    return duration_kernel(network, True, method, _horizon(frame, True))()


def _horizon(frame: EvolvingFrame, backward: bool) -> int:
    """The last departure that a search for the fastest journeys has to try."""
    return -frame.start if backward else frame.schedule.network.horizon
