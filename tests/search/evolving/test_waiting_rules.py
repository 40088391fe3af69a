"""Limited waiting on evolving graphs, against a walk through every moment."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from oracle.brute import Oracle, deciding_fields
from oracle.replay import replay
from oracle.strategies import cases
from oracle.waiting import LIMITS, best_with_waits, waiting_options

graph_of = jn.EvolvingGraph.from_contacts


def assert_keeps_to(limit, network, query, method="auto"):
    oracle, graph, clock = Oracle(network), network.build(), network.clock
    options = query.options(clock) | waiting_options(limit, clock) | {"method": method}
    best = best_with_waits(oracle, query, limit)
    result = getattr(jn, query.kind)(graph, query.root, **options)
    assert set(result) == set(best)
    for node, trip in best.items():
        for journey in result[node], jn.route(graph, query.root, node, kind=query.kind, **options):
            found = replay(oracle, query, journey)
            assert all(getattr(found, f) == getattr(trip, f) for f in deciding_fields(query))
            waits = [clock.read_span(leg.wait) for leg in journey.legs[1:]]
            assert max(waits, default=0) <= (limit if isinstance(limit, int) else 0)
            assert limit != "never" or found.departure == oracle.bounds(query)[0]
        assert result.departure[node] == result[node].departure
        assert result.arrival[node] == result[node].arrival


@pytest.mark.parametrize(
    ("kind", "method"),
    [("foremost", "sweep"), ("foremost", "search"), ("shortest", "auto"), ("fastest", "auto")],
)
@given(data=st.data(), limit=st.sampled_from(LIMITS))
def test_instants(kind, method, data, limit):
    network, query = data.draw(cases(kind=kind, instants=True, periodic=False))
    if kind == "fastest" or method == "sweep":
        query = replace(query, max_hops=None, fewest_hops=False)
    assert_keeps_to(limit, network, query, method)


@given(cases(kind="foremost", instants=False, periodic=False), st.sampled_from(LIMITS))
def test_intervals(case, limit):
    network, query = case
    assert_keeps_to(limit, network, replace(query, max_hops=None, fewest_hops=False))


@pytest.mark.parametrize("delay", [0, 1, (0, 3), (1, 40)])
@pytest.mark.parametrize("options", [{"max_wait": 2}, {"max_wait": 9.5}, {"waiting": "never"}])
def test_the_sweep_and_the_search_agree_on_larger_graphs(delay, options):
    graph = jn.generators.random_instants(
        60, 3000, horizon=300, delay=delay, seed=2, directed=False
    )
    for node in range(20):
        sweep, search = (
            jn.foremost(graph, node, start=node, method=method, **options).arrival.tolist()
            for method in ("sweep", "search")
        )
        assert sweep == search


def test_a_journey_circles_to_pass_the_time():
    graph = graph_of([("s", "a", 0), ("a", "b", 1), ("b", "a", 2), ("a", "z", 3)], delay=1)
    journey = jn.route(graph, "s", "z", max_wait=0)
    assert journey.nodes == ("s", "a", "b", "a", "z")
    assert all(before.arrival == after.departure for before, after in pairwise(journey.legs))


def test_a_slower_parallel_row_may_be_the_only_one_that_fits():
    rows = [("s", "a", 0, 0, 1), ("s", "a", 0, 0, 5), ("a", "z", 5, 6, 1)]
    assert jn.route(graph_of(rows, crossing="departure"), "s", "z", waiting="never").arrival == 6


def test_the_budget_ends_a_journey_that_circles_too_often():
    inf = math.inf
    rows = [("s", "a", 0, 1), ("a", "b", 0, inf), ("b", "a", 0, inf), ("a", "z", 9001, 9002)]
    graph = graph_of(rows, delay=1)
    with pytest.raises(jn.LimitError, match=r"budget of 100 states.*z cannot .* before 9002"):
        jn.foremost(graph, "s", waiting="never", budget=100)
    assert jn.route(graph, "s", "z", waiting="never").hops == 9002
    assert jn.route(graph, "s", "b", waiting="never", budget=100).hops == 2


def test_no_journey_names_the_limit():
    graph = graph_of([("a", "b", 0), ("b", "c", 9)])
    with pytest.raises(jn.NoJourneyError, match="waits longer than max_wait=3 allows"):
        jn.route(graph, "a", "c", max_wait=3)
    assert jn.route(graph, "a", "c", max_wait=math.inf).arrival == 9


@pytest.mark.parametrize(
    ("end", "period", "options", "message"),
    [
        (None, None, {"kind": "latest", "max_wait": 1}, "latest journeys"),
        (5, None, {"kind": "shortest", "max_wait": 1}, "shortest journeys over intervals"),
        (5, None, {"max_hops": 2, "waiting": "source"}, 'waiting="source".*max_hops'),
        (None, None, {"kind": "fastest", "fewest_hops": True, "max_wait": 1}, "for fastest"),
        (None, 9, {"max_wait": 1}, "a periodic graph"),
        (None, None, {"waiting": "relaxed"}, "TimeDependentGraph"),
        (None, None, {"waiting": "never", "max_wait": 1}, "max_wait"),
        (None, None, {"waiting": "nowhere"}, "waiting must be one of"),
        (None, None, {"max_wait": -1}, "max_wait"),
        (None, None, {"max_wait": 1, "budget": 0.5}, "budget"),
    ],
)
def test_other_combinations_are_refused_by_name(end, period, options, message):
    with pytest.raises(jn.InputError, match=message):
        jn.route(graph_of([("a", "b", 0, end)], period=period), "a", "b", **options)


@given(cases(kind="foremost", instants=True, periodic=False), st.sampled_from(LIMITS))
def test_pareto_has_each_arrival_that_a_further_hop_improves(case, limit):
    network, query = case
    oracle, graph, clock = Oracle(network), network.build(), network.clock
    query = replace(query, max_hops=4, fewest_hops=True)
    options = query.options(clock) | waiting_options(limit, clock)
    layers = [best_with_waits(oracle, replace(query, max_hops=hops), limit) for hops in range(5)]
    for node in graph.nodes:
        best = {(layer[node].hops, layer[node].arrival) for layer in layers if node in layer}
        trips = [replay(oracle, query, j) for j in jn.pareto(graph, query.root, node, **options)]
        assert [(trip.hops, trip.arrival) for trip in trips] == sorted(best)


def test_pareto_without_waiting_may_go_round_a_loop():
    dip = [("a", "z", 3, 20), ("a", "z", 4, 1), ("a", "z", 5, 20)]
    graph = jn.TimeDependentGraph.from_breakpoints([("a", "b", 0, 2), ("b", "a", 0, 2), *dip])

    def front(**rule):
        return [(j.hops, j.departure, j.arrival) for j in jn.pareto(graph, "a", "z", **rule)]

    assert front(waiting="never") == [(1, 0, 20), (3, 0, 5)]
    assert front(waiting="source") == [(1, 4, 5)]


def test_pareto_over_intervals_refuses_a_limit_on_waiting():
    with pytest.raises(jn.InputError, match="max_wait=1 cannot be combined with pareto over"):
        jn.pareto(graph_of([("a", "b", 0, 5)]), "a", "b", max_wait=1)
