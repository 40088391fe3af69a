"""Intervals by the kernels that "auto" picks, against the paper's searches and against TGLib."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import interval_sets
from benchmarks.interval_sets import IntervalSet
from benchmarks.peers.tglib import TGLib
from benchmarks.plan import Plan
from benchmarks.queries import one_source
from benchmarks.report import Table, Target, show_seconds
from benchmarks.sections.matrices import SOURCES
from benchmarks.timing import Race, seconds

KINDS = ("foremost", "shortest", "fastest")
QUERIES = (*KINDS, "profiles", *(f"{kind} matrix" for kind in KINDS))
_SAME = 0.75  # No slower, within the noise.
TARGETS = {
    "school": (_SAME, _SAME, 4, 3, 15, 4, 20),
    "sfhh": (_SAME, _SAME, 4, 3, 15, 4, 20),
    "random": (_SAME, _SAME, 10, 5, 25, 4, 100),
    "ring": (_SAME, _SAME, 5, 3, 25, 2, 8),
    "mesh": (12, 15, 5, 2, 15, 15, 5),
    "walks": (_SAME, _SAME, 4, 3, 10, 4, 20),
}
# Sources share nothing in these matrices, so a few say as much as all.
_UNSHARED = {"ring": 16, "mesh": 16}
_MORE_SOURCES = {"school": 32, "sfhh": 32, "walks": 64}  # Theirs differ widely.
_SEARCHED_SECONDS = 2


def measure(plan: Plan) -> Table:
    count = plan.sources or 8
    title = (
        f"Intervals: mean time over {count} or more sources, or a source's share of a matrix of "
        f"up to {SOURCES:,}. TGLib has the same rows as instants, and is a yardstick"
    )
    columns = ["data set", "query", "journeys", "TGLib", "against TGLib", "search"]
    table = Table(title, [*columns, "against search", "target", "verdict"])
    for name in plan.among(interval_sets.NAMES):
        data = interval_sets.load(name)
        sources = data.sources(plan.sources or _MORE_SOURCES.get(name, count))
        theirs = _tglib_times(data, sources, plan.repeats)
        races = {kind: _races(name, kind, sources, plan.repeats) for kind in KINDS}
        for query, target in zip(QUERIES, TARGETS[name], strict=True):
            kind = "fastest" if query == "profiles" else query.split()[0]
            result = races[kind][query]
            table.add_race(query, result, Target(target))
            _, ours, searched, *verdict = table.rows.pop()
            yardstick = show_seconds(theirs[kind]), Target(1).judge(theirs[kind] / result.ours)[0]
            table.rows.append([name, query, ours, *yardstick, searched, *verdict])
    return table


def _races(name: str, kind: str, sources: list[Any], repeats: int) -> dict[str, Race]:
    """The queries whose baseline is the search for this kind. That of profiles is fastest."""
    data = interval_sets.load(name)
    graph, bounds = data
    ours, search = (one_source(graph, kind, method=way, **bounds) for way in ("auto", "search"))
    many = data.sources(
        max(_UNSHARED.get(name, SOURCES) if kind == "fastest" else SOURCES, len(sources))
    )

    def matrix(nodes: list[Any]) -> Any:
        return jn.matrix(graph, nodes, kind=kind, workers=1, progress=False, **bounds).values

    expected = [search(source) for source in sources]
    agreed = np.array_equal([ours(source) for source in sources], expected)
    agreed &= np.array_equal(matrix(many)[: len(sources)], expected)
    timers: dict[str, Callable[[], float]] = {
        "search": partial(seconds, search, sources),
        kind: partial(seconds, ours, sources),
        f"{kind} matrix": lambda: seconds(matrix, [many]) / len(many),
    }
    if kind == "fastest":
        timers["profiles"] = partial(seconds, partial(jn.profiles, graph, **bounds), sources)
    turns = [[timer() for timer in timers.values()]]
    # A turn of many seconds has averaged out the noise by itself.
    while len(turns) < repeats and turns[0][0] * len(sources) < _SEARCHED_SECONDS:
        turns.append([timer() for timer in timers.values()])
    times = dict(zip(timers, map(median, zip(*turns, strict=True)), strict=True))
    return {query: Race(took, times["search"], not agreed) for query, took in times.items()}


def _tglib_times(data: IntervalSet, sources: list[Any], repeats: int) -> dict[str, float]:
    with TemporaryDirectory() as folder:
        data.write_as_instants(Path(folder, "rows.tg"))
        peer = TGLib(Path(folder, "rows.tg"))
    places = [place for place in map(data.graph.nodes.index, sources) if place in peer.index]
    return {
        kind: median(seconds(peer.one_source(kind).call, places) for _ in range(min(repeats, 3)))
        for kind in KINDS
    }
