"""Bounds that are left out, shared by all rows, or met at the very edge."""

import math

import pandas as pd
import pyarrow as pa
import pytest

import journeys as jn

build = jn.EvolvingGraph.from_contacts
CHAIN = build([("a", "b", 1), ("b", "c", 3)], delay=1)


@pytest.mark.parametrize("volatile", [False, True])
@pytest.mark.parametrize("period", [None, 20])
@pytest.mark.parametrize(("end", "crossing"), [(9, "whole"), (9, "departure"), (None, "whole")])
def test_a_leg_that_takes_time_may_arrive_as_a_stay_ends(end, crossing, period, volatile):
    def reached(start, delay):
        graph = build(
            [("a", "b", start, end, delay), ("b", "c", 5, 9, 0)],
            closed="left",
            crossing=crossing,
            period=period,
            volatile=volatile,
            node_presence=[("b", 0, 5)],
        )
        return {node: trip.arrival for node, trip in jn.foremost(graph, "a", start=0).items()}

    assert reached(4, 1) == {"a": 0, "b": 5}
    assert reached(5, 0) == reached(4.5, 1) == {"a": 0}


@pytest.mark.parametrize(
    ("graph", "departures"),
    [
        (build([("a", "b", 4, 9, 1)], period=20), [8, 28, 2008]),
        (jn.TimeDependentGraph.from_breakpoints([("a", "b", 0, 1)], period=20), [19, 39, 2019]),
    ],
)
def test_the_default_end_of_latest_moves_on_to_hold_the_start(graph, departures):
    starts = [3, 25, 2000]
    assert [jn.latest(graph, "b", start=start)["a"].departure for start in starts] == departures
    assert jn.matrix(graph, ["a"], ["b"], kind="latest", start=25).values.item() == departures[1]
    for end in (None, [None] * 5):
        table = jn.routes(graph, "a", "b", kind="latest", start=[*starts, -math.inf, None], end=end)
        assert table["departure"].to_pylist() == [*departures, departures[0], departures[0]]


@pytest.mark.parametrize("end", [1.0, 0.9 + 0.2, 1.3])
def test_the_mean_of_a_profile_up_to_its_last_departure(end):
    graph = jn.TimeDependentGraph.from_breakpoints([("a", "b", 0, 0.8)])
    profile = jn.profiles(graph, "a", start=0, end=end)["b"]
    last = round(end - 0.8, 9)
    assert profile.mean(0, last) == profile.quantile(1, 0, last) == pytest.approx(0.8)
    assert profile.mean(last, last) == pytest.approx(0.8)
    assert profile.mean(0, last + 1e-6) == math.inf


def test_one_node_serves_all_rows():
    assert jn.routes(CHAIN, "a", ["b", "c"])["arrival"].to_pylist() == [2, 4]
    assert jn.routes(CHAIN, ["a", "b"], "c")["hops"].to_pylist() == [2, 1]
    assert jn.routes(CHAIN, "a", "c", start=iter([0, 2]))["hops"].to_pylist() == [2, None]
    grid = build([((0, 0), (0, 1), 1), ((0, 1), (1, 1), 2)])
    assert jn.routes(grid, (0, 0), ((0, 1), (1, 1)))["hops"].to_pylist() == [1, 2]


@pytest.mark.parametrize("column", [list, pa.array, pd.Series, lambda end: pd.array(end, "Int64")])
@pytest.mark.parametrize("kind", ["foremost", "fastest", "latest"])
def test_a_null_end_is_no_bound(column, kind):
    table = jn.routes(CHAIN, "a", "c", kind=kind, end=column([3, None, 4, None]), paths=True)
    assert table["arrival"].to_pylist() == [None, 4, 4, 4]


def test_a_fault_beside_a_null_end_keeps_its_row():
    with pytest.raises(jn.InputError, match="row 2: end is before start"):
        jn.routes(CHAIN, "a", "c", start=[0, 0, 5], end=[None, 9, 4])
