"""Contacts as messages see them: rows that touch, with one link, rate and delay, are one."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from journeys._core.index.intervals import join_runs
from journeys.base.errors import InputError
from journeys.base.ordering import (
    Order,
    as_integers,
    group_openings,
    sort_order,
)
from journeys.model.evolving.crossing import crossed, one_way, presence_of
from journeys.model.evolving.rates import rates_of
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import runs_of
from journeys.model.index.windows import Windows
from journeys.times.keys import Floats
from journeys.times.ticks import Ticks


class JoinedContacts(NamedTuple):
    """A contact goes by the number of its first row. The arrays have a value for each row."""

    contact: Order
    rate: Floats
    """Bytes a unit of time."""
    last: Ticks
    """The last moment of the row's contact, unless the graph is periodic."""
    first: Ticks
    fault: InputError | None
    """Why the graph has no rates, which are then all infinite."""


def joined_contacts(schedule: EvolvingSchedule) -> JoinedContacts:
    """Those of a graph, worked out once."""
    return schedule.network.once("joined contacts", lambda: _join(schedule))


def rated_contacts(schedule: EvolvingSchedule) -> JoinedContacts:
    """`joined_contacts` of a graph that must have rates."""
    found = joined_contacts(schedule)
    if found.fault is not None:
        raise InputError(found.fault.cause, found.fault.row)
    return found


def contact_windows(
    schedule: EvolvingSchedule, *, both_ways: bool = True, by_row: bool = False
) -> Windows:
    """The windows, each with its contact or row. Unless `both_ways`, a link leads only one way."""
    contacts, rules, found = schedule.contacts, schedule.rules, joined_contacts(schedule)
    rows = replace(presence_of(contacts, rules), contact=found.contact)
    if not both_ways:
        rows, rules = one_way(rows, rules), replace(rules, directed=True)
    return crossed(rows, contacts, rules, schedule.stays, by_row)[0]


def _join(schedule: EvolvingSchedule) -> JoinedContacts:
    rows, fault = one_way(presence_of(schedule.contacts, schedule.rules), schedule.rules), None
    try:
        rate = rates_of(schedule.contacts.attributes, len(rows))
    except InputError as error:
        rate, fault = np.full(len(rows), np.inf), InputError(error.cause, error.row)
    keys = [*rows.joining_keys(), *([as_integers(rate)] if (rate != rate[:1]).any() else [])]
    if schedule.period:
        first, last = rows.first, rows.last
        run, _ = runs_of(keys, first, last, schedule.period)
        leader = np.full(len(rows), len(rows))
        np.minimum.at(leader, run, np.arange(len(rows)))
        return JoinedContacts(leader[run], rate, last, first, fault)
    order = sort_order(*keys, rows.first)
    first, last = rows.first[order], rows.last[order]
    opens = group_openings(*(key[order] for key in keys))
    join_runs(first, last, opens.view(np.uint8))
    begins, run = np.flatnonzero(opens), np.empty(len(rows), np.int64)
    run[order] = np.cumsum(opens) - 1
    leader = np.minimum.reduceat(order, begins) if len(rows) else order
    return JoinedContacts(leader[run], rate, last[begins][run], first[begins][run], fault)
