"""TGLib's edge stream, which is far faster than its incident lists.

Its values are right only for times and delays of 1 or more, over the whole window.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks import datasets
from benchmarks.timing import Peer

_SEARCHES = {
    "foremost": "earliest_arrival_times",
    "shortest": "minimum_hops",
    "fastest": "minimum_durations",
    "cheapest": "minimum_transition_times",
}
_UNREACHED = 2**63 - 1


class TGLib:
    def __init__(self, path: Path) -> None:
        import pytglib

        self.library = pytglib
        self.path = path
        self.graph = self.library.load_ordered_edge_list(str(path))
        self.window = self.graph.getTimeInterval()
        self.index = dict(self.graph.getNodeMap())
        self._in_our_order = [self.index[label] for label in sorted(self.index)]

    def one_source(self, kind: str) -> Peer:
        search = getattr(self.library, _SEARCHES[kind])
        return Peer(
            lambda source: search(self.graph, self.index[source], self.window),
            lambda values, source: self._translate(kind, values, source),
        )

    def fastest_closeness(self) -> Peer:
        """For each node, the sum of 1 / duration. It uses as many threads as OpenMP has."""
        kind = self.library.Distance_Type.Fastest
        return Peer(
            lambda _: self.library.temporal_closeness(self.graph, kind),
            lambda sums, _: np.fromiter(sums, np.float64)[self._in_our_order],
        )

    def load_and_foremost(self) -> Peer:
        """Reads the file again on every call, so the file must still exist."""

        def call(source: int) -> Any:
            graph = self.library.load_ordered_edge_list(str(self.path))
            return self.library.earliest_arrival_times(graph, self.index[source], self.window)

        return Peer(call, self.one_source("foremost").translate)

    def _translate(self, kind: str, result: Iterable[int], source: int) -> NDArray[Any]:
        values = np.fromiter(result, np.int64)
        if kind == "foremost":
            values[self.index[source]] = self.window[0]  # TGLib gives the source 0.
        unreached = -1 if kind == "shortest" else np.inf
        return np.where(values == _UNREACHED, unreached, values)[self._in_our_order]


@contextmanager
def edge_list(name: str, kind: str = "foremost") -> Iterator[Path]:
    """A temporary file that holds an event set."""
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{name}.tg")
        datasets.events_for(name, kind).write(path)
        yield path


def load(name: str, kind: str = "foremost") -> TGLib:
    return _load(name, kind if kind == "cheapest" else "foremost")


@cache
def _load(name: str, kind: str) -> TGLib:
    with edge_list(name, kind) as path:
        return TGLib(path)
