"""Node schedules."""

from dataclasses import dataclass, replace

import numpy as np

from journeys._core.index.intervals import search_groups
from journeys.base.columns import Indexes, Mask
from journeys.base.errors import LimitError
from journeys.base.ordering import Order, group_bounds, ranges, sort_order
from journeys.model.index.intervals import (
    Intervals,
    joined,
    last_moments,
    last_whole_departures,
    moved,
    repeated,
)
from journeys.model.index.windows import Windows
from journeys.times.ticks import ENDLESS, Ticks

MOST_PIECES = 50_000_000
"""How many more windows the stays of nodes may cut a graph's into."""


@dataclass(frozen=True)
class Stays:
    """The separate intervals in which each node is present, sorted by node and then by time.

    A node without a schedule has one endless stay. With a period, stays are folded.
    """

    node: Indexes
    first: Ticks
    last: Ticks
    node_count: int
    period: int

    @classmethod
    def of(
        cls, presence: tuple[Indexes, Ticks, Ticks], closed: str, count: int, period: int
    ) -> "Stays | None":
        """From rows (node, start, end) among `count` nodes. None if all are always present."""
        node, start, end = presence
        always = np.flatnonzero(np.bincount(node, minlength=count) == 0).astype(np.int32)
        endless = np.full(len(always), ENDLESS)
        node = np.concatenate([node, always])
        last = np.concatenate([last_moments(start, end, closed), endless])
        runs, _ = joined([node], np.concatenate([start, -endless]), last, period)
        stays = cls(node[runs.row], runs.first, runs.last, count, period)
        return None if stays.are_endless().all() else stays

    def are_endless(self) -> Mask:
        """Which stays cover all time."""
        return (self.first <= -ENDLESS) & (self.last >= ENDLESS)

    def unrolled(self, turns: range) -> "Stays":
        """The stays of some periods, as a schedule that does not repeat."""
        copies = repeated(self.first, self.last, self.period, turns)
        copies = copies.take(sort_order(self.node[copies.row]))
        return Stays(self.node[copies.row], copies.first, copies.last, self.node_count, 0)

    def next_stays(self, nodes: Indexes, times: Ticks) -> Order:
        """For each node, its first stay that lasts until the time, or the end of its stays."""
        return self._search(self.last, nodes, times)

    def cut(self, windows: Windows, throughout: bool) -> Windows:
        """What is left of windows when the tail must be present to send, and the head to receive.

        With `throughout`, both must be present for the whole leg.
        """
        stays = self
        if self.period:
            stays = self.unrolled(range(-1, 4))
            permanent = windows.last >= ENDLESS
            first = np.where(permanent, 0, windows.first)
            last = np.where(permanent, self.period - 1, windows.last)
            windows = replace(windows, first=first, last=last)
        for at_head in (False, True):
            windows = stays._clip(windows, at_head, throughout, self.period)
        return windows.joined(self.period) if self.period else windows

    def _clip(self, windows: Windows, at_head: bool, throughout: bool, period: int) -> Windows:
        """The parts of the windows in which one end of the link is present when it has to be."""
        nodes = windows.head if at_head else windows.tail
        lag = windows.delays() if at_head and not throughout else np.zeros(1, np.int64)
        # A leg that takes time may arrive at the open end of a stay.
        grace = (lag > 0).astype(np.int64)
        lag = lag % period if period else lag
        begin = self.next_stays(nodes, moved(windows.first, lag - grace))
        sizes = self._search(self.first, nodes, moved(windows.last, lag) + 1) - begin
        if (count := int(sizes.sum())) > len(windows) + MOST_PIECES:
            raise LimitError(
                f"the stays of the nodes would cut {len(windows):,} windows into {count:,}, and "
                f"the limit is {MOST_PIECES:,} more; shorten the time covered, or join stays"
            )
        row, stay = np.repeat(np.arange(len(windows)), sizes), ranges(begin, sizes)
        lag, grace = (np.broadcast_to(each, len(windows))[row] for each in (lag, grace))
        last = self.last[stay]
        if throughout:
            last = last_whole_departures(last, windows.delays()[row])
        first = np.maximum(windows.first[row], moved(self.first[stay], -lag))
        last = np.minimum(windows.last[row], moved(last, (last & grace) - lag))
        return windows.over(Intervals(row, first, last).take(first <= last))

    def _search(self, values: Ticks, nodes: Indexes, times: Ticks) -> Order:
        found = np.empty(len(nodes), np.int64)
        search_groups(values, group_bounds(self.node, self.node_count), nodes, times, found)
        return found
