"""Volatile nodes, as one copy of a node for each stay (Bui-Xuan, Ferreira and Jarry, section 2).

Kernels need no word of this. They see the graph's own nodes, which now only receive and so collect
the best answer of their copies; then the copies; then an outlet for each volatile node, which only
sends, and is where its journeys begin. A node that is always present plays all three parts itself.
"""

from dataclasses import dataclass

import numpy as np

from journeys.base.columns import Indexes
from journeys.model.index.intervals import moved
from journeys.model.index.stays import Stays
from journeys.model.index.windows import Windows, concatenated


@dataclass(frozen=True)
class StayNodes:
    """The nodes that kernels see in a volatile graph that does not repeat."""

    stays: Stays
    of_stay: Indexes
    outlet: Indexes
    owner: Indexes
    legend = None

    @classmethod
    def of(cls, stays: Stays) -> "StayNodes":
        """Number the copies and the outlets."""
        nodes = np.arange(stays.node_count, dtype=np.int32)
        ends = ~stays.are_endless()
        volatile = np.unique(stays.node[ends])
        owner = np.concatenate([nodes, stays.node[ends], volatile])
        of_stay, outlet = stays.node.copy(), nodes.copy()
        of_stay[ends] = np.arange(len(nodes), len(owner) - len(volatile))
        outlet[volatile] = np.arange(len(owner) - len(volatile), len(owner))
        return cls(stays, of_stay, outlet, owner)

    def spread(self, windows: Windows, backward: bool) -> Windows:
        """Windows among the copies, from those among the nodes, in the direction of the search."""
        sender = self.of_stay[self.stays.next_stays(windows.tail, windows.first)]
        # Less one, since a leg may arrive at the open end of a stay.
        arrival = moved(windows.first, windows.delay) - 1
        inner = windows.between(sender, self.of_stay[self.stays.next_stays(windows.head, arrival)])
        inner = inner.reversed() if backward else inner
        outer = inner.between(self.outlet[self.owner[inner.tail]], inner.head)
        sent = concatenated([inner, outer.take(outer.tail != inner.tail)])
        home = sent.between(sent.tail, self.owner[sent.head])
        return concatenated([sent, home.take(home.head != sent.head)])
