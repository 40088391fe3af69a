"""The public feeds against pynigiri and ferrobus, and what `min_wait` costs without trips.

Each router has its own idea of walks, so on the feeds as published the peers are yardsticks.
pynigiri's answers are compared on a levelled copy, and any difference there voids its row.
"""

from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets, feeds, interval_sets
from benchmarks.peers import ferrobus, pynigiri
from benchmarks.plan import Plan
from benchmarks.queries import one_source
from benchmarks.report import Table, Target
from benchmarks.timing import Call, Peer, Race, race

# For each feed, and for the geometric mean of all.
ONE_PAIR = Target(1), Target(5)
MATRIX = Target(2), Target(4)
LOADING = Target(1.5, at_most=True)
WAITING = Target(1.2, at_most=True)

PAIRS, MATRIX_SIDE, SOURCES = 100, 1024, 8
LONGEST = timedelta(hours=12)
# Short beside the gaps between contacts, so that about as much is reached.
WAITS = {"college": 60, "school": 5, "random": 10, "mesh": 0.001}


def measure(plan: Plan) -> Table:
    table = Table.of_races("Timetables and least waits", "job", "baseline", "ratio")
    for job, peer, run, (least, mean) in (
        ("one pair", "pynigiri", _one_pair, ONE_PAIR),
        ("a source's share of a matrix", "ferrobus", _matrix, MATRIX),
        ("zip to first answer", "pynigiri", _loading, (LOADING, None)),
    ):
        names = plan.among(feeds.DAYS)
        if names and find_spec(peer) is None:
            table.rows.append([f"{job}: {peer} is not installed", "", "", "", "", ""])
            continue
        races = [run(name, plan) for name in names]
        for name, one in zip(names, races, strict=True):
            table.add_race(f"{name}: {job}, against {peer}", one, least)
        if mean and len(races) == len(feeds.DAYS) and not any(one.void for one in races):
            judged = mean.judge(geometric_mean(one.speedup for one in races))
            table.rows.append([f"geometric mean: {job}", "", "", *judged])
    for name in plan.among(WAITS):
        for label, one in _waiting(name, plan):
            table.add_race(f"{name}: {label}, over none", one, WAITING)
    return table


def _yardstick(ours: Call, theirs: Call, inputs: list[Any], plan: Plan) -> Race:
    return race(ours, Peer(theirs, lambda *_: None), inputs, plan.repeats, yardstick=True)


def _served(graph: jn.EvolvingGraph, count: int) -> list[Hashable]:
    """Seeded stops that some trip leaves."""
    rows = graph.to_table().select(["source", "trip"]).drop_null()
    stops = sorted(rows["source"].unique().to_pylist())
    return [stops[k] for k in np.random.default_rng(datasets.SEED).permutation(len(stops))[:count]]


def _pairs(graph: jn.EvolvingGraph, count: int) -> list[tuple[Hashable, Hashable]]:
    stops, random = _served(graph, len(graph.nodes)), np.random.default_rng(datasets.SEED)
    drawn = (random.choice(len(stops), 2, replace=False) for _ in range(count))
    return [(stops[source], stops[target]) for source, target in drawn]


def _route(graph: jn.EvolvingGraph, start: datetime, pair: tuple[Any, Any]) -> jn.Journey | None:
    with suppress(jn.NoJourneyError):
        return jn.route(graph, *pair, start=start, end=start + LONGEST)
    return None


def _one_pair(name: str, plan: Plan) -> Race:
    graph, peer = (
        feeds.read(name, stops="stop"),
        pynigiri.load(feeds.path_of(name), feeds.DAYS[name]),
    )
    start, pairs = feeds.morning(name, graph), _pairs(graph, plan.sources or PAIRS)
    asked = {pair: pynigiri.query(peer, *pair, start, LONGEST) for pair in pairs}
    timed = _yardstick(
        partial(_route, graph, start), lambda pair: pynigiri.route(peer, asked[pair]), pairs, plan
    )
    return Race(timed.ours, timed.theirs, void=bool(differences(name, pairs)))


def differences(name: str, pairs: list[tuple[Any, Any]]) -> list[tuple[Any, Any]]:
    """The pairs whose arrival on the levelled feed is not pynigiri's."""
    with TemporaryDirectory() as folder:
        copy = pynigiri.levelled(feeds.path_of(name), Path(folder))
        graph = jn.read(copy, date=feeds.DAYS[name], walk_radius=0)
        peer = pynigiri.load(copy, feeds.DAYS[name], links_near_stops=False)
    start = feeds.morning(name, graph)
    never = int((start + LONGEST).timestamp()) // 60

    def differs(pair: tuple[Any, Any]) -> bool:
        ours = _route(graph, start, pair)
        if ours is not None and not ours.hops:  # It returns no journey that is only a walk.
            return False
        theirs = pynigiri.route(peer, pynigiri.query(peer, *pair, start, LONGEST))
        minute = never if ours is None else ours.arrival.astype("datetime64[m]").astype(int)
        return bool(minute != min([never, *(journey.dest_time for journey in theirs)]))

    return list(filter(differs, pairs))


def _matrix(name: str, plan: Plan) -> Race:
    graph = feeds.read(name)
    start, stops = feeds.morning(name, graph), _served(graph, plan.sources or MATRIX_SIDE)
    peer = ferrobus.Model(graph, start)
    points = peer.points(stops)
    timed = _yardstick(
        lambda _: jn.matrix(graph, stops, stops, start=start, workers=1, progress=False).values,
        lambda _: peer.matrix(points),
        [None],
        plan,
    )
    return Race(timed.ours / len(stops), timed.theirs / len(stops), void=False)


def _loading(name: str, plan: Plan) -> Race:
    graph = feeds.read(name)
    start, [pair] = feeds.morning(name, graph), _pairs(graph, 1)
    return _yardstick(
        lambda _: _route(feeds.read(name), start, pair),
        lambda _: pynigiri.load(feeds.path_of(name), feeds.DAYS[name]),
        [None],
        plan,
    )


def _waiting(name: str, plan: Plan) -> list[tuple[str, Race]]:
    if name in interval_sets.NAMES:
        data = interval_sets.load(name)
    else:
        data = interval_sets.IntervalSet(datasets.events(name).as_instants(), {})
    graph, wait = data.graph, WAITS[name]
    shares = np.random.default_rng(datasets.SEED).integers(3, size=len(graph.nodes))
    waits = {"one wait": wait, "a wait by node": dict(zip(graph.nodes, shares * wait, strict=True))}
    races = []
    for label, min_wait in waits.items():
        waiting = graph.with_min_wait(min_wait)
        for kind in ("foremost", "shortest", "fastest"):
            calls: list[Callable[[Any], Any]] = [
                one_source(one, kind, **data.bounds) for one in (waiting, graph)
            ]
            sources = data.sources(plan.sources or SOURCES)
            races.append((f"{kind} with {label}", _yardstick(*calls, sources, plan)))
    return races
