"""Graphs of intervals, from nearly always silent to always connected."""

from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import journeys as jn
from benchmarks import datasets

NAMES = (*datasets.INTERVAL_SETS, "random", "ring", "mesh", "walks")
MESH_HOUR = {"start": 40_010, "end": 43_610}

_STATIONS = 40
_WALKS = 1000


class IntervalSet(NamedTuple):
    graph: jn.EvolvingGraph
    bounds: dict[str, float]  # Of every query.

    def sources(self, count: int) -> list[Any]:
        nodes = self.graph.nodes
        return [
            nodes[i] for i in np.random.default_rng(datasets.SEED).permutation(len(nodes))[:count]
        ]

    def rows(self) -> tuple[Any, ...]:
        """Columns of tail, head, start, end and delay, with nodes as positions, each way."""
        import pyarrow as pa
        import pyarrow.compute as pc

        table, nodes = self.graph.to_table(), pa.array(self.graph.nodes)
        ends = [pc.index_in(table[name], nodes).to_numpy() for name in ("source", "target")]
        times = [table[name].to_numpy() for name in ("start", "end", "delay")]
        if self.graph.directed:
            return *ends, *times
        return np.append(*ends), np.append(*ends[::-1]), *(np.tile(column, 2) for column in times)

    def write_as_instants(self, path: Path) -> None:
        """Write `u v t delay` lines of 32-bit numbers: each row's first moment in the bounds."""
        tail, head, start, end, delay = self.rows()
        first = self.bounds.get("start", start[np.isfinite(start)].min())
        kept = (end >= first) & (start <= self.bounds.get("end", np.inf))
        time = np.maximum(start, first) - first
        scale = 1 if delay.min() >= 1 else 10_000
        rows = np.column_stack([tail, head, time * scale + 1, np.ceil(delay * scale)])[kept]
        np.savetxt(path, rows[np.argsort(rows[:, 2], kind="stable")], "%d")


@lru_cache(maxsize=1)
def load(name: str) -> IntervalSet:
    return IntervalSet(build(name), MESH_HOUR if name == "mesh" else {})


def build(name: str) -> jn.EvolvingGraph:
    if name in datasets.INTERVAL_SETS:
        return datasets.events(name).as_intervals()
    if name == "random":
        return jn.generators.random_intervals(
            10_000,
            1_000_000,
            horizon=1_000_000,
            length=(100, 5000),
            delay=(1, 50),
            seed=datasets.SEED,
        )
    if name == "walks":
        return _with_walks(datasets.events("email"))
    options = {"stations": _stations(), "seed": datasets.SEED}
    if name == "ring":
        return jn.generators.walker_constellation(200, 20, crosslinks=False, **options)
    return jn.generators.walker_constellation(1584, 72, altitude=550, min_elevation=25, **options)


def _stations() -> dict[str, tuple[float, float]]:
    cities = [line.split(",") for line in datasets.cities_path().read_text("utf-8").splitlines()]
    chosen = np.random.default_rng(datasets.SEED).permutation(len(cities))[:_STATIONS]
    return {cities[i][1]: (float(cities[i][2]), float(cities[i][3])) for i in chosen}


def _with_walks(events: datasets.Events) -> jn.EvolvingGraph:
    """The events, and endless rows of an hour to a day between some of their senders."""
    random = np.random.default_rng(datasets.SEED)
    tail, head = random.choice(events.source, (2, _WALKS))
    always = np.full(_WALKS, np.inf)
    return jn.EvolvingGraph(
        np.append(events.source, tail),
        np.append(events.target, head),
        np.append(events.time, -always),
        np.append(events.time, always),
        np.append(np.ones(len(events)), random.integers(3600, 86_400, _WALKS)),
        crossing="departure",
    )
