"""Two threads against one, on jobs of about a second or more."""

from collections.abc import Callable
from functools import partial
from math import ceil
from statistics import median
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets, interval_sets
from benchmarks.plan import Plan
from benchmarks.report import Table, Target
from benchmarks.timing import Race, seconds

TARGET = Target(1.7)
_LEAST_SECONDS, _AIMED_SECONDS = 1.2, 1.5
_TRIAL = 1024
_INTERVAL_JOBS = {"random": ("fastest", 512), "ring": ("fastest", 32), "mesh": ("shortest", 1024)}

Call = Callable[[int], Any]


def measure(plan: Plan) -> Table:
    columns = ["job", "two threads", "one thread", "speed-up", "target", "verdict"]
    table = Table("Two threads against one", columns)
    for name in plan.among(["uniform"]):
        graph = datasets.events(name).as_instants()
        call = partial(_closeness, graph)
        table.add_race(f"fastest closeness, {name}", _race(call, plan.repeats), TARGET)
        call = partial(
            _distinct_rows, interval_sets.IntervalSet(graph, {}), graph.nodes, "shortest"
        )
        table.add_race(f"shortest matrix, {name}", _race(call, plan.repeats), TARGET)
        call = _sized(_routes, graph)
        table.add_race(f"foremost routes, {name}", _race(call, plan.repeats), TARGET)
    for name, (kind, count) in _INTERVAL_JOBS.items():
        for _ in plan.among([name]):
            data = interval_sets.load(name)
            call = partial(_distinct_rows, data, data.sources(count), kind)
            table.add_race(f"{kind} matrix, {name} intervals", _race(call, plan.repeats), TARGET)
    return table


def _race(call: Call, repeats: int) -> Race:
    agreed = np.array_equal(call(1), call(2))
    turns = [(seconds(call, [2]), seconds(call, [1])) for _ in range(repeats)]
    return Race(*map(median, zip(*turns, strict=True)), void=not agreed)


def _sized(job: Callable[[jn.EvolvingGraph, int, int], Any], graph: jn.EvolvingGraph) -> Call:
    """The job with enough rows to last a second on one thread."""
    job(graph, 8, 1)
    rows = _TRIAL
    while (took := seconds(partial(job, graph, rows), [1])) < _LEAST_SECONDS:
        rows = ceil(rows * _AIMED_SECONDS / took)
    return partial(job, graph, rows)


def _closeness(graph: jn.EvolvingGraph, workers: int) -> Any:
    return jn.closeness(graph, kind="fastest", workers=workers, progress=False)


def _distinct_rows(data: interval_sets.IntervalSet, sources: Any, kind: str, workers: int) -> Any:
    """A source that is named twice is searched once, so repeats would time only the copying."""
    options = {"kind": kind, "workers": workers, "progress": False, **data.bounds}
    return jn.matrix(data.graph, sources, **options).values


def _routes(graph: jn.EvolvingGraph, rows: int, workers: int) -> Any:
    sources, targets = np.random.default_rng(1).choice(graph.nodes, (2, rows))
    table = jn.routes(graph, sources, targets, workers=workers, progress=False)
    return table["arrival"].fill_null(np.inf).to_numpy()
