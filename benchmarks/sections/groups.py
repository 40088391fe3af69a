"""A search from, or to, a group of nodes, against the slowest of them alone; and costs."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from statistics import geometric_mean, median
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets, interval_sets
from benchmarks.plan import Plan
from benchmarks.queries import one_source
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import Call, Race, seconds

MEMBERS = 100
KINDS = ("foremost", "shortest", "fastest", "cheapest")
SLOWDOWN = Target(1.5, at_most=True)
_INTERVAL_SETS = ("school", "random", "mesh")


def measure(plan: Plan) -> Table:
    count = plan.sources or MEMBERS
    title = f"AnyOf of {count} nodes, against the slowest of them alone"
    table = Table.of_races(title, "graph", "slowest", "ratio")
    ratios: dict[str, list[float]] = {}
    for name in plan.among(datasets.EVENT_SETS):
        events = datasets.events(name)
        nodes = datasets.seeded_sources(events, count + 1)
        for query, race in _races(events.as_instants(), nodes, KINDS, {}, plan.repeats):
            table.add_race(f"{name}, {query}", race, SLOWDOWN)
            ratios.setdefault(query, []).append(1 / race.speedup)
    for query, each in ratios.items():
        if len(each) == len(datasets.EVENT_SETS) and not table.void:
            judged = SLOWDOWN.judge(geometric_mean(each))
            table.rows.append([f"geometric mean, {query}", "", "", *judged])
    for name in plan.among(_INTERVAL_SETS):
        data = interval_sets.load(name)
        nodes = data.sources(count + 1)
        for query, race in _races(data.graph, nodes, KINDS[:3], data.bounds, 1):
            table.add_race(f"{name} as intervals, {query}", race, SLOWDOWN)
    return table


def costs(plan: Plan) -> Table:
    count = plan.sources or 10
    title = f"Cheapest on intervals, by the delay: mean time over {count} sources"
    table = Table(title, ["graph", "cheapest", "foremost"])
    for name in plan.among(_INTERVAL_SETS):
        data = interval_sets.load(name)
        sources, row = data.sources(count), [name]
        for kind in ("cheapest", "foremost"):
            call = one_source(data.graph, kind, budget=10**8, **data.bounds)
            call(sources[0])
            row.append(show_seconds(seconds(call, sources)))
        table.rows.append(row)
    return table


def _races(
    graph: jn.EvolvingGraph,
    nodes: list[Any],
    kinds: tuple[str, ...],
    bounds: dict[str, float],
    repeats: int,
) -> Iterator[tuple[str, Race]]:
    source, *members = nodes
    for kind in kinds:
        yield f"{kind} from", _race(one_source(graph, kind, **bounds), members, repeats)
    yield "route to", _race(partial(_arrival, graph, source, bounds), members, repeats)


def _arrival(graph: jn.EvolvingGraph, source: Any, bounds: dict[str, float], target: Any) -> Any:
    with suppress(jn.NoJourneyError):
        return np.array([jn.route(graph, source, target, **bounds).arrival])
    return np.array([np.inf])


def _race(call: Call, members: list[Any], repeats: int) -> Race:
    group = jn.AnyOf(members)
    found, *each = (np.where((one := call(end)) < 0, np.inf, one) for end in [group, *members])
    # The slowest is chosen first and timed anew, or it would be the one with the worst luck.
    slowest = max(members, key=lambda one: min(seconds(call, [one]) for _ in range(repeats)))
    turns = [(seconds(call, [group]), seconds(call, [slowest])) for _ in range(5 * repeats)]
    agreed = np.array_equal(found, np.min(each, axis=0))
    return Race(*map(median, zip(*turns, strict=True)), void=not agreed)
