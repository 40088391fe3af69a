"""The graph of the pairs that reach each other, and its cliques."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from journeys._core.cliques.largest import LargestClique
from journeys._core.cliques.maximal import CliqueStream
from journeys.analysis.connectivity.bits import both_ways, row_counts, transposed
from journeys.analysis.connectivity.deadline import Deadline
from journeys.base.columns import Indexes
from journeys.base.once import cached_property
from journeys.batch.interface import Bits


class MutualGraph:
    """Row i of `reach` is about `nodes[i]`, and cliques are given as such nodes."""

    def __init__(self, nodes: Indexes, reach: Bits, deadline: Deadline) -> None:
        self.nodes = nodes
        self._deadline = deadline
        self._bits = both_ways(reach)
        self._degrees = row_counts(self._bits)

    @cached_property
    def is_complete(self) -> bool:
        """Whether all the nodes reach each other."""
        return bool((self._degrees == len(self.nodes)).all())

    def cliques(self, min_size: int) -> Iterator[Indexes]:
        """The maximal cliques of `min_size` nodes or more, which must be 2 or more."""
        twins: dict[bytes, list[int]] = {}
        for vertex in self._by_rising_degree(min_size).tolist():
            twins.setdefault(self._bits[vertex].tobytes(), []).append(vertex)
        if not twins:
            return
        order = np.array([vertex for run in twins.values() for vertex in run])
        first = np.cumsum([0, *map(len, twins.values())], dtype=np.int32)
        del twins
        stream = CliqueStream(self._among(order[first[:-1]]), first, min_size)
        nodes = self.nodes[order]
        while not stream.finished:
            self._deadline.check()
            if clique := stream.advance():
                yield nodes[np.frombuffer(clique, np.int32)]

    def growing_cliques(self) -> Iterator[tuple[Indexes, int]]:
        """The best clique so far and an upper bound, every few milliseconds until they meet."""
        order = self._by_rising_degree(2)
        if not len(order):
            yield self.nodes[:1], 1
            return
        search, nodes = LargestClique(self._among(order)), self.nodes[order]
        while True:
            unfinished = search.advance()
            yield nodes[np.frombuffer(search.best, np.int32)], search.upper_bound
            if not unfinished:
                return
            self._deadline.check()

    def _by_rising_degree(self, least: int) -> NDArray[np.intp]:
        order = np.argsort(self._degrees, kind="stable")
        return order[self._degrees[order] >= least]

    def _among(self, vertices: NDArray[np.intp]) -> NDArray[np.uint64]:
        """Rows of whole words for some vertices, renumbered in the order given."""
        columns = transposed(self._bits[vertices], len(self._bits), (len(vertices) + 63) // 64 * 8)
        return columns[vertices].view("<u8").astype(np.uint64, copy=False)
