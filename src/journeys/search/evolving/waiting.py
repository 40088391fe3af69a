"""Rules about waiting, and the kernels that keep to them on an `EvolvingGraph`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

import numpy as np

from journeys._core.run.kernel import Kernel
from journeys._core.search.foremost import HeapSearch
from journeys._core.search.waiting_instants import LegSearch
from journeys._core.search.waiting_intervals import BudgetSpent, StretchSearch
from journeys._core.sweep.instants_waiting import WaitingSweep
from journeys.base.errors import InputError, LimitError, require_choice, require_count
from journeys.base.text import show_label, show_time
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.network import Network
from journeys.times.ticks import ENDLESS, MANY_HOPS, Span

Waiting = Literal["anywhere", "source", "relaxed", "never"]
WAITING = ("anywhere", "source", "relaxed", "never")

BUDGET = 1_000_000
"""How many states a search with limited waiting may hold, unless `budget=` says otherwise."""


def checked_budget(waiting: Waiting, max_wait: Span | None, budget: int | None) -> int:
    """Check what holds of a waiting rule on any graph, and return its budget."""
    require_choice("waiting", waiting, WAITING)
    if waiting != "anywhere" and max_wait is not None:
        effect = "says where to wait" if waiting == "relaxed" else "allows no wait on the way"
        raise InputError(f'waiting="{waiting}" {effect}, so max_wait is idle')
    return BUDGET if budget is None else min(require_count("budget", budget), MANY_HOPS)


def frozen_wait(max_wait: Span | None) -> Span | None:
    """A checked `max_wait` that cannot change, since a result searches again on first use."""
    return max_wait[()] if isinstance(max_wait, np.ndarray) else max_wait


def show_rule(waiting: Waiting, max_wait: Span | None) -> str:
    """A waiting rule as the user gave it."""
    return f'waiting="{waiting}"' if max_wait is None else f"max_wait={show_time(max_wait)}"


class Patience(NamedTuple):
    """A checked limit on waiting. `max_wait` is as the user gave it, or None for no wait."""

    waiting: Waiting
    max_wait: Span | None
    budget: int

    @classmethod
    def check(
        cls, schedule: EvolvingSchedule, waiting: Waiting, max_wait: Span | None, budget: int | None
    ) -> "Patience | None":
        """The limit that the user gave, or None if waiting is free."""
        budget = checked_budget(waiting, max_wait, budget)
        if waiting == "relaxed":
            raise InputError(
                'waiting="relaxed" serves a TimeDependentGraph; on an EvolvingGraph use max_wait='
            )
        if waiting == "anywhere" and (
            max_wait is None or schedule.clock.span_ticks(max_wait, "max_wait") >= ENDLESS
        ):
            return None
        return cls(waiting, frozen_wait(max_wait), budget)

    def __str__(self) -> str:
        return show_rule(self.waiting, self.max_wait)

    def require_served(self, schedule: EvolvingSchedule, kind: str, has_hop_option: bool) -> None:
        """Refuse a combination for which there is no exact search."""
        instants = schedule.windows.are_instants
        if schedule.period:
            refused = "a periodic graph"
        elif kind == "latest" or (kind != "foremost" and not instants):
            refused = f"{kind} journeys{'' if kind == 'latest' else ' over intervals'}"
        elif has_hop_option and (kind == "fastest" or not instants):
            refused = f"max_hops or fewest_hops {'for fastest' if instants else 'over intervals'}"
        else:
            return
        raise InputError(
            f"{self} cannot be combined with {refused}. Without a period it serves foremost, "
            "shortest and fastest journeys over instants, and foremost ones over intervals"
        )

    def ticks(self, schedule: EvolvingSchedule) -> int:
        """The longest wait after the first leg."""
        return 0 if self.max_wait is None else schedule.clock.span_ticks(self.max_wait, "max_wait")

    def kernel(
        self, schedule: EvolvingSchedule, network: Network, field: str, sweeps: bool
    ) -> Kernel:
        """A new workspace for searches that optimise a field."""
        limits = self.ticks(schedule), self.waiting == "never"
        if sweeps:
            longest = network.once("longest delay", lambda: int(network.windows.delay.max()))
            return WaitingSweep(network.steps_with_returns(), *limits, longest)
        index = network.departures()
        if network.windows.are_instants:
            return LegSearch(index, field, *limits)
        free = HeapSearch(network.arcs(backward=False))
        return StretchSearch(index, free, network.node_count, *limits, network.horizon, self.budget)

    @contextmanager
    def within_budget(self, schedule: EvolvingSchedule) -> Iterator[None]:
        """Report a kernel that ran out of states in the user's terms."""
        try:
            yield
        except BudgetSpent as spent:
            node, time = spent.args
            raise LimitError(
                f"the search with {self} used its budget of {self.budget:,} states, and proved "
                f"only that {show_label(schedule.labels.nodes[node])} cannot be reached before "
                f"{schedule.clock.show(time)}; raise budget=, or set end="
            ) from None
