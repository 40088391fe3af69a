"""Queries with `max_wait`: foremost against Reticula, and each kind against free waiting.

Reticula's events follow each other strictly, which a delay of 1 and a wait shorter by 1 reproduce.
It also bounds the wait at the source, so here each source gets its message from a node of its own,
just before it first sends.
"""

import sys
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

import journeys as jn
from benchmarks import datasets
from benchmarks.datasets import Events
from benchmarks.peers import reticula
from benchmarks.plan import Plan
from benchmarks.queries import OPTIMISED, one_source
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import Peer, Race, race, seconds

TARGET = Target(100)
GAPS = {"an hour": 3600, "a day": 86_400, "a week": 604_800}
MAX_WAIT = 600
WEEK = 604_800


def measure(plan: Plan) -> Table:
    count = plan.sources or 20
    title = f"Foremost with limited waiting: mean time over {count} sources"
    table = Table.of_races(title, "data set, longest wait", "Reticula")
    if find_spec("reticula") is None:
        print("Limited waiting needs Reticula, and so Python 3.12 or later.", file=sys.stderr)
        return table
    for name in plan.among(["college"]):
        for words, gap in GAPS.items():
            result = _race(datasets.events(name), gap, count, plan.repeats)
            table.add_race(f"{name}, {words}", result, TARGET)
    return table


def kinds(plan: Plan) -> Table:
    count = plan.sources or 10
    table = Table(
        f"Each kind with max_wait={MAX_WAIT}: mean time over {count} sources",
        ["data set", "query", "limited waiting", "free waiting", "closeness of all nodes"],
    )
    for name in plan.among(datasets.INTERVAL_SETS):
        events = datasets.events(name)
        sources = datasets.seeded_sources(events, count)
        for shape, graph, kind, options in _queries(events):
            free = Peer(one_source(graph, kind, **options), lambda found, _: found)
            limited = options | {"max_wait": MAX_WAIT}
            ours = one_source(graph, kind, **limited)
            result = race(ours, free, sources, plan.repeats, yardstick=True)
            whole = seconds(partial(jn.closeness, kind=kind, workers=1, **limited), [graph])
            query = f"{kind}, max_hops={options['max_hops']}" if "max_hops" in options else kind
            times = map(show_seconds, (result.ours, result.theirs, whole))
            table.rows.append([f"{name}, {shape}", query, *times])
    return table


def _queries(events: Events) -> Iterator[tuple[str, jn.EvolvingGraph, str, dict[str, Any]]]:
    intervals = events.as_intervals()
    for kind in OPTIMISED:
        yield "intervals", intervals, kind, {}
    yield "intervals", intervals, "foremost", {"max_hops": 4}
    yield "instants", events.as_instants(), "latest", {}
    rows = events.source, events.target, events.time, events.time + datasets.SLOT
    weekly = jn.EvolvingGraph(*rows, delay=1, period=WEEK)
    yield "weekly for 4 weeks", weekly, "foremost", {"end": 4 * WEEK}


def _race(events: Events, gap: int, count: int, repeats: int) -> Race:
    sources = np.array(datasets.seeded_sources(events, count))
    times = np.array([events.time[events.source == source].min() - 1 for source in sources])
    feeders = -1 - sources
    graph = Events(
        np.concatenate([feeders, events.source]),
        np.concatenate([sources, events.target]),
        np.concatenate([times, events.time]),
    ).as_instants()
    real = slice(len(set(feeders.tolist())), None)

    def ours(seed: tuple[int, int]) -> NDArray[Any]:
        return jn.foremost(graph, -1 - seed[0], max_wait=gap - 1).arrival[real]

    seeds = list(zip(sources.tolist(), times.tolist(), strict=True))
    return race(ours, reticula.out_cluster(events, gap, graph.nodes[real]), seeds, repeats)
