"""The sweeps from many sources, at every instruction set, against searches that share no kernel."""

from functools import cache
from itertools import product

import numpy as np
import pytest

import journeys as jn
from journeys._core.lanes.lanes import supported_level
from journeys.batch.reach import reach_bits
from journeys.search.evolving.lanes import LEVELS
from oracle.network import KINDS
from oracle.shapes import INTERVAL_SHAPES, interval_graph

ROWS = 2000

# Nodes, distinct times, and the delays to draw from.
SHAPES = {
    "strict": (70, 2000, [1]),
    "sparse": (600, 2000, [1]),
    "crowded instants": (200, 8, [0]),
    "some delays zero": (130, 40, [0, 0, 1]),
    "overtaking": (90, 500, [0, 1, 7, 60, 300]),
}


@pytest.fixture(params=LEVELS)
def level(request, monkeypatch):
    if LEVELS.index(request.param) > supported_level():
        pytest.skip(f"this processor lacks {request.param}")
    monkeypatch.setenv("JOURNEYS_SIMD", request.param)


@cache
def searched(shape, spacing):
    """A graph, and queries with their answers."""
    graph, span = (instant_graph if shape in SHAPES else interval_graph)(shape, spacing)
    middle = {"start": span // 4, "end": 3 * span // 4}
    queries = [{"kind": k, **o} for k, o in product(KINDS, [{}, middle, {"max_hops": 3}])]
    return graph, [(q, jn.matrix(graph, method="search", **q).values) for q in queries]


def instant_graph(shape, spacing):
    nodes, times, delays = SHAPES[shape]
    random = np.random.default_rng(1)
    source, target = random.integers(nodes, size=(2, ROWS))
    start = spacing * random.integers(times, size=ROWS)
    start[0] += 1  # No common factor brings the times back within 32 bits.
    graph = jn.EvolvingGraph(source, target, start, None, spacing * random.choice(delays, ROWS))
    return graph, spacing * times


@pytest.mark.usefixtures("level")
@pytest.mark.parametrize("spacing", [1, 10**10], ids=["narrow", "wider than 32 bits"])
@pytest.mark.parametrize("shape", SHAPES)
def test_lanes_agree_with_searches(shape, spacing):
    graph, answers = searched(shape, spacing)
    for query, expected in answers:
        np.testing.assert_array_equal(jn.matrix(graph, **query).values, expected, str(query))
        column = jn.matrix(graph, graph.nodes * 9, graph.nodes[:2], **query).values
        np.testing.assert_array_equal(column, np.tile(expected[:, :2], (9, 1)), str(query))
        if query["kind"] == "foremost":
            limits = {name: value for name, value in query.items() if name != "kind"}
            packed = np.packbits(np.isfinite(expected), axis=1, bitorder="little")
            np.testing.assert_array_equal(reach_bits(graph, **limits), packed)


@pytest.mark.usefixtures("level")
@pytest.mark.parametrize("spacing", [1, 10**10], ids=["narrow", "wider than 32 bits"])
@pytest.mark.parametrize("shape", INTERVAL_SHAPES)
def test_lanes_over_intervals_agree_with_searches(shape, spacing):
    graph, answers = searched(shape, spacing)
    for (query, expected), method in product(answers, ["auto", "sweep"]):
        options = query | {"method": method}
        np.testing.assert_array_equal(jn.matrix(graph, **options).values, expected, str(options))
        if options.pop("kind") == "foremost":
            packed = np.packbits(np.isfinite(expected), axis=1, bitorder="little")
            np.testing.assert_array_equal(reach_bits(graph, **options), packed)


def test_sources_with_too_many_ramps_are_searched_one_by_one():
    # Each of the hub's 3,000 spells with its neighbour is a ramp down a chain of 25 more nodes.
    spells = [("hub", 0, 10 * turn, 10 * turn + 5) for turn in range(3000)]
    chain = [(node, node + 1, 0, 40_000) for node in range(25)]
    graph = jn.EvolvingGraph.from_contacts(spells + chain, delay=1)
    values = jn.matrix(graph, ["hub"] * 64, [0, 25, "hub"] * 22, kind="fastest", workers=1).values
    assert values.tolist() == [[1, 26, 0] * 22] * 64


@pytest.mark.usefixtures("level")
@pytest.mark.parametrize("shape", ["sparse", "overtaking", "open ends"])
def test_measures_are_the_same_to_the_bit(shape):
    graph, answers = searched(shape, 1)
    for query, _ in answers[1::3]:
        for measure, more in [
            (jn.closeness, {"offset": 1}),
            (jn.eccentricity, {}),
            (jn.eccentricity, {"reached_only": True}),
        ]:
            expected = measure(graph, method="search", **query, **more)
            np.testing.assert_array_equal(measure(graph, **query, **more), expected, str(query))


@pytest.mark.usefixtures("level")
@pytest.mark.parametrize("step", [1e-9, 0.007, 0.1, 3, 12_345.678, 10**6 + 0.5])
def test_times_are_rounded_as_for_one_source(step):
    source, target, start = np.random.default_rng(2).integers([[30], [30], [900]], size=(3, 400))
    graph = jn.EvolvingGraph(source, target, (start * step).round(9), delay=step)
    for kind, field in [("foremost", "arrival"), ("fastest", "duration")]:
        expected = [getattr(getattr(jn, kind)(graph, node), field) for node in graph.nodes]
        np.testing.assert_array_equal(jn.matrix(graph, kind=kind).values, expected)


@pytest.mark.usefixtures("level")
@pytest.mark.parametrize("max_hops", [None, 252, 253, 254, 255, 256])
@pytest.mark.parametrize("length", [None, 3])
def test_more_hops_than_a_byte_holds(max_hops, length):
    chain = np.arange(300)
    graph = jn.EvolvingGraph(chain[:-1], chain[1:], chain[:-1], length and chain[:-1] + length, 1)
    hops = chain - chain[:, None]
    hops[(hops < 0) | (hops > (max_hops or 300))] = -1
    np.testing.assert_array_equal(jn.matrix(graph, kind="shortest", max_hops=max_hops).values, hops)
    last = jn.matrix(graph, None, [299], kind="shortest", max_hops=max_hops).values
    np.testing.assert_array_equal(last, hops[:, -1:])
    assert (np.isfinite(jn.matrix(graph, max_hops=max_hops).values) == (hops >= 0)).all()


def test_a_long_way_counts_even_if_a_later_short_cut_hides_it():
    chain = [(node, node + 1, node) for node in range(260)]
    cuts = [(0, node, 1000) for node in range(1, 260)]
    graph = jn.EvolvingGraph.from_contacts(chain + cuts, delay=1)
    assert jn.matrix(graph, [0] * 8, kind="shortest").values[:, -2:].tolist() == [[1, 260]] * 8


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("JOURNEYS_SIMD", "mmx")
    with pytest.raises(jn.InputError, match="JOURNEYS_SIMD must be one of 'baseline'"):
        jn.matrix(searched("strict", 1)[0])
