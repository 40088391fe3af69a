"""Journeys, rebuilt from the labels that a kernel kept."""

import numpy as np

from journeys._core.run.replay import replay, summarise
from journeys.base.columns import Indexes
from journeys.base.records import LABEL
from journeys.model.evolving.prices import Prices
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.model.journey import Journey
from journeys.search.interface import Outline, Seeds
from journeys.times.ticks import ENDLESS, Ticks


class EvolvingSearchTree:
    """The `SearchTree` of what a kernel's `trace` returns."""

    _seeds: Seeds | None = None  # Released pickles have none.

    def __init__(
        self,
        frame: EvolvingFrame,
        network: Network,
        best: bytes,
        leave: bytes,
        labels: bytes,
        longest_wait: int = ENDLESS,
        seeds: Seeds | None = None,
    ) -> None:
        self._seeds = seeds
        self._frame = frame
        self._network = network
        self._longest_wait = longest_wait
        self.best: Indexes = np.frombuffer(best, np.int32)[: network.node_count]
        self.leave: Ticks = np.frombuffer(leave, np.int64)[: network.node_count]
        self.labels = np.frombuffer(labels, LABEL)

    def outline(self, labels: Indexes, leave: Ticks) -> Outline:
        """The figures of the journeys that end in these labels, replayed from these times."""
        departure, arrival = np.empty((2, len(labels)), np.int64)
        hops, next_hop = np.empty((2, len(labels)), np.int32)
        backward = self._frame.backward
        summarise(
            self.labels,
            labels,
            leave,
            backward,
            departure,
            arrival,
            hops,
            next_hop,
            self._network.legend,
            self._longest_wait,
        )
        return Outline(departure, arrival, hops, self._network.owners(next_hop))

    def best_outline(self) -> Outline:
        """The figures of every node's journey."""
        return self.outline(self.best, self.leave)

    def journey(self, node: int) -> Journey | None:
        """The best journey of a node."""
        label = int(self.best[node])
        return None if label < 0 else self.replay(label, int(self.leave[node]))

    def all_to(self, node: int) -> list[Journey]:
        """Every journey to a node that the search has kept."""
        return [self.replay(label, self._frame.start) for label in self._labels_of(node).tolist()]

    def pareto(self, node: int, is_source: bool) -> list[Journey]:
        """After a search that counts hops, the journeys of a node that trade them for arrival."""
        start = self._frame.start
        found = self.best[node : node + 1] if is_source else self._labels_of(node)
        outline = self.outline(found, np.full(len(found), start))
        order = np.lexsort((outline.arrival, outline.hops))
        arrivals = outline.arrival[order]
        improves = np.ones(len(order), np.bool_)
        improves[1:] = arrivals[1:] < np.minimum.accumulate(arrivals)[:-1]
        return [self.replay(label, start) for label in found[order[improves]].tolist()]

    def replay(self, label: int, leave: int) -> Journey:
        """The journey that ends in a label, taking every leg as early as it can from `leave` on."""
        backward, legend = self._frame.backward, self._network.legend
        found = replay(self.labels, label, leave, backward, legend, self._longest_wait)
        return journey_of(self._frame, self._network, found, leave, self._seeds)

    def _labels_of(self, node: int) -> Indexes:
        return np.flatnonzero(self._network.owners(self.labels["node"]) == node).astype(np.int32)


def journey_of(
    frame: EvolvingFrame,
    network: Network,
    replayed: tuple[list[int], list[tuple[int, int]]],
    leave: int,
    seeds: Seeds | None = None,
) -> Journey:
    """The journey that a kernel has replayed from `leave` on."""
    nodes, times = replayed
    if network.inner is not None:
        nodes = network.inner.owner[nodes].tolist()
    if seeds is not None:
        leave = seeds.ready(nodes[0], leave)
    if not isinstance(network, Prices):
        return frame.journey(nodes, times, leave)
    journey = frame.journey(nodes, times, leave, network.of_path)
    vars(journey)["_total"] = network.total
    return journey
