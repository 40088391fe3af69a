"""A source's share of betweenness on one thread, against TGLib's hops from one source."""

from functools import partial
from statistics import geometric_mean, median

import numpy as np

import journeys as jn
from benchmarks import datasets
from benchmarks.peers import tglib
from benchmarks.plan import Plan
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import seconds

SOURCES = 100
KINDS = ("shortest", "foremost", "fastest")
# For the geometric means of all six data sets.
SPEEDUP = Target(4)
SLOWDOWN = Target(3, at_most=True)


def measure(plan: Plan) -> Table:
    count = plan.sources or SOURCES
    title = f"Betweenness: a source's share of {count}, against TGLib's hops alone from each"
    table = Table(title, ["data set", "kind", "journeys", "against", "ratio", "target", "verdict"])
    ratios: dict[str, list[float]] = {kind: [] for kind in KINDS}
    for name in plan.among(datasets.EVENT_SETS):
        (theirs, shortest, *others), agreed = _times(name, count, plan.repeats)
        table.void |= not agreed
        found = [theirs / shortest, *(took / shortest for took in others)]
        verdict = "" if agreed else "**VOID: THE ANSWERS DIFFER**"
        for kind, took, ratio in zip(KINDS, [shortest, *others], found, strict=True):
            against = f"TGLib, {show_seconds(theirs)}" if kind == KINDS[0] else KINDS[0]
            table.rows.append(
                [name, kind, show_seconds(took), against, f"{ratio:.2f}x", "", verdict]
            )
            ratios[kind].append(ratio)
    if len(ratios[KINDS[0]]) == len(datasets.EVENT_SETS) and not table.void:
        for kind, each in ratios.items():
            against, target = ("TGLib", SPEEDUP) if kind == KINDS[0] else (KINDS[0], SLOWDOWN)
            judged = target.judge(geometric_mean(each))
            table.rows.append(["geometric mean", kind, "", against, *judged])
    return table


def _times(name: str, count: int, repeats: int) -> tuple[list[float], bool]:
    """A source's seconds for TGLib and then for each kind, and whether the answers agree."""
    events = datasets.events(name)
    graph, peer = events.as_instants(), tglib.load(name).one_source("shortest")
    sources = datasets.seeded_sources(events, count)

    def ours(kind: str, nodes: list[int]) -> np.ndarray:
        return jn.betweenness(graph, kind=kind, sources=nodes, workers=1, progress=False)

    # The shares of a pair add up to the nodes between its ends.
    hops = np.array([peer.translate(peer.call(source), source) for source in sources])
    agreed = np.isclose(ours("shortest", sources).sum(), (hops[hops > 0] - 1).sum(), rtol=1e-9)
    turns = [
        (
            seconds(peer.call, sources),
            *(seconds(partial(ours, kind), [sources]) / len(sources) for kind in KINDS),
        )
        for _ in range(repeats)
    ]
    return [median(each) for each in zip(*turns, strict=True)], bool(agreed)
