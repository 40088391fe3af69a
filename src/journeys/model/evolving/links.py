"""The windows of one link, overtaken ones included."""

from bisect import bisect_left, bisect_right

import numpy as np

from journeys.base.ordering import sort_order
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import folded, moved
from journeys.times.ticks import Ticks


def open_windows(
    schedule: EvolvingSchedule, tail: int, head: int, time: int
) -> tuple[Ticks, Ticks, Ticks]:
    """The first, last and delay of the windows that last until `time`, in their next period."""
    windows = schedule.windows
    order = schedule.network.once(
        "links", lambda: sort_order(windows.tail, windows.head).astype(np.int32)
    )

    def arc(position: int) -> tuple[int, int]:
        return int(windows.tail[order[position]]), int(windows.head[order[position]])

    positions = range(len(order))
    begin = bisect_left(positions, (tail, head), key=arc)
    link = windows.take(order[begin : bisect_right(positions, (tail, head), begin, key=arc)])
    first, last = next_copies(link.first, link.last, schedule.period, time)
    alive = last >= time
    return first[alive], last[alive], link.delays()[alive]


def next_copies(first: Ticks, last: Ticks, period: int, time: int) -> tuple[Ticks, Ticks]:
    """The first repetition of each interval that lasts until `time`."""
    if not period:
        return first, last
    first, last = folded(first, last, period)
    shift = -((last - time) // period) * period
    return moved(first, shift), moved(last, shift)
