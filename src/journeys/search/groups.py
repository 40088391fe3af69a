"""`AnyOf` at either end of a query."""

from collections.abc import Hashable
from operator import attrgetter

import numpy as np

from journeys.base.any_of import AnyOf
from journeys.base.columns import Indexes
from journeys.base.errors import InputError, LimitError
from journeys.base.labels import Labels
from journeys.model.interface import Frame, Schedule
from journeys.model.journey import Journey
from journeys.search.interface import Query, Seeds
from journeys.search.merged import best_of
from journeys.times.ticks import UNREACHED, Time


def members(labels: Labels, given: Hashable, role: str) -> Indexes:
    """The positions of one node, or of a group that has no starts, in the graph's order."""
    if not isinstance(given, AnyOf):
        return np.array([labels.index(given)], np.int32)
    if given.starts is not None:
        raise InputError(f"AnyOf cannot give starts to {role}; give it a list of nodes")
    return np.sort(labels.members(given))


def seeded(
    schedule: Schedule, group: AnyOf, start: Time | None, end: Time | None, backward: bool
) -> tuple[Frame, Seeds]:
    """The frame and the seeds of a search that begins at a group."""
    if group.starts is None or backward:
        nodes = members(schedule.labels, group, "targets")
        return schedule.frame(start, end, backward), Seeds.together(nodes)
    nodes = schedule.labels.members(group)
    times = [*group.starts.values(), *([] if start is None else [start])]
    try:
        schedule = schedule.holding(times)
        ranks = schedule.clock.first_moments(times, "start")
    except InputError as error:
        if error.row is None or error.row >= len(nodes):
            raise InputError(error.cause) from None
        raise InputError(f"for {group.nodes[error.row]!r} in AnyOf, {error.cause}") from None
    first = int(ranks[: len(nodes)].argmin())
    is_held_back = start is not None and ranks[-1] > ranks[first]
    frame = schedule.frame(start if is_held_back else times[first], end, backward=False)
    starts = frame.clock.first_moments(times, "start")[: len(nodes)]
    starts[(starts <= frame.start) | (ranks[: len(nodes)] == ranks[first])] = -UNREACHED
    # One that starts after the end, or never, can still be reached.
    order = np.lexsort((nodes, starts))
    order = order[starts[order] <= min(frame.end, frame.clock.last_moment)]
    return frame, Seeds(nodes[order], starts[order])


def best_to_any(query: Query, others: Indexes) -> Journey | None:
    """The best journey of any of some nodes at the far end."""
    try:
        return best_of(query.nearest(others), query.options)
    except (InputError, LimitError):  # Perhaps about a node that is none of them.
        return best_of(map(query.journey, others.tolist()), query.options)


def in_time(query: Query, group: AnyOf) -> Indexes:
    """Those of some sources that a backward query lets leave from their own start on."""
    assert group.starts is not None
    nodes = query.frame.schedule.labels.members(group)
    starts = query.frame.clock.first_moments(list(group.starts.values()), "start")
    return nodes[query.values()[nodes] <= -starts]


def unbeaten(journeys: list[Journey], field: str) -> list[Journey]:
    """Those that no other beats in both arrival and a field, by that field."""
    front: list[Journey] = []
    for journey in sorted(journeys, key=attrgetter(field, "arrival", "hops")):
        if not front or journey.arrival < front[-1].arrival:
            front.append(journey)
    return front
