"""The rows of a timetable, by how one travels on them: rides, walks and other links."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from journeys._core.rides.rows import RideIndex
from journeys.base.columns import Indexes, Mask, first_true
from journeys.base.errors import InputError
from journeys.base.once import BuildsOnce, cached_property
from journeys.base.ordering import Order, group_openings
from journeys.base.text import show_label
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.crossing import build_windows
from journeys.model.evolving.leg_rows import LegRows, legs_of
from journeys.model.evolving.rules import Rules
from journeys.model.index.rides import Rides
from journeys.model.index.trip_nodes import TripNodes
from journeys.model.index.windows import Windows, concatenated
from journeys.model.journey import Journey
from journeys.times.ticks import INSTANT, Ticks

TIMETABLE = "trips, walks, board= or alight="
"""What a message calls the things that make a graph one."""


class Part(NamedTuple):
    """Some rows, as a plain graph has them."""

    row: Order
    contacts: Contacts
    leg_rows: LegRows


class Timetable(BuildsOnce):
    """Journeys keep one, so it holds no index but those that find their rows."""

    def __init__(self, contacts: Contacts, rules: Rules) -> None:
        super().__init__()
        assert contacts.service is not None
        self._contacts, self._service, self._rules = contacts, contacts.service, rules

    @cached_property
    def rides(self) -> Rides:
        """The rows that are on trips."""
        contacts, row = self._contacts, self._service.order
        trip = row if self._service.trip is None else self._service.trip[row]
        departure = contacts.start[row]
        return Rides(
            contacts.source[row],
            contacts.target[row],
            departure,
            departure + np.broadcast_to(contacts.delay, len(contacts.start))[row],
            self._flag("board")[row],
            self._flag("alight")[row],
            np.append(np.flatnonzero(group_openings(trip)), len(row)),
            row,
        )

    @cached_property
    def walks(self) -> Part:
        """Those that can be used."""
        return self._part(self._flag("walk"))

    @cached_property
    def links(self) -> Part:
        """The rows that are neither on a trip nor walks, and can be used."""
        others = ~self._flag("walk")
        others[self._service.order] = False
        return self._part(others)

    @property
    def departures(self) -> RideIndex:
        """Who leaves each node when."""
        return self.once("departures", lambda: self.rides.by_departure(len(self._contacts.labels)))

    def crossed(self) -> tuple[TripNodes, Windows, int]:
        """Its inner nodes, the windows of all its rows, and how many rows are too short."""
        (links, short_links), (walks, short_walks) = (
            build_windows(part.contacts, self._rules, None) for part in (self.links, self.walks)
        )
        waits = self._contacts.waits
        waits = np.zeros(len(self._contacts.labels), np.int64) if waits is None else waits
        windows = concatenated([self.rides.windows(), links, walks])
        return TripNodes(self.rides, links, walks, waits), windows, short_links + short_walks

    def find(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Order:
        """For each leg a walk if one serves, since that is never worse; or a ride; or a link."""
        legs = tail, head, departure, arrival
        rows = _rows_in(self.walks, *legs)
        rows = np.where(rows < 0, self.boarded_by(*legs), rows)
        return np.where(rows < 0, _rows_in(self.links, *legs), rows)

    def boarded_by(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Order:
        """For each leg the first row by which one can board a trip that makes it, or -1."""
        rows = np.empty(len(tail), np.int64)
        ends = np.ascontiguousarray(tail, np.int32), np.ascontiguousarray(head, np.int32)
        self.departures.find(*ends, departure.copy(), arrival.copy(), rows)
        return rows

    def are_walks(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Mask:
        """Which legs `find` takes for walks."""
        return _rows_in(self.walks, tail, head, departure, arrival) >= 0

    def of_path(self, nodes: list[int], times: Sequence[tuple[int, int]]) -> tuple[int, ...]:
        """`find` for the legs of one journey."""
        return tuple(self.find(*legs_of(nodes, times)).tolist())

    def walks_in(self, nodes: list[int], times: Sequence[tuple[int, int]]) -> int:
        """How many legs of one journey are walks."""
        return int(self.are_walks(*legs_of(nodes, times)).sum())

    def time_within(self, first: int, last: int) -> int:
        """A time of some ride among the ticks that one float stands for, or else the last."""
        if first >= last:
            return last
        times = self.once("times", lambda: np.union1d(self.rides.departure, self.rides.arrival))
        return int(times[times.searchsorted(first) :][:1].min(initial=last))

    def with_rows(self, journey: Journey, rows: list[int]) -> Journey:
        """A new journey, told which rows it used, since others may serve the same legs."""
        walks = self._service.flags["walk"][rows].sum() if "walk" in self._service.flags else 0
        vars(journey).update(contacts=tuple(rows), _walks=int(walks))
        return journey

    def _flag(self, role: str) -> Mask:
        return self._service.flag(role, len(self._contacts.start))

    def _part(self, chosen: Mask) -> Part:
        row = np.flatnonzero(chosen & self._flag("board") & self._flag("alight"))
        contacts = replace(self._contacts, service=None).take(row)
        return Part(row, contacts, LegRows(contacts, self._rules))


def _rows_in(part: Part, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Order:
    if not len(part.row):
        return np.full(len(tail), -1)
    found = part.leg_rows.find(tail, head, departure, arrival)
    return np.where(found < 0, -1, part.row[found])


def require_sound_timetable(contacts: Contacts, rules: Rules) -> None:
    """Refuse trips whose rows do not join up, and the options that a timetable cannot honour."""
    service = contacts.service
    if service is None or service.is_idle:
        return
    only_walks = replace(service, flags=service.flags | {"walk": np.zeros(0, np.bool_)}).is_idle
    for clashes, option, remedy in (
        (contacts.clock.period, "period=", "give the rows of each day that is wanted"),
        (contacts.presence is not None, "node_presence=", "leave out the rows of absent nodes"),
        (not (rules.directed or only_walks), "directed=False", "give each direction its own rows"),
    ):
        if clashes:
            raise InputError(f"{option} cannot be combined with {TIMETABLE}; {remedy}")
    rides, names = Timetable(contacts, rules).rides, contacts.labels.nodes
    row = rides.row

    def fault(place: int, cause: str) -> InputError:
        return InputError(f"the trip {service.name_of(row[place])!r} {cause}", int(row[place]))

    if contacts.end is not None and (place := first_true(contacts.end[row] != INSTANT)) is not None:
        raise fault(place, "has a row with an end, but the rows of a trip are instants")
    if (place := first_true(service.flag("walk", len(contacts.start))[row])) is not None:
        raise fault(place, "has a row that is a walk")
    follows = np.ones(len(row), np.bool_)
    follows[rides.trip_begin[:-1]] = False
    if (place := first_true(follows & (rides.tail != np.roll(rides.head, 1)))) is not None:
        left, reached = (show_label(names[k]) for k in (rides.tail[place], rides.head[place - 1]))
        raise fault(place, f"does not join up: it leaves {left}, but last arrived at {reached}")
    if (place := first_true(follows & (rides.departure < np.roll(rides.arrival, 1)))) is not None:
        leaves, arrives = map(
            contacts.clock.show, (rides.departure[place], rides.arrival[place - 1])
        )
        stop = show_label(names[rides.tail[place]])
        raise fault(
            place, f"does not join up: it leaves {stop} at {leaves}, but arrives at {arrives}"
        )
