"""Contacts whose rate or delay changes while they last, cut into pieces in which nothing does."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.ordering import as_integers, group_openings, sort_order
from journeys.times.text.numbers import to_floats


class Steps(NamedTuple):
    """Values that each hold from a time on. A contact's are in order, and cover its start."""

    contact: Array
    since: Array
    value: Array


class Pieces(NamedTuple):
    """The contact that each piece is of, and its start, its end and its values by name."""

    contact: Array
    start: Array
    end: Array
    values: dict[str, Array]


def amounts(column: pa.ChunkedArray, role: str) -> Array:
    """Text as numbers, of which only times may be negative."""
    cells.require_filled(column, role)
    numbers = to_floats(column, role)
    if role not in ("start", "end", "time"):
        cells.refuse(pc.less(numbers, 0), column, role, "is negative")
    return np.asarray(numbers)


def cut(start: Array, end: Array, steps: Mapping[str, Steps]) -> Pieces:
    """At least one piece of each contact, in their order."""
    contact = np.concatenate([one.contact for one in steps.values()])
    since = np.maximum(np.concatenate([one.since for one in steps.values()]), start[contact])
    value = np.concatenate([one.value for one in steps.values()])
    kind = np.repeat(np.arange(len(steps)), [len(one.contact) for one in steps.values()])
    order = sort_order(contact, as_integers(since))
    order = order[((since < end[contact]) | (since == start[contact]))[order]]
    # Of the steps at one moment, the last has seen all the others.
    settled = np.roll(group_openings(contact[order], since[order]), -1)
    values = {}
    for code, name in enumerate(steps):
        in_force = np.maximum.accumulate(np.where(kind[order] == code, np.arange(len(order)), 0))
        values[name] = value[order[in_force[settled]]]
    changes = group_openings(contact[order[settled]], *values.values())
    contact, since = contact[order[settled][changes]], since[order[settled][changes]]
    is_last = np.roll(group_openings(contact), -1)
    until = np.where(is_last, end[contact], np.roll(since, -1))
    return Pieces(contact, since, until, {name: one[changes] for name, one in values.items()})
