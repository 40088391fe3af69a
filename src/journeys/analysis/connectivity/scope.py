"""A checked query about components, which can be put again to a subgraph."""

from collections.abc import Hashable
from typing import Literal

import numpy as np

from journeys.analysis.connectivity.bits import table
from journeys.analysis.connectivity.deadline import Deadline
from journeys.analysis.connectivity.mutual import MutualGraph
from journeys.base.columns import Indexes
from journeys.base.errors import require_choice
from journeys.base.once import cached_property
from journeys.batch.interface import Bits, Solver
from journeys.batch.options import Keywords, restored
from journeys.batch.reach import digest_reach
from journeys.batch.run.engine import checked_workers
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.times.ticks import Time

ComponentKind = Literal["open", "closed"]


class Scope:
    """The graph, the journeys that count, and the time allowed."""

    def __init__(
        self,
        graph: Graph,
        kind: ComponentKind,
        start: Time | None,
        end: Time | None,
        time_limit: float | None,
        options: Keywords,
    ) -> None:
        require_choice("kind", kind, ("open", "closed"))
        checked_workers(options.get("workers"))
        self.deadline = Deadline(time_limit)
        self._solver = solver_for(graph, "foremost", start, end, options)
        self._graph, self._start, self._end, self._options = graph, start, end, options
        self.count = len(self._solver.labels)
        self._names = np.fromiter(self._solver.labels.nodes, object, self.count)

    def named(self, nodes: Indexes) -> frozenset[Hashable]:
        """The labels at some positions."""
        return frozenset(self._names[nodes].tolist())

    def whole(self) -> MutualGraph:
        """The pairs that reach each other through any nodes."""
        return self._mutual(restored(None, self._solver.labels), self._solver, self._options)

    def within(self, nodes: Indexes) -> MutualGraph:
        """The pairs among some nodes that reach each other through those alone."""
        nodes = np.sort(nodes)
        options = self._options | Keywords(progress=False, client=None)
        subgraph = self._graph.subgraph(self._names[nodes].tolist())
        solver = solver_for(subgraph, "foremost", self._fixed_start, self._end, options)
        return self._mutual(nodes, solver, options)

    @cached_property
    def _fixed_start(self) -> Time:
        # A subgraph's own default may be later.
        return self._graph.summary()["start"] if self._start is None else self._start

    def _mutual(self, nodes: Indexes, solver: Solver, options: Keywords) -> MutualGraph:
        self.deadline.check()
        reach = table(len(nodes), (len(nodes) + 7) // 8)
        # The machines of a cluster have clocks of their own.
        digest = self._in_time if options.get("client") is None else np.asarray
        digest_reach(solver, restored(None, solver.labels), digest, reach, options)
        return MutualGraph(nodes, reach, self.deadline)

    def _in_time(self, bits: Bits) -> Bits:
        self.deadline.check()
        return bits
