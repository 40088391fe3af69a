"""The largest component, or the best that a limited time can find."""

from collections import deque
from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from journeys.analysis.connectivity.closed import ClosedSearch
from journeys.analysis.connectivity.deadline import OutOfTime
from journeys.analysis.connectivity.scope import ComponentKind, Scope
from journeys.base.columns import Indexes
from journeys.base.public import public
from journeys.base.text import count_of
from journeys.batch.options import Keywords
from journeys.model.interface import Graph
from journeys.times.ticks import Time


@public
@dataclass(frozen=True, repr=False)
class Component:
    """Nodes that all reach each other, and a size that no component of their kind exceeds."""

    nodes: frozenset[Hashable]
    upper_bound: int

    @property
    def proven(self) -> bool:
        """Whether no component is larger. If not, `nodes` may be only part of a component."""
        return len(self.nodes) == self.upper_bound

    def __repr__(self) -> str:
        verdict = "proven largest" if self.proven else f"largest has at most {self.upper_bound:,}"
        return f"<Component: {count_of(len(self.nodes), 'node')}, {verdict}>"


def largest_component(
    graph: Graph,
    *,
    kind: ComponentKind = "open",
    time_limit: float | None = None,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> Component:
    """A largest of the `components`, or the best set found within `time_limit` seconds.

    It is a single node if no two reach each other. The options are those of `matrix`.

    >>> import journeys as jn
    >>> rows = [("a", "b", 1), ("b", "c", 2), ("c", "d", 1), ("d", "a", 2)]
    >>> found = jn.largest_component(jn.EvolvingGraph.from_contacts(rows))
    >>> sorted(found.nodes), found.proven, found.upper_bound
    (['a', 'c'], True, 2)
    """
    scope = Scope(graph, kind, start, end, time_limit, options)
    record = _Record(scope.count)
    if scope.count > 1:
        with suppress(OutOfTime):
            (_seek_open if kind == "open" else _seek_closed)(scope, record)
    return Component(scope.named(record.nodes), record.bound)


class _Record:
    def __init__(self, count: int) -> None:
        self.nodes: Indexes = np.arange(min(count, 1), dtype=np.int32)
        self.bound = count

    def offer(self, nodes: Indexes) -> None:
        self.nodes = max(self.nodes, nodes, key=len)

    def cap(self, bound: int) -> None:
        self.bound = max(min(self.bound, bound), len(self.nodes))


def _seek_open(scope: Scope, record: _Record) -> None:
    for clique, bound in scope.whole().growing_cliques():
        record.offer(clique)
        record.cap(bound)


def _seek_closed(scope: Scope, record: _Record) -> None:
    whole = scope.whole()
    for clique, bound in whole.growing_cliques():
        record.cap(bound)
        if len(clique) == bound:
            record.offer(_closed_part(scope, clique))
            break
    if len(record.nodes) == record.bound:
        return
    search = ClosedSearch(scope, whole, len(record.nodes) + 1)
    try:
        for nodes in search:
            record.offer(nodes)
            if len(record.nodes) >= min(record.bound, search.upper_bound):
                return
    finally:
        record.cap(search.upper_bound)


def _closed_part(scope: Scope, nodes: Indexes) -> Indexes:
    """A first answer: the largest clique within these nodes, and so on until it stays whole."""
    while 1 < len(nodes) < scope.count and not (inner := scope.within(nodes)).is_complete:
        [(nodes, _)] = deque(inner.growing_cliques(), maxlen=1)
    return nodes
