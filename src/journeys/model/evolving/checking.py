"""Checks a journey against a graph."""

import math

import numpy as np

from journeys.base.errors import InputError
from journeys.base.text import show_time
from journeys.model.evolving.links import next_copies, open_windows
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.journey import Journey, Leg, check_legs
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Time

_Position = tuple[EvolvingSchedule, TickClock, int]


def check_journey(schedule: EvolvingSchedule, journey: Journey) -> None:
    """Raise an InputError that names the first leg which cannot be taken."""

    def take(leg: Leg, before: _Position | None) -> _Position:
        if before is None:
            placed, clock, _ = schedule.anchor(leg.departure, "departure")
            before = placed, clock, -ENDLESS
        placed, clock, ready = before
        leaves, arrives = _crossing(placed, clock, leg, ready, journey.attained)
        if placed.rules.volatile and leg.source != journey.legs[0].source:
            _require_held(placed, placed.labels.index(leg.source), ready, leaves)
        return placed, clock, arrives

    check_legs(schedule.labels, journey, take)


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
