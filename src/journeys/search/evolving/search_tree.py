"""Journeys, rebuilt from the labels that a kernel kept."""

from typing import NamedTuple

import numpy as np

from journeys._core.run.replay import replay, summarise
from journeys.base.columns import Indexes
from journeys.base.records import LABEL
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.index.network import Network
from journeys.model.journey import Journey, build_journey
from journeys.times.ticks import ENDLESS, Ticks


class Outline(NamedTuple):
    """The main figures of some journeys. Where there is none, `hops` is -1."""

    departure: Ticks
    arrival: Ticks
    hops: Indexes
    next_hop: Indexes


class EvolvingSearchTree:
    """What a kernel's `trace` returns."""

    def __init__(
        self,
        frame: EvolvingFrame,
        network: Network,
        best: bytes,
        leave: bytes,
        labels: bytes,
        longest_wait: int = ENDLESS,
    ) -> None:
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

    def replay(self, label: int, leave: int) -> Journey:
        """The journey that ends in a label, taking every leg as early as it can from `leave` on."""
        found = replay(self.labels, label, leave, self._frame.backward, self._longest_wait)
        return journey_of(self._frame, self._network, found, leave)


def journey_of(
    frame: EvolvingFrame,
    network: Network,
    replayed: tuple[list[int], list[tuple[int, int]]],
    leave: int,
) -> Journey:
    """The journey that a kernel has replayed from `leave` on."""
    nodes, times = replayed
    if network.stay_nodes is not None:
        nodes = network.stay_nodes.owner[nodes].tolist()
    names = frame.schedule.labels.nodes
    return build_journey([names[node] for node in nodes], times, leave, frame.clock)
