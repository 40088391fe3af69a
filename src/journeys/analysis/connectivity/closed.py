"""Closed components: the maximal sets that are strongly connected through their own members.

Every such set is a clique of the mutual reachability within any set that holds it. So the open
components cover them all, and a set of the cover that is not strongly connected can be replaced by
the maximal cliques within it. No set of the cover lies inside another, so one that is strongly
connected is maximal once all larger ones have been replaced or found to be so too.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from journeys._core.cliques.cover import Cover
from journeys.analysis.connectivity.mutual import MutualGraph
from journeys.analysis.connectivity.scope import Scope
from journeys.base.columns import Indexes

HELD_OPEN = 4096
"""With fewer open components than this, closed ones come strictly from large to small."""


class ClosedSearch:
    """Finds those of `min_size` nodes or more, which must be 2 or more."""

    def __init__(self, scope: Scope, whole: MutualGraph, min_size: int) -> None:
        self._scope, self._whole, self._min_size = scope, whole, min_size
        self._cover = Cover(scope.count)
        self.upper_bound = scope.count
        """No component that is still to come is larger."""

    def __iter__(self) -> Iterator[Indexes]:
        opened = self._whole.cliques(self._min_size)
        # There may be too many to wait for. But no closed set holds more than an open component,
        # so one that is strongly connected can be given out at once.
        while len(held := list(islice(opened, HELD_OPEN))) == HELD_OPEN:
            yield from filter(self._examine, held)
        for nodes in held:
            self._cover.add(nodes, False)
        while len(nodes := np.frombuffer(self._cover.pop(), np.int32)):
            self.upper_bound = len(nodes)
            if self._examine(nodes):
                yield nodes
        self.upper_bound = 0

    def _examine(self, nodes: Indexes) -> bool:
        """Whether the nodes are strongly connected. If not, their cliques join the cover."""
        if len(nodes) == self._scope.count or (inner := self._scope.within(nodes)).is_complete:
            self._cover.add(nodes, True)
            return True
        for clique in inner.cliques(self._min_size):
            self._cover.add(clique, False)
        return False
