"""Checks a journey against a graph."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from journeys.base.errors import InputError
from journeys.base.text import show_time
from journeys.model.evolving.leg_rows import legs_of
from journeys.model.evolving.links import next_copies, open_windows
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.evolving.timetable import Part
from journeys.model.journey import Journey, Leg, check_legs
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Time


class _Position(NamedTuple):
    """Where a journey stands after a leg."""

    schedule: EvolvingSchedule
    clock: TickClock
    arrival: int
    wait: int
    """The least before any leg but a walk."""


def check_journey(schedule: EvolvingSchedule, journey: Journey) -> None:
    """Raise an InputError that names the first leg which cannot be taken."""

    def take(leg: Leg, before: _Position | None) -> _Position:
        if before is None:
            placed, clock, _ = schedule.anchor(leg.departure, "departure")
            before = _Position(placed, clock, -ENDLESS, 0)
        placed, clock, arrival, _ = before
        if placed.timetable is not None:
            walks = _plain(placed, placed.timetable.walks)
            with suppress(InputError):
                walked = _crossing(walks, clock, leg, arrival, journey.attained)
                return before._replace(arrival=walked[1], wait=0)
        ready = _after_waiting(before, leg)
        cross = _crossing if placed.timetable is None else _riding
        leaves, arrives = cross(placed, clock, leg, ready, journey.attained)
        if placed.rules.volatile and leg.source != journey.legs[0].source:
            _require_held(placed, placed.labels.index(leg.source), arrival, leaves)
        waits = placed.contacts.waits
        wait = 0 if waits is None else int(waits[placed.labels.index(leg.target)])
        return _Position(placed, clock, arrives, wait)

    check_legs(schedule.labels, journey, take)


def _plain(schedule: EvolvingSchedule, part: Part) -> EvolvingSchedule:
    """A part of a timetable as a graph of its own."""
    key = "plain", id(part)
    return schedule.network.once(key, lambda: EvolvingSchedule(part.contacts, schedule.rules))


def _after_waiting(before: _Position, leg: Leg) -> int:
    _, clock, arrival, wait = before
    if wait >= ENDLESS:
        raise InputError("its source does not relay, since its min_wait is inf")
    departure = clock.cutoff(leg.departure, "departure", up=False)
    if arrival <= departure + _rounding(clock, leg.departure) < arrival + wait:
        raise InputError(
            f"it leaves after a wait of {show_time(clock.span(departure - arrival))}, but the "
            f"min_wait there is {show_time(clock.span(wait))}"
        )
    return arrival + wait


def _riding(
    schedule: EvolvingSchedule, clock: TickClock, leg: Leg, ready: int, attained: bool
) -> tuple[int, int]:
    """`_crossing` for a leg of a timetable that is no walk."""
    timetable = schedule.timetable
    assert timetable is not None
    ends = [schedule.labels.index(node) for node in (leg.source, leg.target)]
    leaves, arrives = (
        timetable.time_within(*(clock.cutoff(time, name, up=up) for up in (True, False)))
        for time, name in ((leg.departure, "departure"), (leg.arrival, "arrival"))
    )
    if leaves >= ready and timetable.boarded_by(*legs_of(ends, [(leaves, arrives)]))[0] >= 0:
        return leaves, arrives
    try:
        return _crossing(_plain(schedule, timetable.links), clock, leg, ready, attained)
    except InputError as error:
        if leaves < ready:
            raise
        raise InputError(
            f"no trip that can be boarded at {show_time(leg.departure)} sets down there at "
            f"{show_time(leg.arrival)}, and without one {error}"
        ) from None


def _crossing(
    schedule: EvolvingSchedule, clock: TickClock, leg: Leg, ready: int, attained: bool
) -> tuple[int, int]:
    """The earliest exact departure and arrival that the leg's times can stand for."""
    departure = clock.cutoff(leg.departure, "departure", up=False)
    travel = clock.cutoff(leg.arrival, "arrival", up=False) - departure
    slack = max(_rounding(clock, leg.departure), _rounding(clock, leg.arrival))
    if departure + slack < ready:
        raise InputError(f"it leaves at {show_time(leg.departure)}, before the leg before arrives")
    soonest = max(ready, departure - slack - (not attained))
    tail, head = schedule.labels.index(leg.source), schedule.labels.index(leg.target)
    first, _, delay = open_windows(schedule, tail, head, soonest)
    leaves = np.maximum(first, soonest)
    is_open = leaves <= departure + slack
    if not is_open.any():
        raise InputError(f"the link cannot be entered at {show_time(leg.departure)}")
    fits = np.flatnonzero(is_open & (delay >= travel - 2 * slack) & (delay <= travel + 2 * slack))
    if not len(fits):
        delays = " or ".join(show_time(clock.span(int(one))) for one in np.unique(delay[is_open]))
        raise InputError(f"it arrives at {show_time(leg.arrival)}, but the link takes {delays}")
    best = fits[np.argmin((leaves + delay)[fits])]
    return int(leaves[best]), int(leaves[best] + delay[best])


def _rounding(clock: TickClock, time: Time) -> int:
    """By how many half ticks a float may miss the time that it stands for."""
    if clock.dated or not math.isfinite(time):
        return 0
    return 2 * int(2 * math.ulp(time) * clock.scale)


def _require_held(schedule: EvolvingSchedule, node: int, arrives: int, leaves: int) -> None:
    stays = schedule.stays
    if stays is not None:
        own = slice(*np.searchsorted(stays.node, [node, node + 1]))
        first, last = next_copies(stays.first[own], stays.last[own], schedule.period, leaves)
        if not ((first <= arrives) & (last >= leaves)).any():
            raise InputError("its source disappears during the wait, and loses the message")
