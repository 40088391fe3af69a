"""`between` and `without`, against graphs that are built from the rows which should be left."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from oracle.brute import Oracle
from oracle.network import KINDS
from oracle.released import GRAPHS, MINUTE, NOON
from oracle.results import assert_result
from oracle.strategies import FAMILIES, cases

ROWS = [
    ("a", "b", 0, 10),
    ("b", "c", 10, 20),
    ("a", "c", 15, None),
    ("c", "d", -math.inf, math.inf),
]
GRAPH = jn.EvolvingGraph.from_contacts(ROWS, attributes={"name": ["w", "x", "y", "z"]})


def spans(graph):
    table = graph.to_table()
    ends = table["end"].to_pylist() if "end" in table.column_names else [None] * len(table)
    return list(zip(table["start"].to_pylist(), ends, strict=True))


def copies(row, period):
    if not period:
        return [row]
    if row.end is not None and row.end - row.start >= period:
        return [row._replace(start=-math.inf, end=math.inf)]
    return [
        row._replace(start=row.start + shift, end=None if row.end is None else row.end + shift)
        for shift in range(-70 // period * period, 90, period)
    ]


def cut(network, start, end):
    def reaches(row):
        last = row.start if row.end is None else row.end
        moments = (half / 2 for half in range(2 * start, 2 * end + (network.closed == "both")))
        return any(
            row.start <= time < last
            or time == row.start
            or (time == last and network.closed == "both")
            for time in moments
        )

    rows = [
        row if row.end is None else row._replace(start=max(row.start, start), end=min(row.end, end))
        for given in network.rows
        for row in copies(given, network.period)
        if reaches(row)
    ]
    presence = [spell for given in network.presence for spell in copies(given, network.period)]
    return replace(network, rows=tuple(rows), presence=tuple(presence), period=None)


def assert_as_built(derived, network, query):
    assert derived.to_table() == network.build().to_table()
    assert (derived.nodes, derived.directed) == (network.nodes, network.directed)
    oracle = Oracle(network)
    for kind in KINDS:
        query = replace(query, kind=kind)
        assert_result(oracle, derived, query, query.ask(derived, network.clock))


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_between(family, data):
    network, query = data.draw(cases(bounded=True, **FAMILIES[family]))
    derived = network.build().between(*map(network.clock.time, (query.start, query.end)))
    assert derived.period is None
    later = replace(query, end=query.end + 6)
    assert_as_built(derived, cut(network, query.start, query.end), later)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_without(family, data):
    network, query = data.draw(cases(**FAMILIES[family]))
    nodes = data.draw(st.sets(st.sampled_from(network.nodes), max_size=1))
    gone = [number for number in range(len(network.rows)) if data.draw(st.integers(0, 4)) == 1]
    rows = [row for n, row in enumerate(network.rows) if n not in gone and not nodes & {*row[:2]}]
    assert_as_built(network.build().without(nodes, gone), replace(network, rows=tuple(rows)), query)


def test_extra_columns_follow_their_rows():
    assert GRAPH.between(12, 15).to_table()["name"].to_pylist() == ["x", "y", "z"]
    assert GRAPH.without(["d"], [0]).to_table()["name"].to_pylist() == ["x", "y"]
    periodic = jn.EvolvingGraph([1, 2], [2, 3], [1, 7], period=10, attributes={"n": pa.array("pq")})
    assert periodic.between(end=15).to_table()["n"].to_pylist() == ["p", "p", "q"]


def test_one_bound_or_none():
    assert spans(GRAPH.between(16)) == [(16, 20), (16, math.inf)]
    assert spans(GRAPH.between(end=5)) == [(0, 5), (-math.inf, 5)]
    assert spans(GRAPH.between()) == spans(GRAPH.between(-math.inf, math.inf)) == spans(GRAPH)


def test_bounds_far_from_the_rows():
    far = GRAPH.between(10**14, 10**14 + 5)
    assert spans(far) == [(10**14, 10**14 + 5)]
    assert jn.route(far, "c", "d").arrival == 10**14
    finite = jn.EvolvingGraph([1], [2], [1e-9], [3e-9])
    assert spans(finite.between(-1e90, 1e90)) == [(1e-9, 3e-9)]
    assert spans(finite.between(1e90)) == []


def test_a_far_period():
    graph = jn.EvolvingGraph([1], [2], [2], [4.5], period=10).between(10**13 + 3, 10**13 + 13)
    assert spans(graph) == [(10**13 + 3, 10**13 + 4.5), (10**13 + 12, 10**13 + 13)]
    assert jn.route(graph, 1, 2, start=10**13 + 5).arrival == 10**13 + 12


def test_more_periods_than_the_graphs_own_ticks_can_count():
    day = 86_400_000
    daily = jn.EvolvingGraph([1], [2], [5], period=day)
    assert spans(daily.between(0, 365 * day)) == [(5 + n * day, None) for n in range(365)]


def test_dates_finer_than_the_clock():
    start = np.datetime64("2024-05-01T10:09:59.999999999")
    graph = GRAPHS["plan"]().between(start, NOON + 20 * MINUTE)
    assert (graph.zone, len(graph.to_table())) == ("Europe/Paris", 1)
    assert jn.route(graph, "a", "b").departure == start


def test_a_daily_timetable_is_unrolled_into_dates(tmp_path):
    day = timedelta(days=1)
    daily = jn.EvolvingGraph(["a"], ["b"], [NOON], [NOON + 10 * MINUTE], MINUTE, period=day)
    week = daily.between(NOON + 7 * day + MINUTE, NOON + 9 * day)
    assert spans(week) == [
        (NOON + 7 * day + MINUTE, NOON + 7 * day + 10 * MINUTE),
        (NOON + 8 * day, NOON + 8 * day + 10 * MINUTE),
        (NOON + 9 * day, NOON + 9 * day),
    ]
    jn.save(week, tmp_path / "week.journeys")
    assert jn.load(tmp_path / "week.journeys").to_table() == week.to_table()
    with pytest.raises(jn.InputError, match="needs a finite start"):
        daily.between(end=NOON)


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_a_cut_graph_can_be_saved(family, tmp_path_factory, data):
    network, query = data.draw(cases(bounded=True, **FAMILIES[family]))
    derived = network.build().between(*map(network.clock.time, (query.start, query.end)))
    path = tmp_path_factory.getbasetemp() / "cut.journeys"
    jn.save(derived, path)
    assert jn.load(path).to_table() == derived.to_table()


@pytest.mark.parametrize(
    ("graph", "bounds", "error", "message"),
    [
        (GRAPH, (5, 4), jn.InputError, "end=4 is before start=5"),
        (GRAPH, (math.inf, None), jn.InputError, "start must be finite or -inf"),
        (GRAPH, (None, -math.inf), jn.InputError, "end must be finite or inf"),
        (GRAPH, (math.nan, 4), jn.InputError, "start"),
        (GRAPH, (NOON, None), jn.InputError, "start"),
        (GRAPH, ([1, 2], 4), jn.InputError, "start"),
        (GRAPH, (0, 1e90), jn.InputError, r"^start or end is past 2\*\*53"),
        (GRAPHS["periodic"](), (0, None), jn.InputError, "needs a finite end"),
        (GRAPHS["periodic"](), (0, math.inf), jn.InputError, "needs a finite end"),
        (GRAPHS["periodic"](), (0, 10**12), jn.LimitError, "limit is 50,000,000"),
        (GRAPHS["periodic"](), (900, 5), jn.InputError, "end=5 is before start=900"),
        (jn.EvolvingGraph([1], [2], [0], period=1), (0, 1e9), jn.LimitError, "1,000,000,001 rows"),
        (GRAPHS["varying"](), (0, 5), jn.InputError, "contacts of an EvolvingGraph"),
    ],
)
def test_bad_bounds(graph, bounds, error, message):
    with pytest.raises(error, match=message):
        graph.between(*bounds)


@pytest.mark.parametrize(
    "rows",
    [
        (0, 2),
        {2, 0},
        range(0, 4, 2),
        np.array([2, 0, 2], np.uint8),
        pa.array([0, 2]),
        pd.Series([0, 2]),
    ],
    ids=lambda rows: type(rows).__name__,
)
def test_row_numbers_in_any_column(rows):
    assert GRAPH.without(contacts=rows).to_table()["name"].to_pylist() == ["x", "z"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([4], "contact 4 is not a row of the graph: its rows are 0 to 3"),
        ([-1], "contact -1 is not a row"),
        ([0, 10**30], "is not a row"),
        ([0, 1.0], "must be row numbers, not 1.0"),
        (np.array([True, False, False, True]), "must be row numbers, not True"),
        (pa.array([1, None]), "must be row numbers, not None"),
        (["1"], "must be row numbers, not '1'"),
        ([("a", "b")], "must be row numbers"),
        (3, "must be a column"),
    ],
)
def test_bad_row_numbers(rows, message):
    with pytest.raises(jn.InputError, match=message):
        GRAPH.without(contacts=rows)


def test_bad_nodes():
    with pytest.raises(jn.UnknownNodeError, match="nodes has 1 unknown node: 'e'"):
        GRAPH.without(["a", "e"])
    with pytest.raises(jn.InputError, match="must be a column"):
        GRAPH.without("a")


def test_a_time_dependent_graph_loses_nodes_but_has_no_contacts():
    graph = jn.TimeDependentGraph(list("aba"), list("bcc"), [0, 0, 0], [1, 1, 5])
    assert jn.foremost(graph.without(["b"]), "a").arrival.tolist() == [0, math.inf, 5]
    with pytest.raises(jn.InputError, match="contacts are rows of an EvolvingGraph"):
        graph.without(contacts=[0])
