"""Round journeys (Bui-Xuan, Ferreira and Jarry, section 2): the earliest return to a node."""

from collections.abc import Hashable, Iterator

import numpy as np

from journeys._core.search.rounds import RoundSearch
from journeys._core.varying.search import DelaySearch
from journeys.base.columns import Indexes, Mask
from journeys.base.errors import NoJourneyError
from journeys.base.text import show_label, show_time
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.model.evolving.unrolling import Unrolling
from journeys.model.index.network import Network
from journeys.model.journey import Journey
from journeys.model.varying import Graph, TimeDependentGraph, labels_of, varying_schedule
from journeys.model.varying.schedule import Arcs, VaryingFrame
from journeys.search.evolving.search_tree import EvolvingSearchTree
from journeys.search.varying.search_tree import build_journey
from journeys.times.keys import key_of, time_of
from journeys.times.ticks import MANY_HOPS, UNREACHED, Time


def round_journey(
    graph: Graph, node: Hashable, *, start: Time | None = None, end: Time | None = None
) -> Journey:
    """The journey that leaves `node` and is back earliest, without passing it on the way.

    On an undirected graph it comes back from another neighbour than it left for. `start` and `end`
    are those of `foremost`.

    Raises:
        NoJourneyError: There is none.

    >>> from journeys import EvolvingGraph
    >>> rows = [("a", "b", 1), ("a", "b", 2), ("b", "c", 3), ("c", "a", 4)]
    >>> round_journey(EvolvingGraph.from_contacts(rows, directed=False), "a")
    <Journey a -> b -> c -> a: leaves 1, arrives 4, takes 3 in 3 hops>
    """
    home = labels_of(graph).index(node)
    if isinstance(graph, TimeDependentGraph):
        returns = _varying_returns(varying_schedule(graph).frame(start, end, backward=False), home)
    else:
        frame = evolving_schedule(graph).frame(start, end, backward=False)
        returns = (_search(frame, network, home) for network in _networks(frame.schedule, home))
    _, journey = min(returns, key=lambda found: found[0], default=(UNREACHED, None))
    if journey is None:
        terms = [
            *[" over another link than it left by"] * (not graph.directed),
            *[f", leaving from {show_time(start)} on"] * (start is not None),
            *[f", by {show_time(end)}"] * (end is not None),
        ]
        raise NoJourneyError(f"no journey comes back to {show_label(node)}{''.join(terms)}")
    return journey


def _search(frame: EvolvingFrame, network: Network, home: int) -> tuple[int, Journey | None]:
    index = network.arcs(False)
    owner = network.owners(np.arange(index.nodes, dtype=np.int32))
    search = RoundSearch(index, owner, not frame.schedule.rules.directed)
    found = search.trace(network.outlet(home), home, frame.start, frame.end, MANY_HOPS, -1)
    if search.returned < 0:
        return UNREACHED, None
    return search.arrival, EvolvingSearchTree(frame, network, *found).replay(
        search.returned, frame.start
    )


def _networks(schedule: EvolvingSchedule, home: int) -> Iterator[Network]:
    """Networks of which one holds the answer: just one, unless periods must be unrolled.

    An unrolling is long enough for what can be reached, but not if a link is barred.
    """
    if schedule.unrolling is None or schedule.stays is None or schedule.rules.directed:
        yield schedule.network_for(home, backward=False)
        return
    windows = schedule.windows
    for kept in _splits(windows.tail, windows.head, home):
        yield Unrolling(windows.take(kept), schedule.stays).network(home, backward=False)


def _varying_returns(frame: VaryingFrame, home: int) -> Iterator[tuple[int, Journey | None]]:
    """Foremost journeys to a twin of the node, at which the arcs into it end instead."""
    delays = frame.schedule
    (tail, head, link), twin = delays.arcs(), len(delays.labels)
    arcs = tail, np.where(head == home, np.int32(twin), head), link
    for kept in [tail >= 0] if delays.directed else _splits(tail, head, home):
        index = delays.index_of(Arcs(*(column[kept] for column in arcs)), twin + 1, backward=False)
        search = DelaySearch(index, -1, 0, False)
        search.explore(home, frame.start, frame.end, MANY_HOPS, twin)
        if legs := search.legs_to(twin):
            sender, _, leaves, arrives = legs.pop()
            legs.append((sender, home, leaves, arrives))
            yield key_of(arrives), build_journey(frame, home, legs, time_of(frame.start))


def _splits(tail: Indexes, head: Indexes, home: int) -> Iterator[Mask]:
    """Arcs among which each neighbour is a way out or a way back, for each bit of its number."""
    leaves, enters = tail == home, head == home
    neighbour = np.where(leaves, head, tail)
    neighbours = np.unique(neighbour[leaves | enters])
    number = neighbours.searchsorted(neighbour)
    for bit in range(max(len(neighbours) - 1, 0).bit_length()):
        for side in (0, 1):
            kept = np.where((number >> bit) & 1 == side, ~enters, ~leaves)
            if (kept & leaves).any() and (kept & enters).any():
                yield kept
