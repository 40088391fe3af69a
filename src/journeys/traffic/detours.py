"""Every journey between two nodes, the best first."""

from collections.abc import Hashable, Iterator
from functools import partial
from typing import Literal

import numpy as np

from journeys._core.traffic.detours import Detours
from journeys._core.traffic.ride_detours import RideDetours
from journeys.base.errors import require_choice
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.search.evolving.query import EvolvingQuery
from journeys.search.options import FOREMOST, Options
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks, Time
from journeys.traffic.channels import channels_of, durable_schedule, timetable_gaps

DISTINCTIONS = ("contacts", "nodes")

_LATEST = Options.check("latest")
# Each deadline costs a search of the whole graph, and a distant one makes every later search wider.
_GROWTH, _FIRST_SHARE, _MOST_DEADLINES = 4, 16, 12


def alternatives(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    distinct: Literal["contacts", "nodes"] = "contacts",
) -> Iterator[Journey]:
    """Every journey that visits no node twice, by arrival and then by hops, one at a time.

    Each leg leaves as early as it can. There may be very many, so take the first few with
    `itertools.islice`. `start`, `end` and `max_hops` are those of `foremost`.

    Args:
        distinct: Two journeys differ if their "contacts" do, or only if their "nodes" do. Rows of
            one link that touch or overlap, with one rate and one delay, are one contact.

    >>> import journeys as jn
    >>> rows = [("a", "b", 1), ("b", "c", 2), ("b", "c", 4), ("a", "c", 4)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, delay=1)
    >>> [(journey.arrival, journey.hops) for journey in jn.alternatives(graph, "a", "c")]
    [(3.0, 2), (5.0, 1), (5.0, 2)]
    """
    schedule = durable_schedule(graph, "alternatives")
    require_choice("distinct", distinct, DISTINCTIONS)
    hops = Options.check("foremost", max_hops).max_hops
    ends = schedule.labels.index(source), schedule.labels.index(target)
    return _listed(schedule.frame(start, end, backward=False), *ends, hops, distinct == "nodes")


def _listed(
    frame: EvolvingFrame, source: int, target: int, max_hops: int, by_nodes: bool
) -> Iterator[Journey]:
    schedule = frame.schedule
    soonest = int(EvolvingQuery(FOREMOST, frame, source).values()[target])
    if soonest == UNREACHED:
        return
    query = (len(schedule.contacts.source), schedule.period, source, target, frame.start, max_hops)
    if (timetable := schedule.timetable) is None:
        detours = Detours(channels_of(schedule).gaps, *query, by_nodes)
    else:
        links, walks = timetable_gaps(schedule, timetable)
        detours = RideDetours(links, *query, by_nodes, walks, timetable.departures)
    paths: set[tuple[int, ...]] = set()
    for deadline, is_final in _deadlines(frame, soonest):
        detours.extend(deadline, _latest_times(frame, target, deadline, is_final), is_final)
        for nodes, times, used in iter(detours.next, None):
            if timetable is None:
                rows = partial(channels_of(schedule).leg_rows.of_path, groups=used)
                yield frame.journey(nodes, times, frame.start, rows)
            elif not by_nodes or tuple(nodes) not in paths:
                paths.add(tuple(nodes))
                yield timetable.with_rows(frame.journey(nodes, times, frame.start), used)
        if detours.is_spent():
            return


def _deadlines(frame: EvolvingFrame, soonest: int) -> Iterator[tuple[int, bool]]:
    """Ever later bounds on the arrival, and whether each is the last."""
    schedule = frame.schedule
    anchorable = frame.clock.anchor_range[1] if not schedule.period else ENDLESS // 4
    horizon = soonest + 2 * schedule.period if schedule.period else schedule.default_end
    horizon = min(horizon, frame.end, 2 * anchorable)
    lead = max((soonest - max(frame.start, schedule.default_start)) // _FIRST_SHARE, 2)
    lead = max(lead, (horizon - soonest) // _GROWTH**_MOST_DEADLINES) & ~1
    deadline = soonest
    while deadline < horizon:
        yield deadline, False
        deadline, lead = soonest + lead, lead * _GROWTH
    yield frame.end, True


def _latest_times(frame: EvolvingFrame, target: int, deadline: int, is_final: bool) -> Ticks:
    """For each node, a time after which it is too late to go on from there."""
    schedule = frame.schedule
    if is_final:
        if schedule.period or (schedule.windows.last >= ENDLESS).any():
            return np.full(len(schedule.labels), ENDLESS)
        deadline = min(deadline, max(schedule.default_end, frame.start))
    backward = frame._replace(start=-deadline, end=-frame.start, backward=True)
    return np.negative(EvolvingQuery(_LATEST, backward, target).values())
