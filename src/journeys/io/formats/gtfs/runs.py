"""The runs of a feed's trips on the days that are wanted, as rows from one stop to the next."""

from collections.abc import Callable
from datetime import datetime, tzinfo
from typing import NamedTuple

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import group_openings, ranges, sort_order
from journeys.io.formats.gtfs.calendar import Calendar
from journeys.io.formats.gtfs.calls import Calls
from journeys.io.formats.gtfs.tables import Table

FREQUENCY_COLUMNS = ("trip_id", "start_time", "end_time", "headway_secs")

_DAY = 86_400


class Runs(NamedTuple):
    """Vehicles on their way: the trip of each, and what is to be added to that trip's times."""

    trip: Array
    shift: Array


class Moves(NamedTuple):
    """For each row its run, the call that it leaves, and the Unix time of that."""

    run: Array
    call: Array
    start: Array


def daily_runs(
    frequencies: Table, trips: Table, calls: Calls, wanted: Array, check: Callable[[int], None]
) -> Runs:
    """One run of each trip that is wanted, or one for each headway. `check` is told how many."""
    frequencies.require(*FREQUENCY_COLUMNS)
    trip = frequencies.positions("trip_id", trips["trip_id"], "trips.txt")
    first, end = frequencies.seconds("start_time"), frequencies.seconds("end_time")
    headway = frequencies.whole("headway_secs", 1)
    frequencies.refuse(end < first, "end_time", "is before the start_time; 1 am is 25:00:00")
    counts = np.where(wanted[trip], -((first - end) // headway), 0)
    check(int(counts.sum()))
    row = np.repeat(np.arange(len(trip)), counts)
    leaves = first[row] + headway[row] * ranges(np.zeros_like(counts), counts)
    once = np.setdiff1d(np.flatnonzero(wanted), trip)
    shift = np.append(np.zeros_like(once), leaves - calls.departure[calls.begin[trip[row]]])
    trip = np.append(once, trip[row])
    order = sort_order(trip, shift)
    order = order[group_openings(trip[order], shift[order])]
    return Runs(trip[order], shift[order])


def moves_of(
    runs: Runs,
    calls: Calls,
    calendar: Calendar,
    days: Array,
    zone: tzinfo,
    check: Callable[[int], None],
) -> Moves:
    """The rows of some service days, and those of earlier days that leave from midnight on."""
    opening = _unix_time(days[0], 0, zone)
    begin, sizes = calls.begin[runs.trip], np.diff(calls.begin)[runs.trip] - 1
    last = calls.departure[begin + sizes - 1] + runs.shift
    # One day more, since a day on which the clocks change may be short.
    earlier = days[0] - np.arange(last.max(initial=0) // _DAY + 1, 0, -1).astype("m8[D]")
    chosen, origins, rows = [], [], 0
    for day in (*earlier, *days):
        # Times count from noon less 12 hours, which is not midnight when the clocks change.
        origin = _unix_time(day, 12, zone) - _DAY // 2
        lasts = (day >= days[0]) | (origin + last >= opening)
        chosen.append(np.flatnonzero(calendar.running(np.array([day]))[runs.trip] & lasts))
        origins.append(np.full(len(chosen[-1]), origin))
        check(rows := rows + int(sizes[chosen[-1]].sum()))
    each = np.concatenate(chosen)
    begin, sizes, shift = begin[each], sizes[each], np.concatenate(origins) + runs.shift[each]
    old = slice(sum(map(len, chosen[: len(earlier)])))
    run = np.repeat(np.arange(old.stop), sizes[old])
    is_past = calls.departure[ranges(begin[old], sizes[old])] + shift[run] < opening
    past = np.bincount(run[is_past], minlength=len(each))
    sizes -= past
    call = ranges(begin + past, sizes)
    start = calls.departure[call]
    start += np.repeat(shift, sizes)
    return Moves(np.repeat(np.arange(len(each), dtype=np.int32), sizes), call, start)


def _unix_time(day: np.datetime64, hour: int, zone: tzinfo) -> int:
    return int(datetime.fromisoformat(str(day)).replace(hour=hour, tzinfo=zone).timestamp())
