"""Messages and alternatives over whole-number times, by trying every moment and every path."""

import math
from typing import NamedTuple

from hypothesis import strategies as st

import journeys as jn

HORIZON = 60


class Contact(NamedTuple):
    source: int
    target: int
    start: int
    end: int
    delay: int
    rate: float
    rows: tuple = ()


class Plan(NamedTuple):
    rows: list
    directed: bool
    crossing: str
    closed: str
    stays: list
    period: int | None = None

    def graph(self):
        rates = [None if row.rate == math.inf else row.rate for row in self.rows]
        return jn.EvolvingGraph.from_contacts(
            [row[:5] for row in self.rows],
            directed=self.directed,
            crossing=self.crossing,
            closed=self.closed,
            node_presence=self.stays or None,
            period=self.period,
            nodes=range(5),
            attributes={"rate": rates},
        )

    def contacts(self):
        """Each way of each set of rows that touch, with one link, rate and delay."""
        groups = []
        for number, row in enumerate(self.rows):
            touching = [
                group for group in groups if any(self._touch(row, self.rows[k]) for k in group)
            ]
            groups = [group for group in groups if group not in touching]
            groups.append(sorted([number, *(k for group in touching for k in group)]))
        found = [self.rows[group[0]]._replace(rows=tuple(group)) for group in groups]
        back = [one._replace(source=one.target, target=one.source) for one in found]
        return [one for one in found + back * (not self.directed) if one.source != one.target]

    def _touch(self, one, other):
        link = tuple if self.directed else sorted
        if (link(one[:2]), one[4:6]) != (link(other[:2]), other[4:6]):
            return False
        shifts = range(-3 * self.period, 4 * self.period, self.period) if self.period else [0]
        return any(one.start <= other.end + s and other.start + s <= one.end for s in shifts)

    def _holds(self, spans, time):
        for start, end in spans:
            moment = start + (time - start) % self.period if self.period else time
            if start <= moment < end or (self.closed == "both" and moment == end):
                return True
        return False

    def allows(self, contact, leaves, sending):
        spans = [self.rows[k][2:4] for k in contact.rows]
        sender, receiver = (
            [stay[1:] for stay in self.stays if stay[0] == node] or [(-999, 999)]
            for node in contact[:2]
        )

        def throughout(spans, begin, length):
            return all(self._holds(spans, begin + half / 2) for half in range(2 * length or 1))

        if self.crossing == "whole":
            length = sending + contact.delay
            return all(throughout(each, leaves, length) for each in (spans, sender, receiver))
        received = throughout(receiver, leaves + contact.delay, sending)
        if contact.delay and not sending:
            received = received or self._holds(receiver, leaves + contact.delay - 0.5)
            received = received and (
                self.closed == "left" or self._holds(receiver, leaves + contact.delay)
            )
        return (
            throughout(spans, leaves, sending) and throughout(sender, leaves, sending) and received
        )

    def leg(self, contact, ready, size=0, taken=()):
        """The earliest departure and arrival that no booking in `taken` is in the way of."""
        if size and not contact.rate:
            return None
        sending = size and int(size / contact.rate)
        for leaves in range(ready, max(ready, 0) + HORIZON):
            is_free = not sending or all(end <= leaves or leaves + sending <= t for t, end in taken)
            if is_free and self.allows(contact, leaves, sending):
                return leaves, leaves + sending + contact.delay
        return None

    def journeys(self, source, target, start, size=0, booked=None):
        """(arrival, hops, nodes, contacts) of every journey that visits no node twice."""
        contacts = self.contacts()

        def onward(nodes, used, time):
            if nodes[-1] == target:
                yield time, len(used), nodes, used
                return
            for contact in contacts:
                if contact.source == nodes[-1] and contact.target not in nodes:
                    leg = self.leg(contact, time, size, (booked or {}).get(contact, ()))
                    if leg:
                        yield from onward((*nodes, contact.target), (*used, contact), leg[1])

        return sorted(onward((source,), (), start))

    def contact_of(self, leg, row):
        [found] = [one for one in self.contacts() if row in one.rows and one[:2] == leg[:2]]
        return found


NODES = st.integers(0, 4)
SIZES = st.sampled_from([0, 6, 6, 12, 18])


@st.composite
def plans(draw, periodic=False):
    def row(source, target, start, length, delay, rate):
        return Contact(source, target, start, start + length, delay, rate)

    rates = st.sampled_from([2, 3, 3, 3, 6, math.inf, 0])
    rows = st.builds(
        row, NODES, NODES, st.integers(0, 20), st.integers(1, 14), st.integers(0, 2), rates
    )
    stays = st.builds(
        lambda node, t, length: (node, t, t + length), NODES, st.integers(0, 20), st.integers(1, 12)
    )
    return Plan(
        draw(st.lists(rows, min_size=4, max_size=18)),
        draw(st.booleans()),
        draw(st.sampled_from(["departure", "whole"])),
        draw(st.sampled_from(["left", "both"])),
        draw(st.just([]) | st.lists(stays, max_size=3)),
        draw(st.sampled_from([None, None, 17])) if periodic else None,
    )
