"""The options of a query, apart from its nodes and times."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np

from journeys.base.errors import InputError, optional_limit, require_choice, require_flag
from journeys.base.text import show_time
from journeys.model.evolving.prices import DELAY
from journeys.search.kinds import KINDS, Kind, kind_named
from journeys.times.reading import span_of
from journeys.times.ticks import MANY_HOPS, Span

Method = Literal["auto", "search", "sweep"]
Waiting = Literal["anywhere", "source", "relaxed", "never"]
METHODS, WAITING = get_args(Method), get_args(Waiting)

BUDGET = 1_000_000
"""How many states a search with limited waiting, or by cost, may hold by default."""


@dataclass(frozen=True)
class Options:
    """Checked, as far as that can be done without the graph. `foremost` says what each means."""

    kind: Kind
    max_hops: int = MANY_HOPS
    fewest_hops: bool = False
    method: Method = "auto"
    waiting: Waiting = "anywhere"
    max_wait: Span | None = None
    """A number or a timedelta, since the clock depends on the query's times."""
    budget: int = BUDGET
    cost: str | None = None
    """The column that is added up, if the kind's unit is a cost."""
    whole_front: bool = False
    """Whether a search by cost also finds the dearer journeys that reach its target sooner."""

    @classmethod
    def check(
        cls,
        kind: str,
        max_hops: int | None = None,
        fewest_hops: bool = False,
        method: Method = "auto",
        waiting: Waiting = "anywhere",
        max_wait: Span | None = None,
        budget: int | None = None,
        cost: str | None = None,
    ) -> "Options":
        """Options from what the user gave."""
        # Checking would be much of the time of a query on a small graph.
        untouched = max_hops is max_wait is budget is None and cost is None and fewest_hops is False
        named = isinstance(kind, str) and isinstance(method, str) and isinstance(waiting, str)
        if untouched and named and (plain := _PLAIN.get((kind, method, waiting))):
            return plain
        chosen = kind_named(kind)
        require_choice("method", method, METHODS)
        require_flag("fewest_hops", fewest_hops)
        hops = optional_limit("max_hops", max_hops, MANY_HOPS)
        require_choice("waiting", waiting, WAITING)
        if waiting != "anywhere" and max_wait is not None:
            effect = "says where to wait" if waiting == "relaxed" else "allows no wait on the way"
            raise InputError(f'waiting="{waiting}" {effect}, so max_wait is idle')
        if isinstance(max_wait, np.ndarray):
            max_wait = max_wait[()]  # It must not change, since a result searches again later.
        states = BUDGET if budget is None else optional_limit("budget", budget, MANY_HOPS)
        return cls(
            kind=chosen,
            max_hops=min(hops, MANY_HOPS),
            fewest_hops=bool(fewest_hops),
            method=method,
            waiting=waiting,
            max_wait=span_of(max_wait, "max_wait"),
            budget=min(states, MANY_HOPS),
            cost=_checked_cost(cost, chosen),
        )

    @property
    def limits_hops(self) -> bool:
        """Whether `max_hops` was given."""
        return self.max_hops < MANY_HOPS

    @property
    def weighs_hops(self) -> bool:
        """Whether an option makes hops play a part in which journey is best."""
        return self.fewest_hops or self.limits_hops

    @property
    def limits_waiting(self) -> bool:
        """Whether there is a rule about waiting."""
        return self.waiting != "anywhere" or self.max_wait is not None

    @property
    def waiting_rule(self) -> str:
        """That rule as the user gave it."""
        if self.max_wait is None:
            return f'waiting="{self.waiting}"'
        return f"max_wait={show_time(self.max_wait)}"

    def require_start_to_leave_at(self) -> None:
        """Refuse "never" for a kind that chooses the departure by searching back from the end."""
        if self.waiting == "never" and self.kind.backward:
            raise InputError(
                'waiting="never" leaves exactly at start, so it cannot be combined with '
                f'{self.kind.name} journeys; use waiting="source"'
            )

    def for_values(self) -> "Options":
        """Options with the same optimised field, which no tie-break can change."""
        return replace(self, fewest_hops=False) if self.fewest_hops else self

    def for_reach(self, max_hops: int = MANY_HOPS) -> "Options":
        """The plainest search in the same direction of time, with free waiting."""
        kind = KINDS["latest" if self.kind.backward else "foremost"]
        return Options(kind, max_hops, method=self.method)


def _checked_cost(cost: str | None, kind: Kind) -> str | None:
    if cost is None:
        return DELAY if kind.unit == "cost" else None
    if not isinstance(cost, str):
        raise InputError(f"cost must be the name of a column, or {DELAY!r}, not {cost!r}")
    if kind.unit != "cost":
        raise InputError(f'cost={cost!r} is idle for {kind.name} journeys; use kind="cheapest"')
    return cost


_PLAIN = {
    (name, "auto", "anywhere"): Options(kind, cost=_checked_cost(None, kind))
    for name, kind in KINDS.items()
}

FOREMOST = Options.check("foremost")
"""What trees, profiles and round journeys search with."""
