"""What a query on a time-dependent graph optimises, and the kernel that does it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from journeys._core.varying.kernel import DelayKernel
from journeys._core.varying.no_wait import NoWaitSearch, Unproven
from journeys._core.varying.profiles import ProfileSearch, TooLarge
from journeys._core.varying.search import DelayLayers, DelaySearch
from journeys._core.varying.shifts import Defeated, Undecided
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_label, show_time
from journeys.model.varying.rows import show_link
from journeys.model.varying.schedule import VaryingFrame, VaryingSchedule
from journeys.search.evolving.goal import Kind, checked_hops
from journeys.search.evolving.kernels import Method
from journeys.search.evolving.waiting import BUDGET, Waiting, checked_budget, frozen_wait, show_rule
from journeys.times.keys import key_of
from journeys.times.ticks import MANY_HOPS, UNREACHED, Span, Ticks

MOST_BREAKPOINTS = 250_000_000
"""In the profiles of one search: 4 GB."""

REFUSALS = (Defeated, Undecided, Unproven)
"""What a kernel raises about the journey of one node."""

_STAY = -1.0
# How long a wait a kernel may leave on the way, when it moves waits to the source at all.
_LONGEST_WAIT = {"anywhere": _STAY, "source": 0.0, "relaxed": math.inf, "never": _STAY}


class DelayGoal(NamedTuple):
    """The checked options of a query, apart from its nodes and times."""

    kind: Kind
    max_hops: int = MANY_HOPS
    fewest_hops: bool = False
    waiting: Waiting = "anywhere"
    max_wait: Span | None = None
    longest_wait: float = _STAY
    budget: int = BUDGET

    @classmethod
    def check(
        cls,
        delays: VaryingSchedule,
        kind: Kind,
        max_hops: int | None = None,
        fewest_hops: bool = False,
        method: Method = "auto",
        waiting: Waiting = "anywhere",
        max_wait: Span | None = None,
        budget: int | None = None,
    ) -> "DelayGoal":
        """A goal from what the user gave."""
        hops = checked_hops(kind, max_hops, fewest_hops, method)
        budget = checked_budget(waiting, max_wait, budget)
        if method == "sweep":
            raise InputError(
                'method="sweep" serves an EvolvingGraph, and this graph has delays that vary; '
                'use method="search"'
            )
        if waiting == "never" and kind == "latest":
            raise InputError(
                'waiting="never" leaves exactly at start, so it cannot be combined with latest '
                'journeys; use waiting="source"'
            )
        longest = _LONGEST_WAIT[waiting]
        if max_wait is not None and (bound := delays.clock.length(max_wait, "max_wait")) < math.inf:
            longest = bound
        return cls(kind, hops, bool(fewest_hops), waiting, frozen_wait(max_wait), longest, budget)

    @property
    def backward(self) -> bool:
        """Whether the search runs from the target, against time."""
        return self.kind == "latest"

    @property
    def counts_from_start(self) -> bool:
        """Whether the wait before the first leg is counted from the query's start."""
        return self.kind in ("foremost", "shortest") or self.waiting == "never"

    @property
    def rule(self) -> str:
        """The waiting rule as the user gave it."""
        return show_rule(self.waiting, self.max_wait)

    def may_fail(self, delays: VaryingSchedule) -> bool:
        """Whether an upward jump could keep a wait from being moved to the source."""
        return 0 <= self.longest_wait < math.inf and delays.overtakes and delays.rises

    def kernel(self, delays: VaryingSchedule) -> DelayKernel:
        """A new workspace, whose journeys are checked against the rule when they are asked for."""
        return self._kernel(delays, may_fail=False)

    def value_kernel(self, delays: VaryingSchedule) -> DelayKernel:
        """A new workspace that checks every value. A tie-break can change only what is refused."""
        may_fail = self.may_fail(delays)
        goal = self if may_fail else self._replace(fewest_hops=False)
        return goal._kernel(delays, may_fail)

    def profile_kernel(self, delays: VaryingSchedule, may_fail: bool = False) -> ProfileSearch:
        """A new workspace for every departure time at once."""
        shared = delays.index(False), self.longest_wait, self.budget, may_fail
        return ProfileSearch(*shared, True, self.fewest_hops, delays.horizon, MOST_BREAKPOINTS)

    def optimised(self, values: Ticks, frame: VaryingFrame) -> Ticks:
        """A kernel's values as the field of this kind."""
        if self.kind != "fastest" or self.waiting != "never":
            return values
        spans = frame.clock.gaps(np.array([frame.start]), values)
        return np.where(values == UNREACHED, UNREACHED, spans)

    @contextmanager
    def in_user_terms(self, frame: VaryingFrame) -> Iterator[None]:
        """What a kernel of this goal must run in, for its errors to be the library's."""
        labels, clock = frame.schedule.labels, frame.clock

        def shown(time: float) -> str:
            return clock.show(key_of(time))

        try:
            yield
        except Defeated as defeat:
            node, tail, head, time, wait = defeat.args
            raise InputError(
                f"{self.rule} cannot give the best journey to {show_label(labels.nodes[node])}: "
                f"the delay of {show_link(labels, tail, head)} jumps upward at {shown(time)}, "
                f"which leaves a wait of {show_time(clock.span(key_of(wait)))} after it; "
                'waiting="relaxed" allows such a wait'
            ) from None
        except Undecided as doubt:
            raise LimitError(
                f"the search with {self.rule} used its budget of {self.budget:,} states without "
                f"moving the waits on the way to {show_label(labels.nodes[doubt.args[0]])}; "
                'raise budget=, or use waiting="relaxed"'
            ) from None
        except Unproven as doubt:
            node, lower, upper = doubt.args
            best = f"the best so far arrives at {shown(upper)}"
            raise LimitError(
                f"the search with {self.rule} used its budget of {self.budget:,} states before it "
                f"had proved the journey to {show_label(labels.nodes[node])}: "
                f"{best if upper < math.inf else 'none was found'}, and a better one cannot arrive "
                f"before {shown(lower)}; raise budget=, or set end="
            ) from None
        except TooLarge:
            raise LimitError(
                f"the profiles need more than {MOST_BREAKPOINTS:,} breakpoints; "
                "narrow start= and end=, or use a subgraph"
            ) from None

    def _kernel(self, delays: VaryingSchedule, may_fail: bool) -> DelayKernel:
        if self.kind == "fastest" and self.waiting != "never":
            return self.profile_kernel(delays, may_fail)
        shared = delays.index(self.backward), self.longest_wait, self.budget, may_fail
        order = self.kind != "shortest", self.fewest_hops
        # Without overtaking no wait helps, so the searches with free waiting take none.
        if self.waiting == "never" and delays.overtakes:
            return NoWaitSearch(*shared, *order, delays.index(True))
        if self.kind == "shortest" or self.fewest_hops or self.max_hops < MANY_HOPS:
            return DelayLayers(*shared, *order)
        return DelaySearch(*shared)
