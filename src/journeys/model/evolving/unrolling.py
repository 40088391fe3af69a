"""Periodic graphs as networks without a period, where an earlier arrival is not always better.

With limited waiting, the graph is unrolled as far as the query reaches. A volatile node may lose
the message before the window that a later period's arrival catches. So each period needs its own
copies of the nodes, and the graph is unrolled as far as is proven to be enough for the source:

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
from journeys.base.once import BuildsOnce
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
        self._leg_turns = _leg_turns(windows, stays.period)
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
        return _with_stay_nodes(self._windows, self._stays, span, margin)


class BoundedUnrolling(BuildsOnce):
    """Gives a network without a period that serves the queries up to some time.

    `stays` are those of volatile nodes.
    """

    def __init__(self, periodic: Network, stays: Stays | None) -> None:
        self._periodic = periodic
        self._stays = stays
        super().__init__()

    def network(self, end: int, backward: bool) -> Network:
        """For searches from a time in [0, period] to `end`, which is negated if `backward`."""
        period, windows = self._periodic.period, self._periodic.windows
        needed = max(end, 0) // period + 1
        margin = 0 if self._stays is None else _leg_turns(windows, period)
        each = len(windows) + (0 if self._stays is None else len(self._stays.node))
        spare = _SPARE_TURNS + margin
        most = min(MOST_UNROLLED // max(each, 1), ENDLESS // period - 1) - spare
        if needed > most:
            raise LimitError(
                f"the graph would have to be unrolled over {needed:,} periods from start to end, "
                f"and one of its size allows {max(most, 0):,}; choose a shorter time"
            )
        # Doubling keeps the networks few.
        turns = min(1 << (needed - 1).bit_length(), most)
        span = range(-turns, _SPARE_TURNS) if backward else range(turns + 1)
        return self.once(span, lambda: self._unroll(span, margin))

    def _unroll(self, span: range, margin: int) -> Network:
        periodic = self._periodic
        if self._stays is not None:
            return _with_stay_nodes(periodic.windows, self._stays, span, margin)
        windows = _copies(periodic.windows, periodic.period, span)
        return Network(windows, periodic.node_count, 0, periodic.inner)


def _leg_turns(windows: Windows, period: int) -> int:
    """The periods that a wait and a crossing can touch."""
    return 3 + int(windows.delay.max()) // period


def _copies(windows: Windows, period: int, span: range) -> Windows:
    copies = repeated(windows.first, windows.last, period, span)
    return windows.over(copies).compacted()


def _with_stay_nodes(windows: Windows, stays: Stays, span: range, margin: int) -> Network:
    unrolled = stays.unrolled(range(span.start - 1, span.stop + margin))
    copies = _copies(windows, stays.period, span)
    return Network(copies, stays.node_count, 0, StayNodes.of(unrolled))
