"""A graph's intervals as positions: those in view, with a period's repeats written out."""

from typing import NamedTuple

import numpy as np

from journeys.base.errors import LimitError
from journeys.base.ordering import Integers, ranges
from journeys.model.index.intervals import joined
from journeys.plot.times import DAY, Floats, positions
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Ticks

MOST_REPEATS = 10_000_000
"""The most intervals that the rows of a periodic graph are repeated to."""

MOST_EXACT = 20_000
"""Beyond so many bars, those that no eye could tell apart are drawn as one."""

_COLUMNS = 2000


class Stretches(NamedTuple):
    """Intervals, each with the number of what it stands for."""

    owner: Integers
    first: Floats
    last: Floats


def placed(clock: TickClock, ticks: Ticks) -> Floats:
    """The positions of half ticks, which are infinite for endless ones."""
    endless = np.abs(ticks) >= ENDLESS
    finite = positions(clock.times(np.where(endless, 0, ticks)))
    return np.where(endless, np.copysign(np.inf, ticks), finite)


def widths(clock: TickClock, ticks: Ticks) -> Floats:
    """Spans of half ticks, as differences between positions."""
    return clock.seconds(ticks) / (DAY if clock.dated else 1)


def in_view(clock: TickClock, first: Ticks, last: Ticks, low: float, high: float) -> Stretches:
    """What lies in [low, high] of each interval, or of each of its repeats."""
    begin, end, owner = placed(clock, first), placed(clock, last), np.arange(len(first))
    if clock.period:
        period = float(widths(clock, np.array([clock.period]))[0])
        permanent = end - begin >= period
        begin, end = np.where(permanent, low, begin), np.where(permanent, high, end)
        turn = np.where(permanent, 0, np.ceil((low - end) / period))
        count = np.where(permanent, 1, np.floor((high - begin) / period) - turn + 1).clip(0)
        if count.sum() > MOST_REPEATS:
            raise LimitError(
                f"the contacts repeat {count.sum():,.0f} times in this picture, and at most "
                f"{MOST_REPEATS:,} can be drawn; bring start= and end= closer together"
            )
        sizes = count.astype(np.int64)
        owner = np.repeat(owner, sizes)
        shift = (turn[owner] + ranges(np.zeros_like(sizes), sizes)) * period
        begin, end = begin[owner] + shift, end[owner] + shift
    seen = (begin <= high) & (end >= low)
    return Stretches(owner[seen], np.maximum(begin[seen], low), np.minimum(end[seen], high))


def thinned(bars: Stretches, low: float, high: float) -> Stretches:
    """The intervals of each owner, joined on a fine grid over [low, high]."""
    step = (high - low) / _COLUMNS
    first, last = (np.rint((edge - low) / step).astype(np.int64) for edge in bars[1:])
    runs, _ = joined([bars.owner], first, last, 0)
    return Stretches(bars.owner[runs.row], low + runs.first * step, low + runs.last * step)
