"""Who reaches whom, as packed bits."""

from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

import numpy as np

from journeys.base.columns import Indexes
from journeys.batch.interface import Bits, Solver, Workspace
from journeys.batch.options import Keywords, positions
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.run.machine import allocate
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.times.ticks import Time

_JOB_BITS = 1 << 23


def reach_bits(
    graph: Graph,
    sources: Any = None,
    *,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> Bits:
    """A row for each source, in which bit `j % 8` of byte `j // 8` says if it reaches node `j`.

    Every kind of graph is served, with the options of `matrix`. A node reaches itself, and the
    bits past the last node are 0. Besides the result, each thread holds one workspace.

    >>> from journeys import EvolvingGraph
    >>> graph = EvolvingGraph.from_contacts([("a", "b", 2), ("b", "c", 1)])
    >>> np.unpackbits(reach_bits(graph), axis=1, count=3, bitorder="little").tolist()
    [[1, 1, 0], [0, 1, 1], [0, 0, 1]]
    """
    solver = solver_for(graph, "foremost", start, end, options)
    roots, count = positions(solver.labels, sources, "sources"), len(solver.labels)
    out = allocate(
        (len(roots), (count + 7) // 8),
        np.dtype(np.uint8),
        "C",
        f"reachability among {len(roots):,} x {count:,} nodes",
        "use reach_counts, or a subgraph",
    )
    digest_reach(solver, roots, np.asarray, out, options)
    return out


def digest_reach(
    solver: Solver, roots: Indexes, digest: Callable[[Bits], Any], out: Any, options: Keywords
) -> None:
    """Fill `out` with `digest` of the rows of bits, which is called where they are computed."""
    count = len(solver.labels)
    plan = solver.plan(len(roots), count, may_reverse=False)
    with Engine(solver, options) as engine:
        engine.progress.total = len(roots) * count
        engine.run(
            Job(
                len(roots[part]) * count,
                partial(_reach, roots[part], digest),
                partial(np.copyto, out[part]),
            )
            for part in engine.split(plan, len(roots), _JOB_BITS // max(count, 1))
        )


def _reach(roots: Indexes, digest: Callable[[Bits], Any], workspace: Workspace) -> Any:
    bits = np.empty((len(roots), (len(workspace.solver.labels) + 7) // 8), np.uint8)
    workspace.reach(roots, bits)
    return digest(bits)
