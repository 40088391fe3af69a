"""Builds the steps that the sweeps go through (see src/_core/index/steps.pxd)."""

from math import gcd

import numpy as np
from numpy.typing import NDArray

from journeys._core.index.indexes import StepIndex
from journeys._core.index.step_order import Compiler, find_uses
from journeys.base.columns import Indexes
from journeys.base.ordering import in_grains, sort_order
from journeys.model.index.windows import Windows
from journeys.times.ticks import Ticks

# A leg may need a shadow, and inside a zero-delay cycle it may run twice.
_STEPS_PER_LEG = 3


def build_steps(
    instants: Windows, node_count: int, backward: bool, returns: bool = False
) -> StepIndex:
    """The steps of instants that already run in the direction of the search."""
    return _compiled(instants, node_count, backward, returns, None)[0]


def build_priced_steps(instants: Windows, node_count: int, cost: Ticks) -> tuple[StepIndex, Ticks]:
    """The steps in forward time, and what each costs, from what each instant does."""
    index, step_cost = _compiled(instants, node_count, False, False, cost)
    assert step_cost is not None
    return index, step_cost


def _compiled(
    instants: Windows, node_count: int, backward: bool, returns: bool, cost: Ticks | None
) -> tuple[StepIndex, Ticks | None]:
    count = len(instants)
    _, delays = in_grains(instants.delay)
    grains, scale = in_grains(instants.first, gcd(delays.origin, delays.grain * bool(delays.span)))
    departure, delay = grains.view(np.int64), instants.delay // scale.grain
    del grains
    if instants.have_one_delay:
        order = sort_order(departure)
        departure, by_departure = departure[order], None
    else:
        order = sort_order(departure + delay, (delay == 0).view(np.uint8))
        departure, delay = departure[order], delay[order]
        by_departure = sort_order(departure)
    wide = scale.span + int(delay.max()) >= 2**30
    legs = instants.tail[order], instants.head[order], departure, departure + delay
    cost = None if cost is None else np.append(cost[order], 0)
    del order, departure
    compiler = Compiler(node_count, *legs, wide, returns)
    # Pages that are never written cost nothing.
    steps = np.empty((_STEPS_PER_LEG * count, 2), np.int32)
    times = np.empty((_STEPS_PER_LEG * count, 16 if wide else 8), np.uint8)
    cycles = np.empty((count // 3, 2), np.int32)
    step_legs = None if cost is None else np.empty(len(steps), np.int32)
    sizes = compiler.compile(by_departure, steps, times, cycles, step_legs)
    del compiler, legs
    step_count, shadow_count, cycle_count = sizes
    for array, rows in (steps, step_count), (times, step_count), (cycles, cycle_count):
        array.resize((rows, array.shape[1]), refcheck=False)
    cells = node_count + shadow_count
    index = bind_steps(steps, times, cycles, scale.origin, scale.grain, node_count, cells, backward)
    return index, None if cost is None or step_legs is None else cost[step_legs[:step_count]]


def bind_steps(
    steps: Indexes,
    times: NDArray[np.uint8],
    cycles: Indexes,
    origin: int,
    grain: int,
    node_count: int,
    cells: int,
    backward: bool,
) -> StepIndex:
    """The index of compiled steps."""
    uses = np.empty((3, cells), np.int32)
    find_uses(steps, uses)
    by_last_write = sort_order(-uses[2, :node_count]).astype(np.int32)
    return StepIndex(steps, times, cycles, origin, grain, uses, by_last_write, backward)
