"""A graph on one clock: its rows, and what is derived from them."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from journeys._core.run.legs import timed_legs
from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError
from journeys.base.once import cached_property
from journeys.base.text import show_time
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.crossing import build_windows
from journeys.model.evolving.leg_rows import LegRows
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.timetable import TIMETABLE, Timetable
from journeys.model.evolving.unrolling import BoundedUnrolling, Unrolling
from journeys.model.index.inner_nodes import InnerNodes
from journeys.model.index.network import Network
from journeys.model.index.stay_nodes import StayNodes
from journeys.model.index.stays import Stays
from journeys.model.index.wait_nodes import WaitNodes
from journeys.model.index.windows import Windows
from journeys.model.interface import WalkFinder
from journeys.model.journey import Journey, Leg
from journeys.times.columns import TimeColumn
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Ticks, Time


class EvolvingFrame(NamedTuple):
    """A `Frame` in half ticks."""

    schedule: "EvolvingSchedule"
    clock: TickClock
    start: int
    end: int
    backward: bool

    def journey(
        self,
        nodes: list[int],
        times: Sequence[tuple[int, int]],
        ready: int,
        find_rows: Callable[..., tuple[int, ...]] | None = None,
    ) -> Journey:
        """The journey whose legs leave and arrive then. Its first wait counts from `ready`."""
        names = self.schedule.labels.nodes
        path = [names[node] for node in nodes]
        legs, departure, arrival, duration = timed_legs(Leg, path, times, ready, self.clock)
        # A frozen class sets its fields one by one, which costs more than a small search.
        journey = object.__new__(Journey)
        vars(journey).update(
            nodes=tuple(path),
            legs=legs,
            departure=departure,
            arrival=arrival,
            duration=duration,
            attained=(times[0][0] if times else ready) % 2 == 0,
            zone=self.clock.time_type.zone,
            _lookup=(find_rows or self.schedule.leg_rows.of_path, nodes, times),
        )
        if (timetable := self.schedule.timetable) is not None:
            vars(journey)["_count_walks"] = timetable.walks_in
        return journey


class EvolvingSchedule:
    """What stands behind an `EvolvingGraph`."""

    def __init__(self, contacts: Contacts, rules: Rules) -> None:
        self.contacts = contacts
        self.rules = rules
        self.labels = contacts.labels
        self.clock = contacts.clock
        self.period = contacts.clock.period
        self.stays: Stays | None = None
        if contacts.presence is not None:
            self.stays = Stays.of(contacts.presence, rules.closed, len(self.labels), self.period)
        self.unrolling: Unrolling | None = None
        self.timetable = Timetable(contacts, rules) if contacts.is_timetable else None
        self.leg_rows = self.timetable or LegRows(contacts, rules)
        # No methods: a cycle through the network would keep a dropped graph's memory held.
        if self.timetable is not None:
            whole = cache(self.timetable.crossed)
            self._cross: Callable[[], tuple[Windows, int]] = lambda: whole()[1:]
            self.network = Network(lambda: whole()[1], len(self.labels), 0, lambda: whole()[0])
        else:
            self._cross = cross = cache(partial(build_windows, contacts, rules, self.stays))
            inner = self._inner_nodes()
            self.network = Network(lambda: cross()[0], len(self.labels), self.period, inner)
        self._reclocked: EvolvingSchedule | None = None

    def _inner_nodes(self) -> InnerNodes | None:
        stay_nodes, waits = None, self.contacts.waits
        if self.stays is not None and self.rules.volatile:
            if not self.period:
                stay_nodes = StayNodes.of(self.stays)
            elif waits is None:
                self.unrolling = Unrolling(self.windows, self.stays)
            else:
                raise InputError(
                    "min_wait cannot be combined with volatile nodes in a periodic graph; unroll "
                    "it with between(start, end), and then use with_min_wait"
                )
        return stay_nodes if waits is None else WaitNodes.of(waits, stay_nodes)

    def __reduce__(self) -> tuple[object, ...]:
        return EvolvingSchedule, (self.contacts, self.rules)

    @property
    def windows(self) -> Windows:
        """The departure windows, built on first use."""
        return self._cross()[0]

    @property
    def size(self) -> int:
        """The number of windows."""
        return len(self.windows)

    @property
    def useless_rows(self) -> int:
        """How many rows are too short for their delay."""
        return self._cross()[1]

    def rows_of_legs(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Array:
        """The row that each leg used."""
        return self.leg_rows.find(tail, head, departure, arrival)

    @property
    def walk_finder(self) -> WalkFinder | None:
        """What tells which legs are walks, if any can be."""
        timetable = self.timetable
        return timetable.are_walks if timetable and len(timetable.walks.row) else None

    def refuse_timetable(self, subject: str) -> None:
        """For what knows nothing of rides and walks."""
        if self.timetable is not None:
            raise InputError(f"{subject} cannot be combined with {TIMETABLE}")

    def network_for(self, node: int, backward: bool) -> Network:
        """What to search from a node: `network`, unless the graph is volatile and periodic."""
        return self.network if self.unrolling is None else self.unrolling.network(node, backward)

    @cached_property
    def bounded_unrolling(self) -> BoundedUnrolling:
        """For the searches that know no period."""
        stays = self.stays if self.rules.volatile else None
        return BoundedUnrolling(self.network, stays)

    @cached_property
    def default_start(self) -> int:
        """The earliest finite edge of any window."""
        return 0 if self.period else self.network.shape.first_edge

    @cached_property
    def default_end(self) -> int:
        """The latest finite edge of any window plus its delay."""
        return self.period or self.network.shape.last_arrival

    def anchor(
        self, time: Time, name: str, *, later: bool = False
    ) -> tuple["EvolvingSchedule", TickClock, int]:
        """A time that journeys are counted from, with a schedule and a clock that hold it.

        Of several ticks that come back as it, this is the first, or the last if `later`.
        """
        for schedule in (self, self._reclocked):
            if schedule is not None and (placed := schedule.clock.anchor(time, name)) is not None:
                break
        else:
            schedule = self._reclocked = EvolvingSchedule(
                self.contacts.reclocked(time, name), self.rules
            )
            placed = schedule.clock.anchor(time, name)
        assert schedule is not None
        assert placed is not None
        clock, tick = placed
        if leeway := clock.leeway(time, later=later):
            tick = int(schedule._loosened(np.array([tick]), np.array([leeway]))[0])
        return schedule, clock, tick

    def anchors(
        self, times: TimeColumn, name: str, *, later: bool = False
    ) -> tuple[TickClock, Ticks] | None:
        """`anchor` for a column, if this schedule's own clock can hold it."""
        if (placed := self.clock.anchors(times, name)) is None:
            return None
        leeways = self.clock.leeways(times, later=later)
        return (placed[0], self._loosened(placed[1], leeways)) if leeways.any() else placed

    def anchored(
        self, column: Any, name: str, *, later: bool = False
    ) -> tuple["EvolvingSchedule", TickClock, Ticks]:
        """`anchor` for a column."""
        schedule, times = self, self.clock.read(column, name)
        while (placed := schedule.anchors(times, name, later=later)) is None:
            schedule = EvolvingSchedule(schedule.contacts.reclocked(times, name), schedule.rules)
        return schedule, *placed

    def holding(self, starts: Any) -> "EvolvingSchedule":
        """A schedule whose clock can count from each of these."""
        return self.anchored(starts, "start")[0]

    def _loosened(self, ticks: Ticks, leeways: Ticks) -> Ticks:
        """Ticks moved by their leeway.

        The edge of a row stays that edge, unless a leg can be too quick for floats to show.
        """
        edges, quickest = self._landmarks
        is_edge = edges.searchsorted(ticks, "right") > edges.searchsorted(ticks)
        moved = np.where(is_edge & (quickest > 2 * np.abs(leeways)), ticks, ticks + 2 * leeways)
        return moved.clip(0, self.period - 2) if self.period else moved

    @cached_property
    def _landmarks(self) -> tuple[Ticks, int]:
        """The edges of the rows in order, and the least positive delay."""
        start, end, delay = self.contacts.start, self.contacts.end, self.contacts.delay
        edges = start if end is None else np.append(start, end)
        quickest = int(delay[delay > 0].min(initial=ENDLESS))
        return np.sort(edges % self.period if self.period else edges), quickest

    def frame(self, start: Time | None, end: Time | None, backward: bool) -> EvolvingFrame:
        """Check the bounds of a query, and fill in those left out."""
        near, far = (end, start) if backward else (start, end)
        near_name, far_name = ("end", "start") if backward else ("start", "end")
        sign = -1 if backward else 1
        if near is None:
            schedule, clock = self, self.clock
            first = self.default_end if backward else self.default_start
            if backward and far is not None and self.period:
                return self._frame_after(far)
        else:
            schedule, clock, first = self.anchor(near, near_name, later=backward)
        first *= sign
        last = ENDLESS if far is None else sign * clock.cutoff(far, far_name, up=backward)
        if near is not None and last < first:
            raise InputError(f"end={show_time(end)} is before start={show_time(start)}")
        if abs(first) >= ENDLESS:
            schedule.require_bounded(first, backward)
        return EvolvingFrame(schedule, clock, first, last, backward)

    def _frame_after(self, start: Time) -> EvolvingFrame:
        """Backward from the end of the first period, or of a later one that holds `start`."""
        first = self.clock.cutoff(start, "start", up=True)
        if first <= self.period:
            return EvolvingFrame(self, self.clock, -self.period, -first, True)
        schedule, clock, phase = self.anchor(start, "start")
        return EvolvingFrame(schedule, clock, -schedule.period, -phase, True)

    def require_bounded(self, first: int, backward: bool) -> None:
        """Refuse an infinite time to count from, unless every journey is finite all the same."""
        name, infinity = ("end", "inf") if backward else ("start", "-inf")
        if first > 0:
            raise InputError(f"{name} must be finite or {infinity}")
        edges = self.windows.last if backward else -self.windows.first
        if (edges >= ENDLESS).any():
            raise InputError(f"{name} must be finite, since some rows reach to {infinity}")
