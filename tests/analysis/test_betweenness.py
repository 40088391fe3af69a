"""Betweenness: against a list of every journey, known figures, and what it refuses."""

import math
import tracemalloc
from random import Random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from oracle.shares import RANKS, listed_betweenness

each_kind = pytest.mark.parametrize("kind", RANKS)
ROWS = [
    ("a", "b", 1), ("a", "b", 2), ("a", "c", 1), ("b", "d", 3), ("c", "d", 5), ("d", "e", 7),
    ("a", "e", 9),
]  # fmt: skip
GRAPH = jn.EvolvingGraph.from_contacts(ROWS, delay=1)


def graph_of(rows, **options):
    source, target, time, delay = zip(*rows, strict=True)
    return jn.EvolvingGraph(source, target, time, delay=delay, **options)


def by_node(graph, **options):
    return dict(zip(graph.nodes, jn.betweenness(graph, **options), strict=True))


def crowded_case(random, delays):
    """Few nodes and times, so that ties, cycles and duplicates abound."""
    nodes, times = random.randint(3, 8), random.choice([1, 2, 4, 8, 14])
    step = random.choice([1, 1, 10**10 + 1])
    rows = []
    for _ in range(random.randint(4, 28)):
        tail = random.randrange(nodes)
        head = (tail + random.choice([1, 1, 1, 2, -1, 0, 3])) % nodes
        rows.append(
            (tail, head, step * (random.randrange(times) - 3), step * random.choice(delays))
        )
    rows.append((0, 1, 1, delays[0]))  # So that huge times have no common divisor.
    start = random.choice([None, None, step * random.randint(-4, 2)])
    end = random.choice([None, None, step * random.randint(2, 9)])
    sources = random.choice([None, None, [row[0] for row in rows[:3]]])
    return rows, random.random() < 0.6, {"sources": sources, "start": start, "end": end}


@each_kind
@pytest.mark.parametrize("delays", [(0,), (1,), (2,), (0, 0, 1), (0, 1, 2, 5), (1, 1, 2, 4)])
@given(seed=st.binary(min_size=8, max_size=8))
def test_against_a_list_of_every_journey(kind, delays, seed):
    rows, directed, query = crowded_case(Random(seed), delays)
    expected = listed_betweenness(rows, kind, directed=directed, **query)
    found = by_node(graph_of(rows, directed=directed), kind=kind, **query)
    assert found == pytest.approx(expected, rel=1e-12, abs=0)


@each_kind
@pytest.mark.parametrize("spans", [(1,), (0, 0, 1, 3), (2, 2, 0, math.inf), (math.inf,)])
def test_with_least_waits(kind, spans):
    for random in map(Random, range(150)):
        rows, directed, query = crowded_case(random, (0, 0, 1, 2))
        waits = {node: random.choice(spans) for row in rows for node in row[:2]}
        expected = listed_betweenness(rows, kind, directed=directed, waits=waits, **query)
        found = by_node(graph_of(rows, directed=directed, min_wait=waits), kind=kind, **query)
        assert found == pytest.approx(expected, rel=1e-12, abs=0)


@each_kind
@pytest.mark.parametrize("directed", [True, False])
def test_one_instant_without_delays_is_a_static_graph(kind, directed):
    networkx = pytest.importorskip("networkx")
    static = networkx.gnm_random_graph(120, 260, seed=1, directed=directed)
    static.remove_nodes_from(list(networkx.isolates(static)))
    graph = graph_of([(*edge, 5, 0) for edge in static.edges], directed=directed)
    expected = networkx.betweenness_centrality(static.to_directed(), normalized=False)
    assert by_node(graph, kind=kind) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("kind", "inner"),
    [("shortest", [2 / 3, 1 / 3, 2]), ("foremost", [5 / 3, 1 / 3, 3]), ("fastest", [1, 0, 2])],
)
def test_a_small_graph(kind, inner):
    assert jn.betweenness(GRAPH, kind=kind) == pytest.approx([0, *inner, 0])


HOSPITAL = "hospital_lyon_contacts.dat.gz", (1, 2, 0), False
COLLEGE = "CollegeMsg.txt.gz", (0, 1, 2), True


@pytest.mark.parametrize(
    ("file", "kind", "greatest", "total"),
    [
        (HOSPITAL, "shortest", 288.27303067, 2981),
        (HOSPITAL, "foremost", 739.72459368, 8657),
        (HOSPITAL, "fastest", 366.15447707, 5864),
        (COLLEGE, "shortest", 114945.302809, 4645273),
        (COLLEGE, "foremost", 131604.2455, 6381652),
        (COLLEGE, "fastest", 122672.9751, 7951074),
    ],
)
def test_public_data(data, file, kind, greatest, total):
    name, columns, directed = file
    rows = np.loadtxt(data(f"events/{name}"), np.int64, usecols=columns, unpack=True)
    figures = jn.betweenness(jn.EvolvingGraph(*rows, delay=1, directed=directed), kind=kind)
    assert (figures.max(), figures.sum()) == pytest.approx((greatest, total), rel=1e-9)


@each_kind
def test_any_workers_and_any_order_of_sources_give_the_same_bits(kind):
    graph = jn.generators.random_instants(400, 12_000, horizon=60, delay=(0, 3), seed=1)
    alone = jn.betweenness(graph, kind=kind, workers=1)
    assert (alone % 1).any()
    for workers in (2, 3, 7):
        found = jn.betweenness(graph, kind=kind, sources=graph.nodes[::-1], workers=workers)
        assert found.tobytes() == alone.tobytes()


def test_sources_are_a_set():
    assert jn.betweenness(GRAPH, sources=["c", "c", "b"]).tolist() == [0, 0, 0, 2, 0]
    assert not jn.betweenness(GRAPH, sources=[]).any()
    with pytest.raises(jn.UnknownNodeError, match="z"):
        jn.betweenness(GRAPH, sources=["z"])


def test_graphs_without_legs():
    assert jn.betweenness(jn.EvolvingGraph([], [], [])).tolist() == []
    assert jn.betweenness(jn.EvolvingGraph(["a"], ["a"], [1])).tolist() == [0]


def test_dates_and_node_schedules():
    days = np.datetime64("2024-05-01") + np.arange(4)
    graph = jn.EvolvingGraph(list("aabc"), list("bcdd"), days)
    assert by_node(graph) == {"a": 0, "b": 0.5, "c": 0.5, "d": 0}
    assert by_node(graph, start="2024-05-02") == {"a": 0, "b": 0, "c": 1, "d": 0}
    absent = jn.EvolvingGraph.from_contacts(ROWS, delay=1, node_presence=[("b", 50, 60)])
    assert by_node(absent) == {"a": 0, "b": 0, "c": 1, "d": 1, "e": 0}


def doubling_chain(links):
    """There are 2 ** k journeys from node 0 to node k."""
    return [(link, link + 1, 2 * link + late, 1) for link in range(links) for late in (0, 1)]


def test_a_tiny_share_keeps_its_digits():
    links = 900
    stops = [0, *range(links + 1, 2 * links), links]
    bypass = [(stops[leg], stops[leg + 1], leg, 1) for leg in range(links)]
    found = by_node(graph_of(doubling_chain(links) + bypass), sources=[0])
    assert found[stops[-2]] == pytest.approx(1 / (2**links + 1), rel=1e-12, abs=0)


@each_kind
def test_counts_beyond_a_float_are_refused(kind):
    graph = graph_of(doubling_chain(1100))
    with pytest.raises(jn.LimitError, match=f"the {kind} journeys from 0 to one node are too many"):
        jn.betweenness(graph, kind=kind, sources=[0])
    assert by_node(graph, kind=kind, sources=[0], end=1000)[1] == pytest.approx(499)


def test_countless_journeys_that_are_not_optimal_do_no_harm():
    direct = [(0, node, 5000, 1) for node in range(1, 1101)]
    assert not jn.betweenness(graph_of(doubling_chain(1100) + direct), sources=[0]).any()


def test_memory_does_not_grow_with_the_sources():
    graph = jn.generators.random_instants(3000, 30_000, horizon=1000, seed=1)

    def peak(count):
        tracemalloc.start()
        jn.betweenness(graph, sources=graph.nodes[:count], workers=1)
        _, most = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        return most

    peak(1)  # Builds the index.
    assert peak(3000) < 2 * peak(30)


def test_the_bar_counts_sources(capsys):
    jn.betweenness(GRAPH, progress=True)
    shown = capsys.readouterr().err
    assert "100%" in shown
    assert "source" in shown


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (jn.EvolvingGraph(["a"], ["b"], [0], [5]), "needs instants"),
        (jn.EvolvingGraph(["a"], ["b"], [0], [math.inf]), "needs instants"),
        (jn.EvolvingGraph(["a"], ["b"], [0], period=9), "periodic"),
        (
            jn.EvolvingGraph(["a"], ["b"], [0], node_presence=[("a", 0, 1)], volatile=True),
            "volatile nodes",
        ),
        (jn.TimeDependentGraph(["a"], ["b"], [0], [1]), "not a TimeDependentGraph"),
    ],
)
def test_other_graphs_are_refused(graph, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.betweenness(graph)


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"kind": "latest"}, "betweenness cannot count latest journeys"),
        ({"max_hops": 2}, "max_hops cannot be combined with betweenness"),
        ({"max_wait": 2}, "max_wait cannot be combined with betweenness"),
        ({"workers": 0}, "workers"),
        ({"start": 5, "end": 1}, "before start"),
    ],
)
def test_other_options_are_refused(option, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.betweenness(GRAPH, **option)


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="'normalised'"):
        jn.betweenness(GRAPH, normalised=True)
