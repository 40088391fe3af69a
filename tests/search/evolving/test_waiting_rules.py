"""Limited waiting on evolving graphs, against a walk through every moment."""

import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from oracle.network import KINDS
from oracle.replay import assert_optimal, replay
from oracle.results import assert_result
from oracle.strategies import FAMILIES
from oracle.waiting_cases import waiting_cases

graph_of = jn.EvolvingGraph.from_contacts
SHAPES = FAMILIES | {"endless": {"instants": False, "endless": True}}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data(), method=st.sampled_from(["auto", "search"]))
def test_one_source_and_one_pair(kind, shape, data, method):
    oracle, query = data.draw(waiting_cases(kind, **SHAPES[shape]))
    graph, options = oracle.graph(), oracle.options(query) | {"method": method}
    result = getattr(jn, kind)(graph, query.root, **options)
    assert_result(oracle, graph, query, result)
    for node, trip in oracle.best(query).items():
        journey = jn.route(graph, *query.pair(node), kind=kind, **options)
        assert_optimal(oracle, query, journey, trip)
        assert graph.check(journey)
        oracle.assert_keeps_the_rule(query, journey)
        oracle.assert_keeps_the_rule(query, result[node])


@pytest.mark.parametrize("shape", SHAPES)
@given(data=st.data())
def test_pareto_has_each_arrival_that_a_further_hop_improves(shape, data):
    oracle, query = data.draw(waiting_cases("foremost", **SHAPES[shape]))
    graph = oracle.graph()
    for node in graph.nodes:
        journeys = jn.pareto(graph, query.root, node, **oracle.options(query))
        trips = [replay(oracle, query, journey) for journey in journeys]
        assert [(trip.hops, trip.arrival) for trip in trips] == oracle.pareto(query, node)
        for journey in journeys:
            assert graph.check(journey)
            oracle.assert_keeps_the_rule(query, journey)


@pytest.mark.parametrize("max_wait", [0, 2, 9])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bounds", [(400, 25, 4), (150, 4, 4)], ids=["long", "brief"])
def test_larger_intervals_agree_with_an_instant_at_each_of_their_moments(bounds, kind, max_wait):
    random = np.random.default_rng(max_wait)
    source, target = random.integers(30, size=(2, 900))
    start, length, delay = (random.integers(most, size=900) for most in bounds)
    intervals = jn.EvolvingGraph(source, target, start, start + length, delay, crossing="departure")
    row, step = np.nonzero(np.arange(25) <= length[:, None])
    instants = jn.EvolvingGraph(source[row], target[row], start[row] + step, delay=delay[row])
    for max_hops in [None] if kind == "fastest" else [None, 3]:
        options = {"kind": kind, "max_wait": max_wait, "max_hops": max_hops}
        np.testing.assert_array_equal(
            *(jn.matrix(graph, **options).values for graph in (intervals, instants))
        )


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


def test_a_later_arrival_may_outwait_a_faster_one():
    # By b, a is reached at 2 and left by 3. Only the slow row is there in time for 4.
    rows = [("s", "b", 1, 1, 0), ("b", "a", 1, 1, 1), ("s", "a", 0, 0, 3), ("a", "z", 4, 5, 1)]
    journey = jn.route(graph_of(rows, crossing="departure"), "s", "z", kind="fastest", max_wait=1)
    assert (journey.nodes, journey.duration) == (("s", "a", "z"), 5)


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


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "shortest"}, "before it had proved the journey to z; .* set end="),
        ({"kind": "fastest"}, "before it had proved the journey to z"),
        ({"fewest_hops": True}, "z cannot be reached before 9002"),
        ({"kind": "latest"}, "s cannot leave after 0; .* set start="),
        ({"kind": "latest", "fewest_hops": True}, "s cannot leave after 0"),
    ],
)
def test_each_kind_has_the_budget(options, message):
    rows = [("s", "a", 0, 1), ("a", "b", 0, 9999), ("b", "a", 0, 9999), ("a", "z", 9001, 9002)]
    graph = graph_of(rows, delay=1)
    with pytest.raises(jn.LimitError, match=f"budget of 100 states.*{message}"):
        jn.route(graph, "s", "z", max_wait=0, budget=100, **options)
    assert jn.route(graph, "s", "z", max_wait=0, **options).hops == 9002


def test_a_periodic_journey_may_take_many_periods():
    rows = [("s", "a", 0, 1), ("a", "b", 0, 100), ("b", "a", 0, 100), ("a", "z", 4, 5)]
    graph = graph_of(
        [(*row, delay) for row, delay in zip(rows, [1, 49, 50, 1], strict=True)], period=100
    )
    journey = jn.route(graph, "s", "z", start=10**6, end=10**6 + 20_000, max_wait=0)
    assert (journey.arrival, journey.hops) == (10**6 + 1 + 97 * 99 + 1, 2 + 2 * 97)
    assert (
        pickle.loads(pickle.dumps(jn.foremost(graph, "s", end=20_000, max_wait=0)))["z"].hops == 196
    )


def test_too_many_periods_are_refused():
    graph = graph_of([("a", "b", 0, 5)], period=10)
    with pytest.raises(jn.LimitError, match="unrolled over 100,000,001 periods"):
        jn.foremost(graph, "a", end=10**9, max_wait=1)


def test_waits_shorter_than_the_rows_can_show_add_up():
    graph = graph_of([("s", "a", 0, 0), ("a", "b", 0, 9), ("b", "z", 1, 1)])
    assert jn.route(graph, "s", "z", kind="shortest", max_wait=0.5).hops == 3


def test_no_journey_names_the_limit():
    graph = graph_of([("a", "b", 0), ("b", "c", 9)])
    with pytest.raises(jn.NoJourneyError, match="waits longer than max_wait=3 allows"):
        jn.route(graph, "a", "c", max_wait=3)
    assert jn.route(graph, "a", "c", max_wait=math.inf).arrival == 9


@pytest.mark.parametrize(
    ("end", "period", "options", "message"),
    [
        (None, None, {"kind": "latest", "waiting": "never"}, '"never".*latest journeys'),
        (5, None, {"kind": "fastest", "max_hops": 2, "waiting": "source"}, '"source".*max_hops'),
        (None, None, {"kind": "fastest", "fewest_hops": True, "max_wait": 1}, "for fastest"),
        (None, 9, {"max_wait": 1}, "max_wait=1 on a periodic graph needs a finite end"),
        (5, 9, {"max_wait": 1, "end": math.inf}, "needs a finite end"),
        (5, 9, {"kind": "latest", "max_wait": 1, "end": 20}, "needs a finite start"),
        (None, 9, {"max_wait": 1, "end": 20, "method": "sweep"}, 'method="sweep"'),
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


def test_pareto_without_waiting_may_go_round_a_loop():
    dip = [("a", "z", 3, 20), ("a", "z", 4, 1), ("a", "z", 5, 20)]
    graph = jn.TimeDependentGraph.from_breakpoints([("a", "b", 0, 2), ("b", "a", 0, 2), *dip])

    def front(**rule):
        return [(j.hops, j.departure, j.arrival) for j in jn.pareto(graph, "a", "z", **rule)]

    assert front(waiting="never") == [(1, 0, 20), (3, 0, 5)]
    assert front(waiting="source") == [(1, 4, 5)]
