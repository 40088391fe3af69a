"""The two methods share no kernel, so they check each other on graphs too big for brute force."""

from itertools import product

import numpy as np
import pytest

import journeys as jn
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.index.network import Network
from oracle.brute import deciding_fields
from oracle.clocks import Numbers
from oracle.network import KINDS, Query
from oracle.shapes import INTERVAL_SHAPES, interval_graph

ROWS = 4000

# Nodes, distinct times, and the delays to draw from.
SHAPES = {
    "strict": (150, 2000, [1]),
    "sparse": (1500, 2000, [1]),
    "crowded instants": (300, 12, [0]),
    "some delays zero": (300, 40, [0, 0, 1]),
    "overtaking": (150, 500, [0, 1, 7, 60, 300]),
    "few nodes": (12, 3000, [2, 3, 40]),
}


def assert_methods_agree(graph, query, method="sweep"):
    swept, searched = (query.ask(graph, Numbers(), method) for method in (method, "search"))
    for field in deciding_fields(query):
        np.testing.assert_array_equal(getattr(swept, field), getattr(searched, field), str(query))
    for result in (swept, searched):
        furthest = result.hops.argmax()
        journey = result[graph.nodes[furthest]]
        assert graph.check(journey)
        assert journey.departure == result.departure[furthest]
        assert journey.arrival == result.arrival[furthest]


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("spacing", [1, 10**10], ids=["narrow", "wider than 32 bits"])
@pytest.mark.parametrize("shape", SHAPES)
def test_both_methods_find_the_same_optima(shape, spacing, directed):
    nodes, times, delays = SHAPES[shape]
    random = np.random.default_rng(1)
    source, target = random.integers(nodes, size=(2, ROWS))
    start = spacing * random.integers(times, size=ROWS)
    # One odd time, so that no common factor brings the others back within 32 bits.
    start[0] += 1
    delay = spacing * random.choice(delays, size=ROWS)
    graph = jn.EvolvingGraph(source, target, start, None, delay, directed=directed)

    options = [
        {},
        {"start": spacing * (times // 4), "end": spacing * (3 * times // 4)},
        {"fewest_hops": True},
        {"max_hops": 3},
    ]
    for kind, root, option in product(KINDS, source[:3].tolist(), options):
        assert_methods_agree(graph, Query(kind, root, **option))


@pytest.mark.parametrize("method", ["auto", "sweep"])
@pytest.mark.parametrize("shape", INTERVAL_SHAPES)
def test_the_kernels_for_intervals_find_the_optima_of_the_search(shape, method):
    graph, times = interval_graph(shape)
    middle = {"start": times // 4, "end": 3 * times // 4}
    options = [{}, middle, {"fewest_hops": True, **middle}, {"max_hops": 3}]
    for kind, root, option in product(KINDS, graph.nodes[2:30:9], options):
        query = Query(kind, root, **option)
        assert_methods_agree(graph, query, method)
        searched = query.ask(graph, Numbers(), "search")
        for node in list(searched)[::11]:
            journey = jn.route(graph, *query.pair(node), kind=kind, method=method, **option)
            assert graph.check(journey)
            for field in deciding_fields(query):
                assert getattr(journey, field) == getattr(searched[node], field), (query, node)


@pytest.mark.parametrize("shape", INTERVAL_SHAPES)
def test_swept_classes_are_those_of_the_search(shape, monkeypatch):
    graph, times = interval_graph(shape)

    def classes():
        bounds = [{}, {"start": times // 4, "end": 3 * times // 4}]
        found = [jn.profiles(graph, root, **given) for root in graph.nodes[1:3] for given in bounds]
        return [profile.classes for each in found for profile in each.values()]

    swept = classes()
    monkeypatch.setattr(Network, "are_instants", True)  # Their profiles come from the search.
    assert swept == classes()
    assert max(map(len, swept)) > 3


def test_a_timeline_leaves_out_windows_that_others_beat():
    rows = [("a", "b", 0, 50, delay) for delay in range(2, 40)] + [("a", "b", 9, 11, 1)]
    network = evolving_schedule(jn.EvolvingGraph.from_contacts(rows, crossing="departure")).network
    assert network.timeline(False).parts[4].tolist() == [4 * 10**9, 2 * 10**9]


def test_a_mesh_is_told_from_its_shape():
    meshes = [
        shape
        for shape in INTERVAL_SHAPES
        if evolving_schedule(interval_graph(shape)[0]).network.crowding.is_mesh
    ]
    assert meshes == ["always connected", "many to an arc", "mesh"]


@pytest.mark.parametrize("crosslinks", [False, True])
def test_every_journey_outlives_the_thinning_of_labels(crosslinks):
    stations = {f"g{n}": (40 - 2 * n, 4 * n) for n in range(25)}
    graph = jn.generators.walker_constellation(
        200, 20, stations=stations, crosslinks=crosslinks, horizon=20_000
    )
    swept, searched = (jn.fastest(graph, "g7", method=method) for method in ("sweep", "search"))
    np.testing.assert_array_equal(swept.departure, searched.departure)
    durations = searched.duration[searched.reached].tolist()
    assert [journey.duration for journey in swept.values()] == durations
    assert all(map(graph.check, swept.values()))


@pytest.mark.parametrize("delay", [0, 1])
def test_both_methods_agree_on_real_messages(data, delay):
    graph = jn.read(data("events/CollegeMsg.txt.gz"), format="snap", delay=delay)
    for kind, root in product(KINDS, [1, 9, 1200]):
        assert_methods_agree(graph, Query(kind, root))
