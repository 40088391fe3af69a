"""The earliest return to a node of an evolving graph."""

from collections.abc import Iterator

import numpy as np

from journeys._core.search.rounds import RoundSearch
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.model.evolving.unrolling import Unrolling
from journeys.model.index.network import Network
from journeys.model.journey import Journey
from journeys.search.evolving.search_tree import EvolvingSearchTree
from journeys.search.neighbours import ways_out_and_back
from journeys.times.ticks import MANY_HOPS, UNREACHED


def earliest_return(frame: EvolvingFrame, home: int) -> Journey | None:
    """The round journey, if there is one."""
    returns = (_search(frame, network, home) for network in _networks(frame.schedule, home))
    _, journey = min(returns, key=lambda found: found[0], default=(UNREACHED, None))
    return journey


def _search(frame: EvolvingFrame, network: Network, home: int) -> tuple[int, Journey | None]:
    index = network.arcs(False)
    owner = network.owners(np.arange(index.nodes, dtype=np.int32))
    search = RoundSearch(index, owner, not frame.schedule.rules.directed)
    search.explained(network.legend, "time")
    found = search.trace(network.outlet(home), home, frame.start, frame.end, MANY_HOPS, -1)
    if search.returned < 0:
        return UNREACHED, None
    tree = EvolvingSearchTree(frame, network, *found)
    return search.arrival, tree.replay(search.returned, frame.start)


def _networks(schedule: EvolvingSchedule, home: int) -> Iterator[Network]:
    """Networks of which one holds the answer: just one, unless periods must be unrolled.

    An unrolling is long enough for what can be reached, but not if a link is barred.
    """
    if schedule.unrolling is None or schedule.stays is None or schedule.rules.directed:
        yield schedule.network_for(home, backward=False)
        return
    windows = schedule.windows
    for kept in ways_out_and_back(windows.tail, windows.head, home):
        yield Unrolling(windows.take(kept), schedule.stays).network(home, backward=False)
