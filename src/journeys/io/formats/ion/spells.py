"""Which contacts and ranges ION takes, and which range gives each contact its delay."""

from typing import NamedTuple

import numpy as np

from journeys._core.index.intervals import first_come
from journeys.base.columns import Array, Mask
from journeys.base.ordering import group_openings, sort_order


class Spells(NamedTuple):
    """Contacts or ranges, one a row."""

    source: Array
    target: Array
    start: Array
    end: Array

    def where(self, mask: Array) -> "Spells":
        """The rows under a mask, or at some positions."""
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


def are_taken(spells: Spells, *, may_touch: bool) -> Mask:
    """Which rows overlap no earlier one of their pair that was itself taken."""
    order = sort_order(spells.source, spells.target, _as_integers(spells.start))
    source, target, start, end = spells.where(order)
    clashes = np.less if may_touch else np.less_equal
    taken = np.ones(len(order), np.bool_)
    if (clashes(start[1:], end[:-1]) & ~group_openings(source, target)[1:]).any():
        # Where a start equals an end, the third key says which comes first.
        ties = np.repeat(np.array([may_touch, not may_touch], np.int8), len(order))
        pair = np.tile(ranks(spells.source, spells.target), 2)
        first, last = ranks(pair, np.append(spells.start, spells.end), ties).reshape(2, -1)
        first_come(first, last, taken.view(np.uint8))
    return taken


def last_ranges(contacts: Spells, ranges: Spells) -> Array:
    """For each contact, the last range of its pair, whatever its times; or else -1."""
    count = len(ranges.start)
    pair = ranks(
        np.append(ranges.source, contacts.source), np.append(ranges.target, contacts.target)
    )
    last = np.full(len(pair), -1)
    np.maximum.at(last, pair[:count], np.arange(count))
    return last[pair[count:]]


def overlap_lent_ranges(ranges: Spells) -> Mask:
    """Which ranges from B to A overlap an earlier one from A to B that has another start."""
    backward = np.flatnonzero(ranges.source > ranges.target)
    found = np.zeros(len(ranges.start), np.bool_)
    if 0 < len(backward) < len(found):
        own = ranges.where(backward)
        lent = _first_not_ended(own._replace(source=own.target, target=own.source), ranges)
        other = ranges.start[lent]
        found[backward] = (lent >= 0) & (lent < backward) & (other < own.end) & (other != own.start)
    return found


def find_ranges(contacts: Spells, ranges: Spells) -> Array:
    """For each contact, its pair's first range that has not ended when it starts, or else -1.

    A range from A to B with A < B also serves B to A, unless one of that pair's own
    is in force or comes no later.
    """
    if not len(ranges.start):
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
