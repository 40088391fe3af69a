"""Components against a search of every subset, NetworkX, and the reduction from CLIQUE."""

from dataclasses import replace
from functools import cache
from itertools import combinations, permutations
from random import Random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from journeys.analysis.connectivity import closed
from oracle.brute import Oracle
from oracle.departures import DEPARTURE_CASES
from oracle.waiting import best_with_waits, waiting_options
from oracle.waiting_cases import waiting_cases


def maximal_sets(nodes, is_connected):
    found = []
    for size in range(len(nodes), 0, -1):
        for members in map(frozenset, combinations(nodes, size)):
            if not any(members <= other for other in found) and is_connected(members):
                found.append(members)
    return found


def assert_components(graph, reached, sizes=(1, 2, 3), **options):
    """`reached(source, among)` gives the nodes reached through those of `among` alone."""
    nodes, reached = frozenset(graph.nodes), cache(reached)

    def is_open(members):
        return all(members <= reached(source, nodes) for source in members)

    def is_closed(members):
        return is_open(members) and all(members <= reached(source, members) for source in members)

    for kind, is_connected in (("open", is_open), ("closed", is_closed)):
        expected = maximal_sets(graph.nodes, is_connected)
        for min_size in sizes:
            found = jn.components(graph, kind=kind, min_size=min_size, **options)
            assert listed(found) == listed(each for each in expected if len(each) >= min_size)
        largest = jn.largest_component(graph, kind=kind, **options)
        assert largest.nodes in expected
        assert largest.proven
        assert largest.upper_bound == len(expected[0])

    table = jn.reachability(graph, **options).to_numpy().tolist()
    assert table == [[v in reached(u, nodes) for v in graph.nodes] for u in graph.nodes]
    gaps = [(u, v) for u, v in permutations(graph.nodes, 2) if v not in reached(u, nodes)]
    assert jn.unreachable_pair(graph, **options) == min(gaps, default=None)
    assert jn.is_strongly_connected(graph, **options) is (not gaps)


def listed(sets):
    return sorted(map(sorted, sets))


def by_oracle(network, query, best=lambda oracle, query: oracle.best(query)):
    query = replace(query, start=Oracle(network).bounds(query)[0])

    @cache
    def oracle(among):
        rows = tuple(row for row in network.rows if {row.source, row.target} <= among)
        return Oracle(replace(network, rows=rows))

    return lambda source, among: set(best(oracle(among), replace(query, root=source)))


@pytest.mark.parametrize("family", DEPARTURE_CASES)
@settings(max_examples=settings().max_examples // 4)
@given(data=st.data())
def test_every_kind_of_evolving_graph(family, data):
    network, query = data.draw(DEPARTURE_CASES[family])
    limits = query.limits(network.clock)
    assert_components(network.build(), by_oracle(network, query), sizes=[1], **limits)


@settings(max_examples=settings().max_examples // 2)
@given(waiting_cases("foremost", endless=False))
def test_limits_on_waiting(case):
    network, query, limit = case[0].network, case[1], case[0].limit
    reached = by_oracle(network, query, lambda *given: best_with_waits(*given, limit))
    options = query.limits(network.clock) | waiting_options(limit, network.clock)
    assert_components(network.build(), reached, sizes=[1], **options)


@pytest.mark.parametrize("held", [1, 3, closed.HELD_OPEN])
@pytest.mark.parametrize("seed", range(12))
def test_every_subset_of_tangled_instants(seed, held, monkeypatch):
    monkeypatch.setattr(closed, "HELD_OPEN", held)
    random = Random(seed * held)
    rows = sorted((random.randrange(12), *random.sample(range(10), 2)) for _ in range(55))

    def reached(source, among):
        arrival = {source: 0}
        for time, u, v in rows:
            if v in among and arrival.get(u, 99) <= time:
                arrival.setdefault(v, time + 1)
        return set(arrival)

    graph = jn.EvolvingGraph.from_contacts([(u, v, time) for time, u, v in rows], delay=1)
    assert_components(graph, reached, sizes=(1, 4))


@pytest.mark.parametrize("seed", range(6))
def test_time_dependent_delays(seed):
    random = Random(seed)
    arcs = random.sample(list(permutations(range(6), 2)), 18)
    delay = {arc: (random.randint(1, 3), random.randint(0, 4)) for arc in arcs}
    rows = [
        (*arc, time, base + (time == 10) * 10 * slope)
        for arc, (base, slope) in delay.items()
        for time in (0, 10)
    ]

    def reached(source, among):
        arrival = {source: 0}
        for (u, v), (base, slope) in list(delay.items()) * 6:
            if u in arrival and v in among:
                arrival[v] = min(arrival.get(v, 99), arrival[u] * (1 + slope) + base)
        return {node for node, time in arrival.items() if time <= 8.5}

    assert_components(jn.TimeDependentGraph.from_breakpoints(rows), reached, end=8.5)


def test_a_subgraph_keeps_the_default_start():
    # From 1 on, a and b reach each other over endless rows. Their own subgraph would start at 5.
    rows = [("a", "b", -float("inf"), 5), ("b", "a", -float("inf"), 5), ("c", "d", 1, 9)]
    graph = jn.EvolvingGraph.from_contacts(rows, delay=2, crossing="departure")
    assert list(jn.components(graph, kind="closed", end=4)) == [{"a", "b"}]


def test_an_end_before_the_default_start():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 5)], directed=False)
    assert jn.largest_component(graph, kind="closed", end=4) == jn.Component(frozenset("a"), 1)


def test_known_answers():
    ring = jn.EvolvingGraph(list("abcd"), list("bcda"), [1, 2, 1, 2])
    assert list(jn.components(ring)) == [{"a", "c"}]
    assert list(jn.components(ring, kind="closed")) == []
    path = jn.EvolvingGraph(["a", "b"], ["b", "c"], [1, 2], directed=False)
    for kind in ("open", "closed"):
        assert listed(jn.components(path, kind=kind)) == [["a", "b"], ["b", "c"]]


def with_mutual_pairs(static):
    """Each edge is an instant at the same time, so no journey has two legs."""
    rows = [(u, v, 0) for u, v in static.edges]
    return jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, nodes=list(static))


def shapes(seed):
    random = Random(seed)
    yield nx.gnp_random_graph(random.choice([63, 64, 65, 130]), random.uniform(0.02, 0.3), seed)
    yield nx.gnm_random_graph(300, random.randint(600, 2400), seed)
    yield nx.gnp_random_graph(random.randint(12, 30), random.uniform(0.5, 0.95), seed)
    # Like a real closure: nodes that are active together, with twins and a few pairs missing.
    spans = [sorted(random.sample(range(12), 2)) for _ in range(random.choice([40, 70, 129]))]
    pairs = combinations(enumerate(spans), 2)
    near = nx.Graph((u, v) for (u, s), (v, t) in pairs if max(s[0], t[0]) <= min(s[1], t[1]))
    near.remove_edges_from(random.sample(list(near.edges), 7))
    yield near


@pytest.mark.parametrize("seed", range(12))
def test_cliques_agree_with_networkx(seed):
    for static in shapes(seed):
        graph, cliques = with_mutual_pairs(static), listed(nx.find_cliques(static))
        most = max(map(len, cliques))
        for min_size in (1, most // 2, most - 1, most, most + 1):
            expected = [clique for clique in cliques if len(clique) >= min_size]
            assert listed(jn.components(graph, min_size=min_size)) == expected
        largest = jn.largest_component(graph)
        assert sorted(largest.nodes) in cliques
        assert len(largest.nodes) == largest.upper_bound == most


@pytest.mark.parametrize("seed", range(40))
def test_largest_among_few_conflicts(seed):
    random = Random(seed)
    count = random.randint(20, 45)
    static = nx.complement(nx.gnm_random_graph(count, random.randint(count, 3 * count), seed))
    largest = jn.largest_component(with_mutual_pairs(static))
    assert all(static.has_edge(*pair) for pair in combinations(largest.nodes, 2))
    assert len(largest.nodes) == largest.upper_bound == nx.max_weight_clique(static, None)[1]


@pytest.mark.parametrize("kind", ["open", "closed"])
def test_a_planted_clique_comes_back_through_the_reduction(kind):
    """Bhadra and Ferreira, Theorem 2: cliques and all the h-nodes make the components."""
    static, planted = nx.gnp_random_graph(18, 0.2, seed=5), {1, 4, 7, 10, 13, 16}
    static.add_edges_from(combinations(planted, 2))
    arcs = [*static.to_directed().edges]
    helpers = [*((u, u) for u in static), *arcs]
    rows = [row for u in static for row in ((u, (u, u), 2), ((u, u), u, 2))]
    rows += [row for u, v in arcs for row in ((u, (u, v), 2), ((u, v), v, 3))]
    ring = list(zip(helpers, helpers[1:] + helpers[:1], strict=True))
    rows += [(*arc, time) for arc in ring for time in (1, 4)]
    graph = jn.EvolvingGraph.from_contacts(rows)
    assert jn.largest_component(graph, kind=kind).nodes == {*planted, *helpers}
    predicted = {frozenset([*clique, *helpers]) for clique in nx.find_cliques(static)}
    assert set(jn.components(graph, kind=kind)) == predicted


def test_real_contacts(data):
    graph = jn.read(data("events/hospital_lyon_contacts.dat.gz"), format="sociopatterns")
    opened, closed_sets = (list(jn.components(graph, kind=kind)) for kind in ("open", "closed"))
    mutual = nx.Graph(jn.reachability(graph).mutual().to_networkx().edges)
    assert listed(opened) == listed(nx.find_cliques(mutual))
    assert len(closed_sets) > 1
    for nodes in closed_sets:
        assert jn.is_strongly_connected(graph.subgraph(nodes))
        assert any(nodes <= other for other in opened)
    assert not any(one <= other for one, other in permutations(closed_sets, 2))
    largest = jn.largest_component(graph).nodes
    assert len(largest) == max(map(len, opened))
    assert largest <= jn.multicast_tree(graph, min(largest), largest).arrivals.keys()
