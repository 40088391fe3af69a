"""Which kernel serves one source of a time-dependent graph, under which waiting rule."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from journeys._core.varying.kernel import DelayKernel
from journeys._core.varying.no_wait import NoWaitSearch
from journeys._core.varying.profiles import ProfileSearch
from journeys._core.varying.search import DelayLayers, DelaySearch
from journeys.base.errors import InputError
from journeys.model.varying.schedule import VaryingFrame, VaryingSchedule
from journeys.times.ticks import UNREACHED, Ticks

if TYPE_CHECKING:
    from journeys.search.interface import Seeds
    from journeys.search.options import Options

Chooser = Callable[["Options", VaryingSchedule, bool], DelayKernel]
"""Makes a new workspace. The flag asks it to check every value against the waiting rule."""

MOST_BREAKPOINTS = 250_000_000
"""In the profiles of one search: 4 GB."""

_Kernel = TypeVar("_Kernel", bound=DelayKernel)
_STAY = -1.0
_LONGEST_WAIT = {"anywhere": _STAY, "source": 0.0, "relaxed": math.inf, "never": _STAY}


def journey_kernel(options: "Options", schedule: VaryingSchedule) -> DelayKernel:
    """A new workspace, whose journeys are checked against the rule when they are asked for."""
    return chooser_of(options)(options, schedule, False)


def value_kernel(options: "Options", schedule: VaryingSchedule) -> DelayKernel:
    """A new workspace that checks every value. A tie-break can change only what is refused."""
    checks = may_fail(options, schedule)
    return chooser_of(options)(options if checks else options.for_values(), schedule, checks)


def seeded(kernel: _Kernel, unit: str, seeds: "Seeds | None") -> _Kernel:
    """The kernel, whose searches begin at the seeds if there are any."""
    if seeds is None:
        return kernel
    return kernel.explained(None, unit).from_any(seeds.nodes, seeds.nodes, seeds.starts)


def chooser_of(options: "Options") -> Chooser:
    """That of the table of kinds."""
    if options.kind.varying is None:
        raise InputError(f"{options.kind.name} journeys need an EvolvingGraph")
    return options.kind.varying


def arrival_kernel(options: "Options", schedule: VaryingSchedule, checks: bool) -> DelayKernel:
    """For the earliest arrival, which against time is the latest departure."""
    return _search(options, schedule, checks, arrival_first=True)


def hop_kernel(options: "Options", schedule: VaryingSchedule, checks: bool) -> DelayKernel:
    """For the fewest hops, and then the earliest arrival."""
    return _search(options, schedule, checks, arrival_first=False)


def duration_kernel(options: "Options", schedule: VaryingSchedule, checks: bool) -> DelayKernel:
    """For the least duration. If the departure is fixed, that is the earliest arrival."""
    if options.waiting == "never":
        return arrival_kernel(options, schedule, checks)
    return profile_kernel(options, schedule, checks)


def optimised(options: "Options", frame: VaryingFrame, values: Ticks) -> Ticks:
    """A kernel's values as the field of the kind: see `duration_kernel`."""
    if options.kind.unit != "span" or options.waiting != "never":
        return values
    spans = frame.clock.gaps(np.array([frame.start]), values)
    return np.where(values == UNREACHED, UNREACHED, spans)


def profile_kernel(options: "Options", schedule: VaryingSchedule, checks: bool) -> ProfileSearch:
    """For every departure time at once."""
    shared = schedule.index(False), wait_left(options, schedule), options.budget, checks
    return ProfileSearch(*shared, True, options.fewest_hops, schedule.horizon, MOST_BREAKPOINTS)


def wait_left(options: "Options", schedule: VaryingSchedule) -> float:
    """How long a wait a kernel may leave on the way; -1 if it moves none to the source."""
    if options.max_wait is None:
        return _LONGEST_WAIT[options.waiting]
    bound = schedule.clock.length(options.max_wait, "max_wait")
    return bound if bound < math.inf else _STAY


def may_fail(options: "Options", schedule: VaryingSchedule) -> bool:
    """Whether an upward jump could keep a wait from being moved to the source."""
    return 0 <= wait_left(options, schedule) < math.inf and schedule.overtakes and schedule.rises


def _search(
    options: "Options", schedule: VaryingSchedule, checks: bool, arrival_first: bool
) -> DelayKernel:
    index = schedule.index(options.kind.backward)
    shared = index, wait_left(options, schedule), options.budget, checks
    order = arrival_first, options.fewest_hops
    # Without overtaking no wait helps, so the searches with free waiting take none.
    if options.waiting == "never" and schedule.overtakes:
        return NoWaitSearch(*shared, *order, schedule.index(True))
    if options.weighs_hops or not arrival_first:
        return DelayLayers(*shared, *order)
    return DelaySearch(*shared)
