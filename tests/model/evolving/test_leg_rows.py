"""A journey names the rows that it used."""

import copy
import gc
import math
import pickle
import weakref
from dataclasses import replace
from datetime import timedelta
from itertools import product

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from journeys.model.evolving.leg_rows import LegRows
from oracle.clocks import Numbers
from oracle.network import KINDS
from oracle.released import GRAPHS, NOON
from oracle.strategies import FAMILIES, cases


def is_in_force(network, row, time):
    end = row.start if row.end is None else row.end
    if network.period and math.isinf(end - row.start):
        return True
    if network.period:
        time = row.start + (time - row.start) % network.period
    return (
        row.start <= time < end or time == row.start or (time == end and network.closed == "both")
    )


def assert_rows_fit(network, nodes, departures, arrivals, contacts, attained=True):
    assert len(contacts) == len(departures)
    for place, number in enumerate(contacts):
        row, link = network.rows[number], tuple(nodes[place : place + 2])
        assert number >= 0
        assert row[:2] == link or (not network.directed and row[:2] == link[::-1])
        assert row.delay == arrivals[place] - departures[place]
        times = [departures[place]] if attained else [departures[place], departures[place] - 0.5]
        assert any(is_in_force(network, row, time) for time in times)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_each_row_is_in_force_when_its_leg_leaves(family, data):
    network, query = data.draw(cases(**FAMILIES[family]))
    network = replace(network, clock=Numbers())
    graph, pairs = network.build(), list(product(network.nodes, repeat=2))
    for kind in KINDS:
        query = replace(query, kind=kind)
        for journey in query.ask(graph, network.clock).values():
            legs = journey.to_table().to_pydict()
            times = legs["departure"], legs["arrival"]
            assert_rows_fit(network, journey.nodes, *times, journey.contacts, journey.attained)
        options = query.options(network.clock)
        table = jn.routes(
            graph, *zip(*pairs, strict=True), kind=kind, paths=True, contacts=True, **options
        )
        for found in table.to_pylist():
            if found["hops"] is None:
                assert found["leg_contacts"] is None
                continue
            columns = (
                found[name] for name in ("path", "leg_departures", "leg_arrivals", "leg_contacts")
            )
            assert_rows_fit(network, *columns, attained=network.closed == "both")


@pytest.mark.parametrize(
    ("rows", "start", "expected"),
    [
        pytest.param([(0, 4, 2), (4, 9, 2)], 3, 0, id="a leg across joined rows"),
        pytest.param([(0, 4, 2), (4, 9, 2)], 4, 1, id="a leg at their seam"),
        pytest.param([(2, 4, 2), (0, 9, 2), (1, 3, 2)], 3, 1, id="nested rows"),
        pytest.param([(0, 9, 5), (0, 9, 2), (0, 9, 2)], 3, 1, id="two delays and a duplicate"),
        pytest.param([(0, 4, 2), (3, None, 2), (5, 9, 2)], 3, 1, id="an instant that alone serves"),
    ],
)
def test_which_of_several_rows(rows, start, expected):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", *row) for row in rows])
    assert jn.route(graph, "a", "b", start=start).contacts == (expected,)


def test_a_journey_just_before_a_seam_uses_the_row_that_ends_there():
    rows = [("a", "b", 5, 9, 7), ("a", "b", 0, 5, 1), ("b", "c", 8, None, 0)]
    graph = jn.EvolvingGraph.from_contacts(rows, closed="left", crossing="departure")
    journey = jn.route(graph, "a", "c", kind="fastest")
    assert (journey.departure, journey.attained, journey.contacts) == (5, False, (1, 2))


def test_every_call_that_gives_journeys():
    rows = [("c", "a", 5, 6), ("b", "c", 3, 4), ("a", "b", 1, 2)]
    graph = jn.EvolvingGraph.from_contacts(rows, delay=1)
    found = [
        *jn.pareto(graph, "a", "c"),
        jn.route(graph, "a", "c", max_wait=1),
        jn.profiles(graph, "a")["c"].journey(0),
        jn.multicast_tree(graph, "a").journey("c"),
        jn.fastest_broadcast(graph, "a").tree.journey("c"),
    ]
    assert [journey.contacts for journey in found] == [(2, 1)] * 5
    assert jn.round_journey(graph, "a").contacts == (2, 1, 0)


def test_far_periods_and_times_finer_than_the_clock():
    graph = jn.EvolvingGraph.from_contacts([(1, 2, 8, 11), (1, 2, 3, 4)], period=10)
    starts = [10**14 + 0.5, 3, -8, -1]
    assert [jn.route(graph, 1, 2, start=start).contacts for start in starts] == [
        (0,),
        (1,),
        (1,),
        (0,),
    ]
    table = jn.routes(graph, [1] * 4, [2] * 4, start=starts, contacts=True)
    assert table["leg_contacts"].to_pylist() == [[0], [1], [1], [0]]
    assert "path" not in table.column_names
    start = np.datetime64("2024-05-01T10:00:00.000000001")
    assert jn.route(GRAPHS["plan"](), "a", "c", start=start).contacts == (2, 1)


def test_the_table_of_a_dated_journey():
    graph = GRAPHS["plan"]()
    table, rows = jn.route(graph, "a", "c").to_table(), graph.to_table()
    assert table.column_names == [*jn.Leg._fields, "contact"]
    assert table["departure"].type == rows["start"].type
    assert table["wait"].to_pylist() == [timedelta(minutes=5), timedelta(minutes=14)]
    assert rows.take(table["contact"])["band"].to_pylist() == ["X", "Ka"]
    assert jn.route(graph, "a", "c").to_pandas()["departure"][0] == NOON + timedelta(minutes=5)
    assert jn.route(graph, "a", "a").to_table() == table.slice(0, 0)


def test_a_time_dependent_graph_has_no_contacts():
    graph = GRAPHS["varying"]()
    journey = jn.route(graph, "a", "c")
    assert (journey.contacts, journey.to_table()["contact"].to_pylist()) == ((), [None, None])
    table = jn.routes(graph, ["a", "c"], ["c", "a"], contacts=True)
    assert table["leg_contacts"].to_pylist() == [[], None]


def test_no_pairs_and_no_rows():
    graph = jn.EvolvingGraph([], [], [], nodes=["a"])
    assert jn.routes(graph, ["a"], ["a"], contacts=True)["leg_contacts"].to_pylist() == [[]]
    assert jn.routes(graph, [], [], contacts=True)["leg_contacts"].type == pa.large_list(pa.int64())
    with pytest.raises(jn.InputError, match="contacts must be True or False"):
        jn.routes(graph, [], [], contacts="no")


def test_copies_keep_the_contacts_and_leave_the_graph_behind():
    graph = jn.generators.random_instants(50, 20_000, horizon=10_000, seed=1)
    journey = jn.route(graph, 0, 1)
    packed = pickle.dumps(journey)
    assert len(packed) < 2000
    for again in (pickle.loads(packed), copy.copy(journey), copy.deepcopy(journey)):
        assert (again, again.contacts) == (journey, journey.contacts)


def test_a_journey_does_not_keep_the_indexes_of_its_graph():
    graph = GRAPHS["instants"]()
    journey, network = jn.route(graph, 1, 4), weakref.ref(graph._schedule.network)
    del graph
    gc.collect()
    assert (network(), journey.contacts) == (None, (0, 1, 4))


def test_the_rows_are_sorted_once_and_only_when_asked_for(monkeypatch):
    built, build = [], LegRows._build
    monkeypatch.setattr(LegRows, "_build", lambda self: built.append(1) or build(self))
    graph = GRAPHS["instants"]()
    found = dict(jn.foremost(graph, 1))
    jn.routes(graph, [1], [4], paths=True)
    assert built == []
    assert ([journey.contacts for journey in found.values()], built) == (
        [(), (0,), (0, 1), (0, 1, 4)],
        [1],
    )
