"""The start and the end of each row of a list of pairs, in half ticks."""

from dataclasses import replace
from typing import Any

import numpy as np

from journeys.base.columns import first_true, is_single
from journeys.base.errors import InputError
from journeys.batch.interface import Bounds
from journeys.batch.options import aligned
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.times.columns import TimeColumn
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Ticks


def row_bounds(
    schedule: EvolvingSchedule, start: Any, end: Any, rows: int, backward: bool
) -> tuple[EvolvingSchedule, Bounds]:
    """Check bounds that are each None, one time or a column. The schedule can hold them."""
    if is_single(start) and is_single(end):
        frame = schedule.frame(start, end, backward)
        first, last = (np.broadcast_to(time, rows) for time in (frame.start, frame.end))
        return frame.schedule, Bounds(first, last, frame.clock)
    start, end = aligned(start, "start", rows), aligned(end, "end", rows)
    near, far = (end, start) if backward else (start, end)
    near_name, far_name = ("end", "start") if backward else ("start", "end")
    sign = -1 if backward else 1
    if backward and near is None and schedule.period:
        return _after_starts(schedule, far)
    if is_single(near):
        frame = schedule.frame(None if backward else near, near if backward else None, backward)
        schedule, clock, first = frame.schedule, frame.clock, np.broadcast_to(frame.start, rows)
    else:
        schedule, clock, ticks = schedule.anchored(near, near_name, later=backward)
        first = sign * ticks
        for extreme in (first.max(initial=0), first.min(initial=0)):
            if abs(extreme) >= ENDLESS:
                schedule.require_bounded(int(extreme), backward)
    if far is None:
        return schedule, Bounds(first, np.broadcast_to(ENDLESS, rows), clock)
    last = np.broadcast_to(sign * cutoffs(clock, far, far_name, backward), rows)
    if near is not None and (row := first_true(last < first)) is not None:
        raise InputError("end is before start", row)
    return schedule, Bounds(first, last, clock)


def _after_starts(schedule: EvolvingSchedule, column: Any) -> tuple[EvolvingSchedule, Bounds]:
    """Backward from the end of the first period, or of a later one that holds the row's start."""
    times = schedule.clock.read(column, "start")
    schedule, clock, _ = schedule.anchored(times.with_zero_for_marks(), "start", later=False)
    period = schedule.period
    is_later = np.asarray(cutoffs(schedule.clock, times, "start", True)) > period
    clock = replace(clock, origin=np.where(is_later, clock.origin, schedule.clock.origin))
    last = -np.asarray(cutoffs(clock, times, "start", True))
    return schedule, Bounds(np.broadcast_to(-period, len(last)), last, clock)


def cutoffs(clock: TickClock, given: Any, name: str, up: bool) -> Ticks | int:
    """`TickClock.cutoffs` for one time or a column."""
    if is_single(given) and not isinstance(given, TimeColumn):
        return clock.cutoffs(given, name, up=up)
    return clock.column_cutoffs(given, name, up=up)
