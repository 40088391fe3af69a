"""Finds the connections that the rounding of times may have made or broken."""

import math

import numpy as np

from journeys.base.columns import Array, Indexes
from journeys.base.errors import warn
from journeys.base.text import show_label
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.rules import Rules
from journeys.times.ticks import ENDLESS, Ticks
from journeys.times.timing import Rounding

# Times of different nodes land far apart, so one sort finds the neighbours within each node.
_SPREADER = np.uint64(0x9E3779B97F4A7C15).astype(np.int64)


def warn_of_close_calls(contacts: Contacts, rules: Rules, rounding: Rounding) -> None:
    """Say so if some arrival is within rounding of the last chance to go on."""
    node = _closest_call(contacts, rules, rounding)
    if node is None and rounding.denominator:
        node = _adding_up(contacts, rules, rounding)
    if node is None:
        return
    step = "" if rounding.denominator is None else f"1/{rounding.denominator}"
    warn(
        "the times are rounded, and the rounding could decide a "
        f"connection at {show_label(contacts.labels.nodes[node])}; give the step that they are "
        f"multiples of, as resolution={step}"
    )


def _closest_call(contacts: Contacts, rules: Rules, rounding: Rounding) -> int | None:
    """A node at which a leg that leaves at an edge of its row arrives at about another edge."""
    delay = np.broadcast_to(contacts.delay, len(contacts.start))
    rounded = np.broadcast_to(rounding.delays, len(delay))
    edges = [contacts.start] if contacts.end is None else [contacts.start, contacts.end]
    closing = [edges[-1]]
    if contacts.end is not None:
        closing = [np.where(contacts.end <= -ENDLESS, contacts.start, contacts.end)]
        if rules.crossing == "whole":
            closing.append(np.where(np.abs(contacts.end) < ENDLESS, contacts.end - delay, ENDLESS))
    ways = [(contacts.source, contacts.target)]
    ways += [] if rules.directed else [(contacts.target, contacts.source)]
    chances = [(tail, time) for tail, _ in ways for time in closing]
    if contacts.end is not None and rules.crossing == "whole":  # The leg must fit its own row.
        chances.append((contacts.target, contacts.end))
    if contacts.presence is not None:
        node, *stay = contacts.presence
        chances += [(node, time) for time in stay]
    known = np.sort(np.concatenate([_keys(contacts, *chance)[0] for chance in chances]))
    # Rounding keeps the order of times, so a leg that takes none decides nothing.
    arrival = np.where((delay > 0) & (contacts.start > -ENDLESS), contacts.start + delay, ENDLESS)
    margin = _margin(contacts) + 2 * int(rounding.error * contacts.clock.scale)
    for _, head in ways:
        keys, rows = _keys(contacts, head, arrival)
        order = np.argsort(keys)
        keys, rows = keys[order], rows[order]
        near = known.searchsorted(keys + margin, "right") - known.searchsorted(keys - margin)
        equal = known.searchsorted(keys, "right") - known.searchsorted(keys)
        close = near > np.where(rounded[rows], 0, equal)
        if close.any():
            return int(head[rows[close].min()])
    return None


def _keys(contacts: Contacts, nodes: Indexes, times: Ticks) -> tuple[Ticks, Array]:
    """A key for each finite time at its node, and the rows of those."""
    rows = np.flatnonzero((times > -ENDLESS) & (times < ENDLESS))
    period = contacts.clock.period
    moments = times[rows] % period if period else times[rows]
    return moments + nodes[rows] * _SPREADER, rows


def _margin(contacts: Contacts) -> int:
    """In half ticks, how far rounding can have moved a sum of two times from a third."""
    clock = contacts.clock
    size = float(max(-clock.time_range.low, clock.time_range.high))
    return 2 * (2 + int(2 * math.ulp(size) * clock.scale))


def _adding_up(contacts: Contacts, rules: Rules, rounding: Rounding) -> int | None:
    """A node after which the errors of two delays add up, since a journey need not wait there."""
    if contacts.end is None:
        return None
    rounded = np.broadcast_to(rounding.delays, len(contacts.start))
    onward = rounded & (contacts.end > contacts.start)
    entered: Array
    entered, left = contacts.target[rounded], contacts.source[onward]
    if not rules.directed:
        ends = np.bincount(np.append(contacts.source[rounded], entered), minlength=1)
        entered, left = np.flatnonzero(ends > 1), np.append(left, contacts.target[onward])
    return next(iter(np.intersect1d(entered, left).tolist()), None)
