"""Round journeys (Bui-Xuan, Ferreira and Jarry, section 2): the earliest return to a node."""

from collections.abc import Hashable

from journeys.base.errors import NoJourneyError
from journeys.base.text import show_label, show_time
from journeys.model.interface import Graph, labels_of
from journeys.model.journey import Journey
from journeys.search.options import FOREMOST
from journeys.search.sides import query_for
from journeys.times.ticks import Time


def round_journey(
    graph: Graph, node: Hashable, *, start: Time | None = None, end: Time | None = None
) -> Journey:
    """The journey that leaves `node` and is back earliest, without passing it on the way.

    On an undirected graph it comes back from another neighbour than it left for. `start` and `end`
    are those of `foremost`.

    Raises:
        NoJourneyError: There is none.

    >>> import journeys as jn
    >>> rows = [("a", "b", 1), ("a", "b", 2), ("b", "c", 3), ("c", "a", 4)]
    >>> jn.round_journey(jn.EvolvingGraph.from_contacts(rows, directed=False), "a")
    <Journey a -> b -> c -> a: leaves 1, arrives 4, takes 3 in 3 hops>
    """
    labels_of(graph).index(node)  # It must be one node, and no group.
    journey = query_for(graph, node, FOREMOST, start, end).round_journey()
    if journey is not None:
        return journey
    message = f"no journey comes back to {show_label(node)}"
    if not graph.directed:
        message += " over another link than it left by"
    if start is not None:
        message += f", leaving from {show_time(start)} on"
    if end is not None:
        message += f", by {show_time(end)}"
    raise NoJourneyError(message)
