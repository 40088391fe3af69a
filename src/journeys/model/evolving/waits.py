"""The least waits of nodes: as users give them, and in half ticks."""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from journeys.base.columns import Indexes, is_single
from journeys.base.errors import InputError
from journeys.base.text import show_label
from journeys.model.evolving.contacts import Contacts
from journeys.times.reading import read_times, span_of
from journeys.times.tick_clock import DATED_DIGITS
from journeys.times.ticks import ENDLESS, Span

MinWait = Span | Mapping[Hashable, Span] | None


def with_waits(contacts: Contacts, given: MinWait) -> Contacts:
    """The rows with these waits in place of any others, on a clock with room for them."""
    if given is None:
        return replace(contacts, waits=None)
    labels, time_type = contacts.labels, contacts.clock.time_type
    nodes: Indexes | slice
    if is_single(given):
        nodes, spans = slice(None), [span_of(given, "min_wait")]
    elif hasattr(given, "items"):
        named = dict(given.items())
        nodes = labels.indexes(list(named), "min_wait")
        texts = {one: span_of(one, "min_wait") for one in named.values() if isinstance(one, str)}
        spans = [texts[one] if isinstance(one, str) else one for one in named.values()]
    else:
        raise InputError("min_wait must be one span, or a mapping from nodes to spans")
    # No wait is no wait in any unit.
    zero = np.timedelta64(0, "s") if time_type.dated else 0
    spans = [zero if isinstance(one, int | float) and one == 0 else one for one in spans]
    try:
        column = read_times(spans, "min_wait", time_type.unit)
        column.require_filled()
        column.refuse_negative()
        time_type.require_spans(column)
    except InputError as error:
        if isinstance(nodes, slice) or error.row is None:
            raise InputError(error.cause) from None
        raise InputError(
            f"at {show_label(labels.nodes[nodes[error.row]])}, {error.cause}"
        ) from None

    longest = max(column.bounds(), default=Fraction())
    positive = column.gather(lambda piece: piece.values > 0).astype(np.bool_)
    contacts = contacts.with_slack(
        longest * (len(labels) + 4 if contacts.clock.period else 2 + _endless_legs(contacts)),
        lambda clock: not clock.dated or column.survives(clock.digits, DATED_DIGITS),
    )
    clock = contacts.clock
    ticks = column.halves(
        column.gather(lambda piece: piece.exact_ticks(clock.digits, clock.parts)).astype(np.int64)
    )
    if (positive & (ticks == 0)).any():
        raise InputError("min_wait is positive but would round to zero; give a finer resolution=")
    waits = np.zeros(len(labels), np.int64)
    waits[nodes] = ticks
    return replace(contacts, waits=waits if waits.any() else None)


def _endless_legs(contacts: Contacts) -> int:
    """How many legs a journey can take outside the time of the finite edges."""
    if contacts.end is None:
        return 0
    endless = np.count_nonzero((contacts.start <= -ENDLESS) | (contacts.end >= ENDLESS))
    return min(int(endless), len(contacts.labels))


def min_wait_of(contacts: Contacts) -> Any:
    """See `EvolvingGraph.min_wait`."""
    waits = contacts.waits
    if waits is None:
        return None
    spans = {
        one: np.inf if one >= ENDLESS else contacts.clock.span(one)
        for one in np.unique(waits).tolist()
    }
    if len(spans) == 1:
        return spans[int(waits[0])]
    return {
        node: spans[wait]
        for node, wait in zip(contacts.labels.nodes, waits.tolist(), strict=True)
        if wait
    }
