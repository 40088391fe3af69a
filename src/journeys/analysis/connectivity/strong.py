"""Whether every node reaches every other."""

from collections.abc import Hashable
from functools import partial
from itertools import islice
from typing import Unpack

import numpy as np

from journeys.analysis.connectivity.bits import row_counts, unpacked
from journeys.base.columns import Indexes
from journeys.batch.interface import Workspace
from journeys.batch.options import Keywords, restored
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.times.ticks import Time


def is_strongly_connected(
    graph: Graph,
    *,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> bool:
    """Whether a journey leads from each node to each other. It stops at the first failure.

    The options are those of `matrix`. A graph of one node, or of none, is strongly connected.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "a", 2)])
    >>> jn.is_strongly_connected(graph), jn.is_strongly_connected(graph, start=2)
    (True, False)
    """
    return unreachable_pair(graph, start=start, end=end, **options) is None


def unreachable_pair(
    graph: Graph,
    *,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> tuple[Hashable, Hashable] | None:
    """The first source and target, in the order of the nodes, that no journey joins, if any.

    >>> import journeys as jn
    >>> jn.unreachable_pair(jn.EvolvingGraph.from_contacts([("a", "b", 2), ("b", "c", 1)]))
    ('a', 'c')
    """
    solver = solver_for(graph, "foremost", start, end, options)
    roots, count = restored(None, solver.labels), len(solver.labels)
    plan = solver.plan(count, count, may_reverse=False)
    gaps: list[tuple[int, int]] = []
    with Engine(solver, options) as engine:
        engine.progress.total = count * count
        jobs = (
            Job(len(roots[part]) * count, partial(_first_gap, plan.lanes, roots[part]), gaps.extend)
            for part in engine.split(plan, count, count)
        )
        # A wave ends before the next begins, so the pair does not depend on which job is first.
        while not gaps and (wave := list(islice(jobs, engine.slots))):
            engine.run(wave)
    if not gaps:
        return None
    source, target = min(gaps)
    return solver.labels.nodes[source], solver.labels.nodes[target]


def _first_gap(lanes: int, roots: Indexes, workspace: Workspace) -> list[tuple[int, int]]:
    count, step = len(workspace.solver.labels), lanes or 1
    for begin in range(0, len(roots), step):
        group = roots[begin : begin + step]
        bits = np.empty((len(group), (count + 7) // 8), np.uint8)
        workspace.reach(group, bits)
        for row in np.flatnonzero(row_counts(bits) < count):
            return [(int(group[row]), int(unpacked(bits[row], count).argmin()))]
    return []
