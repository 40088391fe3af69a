"""All the components of a graph, one at a time."""

from collections.abc import Hashable, Iterator
from typing import Unpack

import numpy as np

from journeys.analysis.connectivity.closed import ClosedSearch
from journeys.analysis.connectivity.deadline import OutOfTime
from journeys.analysis.connectivity.scope import ComponentKind, Scope
from journeys.base.columns import Indexes
from journeys.base.errors import LimitError, optional_limit, require_count
from journeys.base.text import count_of
from journeys.batch.options import Keywords
from journeys.model.interface import Graph
from journeys.times.ticks import Time


def components(
    graph: Graph,
    *,
    kind: ComponentKind = "open",
    min_size: int = 2,
    start: Time | None = None,
    end: Time | None = None,
    max_count: int | None = None,
    time_limit: float | None = None,
    **options: Unpack[Keywords],
) -> Iterator[frozenset[Hashable]]:
    """The maximal sets of nodes that all reach each other. They may overlap.

    There can be exponentially many, so each is found when it is asked for, in no stated order.
    The options are those of `matrix`.

    Args:
        kind: Journeys may pass any node if "open", and only the set's own members if "closed".
        min_size: Smaller components are left out. With 1, every node is in some component.
        max_count: The most components to give.
        time_limit: The most seconds to search for. Time spent by the caller is not counted.

    Raises:
        LimitError: From the iterator, if a limit is hit before the last component.

    >>> import journeys as jn
    >>> rows = [("a", "b", 1), ("b", "c", 2), ("c", "d", 1), ("d", "a", 2)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows)
    >>> [sorted(nodes) for nodes in jn.components(graph)], list(jn.components(graph, kind="closed"))
    ([['a', 'c']], [])
    """
    scope = Scope(graph, kind, start, end, time_limit, options)
    min_size = require_count("min_size", min_size)
    max_count = optional_limit("max_count", max_count, None)
    return _limited(scope, kind, _search(scope, kind, min_size), max_count)


def _search(scope: Scope, kind: ComponentKind, min_size: int) -> Iterator[Indexes]:
    if min_size > scope.count:
        return
    whole, least = scope.whole(), max(min_size, 2)
    alone = np.ones(scope.count, bool)
    for nodes in whole.cliques(least) if kind == "open" else ClosedSearch(scope, whole, least):
        alone[nodes] = False
        yield nodes
    if min_size < 2:
        yield from whole.nodes[alone, None]


def _limited(
    scope: Scope, kind: ComponentKind, found: Iterator[Indexes], max_count: int | None
) -> Iterator[frozenset[Hashable]]:
    given, noun = 0, f"{kind} component"
    scope.deadline.restart()
    try:
        for nodes in found:
            if given == max_count:
                most = count_of(given, noun)
                raise LimitError(f"the graph has more than {most}; raise max_count= or min_size=")
            component = scope.named(nodes)
            given += 1
            with scope.deadline.paused():
                yield component
    except OutOfTime:
        raise LimitError(
            f"the search was stopped after {scope.deadline.seconds:g} s and "
            f"{count_of(given, noun)}; raise time_limit= or min_size="
        ) from None
