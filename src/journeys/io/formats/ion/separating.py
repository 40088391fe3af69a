"""Contacts rearranged so that no two of a pair overlap or touch, since ION takes only the first."""

from dataclasses import replace

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import group_openings, ranks, sort_order
from journeys.base.text import count_of
from journeys.io.export import Export
from journeys.io.formats.ion.spells import Spells, are_taken
from journeys.io.formats.plan_rows import PlanRows


def pair_keys(plan: PlanRows) -> tuple[Array, Array]:
    """The sources and the targets as small integers in the same order."""
    _, keys = np.unique(np.append(plan.source, plan.target), return_inverse=True)
    return keys[: len(plan.row)], keys[len(plan.row) :]


def separated(plan: PlanRows, confidence: Array, export: Export) -> PlanRows:
    """At each second a pair keeps its best contact: the least delay, and then the highest rate.

    Neighbours that are alike become one. Between others, the earlier ends a second sooner.
    `confidence` has a value for each row of the graph.
    """
    spells = Spells(*pair_keys(plan), np.floor(plan.start), np.floor(plan.end))
    if are_taken(spells, may_touch=False).all():
        return plan
    pair = ranks(spells.source, spells.target)
    edges = np.append(spells.start, spells.end)
    places = ranks(np.tile(pair, 2), edges)
    moments = np.empty(places.max() + 1)
    moments[places] = edges
    # Contacts of one quality are interchangeable, and a lower number is better.
    quality = ranks(pair, plan.delay, -plan.rate, -confidence[plan.row])
    order = sort_order(quality)
    first, last = places.reshape(2, -1)[:, order]
    best = _least_covering(first, last, len(moments))
    steps = np.flatnonzero(best < len(order))
    winner = order[best[steps]]
    follows = np.append(False, np.diff(steps) == 1)
    opens = np.flatnonzero(group_openings(quality[winner]) | ~follows)
    closes = np.append(opens[1:], len(steps)) - 1
    start, end = moments[steps[opens]], moments[steps[closes] + 1]
    touches = np.append(follows[opens[1:]], False)
    # An edge that was not moved keeps its fraction.
    start = np.where(start == spells.start[winner[opens]], plan.start[winner[opens]], start)
    is_own_end = (end == spells.end[winner[closes]]) & ~touches
    end = np.where(is_own_end, plan.end[winner[closes]], end - touches)
    lasts = np.floor(end) > np.floor(start)
    export.note(
        f"contacts of one pair that overlap or touch ({count_of(len(pair), 'contact')} became "
        f"{lasts.sum():,}: equal ones are joined, of others the quickest is kept, and "
        f"{touches.sum():,} end a second early)"
    )
    pieces = replace(plan.take(winner[opens]), start=start, end=end)
    kept = np.flatnonzero(lasts)
    return pieces.take(kept[sort_order(winner[opens][kept])])


def _least_covering(first: Array, last: Array, count: int) -> Array:
    """For each of `count` steps, the first interval [first, last) over it, or else their number.

    An interval is two blocks whose length is a power of two, and each hands down to its halves.
    """
    levels = np.frexp(last - first)[1] - 1
    least = np.full(count, len(first))
    for level in range(int(levels.max()), -1, -1):
        size, rows = 1 << level, np.flatnonzero(levels == level)
        least[size:] = np.minimum(least[size:], least[:-size])
        np.minimum.at(least, first[rows], rows)
        np.minimum.at(least, last[rows] - size, rows)
    return least
