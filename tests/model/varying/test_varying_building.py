"""Building time-dependent graphs, and what is refused."""

import math
import pickle
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

import journeys as jn

build = jn.TimeDependentGraph.from_breakpoints
sampled = jn.TimeDependentGraph.from_functions
ROWS = [("b", "c", 8, 2), ("a", "b", 4, 5), ("a", "b", 0, 1), ("a", "b", 4, 3), ("d", "d", 1, 1)]


def ab(*points):
    return [("a", "b", *point) for point in points]


def test_rows_columns_and_frames_make_the_same_graph():
    graphs = [
        build(ROWS),
        build(iter(ROWS)),
        build(pd.DataFrame(ROWS)),
        jn.TimeDependentGraph(*zip(*ROWS, strict=True)),
        pickle.loads(pickle.dumps(build(ROWS))),
    ]
    for graph in graphs:
        assert graph.nodes == ("a", "b", "c", "d")
        assert [tuple(row.values()) for row in graph.to_table().to_pylist()] == ROWS
        assert graph.delay("a", "b", [-1, 2, 4, 9]).tolist() == [1, 3, 3, 3]
        assert graph.delay("b", "a", 0) == graph.delay("d", "d", 0) == math.inf


def test_summary_subgraph_and_display():
    graph = build(ROWS, directed=False, nodes=[*"edcba"], attributes={"lanes": range(5)})
    assert graph.summary() == {
        "nodes": 5, "links": 2, "breakpoints": 5, "directed": False, "link": "frozen",
        "fifo": False, "rising_links": 0, "start": 0, "end": 10, "period": None,
        "tolerance": 4 * 2.0**-43,
    }  # fmt: skip
    part = graph.subgraph(["b", "c"])
    assert (part.nodes, part.delay("c", "b", 0)) == (("c", "b"), 2)
    assert part.to_table()["lanes"].to_pylist() == [0]
    assert str(part).splitlines()[-1].split() == ["b", "c", "8", "2"]


def test_the_graph_keeps_its_own_copy():
    time, delay = np.array([0.0, 2.0]), np.array([1.0, 3.0])
    graph = jn.TimeDependentGraph(["a", "a"], ["b", "b"], time, delay)
    time[:], delay[:] = 7, 7
    assert graph.to_table()["delay"].to_pylist() == [1, 3]


@pytest.mark.parametrize("options", [{}, {"period": 3}, {"link": "elastic"}])
def test_a_graph_without_links(options):
    assert build([], **options).nodes == ()
    graph = build([], nodes=["a", "b"], **options)
    for search in (jn.foremost, jn.shortest, jn.fastest, jn.latest):
        assert list(search(graph, "a")) == ["a"]
    assert jn.profiles(graph, "a")["a"].distance([-5, 5]).tolist() == [0, 0]
    assert jn.routes(graph, [], []).num_rows == 0


def test_elastic_links_stretch_under_the_message():
    graph = build(ab((0, 2), (4, 4), (6, 4), (6, 1)), link="elastic")
    assert graph.fifo
    assert graph.delay("a", "b", [-2, -1, 0, 3, 5, 6]).tolist() == [2, 3, 4, 3, 1, 1]


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(0, 1), (5, 3)], [1, 2, 3, 2]),
        ([(100, 1), (105, 3), (110, 1)], [1, 2, 3, 2]),
        ([(0, 1), (10, 5)], [1, 2, 3, 4]),
        ([(0, 5), (0, 1), (10, 5)], [1, 2, 3, 4]),
        ([(0, 1), (10, 5), (10, 1)], [1, 2, 3, 4]),
        ([(0, 5), (0, 1), (10, 5), (10, 1)], [1, 2, 3, 4]),
        ([(-5, 3), (0, 1)], [1, 2, 3, 2]),
    ],
)
def test_the_edge_of_the_period(points, expected):
    graph = build(ab(*points), period=10)
    assert graph.delay("a", "b", [20, 22.5, 25, -2.5]).tolist() == expected


@pytest.mark.parametrize(
    ("points", "options", "message"),
    [
        ([(0, 1), (1, 0)], {}, "row 1: delay must be positive, but is 0 at 1"),
        ([(0, -2)], {}, "delay must be positive, but is -2"),
        ([(0, math.nan)], {}, "delay is NaN"),
        ([(math.nan, 1)], {}, "time is NaN"),
        ([(0, None)], {}, "delay is missing"),
        ([(0, math.inf)], {}, "delay must be finite"),
        ([(0, 10**400)], {}, "delay must be finite"),
        ([(-math.inf, 1)], {}, "time must be finite"),
        ([("noon", 1)], {}, "time is the text 'noon'"),
        ([(datetime(2024, 1, 1), 5)], {}, "give a timedelta"),
        ([(2, 1), (0, 1), (2, 2), (2, 3)], {}, "row 3: three breakpoints fall at 2"),
        ([(0, 1), (0, 2), (10, 3)], {"period": 10}, "three breakpoints fall at 10"),
        ([(0, 1), (11, 2)], {"period": 10}, "more than a period of 10 apart"),
        ([(1.7e18, 1000)], {}, "lost in the rounding"),
    ],
)
def test_bad_breakpoints_name_their_link(points, options, message):
    with pytest.raises(jn.InputError, match=f"{message}.*the link from a to b"):
        build(ab(*points), **options)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([("a", "b", 1)], {}, r"expected \(u, v, time, delay\)"),
        (ROWS, {"period": 0}, "period must be positive"),
        (ROWS, {"period": math.inf}, "period must be positive and finite"),
        (ROWS, {"link": "rubber"}, "link must be one of"),
        (ROWS, {"directed": "no"}, "directed must be True or False"),
        (ROWS, {"nodes": ["a"]}, "is not in nodes"),
        (ROWS, {"attributes": {"time": range(5)}}, "cannot name an attribute"),
    ],
)
def test_bad_options(rows, options, message):
    with pytest.raises(jn.InputError, match=message):
        build(rows, **options)


def test_unix_times_keep_their_nanoseconds():
    graph = build(ab((1_700_000_000_000_000_001, 1000)), unit="ns")
    assert jn.route(graph, "a", "b").arrival == np.datetime64(1_700_000_000_000_001_001, "ns")


@pytest.mark.parametrize(
    "function",
    [
        lambda t: 3 + math.sin(t),
        lambda t: 3 + math.sin(2 * math.pi * t * 128 / 24),
        lambda t: 1 + abs(t - 7.123) * 5,
        lambda t: 1 + math.sqrt(t),
        lambda t: 2 + t % 5.5,
    ],
)
@pytest.mark.parametrize("bound", [{"end": 24}, {"period": 24}])
def test_sampled_functions_keep_their_tolerance(function, bound):
    graph = sampled([("a", "b", function)], tolerance=0.01, **bound)
    times = np.random.default_rng(0).uniform(0, 24, 3000)
    assert graph.delay("a", "b", times) == pytest.approx(list(map(function, times)), abs=0.01)


def test_sampling_finds_jumps_and_drops_idle_points():
    graph = sampled({("a", "b"): lambda t: 5 if 0 < t < 7.3 else 2}, start=-1, end=9, tolerance=0.1)
    points = list(
        zip(*graph.to_table().select(["time", "delay"]).to_pydict().values(), strict=True)
    )
    assert points == [(-1, 2), (0, 2), (0, 5), (7.3, 5), (7.3, 2), (9, 2)]


def test_a_sampled_function_gets_times_like_its_start():
    start, minute = datetime(2024, 5, 1, tzinfo=ZoneInfo("Asia/Tokyo")), timedelta(minutes=1)
    rush = {("a", "b"): lambda t: (30 if t.hour == 8 else 10) * minute}
    graph = sampled(rush, start=start, period=1440 * minute, tolerance=minute)
    times = [start + (14400 + minutes) * minute for minutes in (479, 480, 481, 539, 540)]
    assert graph.delay("a", "b", times).tolist() == [m * minute for m in (10, 10, 30, 30, 10)]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda t: 1 / (t - 1) ** 2, r"raised ZeroDivisionError.* at 1$"),
        (lambda t: t, "gave 0.0 at 0: its delay must be positive"),
        (lambda t: math.nan, "gave nan at 4: its delay is NaN"),
        (lambda t: None, "gave None at 4"),
        (lambda t: 2 + math.sin(1e6 * t), "needs more than 500 breakpoints"),
    ],
)
def test_bad_functions_name_their_link(function, message):
    with pytest.raises(jn.InputError, match=f"the function of the link from a to b {message}"):
        sampled({("a", "b"): function}, end=4, tolerance=0.01, max_breakpoints=500)


@pytest.mark.parametrize(
    ("functions", "options", "message"),
    [
        ({("a", "b"): 3}, {"end": 1}, "functions must be a mapping"),
        ({}, {}, "either end= or period="),
        ({}, {"end": -1}, "start before end"),
        ({}, {"end": 1, "tolerance": 0}, "tolerance must be positive"),
        ({("a", "b"): math.exp, ("b", "a"): math.exp}, {"end": 1, "directed": False}, "second"),
    ],
)
def test_bad_sampling_options(functions, options, message):
    with pytest.raises(jn.InputError, match=message):
        sampled(functions, **{"tolerance": 0.1} | options)
