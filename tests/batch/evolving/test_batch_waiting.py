"""Limited waiting in the batch calls, against a walk through every moment."""

import math
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from journeys.batch.reach import reach_bits
from oracle.brute import Trip, deciding_fields
from oracle.network import KINDS
from oracle.results import OPTIMISED
from oracle.waiting_cases import waiting_cases

fewer = settings(max_examples=max(settings().max_examples // 2, 1))
each_kind = pytest.mark.parametrize("kind", KINDS)
each_shape = pytest.mark.parametrize(
    "shape",
    [
        {"instants": True, "periodic": False},
        {"instants": False, "periodic": False},
        {"periodic": True},
    ],
    ids=["instants", "intervals", "periodic"],
)


@each_kind
@each_shape
@fewer
@given(data=st.data())
def test_matrices_and_reach(kind, shape, data):
    oracle, query = data.draw(waiting_cases(kind, **shape))
    graph, options = oracle.graph(), oracle.options(query)
    field, nodes = OPTIMISED[kind], list(graph.nodes)
    expected = np.array([getattr(getattr(jn, kind)(graph, v, **options), field) for v in nodes])
    expected = expected.T if kind == "latest" else expected
    # Enough for lanes, or for searching from the other side, if waiting were free.
    many = nodes * 20
    for sources, targets in [(many, nodes), (many, [query.root]), ([query.root], many)]:
        found = jn.matrix(graph, sources, targets, kind=kind, **options).values
        np.testing.assert_array_equal(found, expected[sources][:, targets], strict=True)
    if kind == "latest":
        return
    best = [oracle.best(replace(query, root=node)) for node in nodes]
    bits = np.unpackbits(reach_bits(graph, **options), axis=1, count=len(nodes), bitorder="little")
    assert bits.tolist() == [[node in reached for node in nodes] for reached in best]
    assert jn.reach_counts(graph, **options).tolist() == list(map(len, best))


@each_kind
@each_shape
@fewer
@given(data=st.data())
def test_routes_keep_to_the_limit(kind, shape, data):
    oracle, query = data.draw(waiting_cases(kind, **shape))
    graph, clock = oracle.graph(), oracle.network.clock
    bounds = [(-5, 30), (0, 4), (0, 12), (1, 12), (3, 40), (4, 9), (26, 37)]
    rows = [
        (replace(query, root=root, start=start, end=end), node)
        for root, node, (start, end) in product(graph.nodes[:2], graph.nodes, bounds)
    ]
    sources, targets = map(list, zip(*(one.pair(node) for one, node in rows), strict=True))
    columns = {name: [one.limits(clock)[name] for one, _ in rows] for name in ("start", "end")}
    table = jn.routes(
        graph, sources, targets, kind=kind, paths=True, **oracle.options(query) | columns
    )
    for (one, node), row in zip(rows, table.to_pylist(), strict=True):
        best = oracle.best(one).get(node)
        if best is None:
            assert row["hops"] is None
            continue
        journey = journey_in(row, clock)
        found = Trip(
            *one.pair(node), *map(clock.read_time, (row["departure"], row["arrival"])), row["hops"]
        )
        for field in deciding_fields(one):
            assert getattr(found, field) == getattr(best.limit(), field)
        assert one.start <= found.departure <= found.arrival <= one.end
        assert graph.check(journey)
        oracle.assert_keeps_the_rule(one, journey)


def journey_in(row, clock):
    """That of a row of `routes`. Its first wait is left at 0."""
    path, departures, arrivals = row["path"], row["leg_departures"], row["leg_arrivals"]
    waits = [
        clock.span(clock.read_time(departure) - clock.read_time(arrival))
        for arrival, departure in zip(arrivals, departures[1:], strict=False)
    ]
    legs = tuple(map(jn.Leg, path, path[1:], departures, arrivals, [0, *waits]))
    figures = row["departure"], row["arrival"], row["duration"]
    return jn.Journey(tuple(path), legs, *figures, attained=False)


@pytest.mark.parametrize("period", [None, 50])
@pytest.mark.parametrize(
    ("kind", "costs"),
    [
        ("foremost", [[1, 11], [11], []]),
        ("shortest", [[1, 2], [1], []]),
        ("fastest", [[1, 5], [1], []]),
        ("latest", [[], [14], [14, 9]]),
    ],
)
def test_closeness_on_intervals(kind, costs, period):
    rows = [("a", "b", 0, 7), ("b", "c", 10, 12)]
    graph = jn.EvolvingGraph.from_contacts(rows, delay=1, period=period)
    found = jn.closeness(graph, kind=kind, start=0, end=20, max_wait=3)
    assert found.tolist() == pytest.approx([sum(1 / cost for cost in own) / 2 for own in costs])
    assert jn.closeness(graph, kind=kind, start=0, end=20, max_wait=2).sum() < found.sum()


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


def test_other_combinations_are_refused_before_any_work(tmp_path):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 5)], period=9)
    with pytest.raises(jn.InputError, match=r"max_wait=1 cannot be combined with .* for fastest"):
        jn.matrix_blocks(graph, kind="fastest", max_wait=1, max_hops=2, end=20)
    for call in (jn.matrix_blocks, jn.closeness, partial(jn.write_matrix, folder=tmp_path / "out")):
        with pytest.raises(jn.InputError, match="periodic graph needs a finite end"):
            call(graph, max_wait=1)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("end", [None, [20, math.inf]])
def test_each_row_on_a_periodic_graph_needs_an_end(end):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 5)], period=9)
    with pytest.raises(jn.InputError, match="periodic graph needs a finite end"):
        jn.routes(graph, ["a", "a"], ["b", "b"], end=end, max_wait=1)


@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_graph_without_contacts(method):
    graph = jn.EvolvingGraph([], [], [], nodes=["a", "b"])
    assert jn.reach_counts(graph, max_wait=1, method=method).tolist() == [1, 1]
