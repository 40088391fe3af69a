"""Kernels know nothing of volatile nodes, least waits or trips. They see more nodes instead."""

from typing import Protocol

from journeys._core.run.legend import Legend
from journeys.base.columns import Indexes
from journeys.model.index.windows import Windows


class InnerNodes(Protocol):
    """The nodes of an index. The first are the graph's own, and hold the answers."""

    @property
    def owner(self) -> Indexes:
        """The graph's node behind each."""

    @property
    def outlet(self) -> Indexes:
        """For each of the graph's nodes, the one at which its journeys begin."""

    @property
    def legend(self) -> Legend | None:
        """How a kernel's values and labels differ from the graph's, if they do."""

    def spread(self, windows: Windows, backward: bool) -> Windows:
        """Windows among these, from those among the graph's, in the direction of the search."""
