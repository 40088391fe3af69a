"""The one place where this layer tells the kinds of graph apart."""

from collections.abc import Hashable

from journeys.base.columns import Indexes
from journeys.base.errors import InputError
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.interface import Graph, schedule_of
from journeys.model.varying.schedule import VaryingSchedule
from journeys.profile.evolving.lists import ClassLists
from journeys.profile.evolving.profile import EvolvingProfile
from journeys.profile.interface import Profile
from journeys.profile.varying.distances import Distances
from journeys.profile.varying.profile import VaryingProfile
from journeys.search.evolving.waiting import waits_freely
from journeys.search.groups import members
from journeys.search.interface import Seeds
from journeys.search.options import Options
from journeys.search.sides import fitted
from journeys.search.varying.kernels import may_fail
from journeys.times.ticks import Time

AllDepartures = ClassLists | Distances
"""A finished search from one source, for every departure time."""


def search_all_departures(
    graph: Graph, source: Hashable, options: Options, start: Time | None, end: Time | None
) -> AllDepartures:
    """Check the rest of what the user gave, and search."""
    schedule = schedule_of(graph)
    sources = members(schedule.labels, source, "the sources of profiles, which cover every start")
    ends = int(sources[0]), start, end, Seeds.together(sources) if len(sources) > 1 else None
    if isinstance(schedule, VaryingSchedule):
        options = fitted(options, schedule)
        if options.waiting == "never" and schedule.overtakes:
            raise InputError(
                'waiting="never" cannot be combined with profiles where a departure may overtake '
                'another, since they can have endlessly many pieces; use waiting="source"'
            )
        if len(sources) > 1:
            _require_sure(options, schedule)
        return Distances(schedule, options, *ends)
    schedule = evolving_schedule(graph)
    if not waits_freely(options, schedule):
        raise InputError(
            f"{options.waiting_rule} cannot be combined with the profiles of an EvolvingGraph"
        )
    return ClassLists(schedule, *ends)


def profile_of(search: AllDepartures, nodes: Indexes, to_any: bool = False) -> Profile:
    """That of whichever of these nodes is reached last, or first."""
    if not isinstance(search, Distances):
        return EvolvingProfile(search, nodes, to_any)
    if to_any:
        _require_sure(search.options, search.frame.schedule)
    return VaryingProfile(search, nodes, to_any)


def _require_sure(options: Options, schedule: VaryingSchedule) -> None:
    if may_fail(options, schedule):
        raise InputError(
            f"{options.waiting_rule} cannot be combined with the profile of an AnyOf where a delay "
            'jumps upward; waiting="relaxed" can'
        )
