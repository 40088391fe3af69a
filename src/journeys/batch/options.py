"""The options of a batch call, and the solver that serves them."""

from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np

from journeys.batch.bounds import row_bounds
from journeys.batch.evolving import EvolvingSolver
from journeys.batch.solver import Bounds, Solver
from journeys.batch.varying import DelayBounds, DelaySolver
from journeys.model.graph import schedule_of
from journeys.model.labels import Labels
from journeys.model.schedule import Schedule
from journeys.model.ticks import Indexes, Span, Time
from journeys.model.varying import Graph, TimeDependentGraph, delays_of
from journeys.search.goal import Goal, Kind
from journeys.search.kernels import Method
from journeys.search.varying.goal import DelayGoal
from journeys.search.waiting import Waiting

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
        aim = DelayGoal.check(delays_of(graph), kind, **_choice(options))
        return DelaySolver(aim, delays_of(graph).frame(start, end, aim.backward))
    schedule = schedule_of(graph)
    goal = _goal(schedule, kind, **_choice(options))
    return EvolvingSolver(goal, schedule.frame(start, end, goal.backward))


def pair_solver_for(
    graph: Graph, kind: Kind, start: Any, end: Any, rows: int, options: Options
) -> tuple[Solver, Bounds]:
    """Check a query whose bounds may be columns."""
    if isinstance(graph, TimeDependentGraph):
        solver = solver_for(graph, kind, None, None, options)
        return solver, DelayBounds.check(delays_of(graph), start, end, rows, kind == "latest")
    schedule = schedule_of(graph)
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


def _goal(schedule: Schedule, kind: Kind, **choice: Unpack[Choice]) -> Goal:
    defaults: Any = {"max_hops": None, "fewest_hops": False, "method": "auto"}
    return Goal.check(schedule, kind, **(defaults | choice))
