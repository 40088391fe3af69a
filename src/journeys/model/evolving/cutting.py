"""The rows of a graph, cut to a stretch of time."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from journeys.base.errors import InputError, LimitError
from journeys.base.ordering import Order, ranges
from journeys.base.text import show_time
from journeys.model.evolving.contacts import Contacts, Presence
from journeys.model.index.intervals import folded, last_moments
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, INSTANT, Ticks, Time
from journeys.times.time_range import TimeRange

MOST_ROWS = 50_000_000
"""That unrolling a periodic graph may make."""


def cut_contacts(contacts: Contacts, closed: str, start: Time | None, end: Time | None) -> Contacts:
    """See `EvolvingGraph.between`."""
    if contacts.clock.period:
        if start is None and not contacts.clock.dated:
            start = 0
        contacts = _unrolled(contacts, closed, start, end)
    low, high = _positions(contacts.clock, start, end)
    if closed == "left" and abs(high) < ENDLESS and not contacts.clock.is_just_before(high):
        high -= 1
    last = last_moments(contacts.start, contacts.end, closed)
    is_inside = np.maximum(contacts.start, low) <= np.minimum(last, high)
    return _clipped(contacts.take(np.flatnonzero(is_inside)), start, end)


def _positions(clock: TickClock, start: Time | None, end: Time | None) -> tuple[int, int]:
    """The bounds in half ticks: odd between two ticks, and endless if out of the clock's range."""

    def position(time: Time, name: str) -> int:
        if not clock.dated:
            return clock.cutoff(time, name, up=name == "start")
        return (clock.cutoff(time, name, up=False) + clock.cutoff(time, name, up=True)) // 2

    low = -ENDLESS if start is None else position(start, "start")
    high = ENDLESS if end is None else position(end, "end")
    if high < low:
        raise InputError(f"end={show_time(end)} is before start={show_time(start)}")
    if low == ENDLESS and not _is_finite(clock, start, "start"):
        raise InputError("start must be finite or -inf")
    if high == -ENDLESS and not _is_finite(clock, end, "end"):
        raise InputError("end must be finite or inf")
    return low, high


def _clipped(contacts: Contacts, start: Time | None, end: Time | None) -> Contacts:
    """Rows that all reach into the stretch, with nothing left outside it."""
    if contacts.end is None:
        return contacts
    low, high = _positions(contacts.clock, start, end)
    # Only a bound that becomes the edge of a row has to be held by the clock.
    cuts_start = _is_finite(contacts.clock, start, "start") and (contacts.start <= low).any()
    cuts_end = _is_finite(contacts.clock, end, "end") and (contacts.end >= high).any()
    if not (cuts_start or cuts_end):
        return contacts
    edges = [time for time, cuts in ((start, cuts_start), (end, cuts_end)) if cuts]
    contacts = _holding(contacts, edges)
    assert contacts.end is not None
    low, high = _positions(contacts.clock, start, end)
    return replace(
        contacts,
        start=np.maximum(contacts.start, low) if cuts_start else contacts.start,
        end=np.minimum(contacts.end, high) if cuts_end else contacts.end,
    )


def _is_finite(clock: TickClock, time: Time | None, name: str) -> bool:
    return time is not None and bool(clock.read(time, name).bounds())


def _holding(contacts: Contacts, edges: list[Time]) -> Contacts:
    try:
        return contacts.reclocked(edges, "start or end")
    except InputError as error:  # Its row would be a place in `edges`.
        raise InputError(error.cause) from None


def _unrolled(contacts: Contacts, closed: str, start: Time | None, end: Time | None) -> Contacts:
    """The copies of periodic rows that touch the stretch, on a clock that does not repeat."""
    old = contacts.clock
    for time, name in ((start, "start"), (end, "end")):
        if not _is_finite(old, time, name):
            raise InputError(f"a periodic graph goes on for ever, so between needs a finite {name}")
    contacts = _holding(_one_period(contacts, closed, start, end), [start, end])
    period, lost = divmod(old.period // 2 * 10**contacts.clock.digits, 10**old.digits)
    if lost:
        raise InputError("start and end reach too far for the period to be held exactly")
    period *= 2
    low, high = _positions(contacts.clock, start, end)
    row, first, last = _copies(contacts.start, contacts.end, closed, period, low, high)
    presence = contacts.presence
    if presence is not None:
        # A node must be known to be there when the last leg arrives. One more period leaves each
        # node that has a schedule with a row of it, without which it would always be present.
        beyond = high + int(contacts.delay.max()) + period
        stay, arrives, leaves = _copies(presence.start, presence.end, closed, period, low, beyond)
        presence = Presence(presence.node[stay], arrives, leaves)
    chosen = contacts.take(row)
    return replace(chosen, start=first, end=None if chosen.end is None else last, presence=presence)


def _one_period(contacts: Contacts, closed: str, start: Time, end: Time) -> Contacts:
    """One copy of each row, near `start`. Their clock says only what the ticks mean."""
    clock = contacts.clock
    tick = Fraction(1, clock.scale)
    period, longest = clock.period // 2 * tick, int(contacts.delay.max()) // 2 * tick
    low, high = min(clock.read(start, "start").bounds()), max(clock.read(end, "end").bounds())
    waits = np.zeros(1, np.int64) if contacts.waits is None else contacts.waits
    slack = longest + 2 * (int(waits[waits < ENDLESS].max(initial=0)) // 2) * tick
    time_range = TimeRange(low - 2 * period, max(low, high) + longest + 2 * period, slack)
    origin = low // period * (clock.period // 2)
    first, last = _first_copies(contacts.start, contacts.end, closed, clock.period)
    presence = contacts.presence
    if presence is not None:
        stays = _first_copies(presence.start, presence.end, closed, clock.period)
        presence = Presence(presence.node, *stays)
    return replace(
        contacts,
        clock=replace(clock, time_range=time_range, period=0, origin=origin),
        start=first,
        end=None if contacts.end is None else last,
        presence=presence,
    )


def _first_copies(start: Ticks, end: Ticks | None, closed: str, period: int) -> tuple[Ticks, Ticks]:
    """The starts and ends of rows, moved to close in the first period. Some become endless."""
    first, _ = folded(start, last_moments(start, end, closed), period)
    if end is None:
        return first, np.full(len(first), INSTANT)
    ends = np.where(end == INSTANT, INSTANT, end - start + first)
    return first, np.where(first <= -ENDLESS, ENDLESS, ends)


def _copies(
    start: Ticks, end: Ticks | None, closed: str, period: int, low: int, high: int
) -> tuple[Order, Ticks, Ticks]:
    """The row, the start and the end of each copy that touches [low, high]."""
    endless = start <= -ENDLESS
    last = last_moments(start, end, closed)
    first_turn = np.where(endless, 0, -((last - low) // period))
    last_turn = np.where(endless, 0, (high - start) // period)
    counts = np.maximum(last_turn - first_turn + 1, 0)
    total = counts.sum(dtype=np.float64)
    if total > MOST_ROWS:
        raise LimitError(
            f"unrolling the graph from start to end would make {total:,.0f} rows, and the limit is "
            f"{MOST_ROWS:,}; choose a shorter time"
        )
    row, shift = np.repeat(np.arange(len(counts)), counts), ranges(first_turn, counts) * period
    if end is None:
        return row, start[row] + shift, np.full(len(row), INSTANT)
    return row, start[row] + shift, np.where(end[row] == INSTANT, INSTANT, end[row] + shift)
