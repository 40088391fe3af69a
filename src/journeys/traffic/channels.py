"""The index of contacts that the kernels of this package read."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from journeys._core.traffic.gaps import GapIndex
from journeys.base.errors import InputError
from journeys.base.ordering import Order, group_bounds, group_openings, sort_order
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.evolving.joining import contact_windows, joined_contacts
from journeys.model.evolving.leg_rows import LegRows
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.evolving.sizing import row_groups, sized
from journeys.model.evolving.timetable import Part, Timetable
from journeys.model.index.intervals import folded, repeated
from journeys.model.index.windows import Windows
from journeys.model.interface import Graph
from journeys.model.journey import Journey


class Channels(NamedTuple):
    """The windows of each contact and direction, in the order of the index."""

    windows: Windows
    contact: Order
    gaps: GapIndex
    leg_rows: LegRows


def durable_schedule(graph: Graph, subject: str) -> EvolvingSchedule:
    """That of a graph in which nothing is lost by arriving early."""
    schedule = evolving_schedule(graph)
    if schedule.rules.volatile and schedule.stays is not None:
        raise InputError(
            f"{subject} takes each leg as early as it can, which may lose a message at a volatile "
            "node; build the graph without volatile="
        )
    return schedule


def channels_of(schedule: EvolvingSchedule) -> Channels:
    """Those of a graph, built once."""
    return schedule.network.once("channels", lambda: _build(schedule))


def timetable_gaps(schedule: EvolvingSchedule, timetable: Timetable) -> list[GapIndex]:
    """Those of its links and of its walks, built once. Contacts go by the rows of the whole."""

    def build(part: Part) -> GapIndex:
        return _build(EvolvingSchedule(part.contacts, schedule.rules), part.row).gaps

    return schedule.network.once("gaps", lambda: [build(timetable.links), build(timetable.walks)])


def _build(schedule: EvolvingSchedule, numbers: Order | None = None) -> Channels:
    windows, found, period = contact_windows(schedule), joined_contacts(schedule), schedule.period
    if period:
        windows = windows.over(
            repeated(*folded(windows.first, windows.last, period), period, range(2))
        )
    windows = windows.take(sort_order(windows.tail, windows.head, windows.first))
    assert windows.contact is not None
    begins = np.flatnonzero(group_openings(windows.tail, windows.head))
    waits = schedule.contacts.waits
    index = GapIndex(
        group_bounds(windows.tail[begins], len(schedule.labels)),
        windows.head[begins],
        np.append(begins, len(windows)),
        windows.first,
        windows.last,
        windows.delays(),
        found.rate[windows.contact],
        (windows.contact if numbers is None else numbers[windows.contact]).astype(np.int32),
        np.zeros(len(schedule.labels), np.int64) if waits is None else waits,
    )
    leg_rows = LegRows(schedule.contacts, schedule.rules, found.contact)
    return Channels(windows, windows.contact, index, leg_rows)


def rows_behind(graph: Graph, size: float) -> Callable[[Journey], list[int]]:
    """For a journey in `graph.for_message(size)`, the row of `graph` in which each leg began."""
    schedule = evolving_schedule(graph)
    contact = sized(schedule, size)[1]
    finder = LegRows(schedule.contacts, schedule.rules, row_groups(schedule))

    def rows(journey: Journey) -> list[int]:
        used = contact[list(journey.contacts)].tolist()
        leaves = (schedule.clock.cutoff(leg.departure, "start", up=False) for leg in journey.legs)
        nodes = list(map(schedule.labels.index, journey.nodes))
        found = finder.of_path(nodes, [(time, time) for time in leaves], used)
        # A departure that is only approached lies just past its row.
        return [row if row >= 0 else first for row, first in zip(found, used, strict=True)]

    return rows
