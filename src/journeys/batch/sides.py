"""The one place where this layer tells the kinds of graph apart."""

from typing import Any

from journeys.batch.evolving.solver import EvolvingSolver
from journeys.batch.interface import Bounds, Solver
from journeys.batch.options import Keywords, checked_options
from journeys.batch.varying.solver import VaryingSolver
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph, schedule_of
from journeys.model.varying.schedule import VaryingSchedule
from journeys.search.sides import fitted
from journeys.times.ticks import Time

_SOLVERS: dict[type, type[Solver]] = {
    EvolvingSchedule: EvolvingSolver,
    VaryingSchedule: VaryingSolver,
}


def solver_for(
    graph: Graph, kind: str, start: Time | None, end: Time | None, keywords: Keywords
) -> Solver:
    """Check a query whose bounds are the same for all nodes."""
    return _solver(graph, kind, start, end, keywords).checked()


def pair_solver_for(
    graph: Graph, kind: str, start: Any, end: Any, rows: int, keywords: Keywords
) -> tuple[Solver, Bounds]:
    """Check a query whose bounds may be columns."""
    return _solver(graph, kind, None, None, keywords).for_pairs(start, end, rows)


def _solver(
    graph: Graph, kind: str, start: Time | None, end: Time | None, keywords: Keywords
) -> Solver:
    schedule = schedule_of(graph)
    options = fitted(checked_options(kind, keywords), schedule)
    return _SOLVERS[type(schedule)](options, schedule.frame(start, end, options.kind.backward))
