"""A source's share of a matrix on one thread, against TGLib's time for one source."""

from statistics import geometric_mean, median

import numpy as np

import journeys as jn
from benchmarks import datasets
from benchmarks.peers import tglib
from benchmarks.plan import Plan
from benchmarks.report import Table, Target
from benchmarks.timing import Race, seconds

SOURCES = 1024
# TGLib's mean is taken over the first few of the same sources, or a run would last for hours.
PEER_SOURCES = 50

# For each data set, and for the geometric mean of all six.
TARGETS = {
    "foremost": (Target(5), Target(20)),
    "shortest": (Target(2), Target(10)),
    "fastest": (Target(8), Target(50)),
    "cheapest": (Target(1), Target(25)),
}


def measure(kind: str, plan: Plan) -> Table:
    sample = plan.sources or PEER_SOURCES
    each, mean = TARGETS[kind]
    title = (
        f"{kind.capitalize()} matrix: a source's share of up to {SOURCES:,}, "
        f"against the mean of {sample} of them"
    )
    table, speedups = Table.of_races(title, "data set", "TGLib"), []
    for name in plan.among(datasets.EVENT_SETS):
        result = _race(name, kind, sample, plan.repeats)
        table.add_race(name, result, each)
        speedups.append(result.speedup)
    if len(speedups) == len(datasets.EVENT_SETS) and not table.void:
        table.rows.append(["geometric mean", "", "", *mean.judge(geometric_mean(speedups))])
    return table


def _race(name: str, kind: str, sample: int, repeats: int) -> Race:
    events = datasets.events_for(name, kind)
    graph, peer = events.as_instants(), tglib.load(name, kind).one_source(kind)
    sources = datasets.seeded_sources(events, SOURCES)

    def ours(nodes: list[int]) -> np.ndarray:
        return jn.matrix(graph, nodes, kind=kind, workers=1, progress=False).values

    theirs = [peer.translate(peer.call(source), source) for source in sources[:sample]]
    agreed = np.array_equal(ours(sources)[:sample], theirs)
    turns = [
        (seconds(ours, [sources]) / len(sources), seconds(peer.call, sources[:sample]))
        for _ in range(repeats)
    ]
    return Race(*map(median, zip(*turns, strict=True)), void=not agreed)
