"""Which range gives each contact its delay."""

from typing import NamedTuple

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import group_openings, sort_order


class Spells(NamedTuple):
    """Contacts or ranges, one a row."""

    source: Array
    target: Array
    start: Array
    end: Array

    def where(self, mask: Array) -> "Spells":
        """The rows under a mask."""
        return Spells(*(column[mask] for column in self))


def ranks(*columns: Array) -> Array:
    """For each row, its place among the distinct rows in order."""
    order = sort_order(*map(_as_integers, columns))
    places = np.empty(len(order), np.int64)
    places[order] = np.cumsum(group_openings(*(column[order] for column in columns))) - 1
    return places


def _as_integers(column: Array) -> Array:
    """Integers in the same order. A float's bits are, once those of negatives are turned over."""
    if column.dtype.kind != "f":
        return column
    bits = np.add(column, 0.0, dtype=np.float64).view(np.int64)  # Adding makes -0.0 into 0.0.
    return np.where(bits < 0, ~bits + np.iinfo(np.int64).min, bits)


def find_ranges(contacts: Spells, ranges: Spells, *, symmetric: bool) -> Array:
    """For each contact, its pair's first range that has not ended when it starts, or else -1.

    If `symmetric`, a range from A to B with A < B also serves B to A, unless one of that pair's
    own is in force or comes no later.
    """
    if not symmetric or not len(ranges.start):
        return _first_not_ended(contacts, ranges)
    borrows = contacts.source > contacts.target
    turned = contacts._replace(source=contacts.target, target=contacts.source).where(borrows)
    found = _first_not_ended(Spells(*map(np.append, contacts, turned)), ranges)
    own, lent = found[: len(borrows)], np.full(len(borrows), -1)
    lent[borrows] = found[len(borrows) :]
    overrides = ranges.start[own] <= np.maximum(contacts.start, ranges.start[lent])
    return np.where((own >= 0) & (overrides | (lent < 0)), own, lent)


def _first_not_ended(contacts: Spells, ranges: Spells) -> Array:
    count = len(ranges.start)
    pair = ranks(
        np.append(ranges.source, contacts.source), np.append(ranges.target, contacts.target)
    )
    moment = ranks(pair, np.append(ranges.end, contacts.start))
    order = sort_order(pair[:count], _as_integers(ranges.start))
    # The latest end so far rises along the sorted ranges, from one pair to the next too.
    latest = np.maximum.accumulate(moment[order])
    ended = np.cumsum(np.bincount(latest, minlength=len(moment)))
    found = np.append(order, -1)[ended[moment[count:]]]
    return np.where((found >= 0) & (pair[found] == pair[count:]), found, -1)
