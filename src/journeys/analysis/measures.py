"""One figure for each node, from its journeys to all others. No matrix is held.

The cost of a journey is its arrival minus `start`, its hops or its duration, in seconds on a graph
of datetimes. For "latest" it is `end` minus its departure, and a node's figure is about the
journeys that lead to it, as with `journeys.latest`.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Unpack

import numpy as np
from numpy.typing import NDArray

from journeys._core.run.reductions import add_inverses
from journeys.analysis.connectivity.bits import row_counts
from journeys.base.columns import Indexes
from journeys.base.errors import InputError, as_float, require_flag
from journeys.base.text import show_label
from journeys.batch.interface import Plan, Solver, Workspace
from journeys.batch.options import Keywords, restored
from journeys.batch.reach import digest_reach
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.search.evolving.lanes import vector_level
from journeys.search.kinds import KindName
from journeys.times.reading import read_value, span_of
from journeys.times.ticks import Span, Time
from journeys.times.time_type import TimeType

Floats = NDArray[np.float64]
# Takes roots, other nodes in rising order and the costs between them into the roots' figures.
_Reduction = Callable[[Solver, Indexes, Indexes, Floats, Floats], None]


def closeness(
    graph: Graph,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    offset: float | Span = 0,
    **options: Unpack[Keywords],
) -> Floats:
    """For each node, the mean of `1 / (cost + offset)` over the others, with 0 for the unreached.

    The options are those of `matrix`.

    Raises:
        InputError: A journey costs nothing, and `offset` is 0.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> jn.closeness(graph, kind="shortest")
    array([0.75, 0.5 , 0.  ])
    """
    solver = solver_for(graph, kind, start, end, options)
    reduction = partial(_add_closeness, _checked_offset(solver, offset))
    sums = _measure(solver, reduction, True, options)
    return sums / max(len(sums) - 1, 1)


def eccentricity(
    graph: Graph,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    reached_only: bool = False,
    **options: Unpack[Keywords],
) -> Floats:
    """For each node, the greatest cost to another: inf if one is unreached, unless `reached_only`.

    The options are those of `matrix`.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> jn.eccentricity(graph), jn.eccentricity(graph, reached_only=True)
    (array([ 3., inf, inf]), array([3., 3., 0.]))
    """
    require_flag("reached_only", reached_only)
    solver = solver_for(graph, kind, start, end, options)
    reduction = partial(_raise_to_greatest, bool(reached_only))
    return _measure(solver, reduction, bool(reached_only), options)


def diameter(
    graph: Graph,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    reached_only: bool = False,
    **options: Unpack[Keywords],
) -> float:
    """The greatest `eccentricity`, or 0 if there are no nodes.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> jn.diameter(graph, kind="shortest", reached_only=True)
    2.0
    """
    each = eccentricity(
        graph, kind=kind, start=start, end=end, reached_only=reached_only, **options
    )
    return float(each.max(initial=0))


def reach_counts(
    graph: Graph,
    *,
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> NDArray[np.int64]:
    """How many nodes each node reaches, itself included. The options are those of `matrix`.

    >>> import journeys as jn
    >>> jn.reach_counts(jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)]))
    array([3, 2, 1])
    """
    solver = solver_for(graph, "foremost", start, end, options)
    counts = np.empty(len(solver.labels), np.int64)
    digest_reach(solver, restored(None, solver.labels), row_counts, counts, options)
    return counts


def _checked_offset(solver: Solver, offset: float | Span) -> float:
    """A number or, where costs are seconds, a timedelta."""
    offset = span_of(offset, "offset")
    cost = as_float(offset)
    if math.isnan(cost) and solver.value_clock.dated and solver.kind.unit != "count":
        span = read_value(offset, "offset", "s")
        TimeType(dated=True, unit="s").require_spans(span)
        cost = as_float(max(span.bounds(), default=None))
    if not 0 <= cost < math.inf:
        raise InputError(f"offset must be a finite number, 0 or more, not {offset!r}")
    return cost


def _measure(solver: Solver, reduction: _Reduction, gaps: bool, options: Keywords) -> Floats:
    """`gaps` says that the unreached mean nothing to the reduction."""
    count = len(solver.labels)
    plan, figures = solver.plan(count, count, may_reverse=False), np.zeros(count)
    nodes = solver.root_order(plan)
    with Engine(solver, options) as engine:
        engine.progress.total = count * count
        engine.run(
            Job(
                len(nodes[part]) * count,
                partial(_figures, plan, reduction, gaps, nodes[part]),
                partial(figures.put, nodes[part]),
            )
            for part in engine.split(plan, count, count)
        )
    return figures


def _figures(
    plan: Plan, reduction: _Reduction, gaps: bool, roots: Indexes, workspace: Workspace
) -> Floats:
    solver, figures = workspace.solver, np.zeros(len(roots))
    nodes = restored(None, solver.labels)
    for tile in workspace.tiles(plan, roots, nodes, solver.costs, gaps=gaps):
        reduction(solver, roots[tile.roots], nodes[tile.others], tile.values, figures[tile.roots])
    return figures


def _add_closeness(
    offset: float, solver: Solver, roots: Indexes, others: Indexes, costs: Floats, sums: Floats
) -> None:
    places = others.searchsorted(roots).clip(max=len(others) - 1)
    own = np.flatnonzero(others[places] == roots)
    costs[own, places[own]] = np.inf
    add_inverses(costs, offset, sums, vector_level())
    if not offset and np.isinf(sums).any():
        root, other = np.argwhere(costs == 0)[0]
        ends = [show_label(solver.labels.nodes[node]) for node in (roots[root], others[other])]
        source, target = reversed(ends) if solver.kind.backward else ends
        raise InputError(
            f"the {solver.kind.name} journey from {source} to {target} costs 0, so closeness "
            "would divide by zero; give a positive offset="
        )


def _raise_to_greatest(
    reached_only: bool,
    _solver: Solver,
    _roots: Indexes,
    _others: Indexes,
    costs: Floats,
    greatest: Floats,
) -> None:
    counted = np.where(costs < np.inf, costs, 0) if reached_only else costs
    np.maximum(greatest, counted.max(axis=1), out=greatest)
