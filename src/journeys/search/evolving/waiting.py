"""The kernels that keep to a rule about waiting on an evolving graph, and what they refuse."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np

from journeys._core.run.kernel import Kernel
from journeys._core.search.foremost import HeapSearch
from journeys._core.search.waiting_instants import LegSearch
from journeys._core.search.waiting_intervals import BudgetSpent, StretchSearch
from journeys._core.sweep.instants_waiting import WaitingSweep
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_label
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.network import Network
from journeys.search.options import Options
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
    if (waits := schedule.contacts.waits) is not None:
        if len(np.unique(waits[waits < ENDLESS])) > 1:
            raise InputError(
                f"{options.waiting_rule} cannot be combined with a min_wait that differs among the "
                "nodes that relay"
            )
        if longest_wait(options, schedule) < 0:
            raise InputError(f"{options.waiting_rule} allows less than the graph's min_wait")
    kind = options.kind
    shape = "instants" if schedule.windows.are_instants else "intervals"
    if schedule.period:
        refused = "a periodic graph"
    elif not kind.limited_waiting:
        refused = f"{kind.name} journeys"
    elif shape not in kind.limited_waiting:
        refused = f"{kind.name} journeys over {shape}"
    elif options.weighs_hops and shape == "intervals":
        refused = "max_hops or fewest_hops over intervals"
    elif options.weighs_hops and kind.unit == "span":
        refused = f"max_hops or fewest_hops for {kind.name}"
    else:
        return
    raise InputError(
        f"{options.waiting_rule} cannot be combined with {refused}. Without a period it serves "
        "foremost, shortest and fastest journeys over instants, and foremost ones over intervals"
    )


def waiting_kernel(options: Options, schedule: EvolvingSchedule, network: Network) -> Kernel:
    """A new workspace."""
    field, limits = (
        options.kind.field,
        (longest_wait(options, schedule), options.waiting == "never"),
    )
    sweeps = field == "arrival" and not options.weighs_hops and options.method != "search"
    if sweeps and network.are_instants:
        longest = network.once("longest delay", lambda: int(network.windows.delay.max()))
        longest += 0 if network.legend is None else network.legend.lead
        return WaitingSweep(network.steps_with_returns(), *limits, longest)
    index = network.departures()
    if network.windows.are_instants:
        return LegSearch(index, field, *limits)
    free = HeapSearch(network.arcs(backward=False))
    return StretchSearch(index, free, network.node_count, *limits, network.horizon, options.budget)


def has_budget(options: Options, schedule: EvolvingSchedule) -> bool:
    """Whether a search may give up, which one that stops at its target does less often."""
    return options.limits_waiting and not schedule.windows.are_instants


def within_budget(options: Options, schedule: EvolvingSchedule) -> AbstractContextManager[None]:
    """What a kernel must run in, for its errors to be the library's."""
    return _reporting(options, schedule) if has_budget(options, schedule) else _NO_BUDGET


@contextmanager
def _reporting(options: Options, schedule: EvolvingSchedule) -> Iterator[None]:
    try:
        yield
    except BudgetSpent as spent:
        node, time = spent.args
        raise LimitError(
            f"the search with {options.waiting_rule} used its budget of {options.budget:,} states, "
            f"and proved only that {show_label(schedule.labels.nodes[node])} cannot be reached "
            f"before {schedule.clock.show(time)}; raise budget=, or set end="
        ) from None
