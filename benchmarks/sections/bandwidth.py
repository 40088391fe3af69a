"""How near the sweeps from many sources come to the speed of memory, on one thread.

A matrix must stream the contacts once a pass and write its result to new memory. The floor is the
time that this alone takes at the measured rates. The rest is work on cells, which stay in cache.
"""

from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets
from benchmarks.plan import Plan
from benchmarks.report import Table, Target, show_seconds
from benchmarks.sections.matrices import SOURCES
from benchmarks.timing import Peer, race, seconds
from journeys._core.lanes.lanes import steps_shape
from journeys.batch.evolving.directions import sharing_for
from journeys.model.evolving.graph import evolving_schedule
from journeys.search.options import Options

FILLING = Target(1.5, at_most=True)
_PROBE_BYTES = 1 << 29  # Far more than any cache.


def measure(plan: Plan) -> Table:
    names = plan.among(datasets.EVENT_SETS)
    reading, writing = _rates(plan.repeats) if names else (0, 0)
    title = (
        f"Matrices of up to {SOURCES:,} sources against memory, which one thread reads at "
        f"{reading / 1e9:.1f} GB/s and fills, when new, at {writing / 1e9:.1f} GB/s"
    )
    columns = ["data set", "kind", "lanes", "streamed", "written", "time", "floor", "share"]
    table = Table(title, columns)
    for name in names:
        events = datasets.events(name)
        graph, sources = events.as_instants(), datasets.seeded_sources(events, SOURCES)
        schedule = evolving_schedule(graph)
        frame = schedule.frame(None, None, backward=False)
        steps, _, wide = steps_shape(schedule.network.steps(False))
        for kind in ("foremost", "shortest", "fastest"):
            call = partial(jn.matrix, graph, sources, kind=kind, workers=1, progress=False)
            lanes = sharing_for(Options.check(kind), frame, reverse=False).make().width
            streamed = -(-len(sources) // lanes) * steps * (24 if wide else 16)
            written = call().values.nbytes
            took, floor = _median(call, plan.repeats), streamed / reading + written / writing
            sizes = [f"{size / 1e6:,.1f} MB" for size in (streamed, written)]
            times = map(show_seconds, (took, floor))
            table.rows.append([name, kind, str(lanes), *sizes, *times, f"{floor / took:.0%}"])
    return table


def against_filling(plan: Plan) -> Table:
    title = f"A foremost matrix of {SOURCES:,} sources against `numpy.full` of its shape"
    table = Table.of_races(title, "data set", "numpy.full", ratio="ours / theirs")
    for name in plan.among(["mathoverflow"]):
        events = datasets.events(name)
        graph, sources = events.as_instants(), datasets.seeded_sources(events, SOURCES)
        matrix = partial(jn.matrix, graph, workers=1, progress=False)
        shape = matrix(sources).values.shape
        fill = Peer(lambda _, shape=shape: np.full(shape, np.inf), lambda *_: None)
        table.add_race(name, race(matrix, fill, [sources], plan.repeats, yardstick=True), FILLING)
    return table


def _rates(repeats: int) -> tuple[float, float]:
    """Bytes a second: read, and written to pages that the system has yet to provide."""
    fill = partial(np.full, _PROBE_BYTES // 8, 1, np.int64)
    return _PROBE_BYTES / _median(fill().max, repeats), _PROBE_BYTES / _median(fill, repeats)


def _median(call: Callable[[], Any], repeats: int) -> float:
    return median(seconds(lambda _: call(), [None]) for _ in range(repeats))
