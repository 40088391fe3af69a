"""How many windows are open at once, which decides what kernels suit a graph of intervals."""

from typing import NamedTuple

import numpy as np

from journeys._core.index.timeline_index import TimelineIndex

_MOMENTS = 16


class Crowding(NamedTuple):
    """Means over some moments at which windows open."""

    open_per_node: float
    open_per_arc: float
    """Among the arcs that have any."""
    open_share: float
    """Of all the windows."""
    linked_share: float
    """Of the nodes: those that have an open window."""

    @classmethod
    def of(cls, timeline: TimelineIndex) -> "Crowding":
        """The moments are spread evenly over the windows."""
        first = timeline.parts[2]
        if not len(first):
            return cls(0, 0, 0, 0)
        moments = first[(2 * np.arange(_MOMENTS) + 1) * len(first) // (2 * _MOMENTS)]
        counts = [timeline.count_open(time) for time in moments.tolist()]
        windows, arcs, tails = np.mean(counts, axis=0).tolist()
        nodes = timeline.nodes
        return cls(windows / nodes, windows / (arcs or 1), windows / len(first), tails / nodes)

    @property
    def is_mesh(self) -> bool:
        """Whether most nodes are joined at any time, so that journeys seldom have to wait."""
        return self.open_per_node >= 2.5 and self.linked_share >= 0.8

    @property
    def is_sparse(self) -> bool:
        """Whether a journey can seldom go far without waiting."""
        return self.open_per_node < 1.5

    @property
    def is_nearly_static(self) -> bool:
        """Whether much of the graph is there at any one time."""
        return self.open_share > 1 / 8
