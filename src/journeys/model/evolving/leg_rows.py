"""Which row of a graph a leg used.

Kernels see only windows, which are joined and pruned. So a leg is looked up afterwards, by its
link, its delay and its departure, and a call that does not ask pays nothing.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from journeys._core.index.leg_rows import carry_longest, last_begun
from journeys.base.columns import Indexes
from journeys.base.once import BuildsOnce
from journeys.base.ordering import Order, group_bounds, group_openings, sort_order
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.crossing import one_way, presence_of
from journeys.model.evolving.rules import Rules
from journeys.model.index.intervals import Intervals, folded, last_whole_departures, repeated
from journeys.times.ticks import INSTANT, Ticks


class _Index(NamedTuple):
    """Sorted by tail, head, key and first. `last` and `row` are of the longest row so far."""

    tail_begin: Order
    head: Indexes
    key: Ticks
    """The delay, which is even, or twice the group; plus 1 for an instant."""
    first: Ticks
    last: Ticks
    row: Order


def legs_of(
    nodes: list[int], times: Sequence[tuple[int, int]]
) -> tuple[Indexes, Indexes, Ticks, Ticks]:
    """The tails, heads, departures and arrivals of one journey."""
    path = np.array(nodes, np.int32)
    departure, arrival = np.array(times, np.int64).reshape(-1, 2).T
    return path[:-1], path[1:], departure, arrival


class LegRows(BuildsOnce):
    """Journeys keep one, so it holds the rows alone and none of the graph's other indexes."""

    def __init__(self, contacts: Contacts, rules: Rules, groups: Order | None = None) -> None:
        """With a group for each row, a leg is looked up by its group in place of its delay."""
        super().__init__()
        self._groups = groups
        self._contacts = contacts
        self._rules = rules

    def find(
        self,
        tail: Indexes,
        head: Indexes,
        departure: Ticks,
        arrival: Ticks,
        groups: Order | None = None,
    ) -> Order:
        """For each leg, a row with its delay that is in force when it leaves.

        Of several, it is the interval that lasts longest, unless only an instant serves the whole
        leg.
        """
        index = self.once("index", self._build)
        period, delay = self._contacts.clock.period, arrival - departure
        time = departure % period if period else np.ascontiguousarray(departure)
        if not self._rules.directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        ends = np.ascontiguousarray(tail, np.int32), np.ascontiguousarray(head, np.int32)

        def longest(key: Ticks) -> tuple[Order, Ticks]:
            place = np.empty(len(time), np.int64)
            last_begun(
                index.tail_begin, index.head, index.key, index.first, *ends, key, time, place
            )
            last = index.last[place]
            return np.where((place >= 0) & (last >= time), index.row[place], -1), last

        key = delay if groups is None else 2 * groups.astype(np.int64)
        instant, _ = longest(key + 1)
        if self._contacts.end is None:
            return instant
        interval, last = longest(key)
        serves = interval >= 0
        if self._rules.crossing == "whole":
            serves &= time <= last_whole_departures(last, delay)
        return np.where(serves | (instant < 0), interval, instant)

    def of_path(
        self,
        nodes: list[int],
        times: Sequence[tuple[int, int]],
        groups: Sequence[int] | None = None,
    ) -> tuple[int, ...]:
        """`find` for the legs of one journey."""
        if not times:
            return ()
        among = None if groups is None else np.array(groups)
        return tuple(self.find(*legs_of(nodes, times), among).tolist())

    def _build(self) -> _Index:
        contacts, period = self._contacts, self._contacts.clock.period
        rows = one_way(presence_of(contacts, self._rules), self._rules)
        key = rows.delays() if self._groups is None else 2 * self._groups
        key = key + (True if contacts.end is None else contacts.end == INSTANT)
        tail, head = rows.tail, rows.head
        if period:
            # Folded rows close in the first period, so two turns cover all of it.
            spans = repeated(*folded(rows.first, rows.last, period), period, range(2))
            tail, head, key = tail[spans.row], head[spans.row], key[spans.row]
        else:
            spans = Intervals(np.arange(len(rows)), rows.first, rows.last)
        order = sort_order(tail, head, key, spans.first)
        row, first, last = spans.take(order)
        tail, head, key = tail[order], head[order], key[order]
        carry_longest(group_openings(tail, head, key).view(np.uint8), last, row)
        return _Index(group_bounds(tail, len(contacts.labels)), head, key, first, last, row)
