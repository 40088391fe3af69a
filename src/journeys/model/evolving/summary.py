"""The figures that describe a graph."""

from typing import Any

import numpy as np

from journeys.base.ordering import group_openings
from journeys.model.evolving.crossing import one_way, presence_of
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import joined
from journeys.times.ticks import ENDLESS, Ticks


def summarise(schedule: EvolvingSchedule) -> dict[str, Any]:
    """See `EvolvingGraph.summary`."""
    clock, period, stays = schedule.clock, schedule.period, schedule.stays
    rows = one_way(presence_of(schedule.contacts, schedule.rules), schedule.rules)
    rows = rows.take(rows.tail != rows.head)
    runs, _ = joined([rows.tail, rows.head], rows.first, rows.last, period)
    begins = np.flatnonzero(group_openings(rows.tail[runs.row], rows.head[runs.row]))
    activity = int(np.diff(begins, append=len(runs.row)).max(initial=0))
    changes = [runs.first, runs.last + 1]
    if stays is not None:
        activity = max(activity, int(np.bincount(stays.node).max()))
        changes += [edges[~stays.are_endless()] for edges in (stays.first, stays.last + 1)]
    subgraphs = _count_subgraphs(np.concatenate(changes), period)
    return {
        "nodes": len(schedule.labels),
        "links": len(begins),
        "contacts": len(schedule.contacts.source),
        "windows": len(schedule.windows),
        "directed": schedule.rules.directed,
        "instants": schedule.windows.are_instants,
        "start": clock.time(schedule.default_start),
        "end": clock.time(schedule.default_end),
        "period": clock.span(period) if period else None,
        "activity": activity,
        "dynamics": max(activity - 1, 0) / subgraphs,
    }


def _count_subgraphs(changes: Ticks, period: int) -> int:
    """The stretches of time between one change of the graph and the next."""
    if period:
        changes = changes[np.abs(changes) < ENDLESS] % period
    return max(int(group_openings(np.sort(changes)).sum()) - (not period), 1)
