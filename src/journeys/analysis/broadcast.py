"""Fastest broadcast (Casteigts, Flocchini, Mans and Santoro): the least eccentricity."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from journeys.analysis.trees import Grower, Tree
from journeys.base.columns import Indexes
from journeys.base.html import Displayed, Listing
from journeys.base.text import count_of, show_label, show_time
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.varying import Graph, TimeDependentGraph, labels_of, varying_schedule
from journeys.model.varying.curves import slack
from journeys.profile.evolving.lists import ClassLists
from journeys.profile.evolving.profile import EvolvingProfile
from journeys.profile.interface import Profile, require_journey
from journeys.profile.varying.distances import Distances
from journeys.profile.varying.profile import VaryingProfile
from journeys.search.fields import rows_of
from journeys.search.targets import chosen_nodes
from journeys.search.varying.goal import DelayGoal
from journeys.times.keys import key_of
from journeys.times.ticks import Span, Time

# In tolerances: a profile has been through several roundings.
_LEVEL = 4


@dataclass(frozen=True, repr=False)
class Broadcast(Displayed):
    """When to send, so that the last target has the message soonest after.

    Attributes:
        duration: The least eccentricity.
        windows: Every (first, last) stretch of emission times that attains it. A periodic graph
            lists one period, in which a window may cross the edge. Where a link excludes its end,
            `last` may be a limit that is itself too late.
        tree: The foremost tree at the start of the first window.
        eccentricity: The duration of a broadcast at any time.
        attained: False if the duration is a limit: the message must leave just before a window.
    """

    duration: Span
    windows: list[tuple[Time, Time]]
    tree: Tree
    eccentricity: Profile
    attained: bool = True

    def _listing(self) -> Listing:
        return Listing(("send from", "until"), self.windows, len(self.windows), self.tree.zone)

    def __repr__(self) -> str:
        return (
            f"<Broadcast from {show_label(self.tree.root)}: takes {show_time(self.duration)}, "
            f"{count_of(len(self.windows), 'window')}>"
        )


def fastest_broadcast(
    graph: Graph,
    source: Hashable,
    *,
    targets: Iterable[Hashable] | None = None,
    start: Time | None = None,
    end: Time | None = None,
) -> Broadcast:
    """The emission times from which `source` reaches all of `targets` in the least time.

    `targets` defaults to all nodes, and `start` and `end` are those of `foremost`.

    Raises:
        NoJourneyError: Some targets are never reached. The message names them.

    >>> from journeys import EvolvingGraph
    >>> rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    >>> graph = EvolvingGraph.from_contacts(rows, delay=1, directed=False, period=100)
    >>> broadcast = fastest_broadcast(graph, "a")
    >>> broadcast.duration, broadcast.windows
    (1.0, [(20.0, 29.0)])
    """
    labels = labels_of(graph)
    root, nodes = labels.index(source), chosen_nodes(labels, targets, "targets")
    if isinstance(graph, TimeDependentGraph):
        distances = Distances(varying_schedule(graph), DelayGoal("foremost"), root, start, end)
        return _varying_broadcast(distances, nodes)
    lists = ClassLists(evolving_schedule(graph), root, start, end)
    frame = lists.frame
    eccentricity = EvolvingProfile(lists, nodes)
    require_journey(eccentricity)
    classes = eccentricity.bounded.listed()
    least = int(classes.delay.min())
    best = classes.take(classes.delay == least)
    first, last, _ = best.in_whole_ticks()
    return Broadcast(
        frame.clock.span(least),
        rows_of(frame.clock.times(first), frame.clock.times(last)),
        Grower(frame._replace(start=int(best.first[0])), nodes).tree(root),
        eccentricity,
        attained=least % 2 == 0,
    )


def _varying_broadcast(distances: Distances, nodes: Indexes) -> Broadcast:
    frame, eccentricity = distances.frame, VaryingProfile(distances, nodes)
    require_journey(eccentricity)
    times, spans = eccentricity.corners.T
    least, period = spans.min(), frame.schedule.period
    best = spans <= least + _LEVEL * slack(frame.schedule.scale, np.abs(times) + least)
    edges = np.flatnonzero(np.diff(best, prepend=False, append=False))
    first, last = times[edges[::2]], times[edges[1::2] - 1]
    if best[-1] and not period:
        last[-1] = np.inf
    elif best[-1] and best[0] and len(first) > 1:
        # The last window goes on into the first, unless it is only the first's own beginning.
        last[-1] = last[0] + period
        kept = slice(-1) if first[-1] == times[-1] else slice(1, None)
        first, last = first[kept], last[kept]
    return Broadcast(
        frame.clock.span(key_of(least)),
        rows_of(frame.clock.moments(first), frame.clock.moments(last)),
        Grower(frame._replace(start=key_of(first[0])), nodes).tree(distances.source),
        eccentricity,
    )
