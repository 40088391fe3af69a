"""Closed intervals of half ticks: joining them, and repeating them with a period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from journeys._core.index.intervals import join_runs, search_groups
from journeys.base.columns import Mask
from journeys.base.ordering import Integers, Order, group_bounds, group_openings, ranks, sort_order
from journeys.times.ticks import ENDLESS, INSTANT, Ticks


class Intervals(NamedTuple):
    """Intervals, each with one of the rows that it was made from."""

    row: Order
    first: Ticks
    last: Ticks

    def take(self, selection: Mask | Order) -> "Intervals":
        """Some of the intervals."""
        return Intervals(self.row[selection], self.first[selection], self.last[selection])


def last_moments(start: Ticks, end: Ticks | None, closed: str) -> Ticks:
    """The last half tick at which each row is present."""
    if end is None:
        return start
    last = np.where(end == INSTANT, start, end)
    return last - ((last > start) & (last < ENDLESS)) if closed == "left" else last


def ends_at(last: Ticks) -> Ticks:
    """The ticks at which intervals end, whether they are open there or closed."""
    return last + (last & 1)


def last_whole_departures(last: Ticks, delay: Ticks) -> Ticks:
    """The last departures that stay inside intervals. A leg may arrive at an open end."""
    return np.where((delay == 0) | (last >= ENDLESS), last, ends_at(last) - delay)


def moved(times: Ticks, shift: Ticks | int) -> Ticks:
    """Times plus a shift, with the endless ones left endless."""
    return np.where(np.abs(times) >= ENDLESS, times, times + shift)


def folded(first: Ticks, last: Ticks, period: int) -> tuple[Ticks, Ticks]:
    """Intervals moved to close in [0, period). Those that fill a period become endless."""
    permanent = (last >= ENDLESS) | (first <= -ENDLESS) | (last - (period - 1) >= first)
    shift = last // period * period
    return np.where(permanent, -ENDLESS, first - shift), np.where(permanent, ENDLESS, last - shift)


def repeated(first: Ticks, last: Ticks, period: int, turns: range) -> Intervals:
    """A copy of each folded interval for each turn, and just one of each permanent interval."""
    permanent = last >= ENDLESS
    row = np.flatnonzero(~permanent)
    shift = np.repeat(np.arange(turns.start, turns.stop) * period, len(row))
    row = np.concatenate([np.tile(row, len(turns)), np.flatnonzero(permanent)])
    shift = np.concatenate([shift, np.zeros(len(row) - len(shift), np.int64)])
    return Intervals(row, first[row] + shift, last[row] + shift)


def neighbouring_turns(first: Ticks, last: Ticks, period: int) -> Intervals:
    """All the copies that bear on the intervals which close in [0, period)."""
    return repeated(*folded(first, last, period), period, range(-1, 2))


def in_first_turn(first: Ticks, last: Ticks, period: int) -> Mask:
    """Which of the intervals stand for all their copies."""
    return ((last >= 0) & (last < period)) | ((first <= -ENDLESS) & (last >= ENDLESS))


def joined(
    keys: Sequence[Integers], first: Ticks, last: Ticks, period: int
) -> tuple[Intervals, Order]:
    """The union of the intervals that agree in all keys, and how many went into each run.

    Runs are sorted by the keys and then by time. With a period they join across its edge too, and
    come back folded.
    """
    if not period:
        return _joined(keys, first, last)
    copies = neighbouring_turns(first, last, period)
    runs, sizes = _joined([key[copies.row] for key in keys], copies.first, copies.last)
    kept = in_first_turn(runs.first, runs.last, period)
    kept |= (runs.first <= 0) & (runs.last >= period)
    runs = runs.take(kept)
    return Intervals(copies.row[runs.row], *folded(runs.first, runs.last, period)), sizes[kept]


def runs_of(
    keys: Sequence[Integers], first: Ticks, last: Ticks, period: int
) -> tuple[Order, Ticks]:
    """For each interval, the number of the run that `joined` puts it in, and when that ends."""
    group = ranks(*keys)
    runs, _ = joined([group], first, last, period)
    bounds, run = group_bounds(group[runs.row], len(first)), np.empty(len(first), np.int64)
    closing = folded(first, last, period)[1] if period else last
    search_groups(runs.last, bounds, group.astype(np.int32), closing, run)
    wraps = run == bounds[group + 1]  # Across the edge of the period.
    run = np.where(wraps, bounds[group], run)
    return run, moved(runs.last[run], last - closing + wraps * period)


def _joined(keys: Sequence[Integers], first: Ticks, last: Ticks) -> tuple[Intervals, Order]:
    order = sort_order(*keys, first)
    first, last = first[order], last[order]
    opens = group_openings(*(key[order] for key in keys))
    join_runs(first, last, opens.view(np.uint8))
    begins = np.flatnonzero(opens)
    return Intervals(order, first, last).take(begins), np.diff(begins, append=len(order))
