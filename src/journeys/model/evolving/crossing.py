"""From contacts to windows. Direction, crossing, closing and node schedules are settled here."""

from dataclasses import replace
from functools import partial

import numpy as np

from journeys.base.ordering import Order
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.rules import Rules
from journeys.model.index.intervals import (
    Intervals,
    joined,
    last_moments,
    last_whole_departures,
    runs_of,
)
from journeys.model.index.stays import Stays
from journeys.model.index.windows import Windows, concatenated
from journeys.times.ticks import INSTANT


def build_windows(contacts: Contacts, rules: Rules, stays: Stays | None) -> tuple[Windows, int]:
    """The windows of a graph, and the number of rows that are too short for their delay."""
    windows, too_short = crossed(presence_of(contacts, rules), contacts, rules, stays)
    return _for_timeline(windows, contacts.clock.period), too_short


def windows_by_row(contacts: Contacts, rules: Rules, stays: Stays | None) -> Windows:
    """The departures of `build_windows`, each with the row that it leaves in as its contact."""
    return crossed(presence_of(contacts, rules), contacts, rules, stays, by_row=True)[0]


def crossed(
    rows: Windows, contacts: Contacts, rules: Rules, stays: Stays | None, by_row: bool = False
) -> tuple[Windows, int]:
    """`build_windows` from the `presence_of` the contacts. `by_row` is as `windows_by_row`."""
    period, cross_whole = contacts.clock.period, _crossed_whole
    if by_row:
        cross_whole = partial(_leaving_each, rows.contact)
        rows = replace(rows, contact=np.arange(len(rows)))
    is_link = rows.tail != rows.head
    too_short = 0
    if contacts.end is None or rules.crossing == "departure":
        parts = [(_links(rows if is_link.all() else rows.take(is_link), rules, period), False)]
    else:
        is_instant = contacts.end == INSTANT
        intervals = rows.take(is_link & ~is_instant)
        whole, too_short = cross_whole(intervals, rules, period)
        parts = [(whole, True)]
        if is_instant.any():
            parts.append((_links(rows.take(is_link & is_instant), rules, period), False))
    finished = []
    for windows, throughout in parts:
        if not rules.directed:
            windows = _for_timeline(windows, period).mirrored()
        finished.append(windows if stays is None else stays.cut(windows, throughout))
    windows = finished[0] if len(finished) == 1 else concatenated(finished).joined(period)
    return windows.compacted(), too_short


def presence_of(contacts: Contacts, rules: Rules) -> Windows:
    """Each row with the first and the last moment at which it is present."""
    last = last_moments(contacts.start, contacts.end, rules.closed)
    return Windows(contacts.source, contacts.target, contacts.start, last, contacts.delay)


def one_way(rows: Windows, rules: Rules) -> Windows:
    """Rows in which an undirected link always leads from its lesser node."""
    if rules.directed:
        return rows
    return rows.between(np.minimum(rows.tail, rows.head), np.maximum(rows.tail, rows.head))


def _for_timeline(windows: Windows, period: int) -> Windows:
    """Intervals in order of time, so that a timeline needs no copy of them."""
    return windows if period or windows.are_instants else windows.in_order()


def _links(rows: Windows, rules: Rules, period: int) -> Windows:
    """When each link is present. Plain instants have nothing to join, and stay as they are."""
    return rows if rows.are_instants and not period else one_way(rows, rules).joined(period)


def _crossed_whole(rows: Windows, rules: Rules, period: int) -> tuple[Windows, int]:
    rows = one_way(rows, rules)
    runs, sizes = joined(rows.joining_keys(), rows.first, rows.last, period)
    last = last_whole_departures(runs.last, rows.delays()[runs.row])
    fits = runs.first <= last
    windows = rows.over(Intervals(runs.row, runs.first, last).take(fits))
    return (windows.joined(period) if period else windows), int(sizes[~fits].sum())


def _leaving_each(
    contact: Order | None, rows: Windows, rules: Rules, period: int
) -> tuple[Windows, int]:
    """`_crossed_whole` with the rows kept apart, though a leg may end in a later one.

    `contact` says for every row of the graph which others that may be, if not all of its link.
    """
    rows = one_way(rows, rules)
    keys = replace(rows, contact=None if contact is None else contact[rows.contact]).joining_keys()
    _, ends = runs_of(keys, rows.first, rows.last, period)
    last = np.minimum(rows.last, last_whole_departures(ends, rows.delays()))
    windows = replace(rows, last=last).take(rows.first <= last)
    return (windows.joined(period) if period else windows), 0
