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
from journeys.search.options import Options
from journeys.search.sides import fitted
from journeys.times.ticks import Time

AllDepartures = ClassLists | Distances
"""A finished search from one source, for every departure time."""


def search_all_departures(
    graph: Graph, source: Hashable, options: Options, start: Time | None, end: Time | None
) -> AllDepartures:
    """Check the rest of what the user gave, and search."""
    schedule = schedule_of(graph)
    if isinstance(schedule, VaryingSchedule):
        options = fitted(options, schedule)
        if options.waiting == "never" and schedule.overtakes:
            raise InputError(
                'waiting="never" cannot be combined with profiles where a departure may overtake '
                'another, since they can have endlessly many pieces; use waiting="source"'
            )
        return Distances(schedule, options, schedule.labels.index(source), start, end)
    schedule = evolving_schedule(graph)
    if not waits_freely(options, schedule):
        raise InputError(
            f"{options.waiting_rule} cannot be combined with the profiles of an EvolvingGraph"
        )
    return ClassLists(schedule, schedule.labels.index(source), start, end)


def profile_of(search: AllDepartures, nodes: Indexes) -> Profile:
    """That of whichever of these nodes is reached last."""
    if isinstance(search, Distances):
        return VaryingProfile(search, nodes)
    return EvolvingProfile(search, nodes)
