"""From a graph to the spells in which its links are present, or the reason for refusing it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from journeys.base.errors import InputError
from journeys.base.text import count_of, show_label, show_time
from journeys.model.evolving.crossing import one_way, presence_of
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import ends_at
from journeys.model.index.windows import Windows
from journeys.times.ticks import INSTANT


class Spell(NamedTuple):
    """A link appears at `start` and disappears at `end`, in every period unless it is endless."""

    one: int
    other: int
    start: int
    end: int


def require_supported(schedule: EvolvingSchedule) -> None:
    """Refuse the kinds of graph for which the protocol has no meaning."""
    rules, contacts = schedule.rules, schedule.contacts
    if rules.directed:
        raise InputError(
            "T-CLOCKS needs an undirected graph, since tables and acknowledgements travel back "
            "over the same links; build it with directed=False"
        )
    if not schedule.period:
        raise InputError(
            "T-CLOCKS needs a periodic graph, since nodes learn the future from one period of the "
            "past; build it with period="
        )
    if contacts.waits is not None:
        raise InputError("T-CLOCKS passes messages on at once, so it cannot honour min_wait")
    instants = contacts.source != contacts.target
    if contacts.end is not None:
        instants &= contacts.end == INSTANT
    if instants.any():
        raise InputError(
            "T-CLOCKS needs links that last while a message crosses, but this row is an instant; "
            "give it an end",
            int(instants.argmax()),
        )
    if rules.crossing != "whole":
        raise InputError(
            'T-CLOCKS needs crossing="whole", not crossing="departure": in its model a message is '
            "lost if the link disappears before it arrives"
        )
    if rules.volatile and schedule.stays is not None:
        raise InputError(
            "T-CLOCKS cannot run with volatile=True, since a node that disappears would lose its "
            "views and its table"
        )


def latency_of(schedule: EvolvingSchedule) -> int:
    """The one positive delay of all links, or 0 if there are no links."""
    rows = presence_of(schedule.contacts, schedule.rules)
    delays = np.unique(rows.delays()[rows.tail != rows.head])
    if len(delays) > 1:
        least, most = (show_time(schedule.clock.span(delay)) for delay in delays[[0, -1]])
        raise InputError(
            "T-CLOCKS needs equal delays, since nodes turn hops into time with one latency, but "
            f"they range from {least} to {most}"
        )
    if 0 in delays:
        raise InputError(
            "T-CLOCKS needs a positive delay, not zero, since nodes tell fresh news from its echo "
            "by the time that it took; build the graph with delay="
        )
    return int(delays.max(initial=0))


def spells_of(schedule: EvolvingSchedule) -> list[Spell]:
    """When each link and both its nodes are present, folded to end in the first period."""
    rows = one_way(presence_of(schedule.contacts, schedule.rules), schedule.rules)
    # Without a delay, a window is the whole time for which its link is present.
    rows = Windows(rows.tail, rows.head, rows.first, rows.last, np.zeros(1, np.int64))
    links = rows.take(rows.tail != rows.head).joined(schedule.period)
    if schedule.stays is not None:
        links = schedule.stays.cut(links, True)
    # A message may arrive at an open end, so open and closed ends come to the same.
    ends = ends_at(links.last)
    columns = np.column_stack([links.tail, links.head, links.first, ends])
    return [Spell(*row) for row in columns[links.first < ends].tolist()]


def require_connected(
    schedule: EvolvingSchedule, spells: list[Spell], latency: int, emitter: int
) -> None:
    """Refuse a graph in which the emitter would never hear of some node."""
    neighbours = defaultdict(set)
    for one, other, start, end in spells:
        if end - start >= latency:
            neighbours[one].add(other)
            neighbours[other].add(one)
    missing, frontier = set(range(len(schedule.labels))) - {emitter}, [emitter]
    while frontier:
        found = neighbours[frontier.pop()] & missing
        missing -= found
        frontier.extend(found)
    if missing:
        nodes = schedule.labels.nodes
        others = f" and {count_of(len(missing) - 1, 'other node')}" * (len(missing) > 1)
        raise InputError(
            f"T-CLOCKS needs a connected graph, but {show_label(nodes[min(missing)])}{others} "
            f"cannot be reached from {show_label(nodes[emitter])} over links that last a latency"
        )
