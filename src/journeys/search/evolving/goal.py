"""What a query optimises, and the kernel that does it."""

from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Literal, NamedTuple, get_args

from journeys._core.run.kernel import Kernel
from journeys._core.search.classes import ClassSearch
from journeys.base.errors import InputError, require_choice, require_count, require_flag
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.network import Network
from journeys.search.evolving.kernels import (
    Maker,
    arrival_kernel,
    duration_kernel,
    hop_kernel,
    needs_limits,
)
from journeys.search.evolving.kernels import Method as Method
from journeys.search.evolving.waiting import Patience, Waiting
from journeys.times.ticks import ENDLESS, MANY_HOPS, Span

Kind = Literal["foremost", "shortest", "fastest", "latest"]

OPTIMISED = {
    "foremost": "arrival",
    "shortest": "hops",
    "fastest": "duration",
    "latest": "departure",
}

_NO_BUDGET = nullcontext()


def checked_hops(kind: Kind, max_hops: int | None, fewest_hops: bool, method: Method) -> int:
    """Check the options that mean the same on any graph, and return the bound on hops."""
    require_choice("kind", kind, OPTIMISED)
    require_choice("method", method, ("auto", "search", "sweep"))
    require_flag("fewest_hops", fewest_hops)
    return MANY_HOPS if max_hops is None else min(require_count("max_hops", max_hops), MANY_HOPS)


class Goal(NamedTuple):
    """The checked options of a query, apart from its nodes and times."""

    kind: Kind
    max_hops: int = MANY_HOPS
    fewest_hops: bool = False
    method: Method = "auto"
    patience: Patience | None = None

    @classmethod
    def check(
        cls,
        schedule: EvolvingSchedule,
        kind: Kind,
        max_hops: int | None,
        fewest_hops: bool,
        method: Method,
        waiting: Waiting = "anywhere",
        max_wait: Span | None = None,
        budget: int | None = None,
    ) -> "Goal":
        """A goal from what the user gave."""
        plain = max_hops is max_wait is budget is None and fewest_hops is False
        if plain and isinstance(kind, str) and isinstance(method, str) and isinstance(waiting, str):
            goal = _PLAIN_GOALS.get((kind, method, waiting))
            if goal is not None:
                return goal
        hops = checked_hops(kind, max_hops, fewest_hops, method)
        if method == "sweep" and schedule.period:
            raise InputError(
                'method="sweep" needs a last window, and this graph is periodic; '
                'use method="search"'
            )
        patience = Patience.check(schedule, waiting, max_wait, budget)
        if patience is not None:
            patience.require_served(schedule, kind, max_hops is not None or fewest_hops)
        return cls(kind, hops, bool(fewest_hops), method, patience)

    @property
    def backward(self) -> bool:
        """Whether the search runs from the target, against time."""
        return self.kind == "latest"

    @property
    def counts_hops(self) -> bool:
        """Whether hops play a part in which journey is best."""
        return self.kind == "shortest" or self.fewest_hops or self.max_hops < MANY_HOPS

    def for_values(self) -> "Goal":
        """A goal with the same optimised field, which no tie-break can change."""
        return self._replace(fewest_hops=False) if self.fewest_hops else self

    def kernel(self, schedule: EvolvingSchedule, network: Network) -> Kernel:
        """A new workspace for searches in one of the schedule's networks."""
        if self.patience is None:
            return network.once(self, lambda: self._maker(schedule, network))()
        sweeps = self.kind == "foremost" and not self.counts_hops and self.method != "search"
        field = OPTIMISED[self.kind]
        return self.patience.kernel(schedule, network, field, sweeps and network.are_instants)

    def bounds_durations(self, schedule: EvolvingSchedule, network: Network) -> bool:
        """Whether the kernel spends most of its time on bounds, and little on journeys."""
        if self.kind != "fastest" or self.counts_hops or self.patience is not None:
            return False
        return needs_limits(network, self.method_on(schedule))

    def method_on(self, schedule: EvolvingSchedule) -> Method:
        """The method, which for a periodic graph can only be a search."""
        return "search" if schedule.period else self.method

    def within_budget(self, schedule: EvolvingSchedule) -> AbstractContextManager[None]:
        """What a kernel of this goal must run in, for its errors to be the library's."""
        if self.patience is None or schedule.network.are_instants:
            return _NO_BUDGET
        return self.patience.within_budget(schedule)

    def longest_wait(self, schedule: EvolvingSchedule) -> int:
        """The bound on each wait after the first leg."""
        return ENDLESS if self.patience is None else self.patience.ticks(schedule)

    def _maker(self, schedule: EvolvingSchedule, network: Network) -> Maker:
        backward, method = self.backward, self.method_on(schedule)
        if self.kind != "fastest":
            if self.counts_hops:
                return hop_kernel(network, backward, method, self.kind != "shortest")
            return arrival_kernel(network, backward, method)
        if self.counts_hops or schedule.period:  # A sweep cannot weigh hops against departures.
            arcs = network.arcs(backward)
            return partial(ClassSearch, arcs, network.horizon, schedule.period, self.fewest_hops)
        return duration_kernel(network, backward, method, network.horizon)


# Checking would be much of the time of a query on a small graph.
_PLAIN_GOALS = {(kind, "auto", "anywhere"): Goal(kind) for kind in get_args(Kind)}
