"""Profiles with known answers, far and fine times, and bad input."""

import math
import pickle
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import journeys as jn
from journeys.profile.interface import require_journey
from journeys.profile.statistics import Stretches

TRIANGLE = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
MILLIONTH = 100 * (10**6 - 1)


def triangle(**bounds):
    graph = jn.EvolvingGraph.from_contacts(TRIANGLE, delay=1, directed=False, period=100)
    return jn.profiles(graph, "a", **bounds)


def profile_of(rows, target, **options):
    return jn.profiles(jn.EvolvingGraph.from_contacts(rows, **options), rows[0][0])[target]


def test_the_tables_of_the_paper():
    found = triangle()
    to_b = [(0, 1, "flat"), (29, 2, "flat"), (38, 33, "slope"), (59, 42, "slope")]
    early = [(0, 11, "slope"), (9, 2, "flat"), (19, 2, "slope"), (20, 1, "flat")]
    assert found["b"].table() == to_b
    assert found["c"].table() == [*early, (59, 52, "slope")]
    assert found.eccentricity().table() == [*early, *to_b[1:3], (59, 52, "slope")]
    assert found["b"].classes == [(0, 29, 1), (29, 38, 2), (59, 59, 12)]
    assert found["c"].view([60, 110, 111, 120.5, 121]).tolist() == [59, 59, 109, 118.5, 120]


def test_a_slope_that_crosses_a_flat():
    graph = jn.EvolvingGraph.from_contacts([("s", "x", 0, 24, 4), ("s", "y", 10, 21, 1)])
    assert jn.profiles(graph, "s").eccentricity().table() == [
        (0, 11, "slope"),
        (7, 4, "flat"),
        (20, math.inf, "flat"),
    ]


def test_a_jump_at_the_very_start_has_a_row_of_no_length():
    profile = profile_of([("a", "b", 0), ("a", "b", 5)], "b", delay=1)
    assert profile.table() == [(0, 1, "flat"), (0, 6, "slope"), (5, math.inf, "flat")]
    assert np.array_equal(profile.breakpoints, [[0, 0, 5, 5], [1, 6, 1, math.inf]])


def test_an_open_end_is_a_limit():
    profile = profile_of([("a", "b", 0, 10), ("b", "c", 20, 30)], "c", closed="left")
    assert profile.classes == [(10, 10, 10)]
    assert profile.arrival([9.999999999, 10]).tolist() == [20, math.inf]
    assert (profile.view(20), profile.mean(), profile.quantile(0)) == (10, 15, 10)


def test_a_class_across_the_edge_and_a_permanent_one():
    assert profile_of([("a", "b", 90, 110)], "b", period=100).classes == [(90, 110, 0)]
    always = profile_of([("a", "b", 30, 130)], "b", period=100, delay=7)
    assert (always.classes, always.table()) == ([(0, 100, 7)], [(0, 7, "flat")])
    assert always.view(MILLIONTH) == MILLIONTH - 7


def test_direct_journeys():
    assert [triangle()["b"].journey(time).direct for time in (5, 35, 45)] == [True, True, False]


@pytest.mark.parametrize("shift", [MILLIONTH, -MILLIONTH, 10**14])
def test_far_periods_repeat_the_first(shift):
    profile, times = triangle().eccentricity(), np.arange(0, 100, 0.5)
    assert np.array_equal(profile.arrival(times + shift), profile.arrival(times) + shift)
    assert np.array_equal(profile.distance(times + shift), profile.distance(times))
    assert np.array_equal(profile.view(times + shift), profile.view(times) + shift)
    assert profile.journey(shift + 45).arrival == shift + 71
    assert profile.mean(shift + 3, shift + 40) == profile.mean(3, 40)
    assert profile.mean(-abs(shift), abs(shift)) == profile.mean()
    moved = [(time + shift, *rest) for time, *rest in profile.table()]
    assert triangle(start=shift).eccentricity().table() == moved


def test_the_mean_and_the_quantiles_are_exact():
    profile = triangle()["b"]
    assert profile.mean() == (29 + 9 * 2 + 21 * 22.5 + 41 * 21.5) / 100
    assert profile.quantile([0, 0.29, 0.3, 0.39, 0.5, 1]).tolist() == [1, 1, 2, 2, 12.5, 42]
    assert (profile.mean(40, 40), profile.quantile(0.5, 30, 35)) == (31, 2)
    assert triangle(end=130)["b"].mean(100, 129) == 1
    assert triangle(end=130)["b"].quantile([0.5, 0.51], 100, 158).tolist() == [1, math.inf]


def test_statistics_of_any_slopes():
    stretches = Stretches(np.array([1.0, 4.0]), np.array([0.0, 2.0]), np.array([8.0, 4.0]))
    assert stretches.mean() == 3.2
    assert [stretches.quantile(share) for share in (0.025, 0.475, 0.95)] == [1, 3, 6]


def test_endless_rows_answer_for_any_time():
    profile = profile_of([("a", "b", -math.inf, 5, 2), ("a", "b", 9, math.inf, 3)], "b")
    times = [-math.inf, -1e6, 4, 1e15, math.inf]
    assert profile.distance(times).tolist() == [2, 2, 8, 3, 3]
    assert profile.arrival(times).tolist() == [-math.inf, -1e6 + 2, 12, 1e15 + 3, math.inf]
    assert profile.view(times).tolist() == [-math.inf, -1e6 - 2, 2, 1e15 - 3, math.inf]
    assert profile.classes == [(3, 3, 2), (9, math.inf, 3)]


def test_a_start_of_minus_infinity():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 5, 9)], delay=1)
    found = jn.profiles(graph, "a", start=-math.inf)
    assert found["b"].table() == [
        (-math.inf, math.inf, "slope"),
        (5, 1, "flat"),
        (8, math.inf, "flat"),
    ]
    assert found["a"].table() == [(-math.inf, 0, "flat")]
    assert found["b"].mean(3, 5) == 2
    with pytest.raises(jn.InputError, match="finite start"):
        found["b"].mean()


def test_a_daily_timetable_of_datetimes():
    eight = datetime(2024, 5, 1, 8, tzinfo=UTC)
    graph = jn.EvolvingGraph(["a"], ["b"], [eight], delay=timedelta(hours=1), period=timedelta(1))
    profile = jn.profiles(graph, "a")["b"]
    assert profile.arrival(eight + timedelta(400, 1)) == np.datetime64("2025-06-06T09:00")
    just_after = np.datetime64("2030-01-01T08:00:00.000000001")
    assert profile.distance(just_after) == np.timedelta64(25, "h") - np.timedelta64(1, "ns")
    assert profile.mean() == profile.quantile(0.5) == np.timedelta64(13, "h")
    assert profile.classes == [(*[np.datetime64("1970-01-01T08")] * 2, np.timedelta64(1, "h"))]


def test_dated_quantiles_keep_no_journey_and_centuries_beside_short_spans():
    first, day = np.datetime64("1600-01-01", "us"), np.timedelta64(1, "D")
    profile = jn.profiles(jn.EvolvingGraph(["a"], ["b"], [first + 200_000 * day]), "a")["b"]
    window = first, first + 400_000 * day
    assert (profile.quantile([0, 0.5], *window) / day).tolist() == [0, 200_000]
    assert np.isnat(profile.quantile([0, 1], *window)).tolist() == [False, True]


def test_profiles_equal_foremost_searches_on_a_larger_graph():
    graph = jn.generators.random_intervals(60, 3000, delay=(0, 9), seed=4, crossing="departure")
    found, times = jn.profiles(graph, 0), np.arange(-1, 1060, 3.5)
    arrivals = np.array([jn.foremost(graph, 0, start=time).arrival for time in times])
    assert np.array_equal([found[node].arrival(times) for node in graph.nodes], arrivals.T)
    assert np.array_equal(found.eccentricity().arrival(times), arrivals.max(axis=1))


def test_a_node_that_is_never_reached_has_a_profile():
    profile = profile_of([("a", "b", 1), ("c", "b", 2)], "c")
    assert (profile.classes, profile.table()) == ([], [(1, math.inf, "flat")])
    assert (profile.arrival(1), profile.view(9), profile.mean()) == (math.inf, -math.inf, math.inf)
    with pytest.raises(jn.NoJourneyError, match="nothing ever enters c"):
        require_journey(profile)


def test_the_mapping():
    found = pickle.loads(pickle.dumps(triangle()))
    assert (list(found), "b" in found, "z" in found) == (["a", "b", "c"], True, False)
    assert repr(found) == "<Profiles from a to 3 nodes>"
    assert repr(found["b"]) == "<Profile from a to b: 3 classes>"
    assert found["b"].distance([]).shape == (0,)
    with pytest.raises(jn.UnknownNodeError):
        found["z"]


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda p: p.arrival(math.inf), "finite on a periodic graph"),
        (lambda p: p.arrival([1, None]), "t is missing"),
        (lambda p: p.distance(datetime(2024, 1, 1)), "plain numbers"),
        (lambda p: p.journey([1, 2]), "one value"),
        (lambda p: p.mean(50, 40), "end=40 is before"),
        (lambda p: p.mean(0, 40), "before the start that the profiles were given"),
        (lambda p: p.quantile(1.5), "from 0 to 1"),
        (lambda p: p.quantile(["half"]), "from 0 to 1"),
    ],
)
def test_bad_input(ask, cause):
    with pytest.raises(jn.InputError, match=cause):
        ask(triangle(start=10)["b"])


def test_an_end_too_many_periods_away_can_be_asked_but_not_listed():
    profile = triangle(end=10**9)["b"]
    assert profile.arrival([10**9 - 100, 10**9 - 5]).tolist() == [10**9 - 99, math.inf]
    with pytest.raises(jn.LimitError, match="leave end= out"):
        profile.table()


def test_a_time_too_far_from_a_bound_is_refused_and_a_near_start_helps():
    graph, far = jn.EvolvingGraph(["a"], ["b"], [1], period=10), 2_000_000_000
    early = jn.profiles(graph, "a", start=0, end=50)["b"]
    assert (early.view(far // 2), early.arrival(-far // 2)) == (41, 1)
    for ask in (early.view, lambda t: early.arrival(-t), lambda t: early.mean(0, t)):
        with pytest.raises(jn.InputError, match="too far"):
            ask(far)
    late = jn.profiles(graph, "a", start=far, end=far + 50)["b"]
    assert (late.view(far + 99), late.mean(far, far + 10)) == (far + 41, 5)
