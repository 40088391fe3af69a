"""The earliest return to a node of a time-dependent graph."""

import numpy as np

from journeys._core.varying.search import DelaySearch
from journeys.model.journey import Journey
from journeys.model.varying.schedule import Arcs, VaryingFrame
from journeys.search.neighbours import ways_out_and_back
from journeys.search.varying.search_tree import Crossing, journey_of
from journeys.times.ticks import MANY_HOPS


def earliest_return(frame: VaryingFrame, home: int) -> Journey | None:
    """The foremost journey to a twin of the node, at which the arcs into it end instead."""
    schedule = frame.schedule
    (tail, head, link), twin = schedule.arcs(), len(schedule.labels)
    arcs = tail, np.where(head == home, np.int32(twin), head), link
    best: list[Crossing] = []
    for kept in [slice(None)] if schedule.directed else ways_out_and_back(tail, head, home):
        chosen = Arcs(*(column[kept] for column in arcs))
        search = DelaySearch(schedule.index_of(chosen, twin + 1, backward=False), -1, 0, False)
        search.explore(home, frame.start, frame.end, MANY_HOPS, twin)
        if legs := search.legs_to(twin):
            sender, _, leaves, arrives = legs.pop()
            if not best or arrives < best[-1][3]:
                best = [*legs, (sender, home, leaves, arrives)]
    return journey_of(frame, home, best, frame.start) if best else None
