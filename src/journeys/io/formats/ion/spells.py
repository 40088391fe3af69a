"""Which contacts and ranges ION takes, and which range gives each contact its delay."""

from typing import NamedTuple

import numpy as np

from journeys._core.index.intervals import first_come
from journeys.base.columns import Array, Mask
from journeys.base.ordering import as_integers, group_openings, ranks, sort_order


class Spells(NamedTuple):
    """Contacts or ranges, one a row."""

    source: Array
    target: Array
    start: Array
    end: Array

    def where(self, mask: Array) -> "Spells":
        """The rows under a mask, or at some positions."""
        return Spells(*(column[mask] for column in self))


def _pairs(*spells: Spells) -> Array:
    """A number for each row's pair of nodes, in their order, for one set of rows after another."""
    source, target = (np.concatenate(column) for column in list(zip(*spells, strict=True))[:2])
    least = min(int(source.min(initial=2**63 - 1)), int(target.min(initial=2**63 - 1)))
    most = max(int(source.max(initial=least)), int(target.max(initial=least)))
    if most - least >= 2**31:
        return ranks(source, target)
    pairs: Array = (source - least) * (most - least + 1) + (target - least)
    return pairs


def are_taken(spells: Spells, *, may_touch: bool) -> Mask:
    """Which rows overlap no earlier one of their pair that was itself taken."""
    pair = _pairs(spells)
    order = sort_order(pair, as_integers(spells.start))
    clashes = np.less if may_touch else np.less_equal
    opens = group_openings(pair[order])
    clashing = clashes(spells.start[order[1:]], spells.end[order[:-1]]) & ~opens[1:]
    # A pair in which no neighbours clash has no clash at all.
    group = np.cumsum(opens)
    has_clash = np.bincount(group[1:][clashing], minlength=len(order) + 1) > 0
    rows = np.sort(order[has_clash[group]])
    # Where a start equals an end, the third key says which comes first.
    ties = np.repeat(np.array([may_touch, not may_touch], np.int8), len(rows))
    edges = np.append(spells.start[rows], spells.end[rows])
    first, last = ranks(np.tile(pair[rows], 2), edges, ties).reshape(2, len(rows))
    taken, marks = np.ones(len(order), np.bool_), np.empty(len(rows), np.uint8)
    first_come(first, last, marks)
    taken[rows] = marks
    return taken


def last_ranges(contacts: Spells, ranges: Spells) -> Array:
    """For each contact, the last range of its pair, whatever its times; or else -1."""
    count = len(ranges.start)
    pair = ranks(_pairs(ranges, contacts))
    last = np.full(len(pair), -1)
    np.maximum.at(last, pair[:count], np.arange(count))
    return np.take(last, pair[count:])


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
    """The ranges of a pair do not overlap, so their ends rise as their starts do."""
    count, pair = len(ranges.start), _pairs(ranges, contacts)
    # A range that ends as a contact starts comes first, since the sort is stable.
    order = sort_order(pair, as_integers(np.append(ranges.end, contacts.start)))
    places = np.where(order < count, np.arange(len(order)), len(order))
    following = np.append(order, -1)[np.minimum.accumulate(places[::-1])[::-1]]
    found = np.empty(len(order), np.int64)
    found[order] = following
    found = found[count:]
    return np.where((found >= 0) & (pair[found] == pair[count:]), found, -1)
