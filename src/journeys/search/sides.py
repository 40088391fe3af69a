"""The one place where this layer tells the kinds of graph apart."""

from collections.abc import Hashable

from journeys.base.any_of import AnyOf
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Frame, Graph, Schedule, schedule_of
from journeys.model.varying.schedule import VaryingSchedule
from journeys.search.evolving.query import EvolvingQuery
from journeys.search.groups import seeded
from journeys.search.interface import Query, Seeds
from journeys.search.merged import MergedQuery
from journeys.search.options import FOREMOST, Options
from journeys.search.varying.query import VaryingQuery
from journeys.times.ticks import Time

_QUERIES: dict[type, type[Query]] = {EvolvingSchedule: EvolvingQuery, VaryingSchedule: VaryingQuery}


def query_for(
    graph: Graph, node: Hashable, options: Options, start: Time | None, end: Time | None
) -> Query:
    """Check the rest of what the user gave."""
    schedule = schedule_of(graph)
    side = _QUERIES[type(schedule)]
    options = side.fitted(options, schedule)
    if isinstance(node, AnyOf):
        return query_from(options, *seeded(schedule, node, start, end, options.kind.backward))
    index = schedule.labels.index(node)
    return side(options, schedule.frame(start, end, options.kind.backward), index)


def query_from(options: Options, frame: Frame, seeds: Seeds) -> Query:
    """One that begins at some nodes, with options and bounds that have been checked."""
    side, node = _QUERIES[type(frame.schedule)], int(seeds.nodes[0])
    if len(seeds.nodes) == 1:
        return side(options, frame, node)
    if side.serves_at_once(options, frame.schedule, seeds):
        return side(options, frame, node, seeds)
    return MergedQuery(options, frame, seeds, query_from)


def fitted(options: Options, schedule: Schedule) -> Options:
    """`Query.fitted`, for the calls that run no query of one source."""
    return _QUERIES[type(schedule)].fitted(options, schedule)


def foremost_query(frame: Frame, source: int) -> Query:
    """One with no options, within bounds that have been checked."""
    return _QUERIES[type(frame.schedule)](FOREMOST, frame, source)
