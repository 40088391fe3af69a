"""Fastest broadcast (Casteigts, Flocchini, Mans and Santoro): the least eccentricity."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

from journeys.analysis.trees import Grower, Tree
from journeys.base.html import Displayed, Listing
from journeys.base.labels import chosen_nodes
from journeys.base.public import public
from journeys.base.text import count_of, show_cell, show_label
from journeys.model.interface import Graph, labels_of
from journeys.profile.interface import Profile, best_emission
from journeys.profile.sides import profile_of, search_all_departures
from journeys.search.options import FOREMOST
from journeys.times.ticks import Span, Time


@public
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
            f"<Broadcast from {show_label(self.tree.root)}: "
            f"takes {show_cell(self.duration, self.tree.zone)}, "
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

    >>> import journeys as jn
    >>> rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, period=100)
    >>> broadcast = jn.fastest_broadcast(graph, "a")
    >>> broadcast.duration, broadcast.windows
    (1.0, [(20.0, 29.0)])
    """
    labels = labels_of(graph)
    root, nodes = labels.index(source), chosen_nodes(labels, targets, "targets")
    eccentricity = profile_of(search_all_departures(graph, source, FOREMOST, start, end), nodes)
    best = best_emission(eccentricity)
    tree = Grower(best.frame, nodes).tree(root)
    return Broadcast(best.duration, best.windows, tree, eccentricity, best.attained)
