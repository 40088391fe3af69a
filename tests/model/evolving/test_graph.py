"""The graph's own methods."""

import pickle
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from journeys.base.ordering import sort_order
from oracle.rules import Rules
from oracle.strategies import networks

graph_of = jn.EvolvingGraph.from_contacts
ROWS = [("a", "b", 0, 4, 1), ("b", "c", 6, 9, 2), ("a", "b", 7, 8, 1), ("c", "c", 0, 9, 0)]


def test_importing_loads_only_numpy():
    code = "import sys, journeys; print(*{name.partition('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "numpy" in loaded
    assert not {"pyarrow", "tqdm", "pandas", "scipy", "matplotlib", "dask"} & set(loaded)


def test_summary():
    # The graph changes at 0, just after 4, at 6, at 7, just after 8 and just after 9.
    assert graph_of(ROWS).summary() == {
        **{"nodes": 3, "links": 2, "contacts": 4, "windows": 3, "directed": True},
        **{"instants": False, "start": 0, "end": 9, "period": None},
        **{"activity": 2, "dynamics": 1 / 5},
    }


def test_summary_joins_rows_across_the_edge_of_the_period():
    rows = [("a", "b", 0, 2), ("b", "a", 8, 10), ("b", "c", 3, 4), ("b", "c", 5, 6)]
    summary = graph_of(rows, period=10, directed=False).summary()
    assert (summary["links"], summary["activity"], summary["dynamics"]) == (2, 2, 1 / 6)


def test_an_empty_graph():
    graph = graph_of([])
    assert (graph.nodes, graph.to_table().num_rows, graph.snapshot(0).edges) == ((), 0, ())
    assert graph.summary()["dynamics"] == 0


@given(networks(), st.integers(-6, 25))
def test_a_snapshot_has_the_links_that_a_leg_without_delay_could_take(network, time):
    instant = Rules(replace(network, rows=tuple(row._replace(delay=0) for row in network.rows)))
    snapshot = network.build().snapshot(network.clock.time(time))
    edges = {(u, v) for u, v in snapshot.edges if u != v}
    edges |= set() if network.directed else {(v, u) for u, v in edges}
    assert edges == {(u, v) for u in network.nodes for v, _ in instant.legs(u, time)}
    assert snapshot.nodes == tuple(node for node in network.nodes if instant.present(node, time))


def test_a_subgraph_keeps_the_rules_and_the_order():
    graph = graph_of(ROWS, directed=False, period=20, nodes=["c", "b", "a"]).subgraph(["a", "b"])
    assert (graph.nodes, graph.period, graph.to_table().num_rows) == (("b", "a"), 20, 2)
    assert jn.route(graph, "b", "a", start=9).arrival == 21


def test_rows_too_short_for_their_delay_are_counted_once():
    rows = [
        ("a", "b", 0, 1),
        ("a", "b", 1, 2),
        ("b", "c", 5, 5),
        ("c", "d", 0, 2),
        ("c", "d", 2, 3),
    ]
    with pytest.warns(jn.DataWarning, match='3 rows of 5.*crossing="departure"') as caught:
        graph_of(rows, delay=3)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "option", [{"crossing": "all"}, {"closed": "right"}, {"directed": "no"}, {"volatile": None}]
)
def test_an_unknown_option_value_is_named(option):
    with pytest.raises(jn.InputError, match=next(iter(option))):
        graph_of(ROWS, **option)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"departure": 5, "arrival": 7}, "leg 1, from b to c: the link cannot be entered at 5"),
        ({"departure": 8, "arrival": 10}, "cannot be entered at 8"),
        ({"arrival": 7}, "it arrives at 7, but the link takes 2"),
        ({"departure": 0, "arrival": 2}, "before the leg before arrives"),
        ({"source": "a"}, "the leg before ends at b"),
        ({"departure": 7, "arrival": 9}, "not those of its legs"),
    ],
)
def test_check_names_what_is_wrong(change, message):
    graph = graph_of(ROWS)
    journey = jn.route(graph, "a", "c")
    with pytest.raises(jn.InputError, match=message):
        graph.check(replace(journey, legs=(journey.legs[0], journey.legs[1]._replace(**change))))


def test_check_accepts_a_limit_only_as_a_limit():
    graph = graph_of([("a", "b", 0, 10), ("b", "c", 20, 30)], closed="left")
    journey = jn.route(graph, "a", "c", kind="fastest")
    assert "leaves just before 10" in str(journey)
    assert graph.check(journey)
    with pytest.raises(jn.InputError, match="cannot be entered at 10"):
        graph.check(replace(journey, attained=True))


def test_check_knows_that_a_volatile_node_forgets():
    options = {"node_presence": [("b", 0, 4), ("b", 6, 9)]}
    journey = jn.route(graph_of(ROWS, **options), "a", "c")
    with pytest.raises(jn.InputError, match="loses the message"):
        graph_of(ROWS, volatile=True, **options).check(journey)


def test_check_allows_for_floats_too_coarse_to_show_a_delay():
    graph = graph_of([(1, 2, 1.7e9, 1.8e9), (2, 3, 1.7e9, 1.8e9)], delay=1.23e-7)
    assert graph.check(jn.route(graph, 1, 3))


def test_next_departure_without_one():
    assert graph_of(ROWS).next_departure("c", "a", 0) == inf


def test_a_used_graph_and_its_results_can_be_pickled():
    graph = graph_of(ROWS)
    result = jn.fastest(graph, "a")
    assert jn.fastest(pickle.loads(pickle.dumps(graph)), "a")["c"] == result["c"]
    assert pickle.loads(pickle.dumps(result))["c"] == result["c"]


def test_a_dropped_graph_is_freed_at_once():
    graph = graph_of(ROWS)
    jn.fastest(graph, "a")["c"]
    network = weakref.ref(graph._schedule.network)
    del graph
    assert network() is None


def test_many_threads_make_the_first_query_at_once():
    def ask(graph, number):
        kind = (jn.foremost, jn.shortest, jn.fastest, jn.latest)[number % 4]
        return kind(graph, number, method=("search", "sweep")[number // 4 % 2]).duration

    fresh, used = (jn.generators.random_instants(100, 20_000, seed=1) for _ in range(2))
    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(ask, [fresh] * 16, range(16)))
    assert np.array_equal(answers, [ask(used, number) for number in range(16)])


def test_overlapping_windows_that_differ_by_one_tick_of_delay():
    rows = [("a", "b", -inf, 1e6, 1), ("a", "b", -inf, 1e6 - 1, 1.000000001)]
    assert jn.route(graph_of(rows, crossing="departure"), "a", "b", start=0).arrival == 1


KEYS = st.sampled_from([-(2**62), -5, 0, 6, 7, 10**9, 3 * 10**9, 2**40 + 1, 2**62])


@given(st.lists(st.tuples(KEYS, KEYS, KEYS), min_size=1, max_size=30))
def test_sort_order_is_stable_and_lexicographic(rows):
    assert sort_order(*np.array(rows).T).tolist() == sorted(range(len(rows)), key=rows.__getitem__)
