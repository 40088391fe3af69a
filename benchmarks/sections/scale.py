"""Large graphs: ten times the contacts, peak memory, and a day of a large constellation."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from statistics import median
from time import perf_counter

import journeys as jn
from benchmarks import datasets
from benchmarks.datasets import Events
from benchmarks.plan import Plan
from benchmarks.queries import OPTIMISED, one_source
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import seconds

GROWTH = Target(20, at_most=True)
PEAK = Target(2, " GiB", at_most=True)


def measure(plan: Plan) -> Table:
    title = "Ten times the contacts: random instants on 10,000 nodes"
    table = Table(title, ["step", "1M", "10M", "result", "target", "verdict"])
    for _ in plan.among(["uniform"]):
        small, large = (_times(datasets.uniform(millions), plan.repeats) for millions in (1, 10))
        for step, took in small.items():
            verdict = GROWTH.judge(large[step] / took)
            table.rows.append([step, show_seconds(took), show_seconds(large[step]), *verdict])
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
            peak = fresh.submit(_peak_gibibytes).result()
        table.rows.append(["peak memory, with the input", "", "", *PEAK.judge(peak)])
    return table


def constellation(plan: Plan) -> Table:
    title = "A day of 1,500 satellites in 30 planes, with light times that hold for a minute"
    table = Table(title, ["step", "time"])
    for _ in plan.among(["constellation"]):
        begun = perf_counter()
        graph = jn.generators.walker_constellation(1500, 30, altitude=550)
        took, size = perf_counter() - begun, graph.summary()
        built = f"generate and build {size['nodes']:,} nodes and {size['contacts']:,} contacts"
        table.rows.append([built, show_seconds(took)])
        for kind in OPTIMISED:
            # Every departure time of an hour is work enough for fastest.
            bounds = {"start": 43_200, "end": 46_800} if kind == "fastest" else {}
            search, label = one_source(graph, kind, **bounds), kind + " in one hour" * bool(bounds)
            first = seconds(search, graph.nodes[:1])
            table.rows.append([f"first {label}, with its index", show_seconds(first)])
            table.rows.append([label, show_seconds(seconds(search, graph.nodes[:3]))])
    return table


def _times(events: Events, repeats: int) -> dict[str, float]:
    sources = datasets.seeded_sources(events, 5)

    def build(source: int) -> None:
        one_source(events.as_instants(), "foremost")(source)

    times = {"build and first answer": median(seconds(build, sources[:1]) for _ in range(3))}
    graph = events.as_instants()
    for kind in OPTIMISED:
        search = one_source(graph, kind)
        search(sources[0])
        times[kind] = median(seconds(search, sources) for _ in range(repeats))
    return times


def _peak_gibibytes() -> float:
    events = datasets.uniform(10)
    graph = events.as_instants()
    for kind in OPTIMISED:
        one_source(graph, kind)(int(events.source[0]))
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
