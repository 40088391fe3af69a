"""What the other tables leave out: building a graph from arrays, and its indexes on first use."""

from collections.abc import Callable
from functools import partial
from itertools import islice
from statistics import median
from typing import Any

import pyarrow as pa

import journeys as jn
from benchmarks import datasets, interval_sets
from benchmarks.datasets import Events
from benchmarks.plan import Plan
from benchmarks.queries import OPTIMISED, one_source
from benchmarks.report import Table, show_seconds
from benchmarks.sections import memory
from benchmarks.sections.sweeps import KINDS
from benchmarks.timing import seconds

METHODS = ("auto", "search")


def measure(plan: Plan) -> Table:
    table = Table(
        "Building from arrays, and the first query on a new graph, with the indexes that it builds",
        ["data set", "rows", "build", *(f"first {kind}" for kind in OPTIMISED)],
    )
    for name in plan.among(datasets.EVENT_SETS):
        events = datasets.events(name)
        repeats = [_first_uses(events) for _ in range(plan.repeats)]
        times = map(median, zip(*repeats, strict=True))
        table.rows.append([name, f"{len(events):,}", *map(show_seconds, times)])
    return table


def intervals(plan: Plan) -> Table:
    table = Table(
        "Intervals: building from arrays with a first answer, and the memory that a graph then "
        'holds for each row, each with its ratio to `method="search"`',
        ["data set", "rows", *(f"first {kind}" for kind in KINDS), "memory after all four kinds"],
    )
    for name in plan.among(interval_sets.NAMES):
        data = interval_sets.load(name)
        rows = data.graph.to_table()
        build = partial(_from_rows, rows, data.graph.directed, name in ("ring", "mesh", "walks"))
        [source] = data.sources(1)

        def first(kind: str, method: str, build=build, data=data, source=source) -> float:
            return seconds(
                lambda _: one_source(build(), kind, method=method, **data.bounds)(source), [0]
            )

        cells = []
        for kind in KINDS:
            ours, searched = (min(first(kind, method) for _ in range(2)) for method in METHODS)
            cells.append(f"{show_seconds(ours)} ({ours / searched:.2f}x)")
        ours, searched = (_bytes_held(build, source, method, data.bounds) for method in METHODS)
        cells.append(f"{ours / len(rows):.0f} B ({ours / searched:.2f}x)")
        table.rows.append([name, f"{len(rows):,}", *cells])
    return table


def derived(plan: Plan) -> Table:
    table = Table(
        "Graphs from graphs, and the rows of a journey: at first use, and then for each journey",
        ["data set", "build", "between", "without", "first contacts", "later contacts"],
    )
    for name in plan.among(datasets.EVENT_SETS):
        events = datasets.events(name)
        [source] = datasets.seeded_sources(events, 1)
        for shape, build in (("instants", events.as_instants), ("intervals", events.as_intervals)):
            repeats = [_derivations(build, source) for _ in range(plan.repeats)]
            times = map(median, zip(*repeats, strict=True))
            table.rows.append([f"{name}, {shape}", *map(show_seconds, times)])
    return table


def _derivations(build: Callable[[], jn.EvolvingGraph], source: Any) -> list[float]:
    """Nearly all rows are kept, which is the dearest case."""
    graph = build()
    summary, found = graph.summary(), jn.foremost(graph, source)
    first, *later = [found[node] for node in islice(found, 200) if node != source]
    return [
        seconds(lambda _: build(), [0]),
        seconds(lambda _: graph.between(summary["start"] + 1, summary["end"] - 2), [0]),
        seconds(lambda _: graph.without([source], [0]), [0]),
        seconds(lambda journey: journey.contacts, [first]),
        seconds(lambda journey: journey.contacts, later),
    ]


def _from_rows(rows: pa.Table, directed: bool, by_departure: bool) -> jn.EvolvingGraph:
    columns = (rows[name] for name in ("source", "target", "start", "end", "delay"))
    crossing = "departure" if by_departure else "whole"
    return jn.EvolvingGraph(*columns, directed=directed, crossing=crossing)


def _bytes_held(
    build: Callable[[], jn.EvolvingGraph], source: Any, method: str, bounds: dict[str, float]
) -> int:
    def queried() -> jn.EvolvingGraph:
        graph = build()
        for kind in OPTIMISED:
            one_source(graph, kind, method=method, **bounds)(source)
        return graph

    return memory.freed_with(queried)


def _first_uses(events: Events) -> list[float]:
    sources = datasets.seeded_sources(events, 1)
    return [
        seconds(Events.as_instants, [events]),
        *(seconds(one_source(events.as_instants(), kind), sources) for kind in OPTIMISED),
    ]
