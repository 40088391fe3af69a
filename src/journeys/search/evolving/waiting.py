"""The kernels that keep to a rule about waiting on an evolving graph, and what they refuse."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from journeys._core.run.kernel import Kernel
from journeys._core.search.foremost import HeapSearch
from journeys._core.search.waiting_budget import BudgetSpent
from journeys._core.search.waiting_instants import LegSearch
from journeys._core.search.waiting_intervals import StretchSearch
from journeys._core.search.waiting_ranked import RankedSearch
from journeys._core.sweep.instants_waiting import WaitingSweep
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_label
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.network import Network
from journeys.search.options import Options
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS

_NO_BUDGET = nullcontext()


def waits_freely(options: Options, schedule: EvolvingSchedule) -> bool:
    """Whether the rule, if there is one, is an endless `max_wait`."""
    if options.waiting == "relaxed":
        raise InputError(
            'waiting="relaxed" serves a TimeDependentGraph; on an EvolvingGraph use max_wait='
        )
    return _longest_whole_wait(options, schedule) >= ENDLESS


def longest_wait(options: Options, schedule: EvolvingSchedule) -> int:
    """The bound on each wait after the first leg, beyond the graph's `min_wait`."""
    longest = _longest_whole_wait(options, schedule)
    legend = schedule.network.legend if longest < ENDLESS else None
    return longest if legend is None else longest - legend.lead


def _longest_whole_wait(options: Options, schedule: EvolvingSchedule) -> int:
    if options.max_wait is not None:
        return schedule.clock.span_ticks(options.max_wait, "max_wait")
    return ENDLESS if options.waiting == "anywhere" else 0


def require_waiting_kernel(options: Options, schedule: EvolvingSchedule) -> None:
    """Refuse a combination for which there is no exact search."""
    schedule.refuse_timetable(options.waiting_rule)
    options.require_start_to_leave_at()
    if (waits := schedule.contacts.waits) is not None:
        if len(np.unique(waits[waits < ENDLESS])) > 1:
            raise InputError(
                f"{options.waiting_rule} cannot be combined with a min_wait that differs among the "
                "nodes that relay"
            )
        if longest_wait(options, schedule) < 0:
            raise InputError(f"{options.waiting_rule} allows less than the graph's min_wait")
    kind = options.kind
    if not kind.limited_waiting:
        raise InputError(f"{options.waiting_rule} cannot be combined with {kind.name} journeys")
    if options.weighs_hops and kind.unit == "span":
        raise InputError(
            f"{options.waiting_rule} cannot be combined with max_hops or fewest_hops for "
            f"{kind.name} journeys"
        )


def bounded_network(options: Options, schedule: EvolvingSchedule, end: int) -> Network | None:
    """What to search up to a frame's `end`, if the rule needs the graph's period unrolled."""
    if not (options.limits_waiting and schedule.period):
        return None
    if end >= ENDLESS:
        raise InputError(
            f"{options.waiting_rule} on a periodic graph needs a finite {_far_bound(options)}=, "
            "near enough for the graph to be unrolled that far"
        )
    return schedule.bounded_unrolling.network(end, options.kind.backward)


def _far_bound(options: Options) -> str:
    return "start" if options.kind.backward else "end"


def waiting_kernel(options: Options, schedule: EvolvingSchedule, network: Network) -> Kernel:
    """A new workspace, for a network without a period."""
    unit, backward = options.kind.unit, options.kind.backward
    limits = longest_wait(options, schedule), options.waiting == "never"
    only_time_counts = unit == "time" and not options.weighs_hops
    if only_time_counts and options.method != "search" and network.are_instants:
        longest = network.once("longest delay", lambda: int(network.windows.delay.max()))
        longest += 0 if network.legend is None else network.legend.lead
        return WaitingSweep(network.steps_with_returns(backward), *limits, longest)
    index = network.departures(backward)
    if network.windows.are_instants:
        return LegSearch(index, unit, *limits)
    free = HeapSearch(network.arcs(backward))
    horizon = network.reversed_horizon if backward else network.horizon
    shared = index, free, network.node_count, *limits, horizon, options.budget
    return StretchSearch(*shared) if only_time_counts else RankedSearch(*shared, unit=unit)


def has_budget(options: Options, schedule: EvolvingSchedule) -> bool:
    """Whether a search may give up, which one that stops at its target does less often."""
    if options.cost is not None:
        return not schedule.network.are_instants
    return options.limits_waiting and not schedule.windows.are_instants


def within_budget(
    options: Options, schedule: EvolvingSchedule, clock: TickClock | None
) -> AbstractContextManager[None]:
    """What a kernel must run in, for its errors to be the library's.

    `clock` is that of its times, if one clock holds for all of them.
    """
    return _reporting(options, schedule, clock) if has_budget(options, schedule) else _NO_BUDGET


@contextmanager
def _reporting(
    options: Options, schedule: EvolvingSchedule, clock: TickClock | None
) -> Iterator[None]:
    try:
        yield
    except BudgetSpent as spent:
        node, time = spent.args
        name = show_label(schedule.labels.nodes[node])
        if clock is None or options.kind.unit != "time":
            way = "from" if options.kind.backward else "to"
            outcome = f"before it had proved the journey {way} {name}"
        elif options.kind.backward:
            outcome = f"and proved only that {name} cannot leave after {clock.show(-time)}"
        else:
            outcome = f"and proved only that {name} cannot be reached before {clock.show(time)}"
        subject = f"with {options.waiting_rule}" if options.cost is None else "by cost"
        raise LimitError(
            f"the search {subject} used its budget of {options.budget:,} states, "
            f"{outcome}; raise budget=, or set {_far_bound(options)}="
        ) from None
