"""A day of satellites: against a static search, and how fastest grows with the horizon."""

import multiprocessing
import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import journeys as jn
from benchmarks import interval_sets
from benchmarks.datasets import Grid
from benchmarks.peers import scipy
from benchmarks.plan import Plan
from benchmarks.queries import one_source
from benchmarks.report import Table, Target
from benchmarks.timing import Peer, Race, race, seconds

AGAINST_SNAPSHOT = Target(1.5, at_most=True)
ROUTE = Target(10)
JOURNEY = Target(1, at_most=True)
PEAK = Target(1, " GB", at_most=True)
GROWTH = Target(15, at_most=True)

_TENTH_OF_A_DAY = 8640


def measure(plan: Plan) -> Table:
    columns = ["job", "journeys", "baseline", "ratio", "target", "verdict"]
    table = Table("The whole day of the ring road and the mesh", columns)
    for name in plan.among(["ring", "mesh"]):
        data = interval_sets.load(name)
        day, tenth = (one_source(data.graph, "fastest", end=n * _TENTH_OF_A_DAY) for n in (10, 1))
        growth = race(day, Peer(tenth, _no_answer), data.sources(2), 3, yardstick=True)
        table.add_race(f"{name}: fastest, over that for a tenth of the day", growth, GROWTH)
    for _ in plan.among(["mesh"]):
        label = "mesh: foremost, over SciPy on the snapshot at its start"
        table.add_race(label, _against_snapshot(plan), AGAINST_SNAPSHOT)
        table.add_race("mesh: the search, over a fastest route", _route(), ROUTE)
        journey, peak = _in_a_fresh_process()
        table.add_race("mesh: a journey from a fastest result, over its values", journey, JOURNEY)
        table.rows.append(["mesh: peak memory, loading it for that", "", "", *PEAK.judge(peak)])
    return table


def _no_answer(*_: object) -> None:
    return None


def _against_snapshot(plan: Plan) -> Race:
    data, time = interval_sets.load("mesh"), interval_sets.MESH_HOUR["start"]
    tail, head, start, end, delay = data.rows()
    is_open = (start <= time) & (time < end)
    dijkstra = scipy.dijkstra(Grid(tail[is_open], head[is_open], delay[is_open]))
    nodes, foremost = data.graph.nodes, one_source(data.graph, "foremost", start=time)
    places = list(map(nodes.index, data.sources(plan.sources or 50)))
    return race(
        lambda place: foremost(nodes[place]), dijkstra, places, plan.repeats, yardstick=True
    )


def _route() -> Race:
    data = interval_sets.load("mesh")
    route = partial(jn.route, data.graph, *data.sources(2), kind="fastest")
    route(method="search", end=1)  # Builds its index.
    found = {}

    def timed(method: str) -> float:
        return seconds(lambda _: found.update({method: route(method=method)}), [None])

    ours, theirs = median(timed("auto") for _ in range(3)), timed("search")
    figures = [(journey.departure, journey.duration) for journey in found.values()]
    return Race(ours, theirs, void=figures[0] != figures[1])


def _in_a_fresh_process() -> tuple[Race, float]:
    data = interval_sets.load("mesh")
    with TemporaryDirectory() as folder:
        path = Path(folder, "mesh.journeys")
        jn.save(data.graph, path)
        with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as fresh:
            return fresh.submit(_journey, path, *data.sources(2)).result()


def _journey(path: Path, source: str, target: str) -> tuple[Race, float]:
    graph, results = jn.load(path), []
    values = seconds(lambda node: results.append(jn.fastest(graph, node)), [source])
    journey = seconds(results[0].__getitem__, [target])
    agreed = results[0][target].duration == results[0].duration[graph.nodes.index(target)]
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    return Race(journey, values, void=not agreed), peak
