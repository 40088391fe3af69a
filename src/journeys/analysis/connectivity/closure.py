"""The transitive closure: who reaches whom."""

from collections.abc import Hashable, Iterator
from importlib import import_module
from itertools import compress
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from journeys.analysis.connectivity.bits import both_ways, row_counts, unpacked
from journeys.base.columns import Mask
from journeys.base.html import Displayed, Listing
from journeys.base.labels import Labels
from journeys.base.public import public
from journeys.base.text import count_of
from journeys.batch.interface import Bits
from journeys.batch.options import Keywords
from journeys.batch.reach import reach_bits
from journeys.batch.run.machine import allocate
from journeys.model.interface import Graph, labels_of
from journeys.times.ticks import Time

_UNPACKED_AT_ONCE = 1 << 22


@public
class Reachability(Displayed):
    """A bit for each ordered pair of nodes: whether a journey leads from one to the other.

    Every node reaches itself.
    """

    def __init__(self, labels: Labels, bits: Bits) -> None:
        self._labels = labels
        self._bits = bits

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in the order of the rows and of the columns."""
        return self._labels.nodes

    @property
    def bits(self) -> Bits:
        """The table itself, read-only: node i reaches node j if `bits[i, j // 8] >> j % 8 & 1`."""
        view = self._bits.view()
        view.flags.writeable = False
        return view

    def reaches(self, source: Hashable, target: Hashable) -> bool:
        """Whether a journey leads from `source` to `target`."""
        row, column = self._labels.index(source), self._labels.index(target)
        return bool(self._bits[row, column // 8] >> column % 8 & 1)

    def reached_from(self, source: Hashable) -> frozenset[Hashable]:
        """The nodes that `source` reaches."""
        row = unpacked(self._bits[self._labels.index(source)], len(self._bits))
        return frozenset(compress(self.nodes, row.tolist()))

    def reaching(self, target: Hashable) -> frozenset[Hashable]:
        """The nodes that reach `target`."""
        byte, bit = divmod(self._labels.index(target), 8)
        return frozenset(compress(self.nodes, (self._bits[:, byte] >> bit & 1).tolist()))

    def out_counts(self) -> NDArray[np.int64]:
        """How many nodes each node reaches."""
        return row_counts(self._bits)

    def in_counts(self) -> NDArray[np.int64]:
        """How many nodes reach each node."""
        counts = np.zeros(len(self._bits), np.int64)
        for _, block in self._blocks():
            counts += block.sum(axis=0, dtype=np.int32)
        return counts

    def mutual(self) -> "Reachability":
        """Only the pairs that reach each other. Its maximal cliques are the open components."""
        return Reachability(self._labels, both_ways(self._bits))

    def to_numpy(self) -> Mask:
        """A square bool array with a row for each source."""
        out = self._room((len(self._bits), len(self._bits)), np.dtype(bool))
        for rows, block in self._blocks():
            out[rows] = block
        return out

    def to_scipy(self) -> Any:
        """The same as a `scipy.sparse.csr_array`."""
        sparse, count = _optional("scipy.sparse", "SciPy"), len(self._bits)
        first = np.append(0, self.out_counts().cumsum())
        first = first.astype(np.int32 if first[-1] < 2**31 else np.int64)
        columns = self._room((1, int(first[-1])), first.dtype)[0]
        for rows, block in self._blocks():
            columns[first[rows.start] : first[rows.stop]] = block.nonzero()[1]
        return sparse.csr_array((np.ones(len(columns), bool), columns, first), (count, count))

    def to_networkx(self) -> Any:
        """A `DiGraph` with an edge for each pair of different nodes."""
        graph, nodes = _optional("networkx", "NetworkX").DiGraph(), self.nodes
        graph.add_nodes_from(nodes)
        for place, source in enumerate(nodes):
            row = unpacked(self._bits[place], len(nodes))
            row[place] = False
            graph.add_edges_from((source, target) for target in compress(nodes, row.tolist()))
        return graph

    def _listing(self) -> Listing:
        nodes = self.nodes
        return Listing.of_grid(nodes, nodes, lambda row: unpacked(self._bits[row], len(nodes)))

    def __repr__(self) -> str:
        count = len(self._bits)
        return (
            f"<Reachability: {count_of(count, 'node')}, {self.out_counts().sum() - count:,} of "
            f"{count_of(count * (count - 1), 'ordered pair')}>"
        )

    def _blocks(self) -> Iterator[tuple[slice, Mask]]:
        count = len(self._bits)
        step = _UNPACKED_AT_ONCE // (count + 1) + 1
        for begin in range(0, count, step):
            rows = slice(begin, min(begin + step, count))
            yield rows, unpacked(self._bits[rows], count)

    def _room(self, shape: tuple[int, int], dtype: np.dtype[Any]) -> NDArray[Any]:
        what = f"unpacking the reachability of {len(self._bits):,} nodes"
        return allocate(shape, dtype, "C", what, "use its packed bits")


def reachability(
    graph: Graph,
    *,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> Reachability:
    """Who reaches whom between `start` and `end`, in N²/8 bytes. The options are those of `matrix`.

    Raises:
        LimitError: The table would not fit in memory.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 2), ("b", "c", 1)])
    >>> found = jn.reachability(graph)
    >>> found.reaches("a", "c"), sorted(found.reaching("c")), found.out_counts()
    (False, ['b', 'c'], array([2, 2, 1]))
    """
    bits = reach_bits(graph, start=start, end=end, **options)
    return Reachability(labels_of(graph), bits)


def _optional(module: str, name: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(f"this needs {name}: pip install {name.lower()}") from error
