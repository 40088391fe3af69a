"""Every query against the brute force, with every journey replayed."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, note
from hypothesis import strategies as st

import journeys as jn
from oracle.brute import Oracle
from oracle.network import KINDS
from oracle.replay import assert_optimal, replay
from oracle.results import assert_result
from oracle.shapes import as_if_large
from oracle.strategies import FAMILIES, cases, networks


def methods_for(oracle):
    return ["search"] if oracle.network.period else ["search", "sweep"]


def assert_routes(oracle, graph, query, method):
    best = oracle.best(query)
    options = {"kind": query.kind, "method": method, **query.options(oracle.network.clock)}
    for node in graph.nodes:
        if node in best:
            journey = jn.route(graph, *query.pair(node), **options)
            assert_optimal(oracle, query, journey, best[node])
            assert graph.check(journey) is True
        else:
            with pytest.raises(jn.NoJourneyError):
                jn.route(graph, *query.pair(node), **options)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_every_kind_by_every_method_to_all_nodes_and_to_one(family, data):
    network, query = data.draw(cases(**FAMILIES[family]))
    graph, oracle = network.build(), Oracle(network)
    for kind, method in product(KINDS, methods_for(oracle)):
        query = replace(query, kind=kind)
        note(f"{query}, {method=}")
        assert_result(oracle, graph, query, query.ask(graph, network.clock, method))
        assert_routes(oracle, graph, query, method)


@pytest.mark.parametrize("mesh", [False, True])
@given(cases(instants=False, periodic=False))
def test_every_kind_by_the_kernels_of_large_graphs(mesh, case):
    network, query = case
    graph, oracle = network.build(), Oracle(network)
    with as_if_large(mesh):
        for kind, method in product(KINDS, ["auto", "sweep"]):
            query = replace(query, kind=kind, fewest_hops=query.fewest_hops and kind != "fastest")
            note(f"{query}, {method=}")
            assert_result(oracle, graph, query, query.ask(graph, network.clock, method))
            assert_routes(oracle, graph, query, method)


@given(cases(kind="foremost"))
def test_pareto(case):
    network, query = case
    graph, oracle = network.build(), Oracle(network)
    for target, method in product(network.nodes, ["auto", *methods_for(oracle)]):
        with as_if_large(mesh=False):
            front = jn.pareto(
                graph, query.root, target, method=method, **query.limits(network.clock)
            )
        trips = [replay(oracle, query, journey) for journey in front]
        assert [(trip.hops, trip.arrival) for trip in trips] == oracle.pareto(query, target)
        assert all((trip.source, trip.target) == (query.root, target) for trip in trips)
        assert all(journey.attained and graph.check(journey) for journey in front)


@given(networks(), st.lists(st.integers(-8, 25), min_size=2, max_size=3))
def test_next_departure(network, times):
    graph, rules, clock = network.build(), Oracle(network).rules, network.clock
    for source, target, time in product(network.nodes, network.nodes, times):
        found = graph.next_departure(source, target, clock.time(time))
        assert clock.read_time(found) == rules.next_departure(source, target, time)


@given(cases(periodic=True))
def test_the_sweep_refuses_a_period(case):
    network, query = case
    with pytest.raises(jn.InputError, match="sweep"):
        query.ask(network.build(), network.clock, "sweep")


@given(cases(volatile=False, kind="foremost"))
def test_foremost_journeys_form_a_tree(case):
    network, query = case
    query = replace(query, max_hops=None, fewest_hops=False)
    graph = network.build()
    for method in methods_for(Oracle(network)):
        result = query.ask(graph, network.clock, method)
        for journey in result.values():
            for hops, node in enumerate(journey.nodes):
                assert result[node].legs == journey.legs[:hops]
