"""Checks a journey against a time-dependent graph."""

import math

import numpy as np

from journeys._core.varying.curves import evaluate
from journeys.base.errors import InputError
from journeys.base.text import show_time
from journeys.model.journey import Journey, Leg, check_legs
from journeys.model.varying.curves import slack
from journeys.model.varying.schedule import VaryingSchedule
from journeys.times.keys import Floats

# In tolerances: a leg's times may each have been moved onto a breakpoint or the next leg.
_LEEWAY = 4


def check_journey(schedule: VaryingSchedule, journey: Journey) -> None:
    """Raise an InputError that names the first leg which cannot be taken."""

    def take(leg: Leg, before: Leg | None) -> Leg:
        _check_leg(schedule, leg, before)
        return leg

    check_legs(schedule.labels, journey, take)


def delays_at(schedule: VaryingSchedule, curve: Floats, times: Floats) -> Floats:
    """What a link takes when it is entered at these times."""
    found = np.empty(len(times))
    evaluate(curve, schedule.period, schedule.scale, False, times, found)
    return found


def _check_leg(schedule: VaryingSchedule, leg: Leg, before: Leg | None) -> None:
    curve = schedule.curve(schedule.labels.index(leg.source), schedule.labels.index(leg.target))
    if curve is None:
        raise InputError("there is no such link")
    clock, leaves = schedule.clock.anchor(leg.departure, "departure")
    arrives = clock.place(leg.arrival, "arrival")
    if not math.isfinite(arrives):
        raise InputError("it never arrives")
    size = max(abs(leaves), abs(arrives)) + (0 if clock.dated else abs(clock.origin))
    near = _LEEWAY * float(slack(schedule.scale, size)) + clock.grain
    if before is not None and leaves + near < clock.place(before.arrival, "arrival"):
        raise InputError(f"it leaves at {show_time(leg.departure)}, before the leg before arrives")
    exact = delays_at(schedule, curve, np.array([leaves]))
    if abs(arrives - leaves - exact[0]) <= near:
        return
    # A departure that is exactly a breakpoint was not rounded, unless the scale does that.
    rounded = clock.dated or clock.origin or leaves not in curve[:, 0]
    low, high = _delays_around(curve, schedule.period, leaves, near, bool(rounded))
    if not ((low - near <= arrives - leaves) & (arrives - leaves <= high + near)).any():
        takes = show_time(clock.lengths(exact)[0])
        raise InputError(f"it arrives at {show_time(leg.arrival)}, but the link takes {takes}")


def _delays_around(
    curve: Floats, period: float, time: float, near: float, across_jumps: bool
) -> tuple[Floats, Floats]:
    """The least and the greatest delay of each straight stretch, within `near` of a time."""
    if period:
        shift = (time - curve[0, 0]) // period * period
        points = np.concatenate([curve + np.array([shift + k * period, 0]) for k in (-1, 0, 1)])
    else:
        far = abs(time) + 2 * near + np.abs(curve[:, 0]).max()
        points = np.concatenate([[[-far, curve[0, 1]]], curve, [[far, curve[-1, 1]]]])
    (begin, opening), (end, closing) = points[:-1].T, points[1:].T
    used = (begin < end) & (begin <= time + near) & (end >= time - near)
    if not across_jumps:
        lowest = curve[curve[:, 0] == time, 1].min()
        used &= ~(((begin == time) & (opening > lowest)) | ((end == time) & (closing > lowest)))
    begin, end, opening, closing = begin[used], end[used], opening[used], closing[used]
    shares = np.clip((np.array([[time - near], [time + near]]) - begin) / (end - begin), 0, 1)
    edges = opening + shares * (closing - opening)
    return edges.min(axis=0), edges.max(axis=0)
