"""The profiles of all nodes, from one source."""

from collections.abc import Hashable, Iterable, Iterator, Mapping

import numpy as np

from journeys.base.any_of import AnyOf
from journeys.base.labels import chosen_nodes
from journeys.base.public import public
from journeys.base.text import count_of, show_label
from journeys.model.interface import Graph
from journeys.profile.interface import Profile, source_of
from journeys.profile.sides import AllDepartures, profile_of, search_all_departures
from journeys.search.groups import members
from journeys.search.options import Options, Waiting
from journeys.times.ticks import Span, Time


@public
class Profiles(Mapping[Hashable, Profile]):
    """A `Profile` for every node of the graph, even for one that is never reached.

    `profiles[AnyOf(nodes)]` is that of whichever of them is reached first.
    """

    def __init__(self, lists: AllDepartures) -> None:
        self._lists = lists
        self._labels = lists.frame.schedule.labels
        self._made: dict[int, Profile] = {}

    def eccentricity(self, targets: Iterable[Hashable] | None = None) -> Profile:
        """The greatest distance to any of `targets`, by default all nodes, at each departure."""
        return profile_of(self._lists, chosen_nodes(self._labels, targets, "targets"))

    def __getitem__(self, node: Hashable) -> Profile:
        if isinstance(node, AnyOf):
            return profile_of(self._lists, members(self._labels, node, "targets"), to_any=True)
        index = self._labels.index(node)
        if index not in self._made:
            self._made[index] = profile_of(self._lists, np.array([index], np.int32))
        return self._made[index]

    def __contains__(self, node: object) -> bool:
        if isinstance(node, AnyOf):
            return all(member in self for member in node.nodes)
        return self._labels.find(node) is not None

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._labels.nodes)

    def __len__(self) -> int:
        return len(self._labels)

    def __repr__(self) -> str:
        source = show_label(source_of(self._lists.frame, self._lists.source, self._lists.seeds))
        return f"<Profiles from {source} to {count_of(len(self), 'node')}>"


def profiles(
    graph: Graph,
    source: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Profiles:
    """The foremost journeys from `source` to every node, for every departure time at once.

    Args:
        source: A node, or an `AnyOf` without starts.
        start: Leave at or after this. Without it any time can be asked about, and tables begin at
            the earliest finite edge of any window, at the first breakpoint, or at 0 if the graph
            is periodic.
        end: Arrive at or before this.
        waiting, max_wait, budget: On a `TimeDependentGraph`, the rule that the journeys keep to,
            as for `foremost`. It cannot be "never" where one departure may overtake another.

    >>> import journeys as jn
    >>> rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, period=100)
    >>> jn.profiles(graph, "a")["b"].table()
    [(0.0, 1.0, 'flat'), (29.0, 2.0, 'flat'), (38.0, 33.0, 'slope'), (59.0, 42.0, 'slope')]
    """
    options = Options.check("foremost", waiting=waiting, max_wait=max_wait, budget=budget)
    return Profiles(search_all_departures(graph, source, options, start, end))
