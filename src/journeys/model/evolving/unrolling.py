"""Volatile nodes in a periodic graph.

Here an earlier arrival is not always better: the message may be lost before the window that a
later period's arrival catches. So each period needs its own copies of the nodes, and the graph is
unrolled, as far as is proven to be enough for the source:

1. A journey delayed by a period is a journey, so from period to period each stay is reached no
   later in its phase. Once that has stopped changing for longer than a leg can last, it never
   changes again, and every node that can be reached has been.
2. If they were all reached within H hops, then each has a journey of fewest hops that waits less
   than a period before each of at most H legs. No optimal journey of any kind takes longer.
"""

import numpy as np

from journeys._core.search.foremost import HeapSearch
from journeys._core.search.shortest import LayerSearch
from journeys.base.errors import LimitError
from journeys.model.index.intervals import repeated
from journeys.model.index.network import Network
from journeys.model.index.stay_nodes import StayNodes
from journeys.model.index.stays import Stays
from journeys.model.index.windows import Windows
from journeys.times.ticks import ENDLESS, MANY_HOPS, UNREACHED

MOST_UNROLLED = 20_000_000
"""The most windows and stays, together, that an unrolled graph may have."""

# A query starts anywhere in the first period, and may leave up to a period later.
_SPARE_TURNS = 3


class Unrolling:
    """Gives a network without a period that serves the queries from one node."""

    def __init__(self, windows: Windows, stays: Stays) -> None:
        self._windows = windows
        self._stays = stays
        self._period = stays.period
        # The periods that a wait and a crossing can touch.
        self._leg_turns = 3 + int(windows.delay.max()) // stays.period
        self._networks: dict[tuple[int, bool], Network] = {}

    def network(self, node: int, backward: bool) -> Network:
        """For times that start in [0, period]. The same arguments give the same network."""
        turns = 4 * self._leg_turns
        while not self._has_settled(node, backward, turns):
            turns *= 2
        network = self._unrolled(turns, backward)
        hops = np.empty(network.node_count, np.int64)
        search = LayerSearch(network.arcs(backward), False)
        search.values(network.outlet(node), node, 0, ENDLESS, MANY_HOPS, hops)
        leg = self._period + int(self._windows.delay.max())
        needed = int(hops[hops != UNREACHED].max()) * leg // self._period + 1 + _SPARE_TURNS
        while turns < needed:
            turns *= 2
        return self._unrolled(turns, backward)

    def _has_settled(self, node: int, backward: bool, turns: int) -> bool:
        network = self._unrolled(turns, backward)
        index, stay_nodes = network.arcs(backward), network.inner
        assert isinstance(stay_nodes, StayNodes)
        arrival = np.empty(index.nodes, np.int64)
        HeapSearch(index).values(network.outlet(node), node, 0, ENDLESS, MANY_HOPS, arrival)
        # Each stay's first arrival, over the last stretch that is complete and the one before.
        arrival, lasting = arrival[stay_nodes.of_stay], stay_nodes.stays.are_endless()
        end = (turns - 1) * self._period
        begin = end - self._leg_turns * self._period
        late = (arrival >= begin) & (arrival < end) & ~lasting
        early = (arrival >= begin - self._period) & (arrival < end - self._period) & ~lasting
        return bool(
            not (arrival[lasting & (arrival != UNREACHED)] >= begin - self._period).any()
            and np.array_equal(stay_nodes.stays.node[late], stay_nodes.stays.node[early])
            and np.array_equal(arrival[late], arrival[early] + self._period)
        )

    def _unrolled(self, turns: int, backward: bool) -> Network:
        if (turns, backward) not in self._networks:
            self._networks[turns, backward] = self._unroll(turns, backward)
        return self._networks[turns, backward]

    def _unroll(self, turns: int, backward: bool) -> Network:
        margin = self._leg_turns
        size = (turns + 2 * margin) * (len(self._windows) + len(self._stays.node))
        reach = f"journeys through these volatile nodes may span {turns:,} periods"
        if size > MOST_UNROLLED:
            raise LimitError(f"{reach}: {size:,} windows and stays, of {MOST_UNROLLED:,} allowed")
        if (turns + 2 * margin) * self._period >= ENDLESS:
            raise LimitError(f"{reach}, which is longer than 64 bits of ticks can count")
        span = range(-turns - margin, 3) if backward else range(-1, turns + 1)
        copies = repeated(self._windows.first, self._windows.last, self._period, span)
        stays = self._stays.unrolled(range(span.start - 1, span.stop + margin))
        windows = self._windows.over(copies).compacted()
        return Network(windows, stays.node_count, 0, StayNodes.of(stays))
