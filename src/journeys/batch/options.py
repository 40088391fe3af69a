"""The options of a batch call, and the solver that serves them."""

from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np

from journeys.base.columns import Indexes
from journeys.base.labels import Labels
from journeys.batch.evolving.bounds import row_bounds
from journeys.batch.evolving.solver import EvolvingSolver
from journeys.batch.interface import Bounds, Solver
from journeys.batch.varying.solver import VaryingBounds, VaryingSolver
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.varying import Graph, TimeDependentGraph, varying_schedule
from journeys.search.evolving.goal import Goal, Kind
from journeys.search.evolving.kernels import Method
from journeys.search.evolving.waiting import Waiting
from journeys.search.varying.goal import DelayGoal
from journeys.times.ticks import Span, Time

if TYPE_CHECKING:
    from distributed import Client


class Choice(TypedDict, total=False):
    """The options of `foremost` that choose among journeys."""

    max_hops: int | None
    fewest_hops: bool
    method: Method
    waiting: Waiting
    max_wait: Span | None
    budget: int | None


class Running(TypedDict, total=False):
    """The options of `matrix` that say where the work runs."""

    workers: int | None
    progress: bool | None
    client: "Client | None"


class Options(Choice, Running, total=False):
    """What every batch call takes besides its kind and its times."""


def solver_for(
    graph: Graph, kind: Kind, start: Time | None, end: Time | None, options: Options
) -> Solver:
    """Check a query whose bounds are the same for all nodes."""
    if isinstance(graph, TimeDependentGraph):
        aim = DelayGoal.check(varying_schedule(graph), kind, **_choice(options))
        return VaryingSolver(aim, varying_schedule(graph).frame(start, end, aim.backward))
    schedule = evolving_schedule(graph)
    goal = _goal(schedule, kind, **_choice(options))
    return EvolvingSolver(goal, schedule.frame(start, end, goal.backward))


def pair_solver_for(
    graph: Graph, kind: Kind, start: Any, end: Any, rows: int, options: Options
) -> tuple[Solver, Bounds]:
    """Check a query whose bounds may be columns."""
    if isinstance(graph, TimeDependentGraph):
        solver = solver_for(graph, kind, None, None, options)
        return solver, VaryingBounds.check(
            varying_schedule(graph), start, end, rows, kind == "latest"
        )
    schedule = evolving_schedule(graph)
    goal = _goal(schedule, kind, **_choice(options))
    schedule, bounds = row_bounds(schedule, start, end, rows, goal.backward)
    return EvolvingSolver(goal, schedule.frame(None, None, goal.backward)), bounds


def positions(labels: Labels, given: Any, name: str) -> Indexes:
    """The positions of some nodes, or of all. A set has no order, so it takes the graph's."""
    if given is None:
        return restored(None, labels)
    nodes = np.ascontiguousarray(labels.indexes(given, name), np.int32)
    return np.sort(nodes) if isinstance(given, set | frozenset) else nodes


def portable(nodes: Indexes, labels: Labels) -> Indexes | None:
    """None for all nodes in order, which need not be sent with every job."""
    is_all = len(nodes) == len(labels) and (nodes[1:] > nodes[:-1]).all()
    return None if is_all else nodes


def restored(nodes: Indexes | None, labels: Labels) -> Indexes:
    """The inverse of `portable`."""
    return np.arange(len(labels), dtype=np.int32) if nodes is None else nodes


def _choice(options: Options) -> Any:
    for name in options.keys() - Options.__optional_keys__:
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    return {name: value for name, value in options.items() if name in Choice.__optional_keys__}


def _goal(schedule: EvolvingSchedule, kind: Kind, **choice: Unpack[Choice]) -> Goal:
    defaults: Any = {"max_hops": None, "fewest_hops": False, "method": "auto"}
    return Goal.check(schedule, kind, **(defaults | choice))
