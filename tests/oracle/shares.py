"""Betweenness by listing every journey that repeats no node.

One that does repeat a node has a shortcut with fewer hops, which leaves no earlier and arrives no
later, so it never counts.
"""

import math
from collections import defaultdict
from fractions import Fraction

# What is least among the journeys that count. A leg is (tail, head, departure, arrival).
RANKS = {
    "shortest": lambda legs: len(legs),
    "foremost": lambda legs: (legs[-1][3], len(legs)),
    "fastest": lambda legs: (legs[-1][3] - legs[0][2], len(legs)),
}


def listed_betweenness(
    rows, kind, *, directed=True, sources=None, start=None, end=None, waits=None
):
    """Exact figures by node, from rows of (source, target, time, delay)."""
    start, end = -math.inf if start is None else start, math.inf if end is None else end
    legs = {(tail, head, time, time + delay) for tail, head, time, delay in rows}
    if not directed:
        legs |= {(head, tail, *times) for tail, head, *times in legs}
    legs = [leg for leg in legs if leg[3] <= end]
    figures = {node: Fraction(0) for row in rows for node in row[:2]}
    for source in list(figures) if sources is None else set(sources):
        by_target = defaultdict(list)
        for journey in _journeys(legs, [source], start, waits or {}):
            by_target[journey[-1][1]].append(journey)
        for journeys in by_target.values():
            least = min(map(RANKS[kind], journeys))
            optimal = [journey for journey in journeys if RANKS[kind](journey) == least]
            for journey in optimal:
                for leg in journey[1:]:
                    figures[leg[0]] += Fraction(1, len(optimal))
    return figures


def _journeys(legs, visited, ready, waits):
    for leg in legs:
        tail, head, departure, arrival = leg
        if tail == visited[-1] and departure >= ready and head not in visited:
            yield [leg]
            for rest in _journeys(legs, [*visited, head], arrival + waits.get(head, 0), waits):
                yield [leg, *rest]
