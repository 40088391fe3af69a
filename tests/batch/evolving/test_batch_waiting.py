"""Limited waiting in the batch calls, against a walk through every moment."""

import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from journeys.batch.reach import reach_bits
from oracle.brute import Oracle, deciding_fields
from oracle.results import OPTIMISED
from oracle.strategies import cases
from oracle.waiting import LIMITS, best_with_waits, waiting_options

fewer = settings(max_examples=max(settings().max_examples // 2, 1))
SERVED = [("foremost", True), ("shortest", True), ("fastest", True), ("foremost", False)]


def drawn(data, kind, instants):
    network, query = data.draw(cases(kind=kind, instants=instants, periodic=False))
    if kind == "fastest" or not instants:
        query = replace(query, max_hops=None, fewest_hops=False)
    return network, query, data.draw(st.sampled_from(LIMITS))


@pytest.mark.parametrize(("kind", "instants"), SERVED)
@fewer
@given(data=st.data())
def test_matrices_and_reach(kind, instants, data):
    network, query, limit = drawn(data, kind, instants)
    graph, oracle, clock = network.build(), Oracle(network), network.clock
    options = query.options(clock) | waiting_options(limit, clock)
    field, nodes = OPTIMISED[kind], list(graph.nodes)
    expected = np.array([getattr(getattr(jn, kind)(graph, v, **options), field) for v in nodes])
    many = (
        nodes * 20
    )  # Enough for lanes, or for searching from the other side, if waiting were free.
    for sources, targets in [(many, nodes), (many, [query.root]), ([query.root], many)]:
        found = jn.matrix(graph, sources, targets, kind=kind, **options).values
        np.testing.assert_array_equal(found, expected[sources][:, targets], strict=True)
    best = [best_with_waits(oracle, replace(query, root=node), limit) for node in nodes]
    bits = np.unpackbits(reach_bits(graph, **options), axis=1, count=len(nodes), bitorder="little")
    assert bits.tolist() == [[node in reached for node in nodes] for reached in best]
    assert jn.reach_counts(graph, **options).tolist() == list(map(len, best))


@pytest.mark.parametrize(("kind", "instants"), SERVED)
@fewer
@given(data=st.data())
def test_routes_keep_to_the_limit(kind, instants, data):
    network, query, limit = drawn(data, kind, instants)
    graph, clock = network.build(), network.clock
    options = query.options(clock) | waiting_options(limit, clock) | {"kind": kind, "end": None}
    rows = list(product(graph.nodes[:2], graph.nodes, map(clock.time, [-5, 0, 1, 3, 4])))
    sources, targets, starts = map(list, zip(*rows, strict=True))
    table = jn.routes(graph, sources, targets, paths=True, **options | {"start": starts})
    for (source, target, start), row in zip(rows, table.to_pylist(), strict=True):
        try:
            expected = jn.route(graph, source, target, **options | {"start": start})
        except jn.NoJourneyError:
            assert row["hops"] is None
            continue
        assert all(row[field] == getattr(expected, field) for field in deciding_fields(query))
        departures, arrivals = row["leg_departures"], row["leg_arrivals"]
        legs = zip(row["path"], row["path"][1:], departures, arrivals, strict=False)
        figures = row["departure"], row["arrival"], row["duration"]
        legs = tuple(jn.Leg(*leg, 0.0) for leg in legs)
        assert graph.check(jn.Journey(tuple(row["path"]), legs, *figures, attained=False))
        longest = clock.span(limit) if isinstance(limit, int) else 0
        assert (np.subtract(departures[1:], arrivals[:-1]) <= longest + 1e-6).all()
        assert row["departure"] == start if limit == "never" else row["departure"] >= start


def test_waits_move_back_to_the_source():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 20), ("b", "c", 10, 12)], delay=1)
    [row] = jn.routes(graph, ["a"], ["c"], max_wait=2, paths=True).to_pylist()
    assert (row["leg_departures"], row["duration"]) == ([7, 10], 4)


def test_the_other_calls_take_the_limit(tmp_path):
    import pyarrow.parquet as pq

    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0), ("b", "c", 9)], delay=1)
    assert jn.closeness(graph, kind="shortest", max_wait=7).tolist() == [0.5, 0.5, 0]
    assert jn.diameter(graph, kind="shortest", max_wait=8, reached_only=True) == 2
    assert jn.diameter(graph, kind="shortest", waiting="source", reached_only=True) == 1
    assert next(jn.matrix_blocks(graph, ["a"], max_wait=7)).values.tolist() == [[0, 1, math.inf]]
    jn.write_matrix(graph, tmp_path, ["a"], max_wait=7)
    assert pq.read_table(tmp_path)["arrival"].to_pylist() == [0, 1, None]
    jn.write_matrix(graph, tmp_path, ["a"], max_wait=7.0, budget=5)
    for other in ({"max_wait": 8}, {}):
        with pytest.raises(jn.InputError, match="another graph or query"):
            jn.write_matrix(graph, tmp_path, ["a"], **other)


def test_the_budget_fails_only_for_a_pair_that_was_asked_for():
    inf = math.inf
    rows = [("s", "a", 0, 1), ("a", "b", 0, inf), ("b", "a", 0, inf), ("a", "z", 9001, 9002)]
    graph, options = jn.EvolvingGraph.from_contacts(rows, delay=1), {"waiting": "never"}
    assert jn.matrix(graph, ["s"], **options).values.tolist() == [[1, 2, 0, 9002]]
    options["budget"] = 100
    assert jn.matrix(graph, ["s"], ["a", "b"], **options).values.tolist() == [[1, 2]]
    assert jn.routes(graph, ["s", "s"], ["a", "b"], **options)["arrival"].to_pylist() == [1, 2]
    for call in (jn.matrix, jn.routes):
        with pytest.raises(jn.LimitError, match=r"^from s, .*100 states.*z cannot .* before 9002"):
            call(graph, ["s", "s"], ["a", "z"], **options)


def test_other_combinations_are_refused_before_any_work():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 5)])
    with pytest.raises(jn.InputError, match="max_wait=1 cannot be combined with fastest"):
        jn.matrix_blocks(graph, kind="fastest", max_wait=1)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_graph_without_contacts(method):
    graph = jn.EvolvingGraph([], [], [], nodes=["a", "b"])
    assert jn.reach_counts(graph, max_wait=1, method=method).tolist() == [1, 1]
