"""Known answers, refusals and numerical edges of queries on time-dependent graphs."""

import copy
import math
import pickle
import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import journeys as jn

build = jn.TimeDependentGraph.from_breakpoints
LOOP = [("a", "b", 0, 2), ("b", "a", 0, 2), ("a", "z", 4, 20), ("a", "z", 5, 1), ("a", "z", 6, 20)]
SMOOTH = [("s", "a", 0, 1), *LOOP]
JUMP = [("s", "a", 2, 1), ("s", "a", 2, 10), *LOOP]


def legs(journey):
    return [tuple(leg) for leg in journey.legs]


@pytest.mark.parametrize(
    ("waiting", "expected"),
    [
        ("anywhere", [("s", "a", 0, 1, 0), ("a", "z", 5, 6, 4)]),
        ("source", [("s", "a", 4, 5, 4), ("a", "z", 5, 6, 0)]),
        ("relaxed", [("s", "a", 4, 5, 4), ("a", "z", 5, 6, 0)]),
        (
            "never",
            [("s", "a", 0, 1, 0), ("a", "b", 1, 3, 0), ("b", "a", 3, 5, 0), ("a", "z", 5, 6, 0)],
        ),
    ],
)
def test_each_rule_arrives_at_6(waiting, expected):
    graph = build(SMOOTH)
    assert legs(jn.foremost(graph, "s", waiting=waiting)["z"]) == expected
    assert legs(jn.route(graph, "s", "z", start=0, waiting=waiting)) == expected


def test_an_upward_jump_defeats_waiting_at_the_source():
    graph = build(JUMP)
    relaxed = jn.route(graph, "s", "z", waiting="relaxed")
    assert legs(relaxed) == [("s", "a", 2, 3, 2), ("a", "z", 5, 6, 2)]
    assert legs(jn.route(graph, "s", "z", max_wait=2)) == legs(relaxed)
    message = r'link from s to a jumps upward at 2, .* wait of 2 .*"relaxed"'
    for rule in ({"waiting": "source"}, {"max_wait": 1.9}):
        with pytest.raises(jn.InputError, match=message):
            jn.foremost(graph, "s", **rule)
        with pytest.raises(jn.InputError, match=message):
            jn.matrix(graph, ["s"], ["a", "z"], **rule)
    assert jn.route(graph, "s", "b", waiting="source").arrival == 3
    assert jn.matrix(graph, ["s"], ["a", "b"], waiting="source").values.tolist() == [[1, 3]]
    assert jn.reach_counts(graph, waiting="source").tolist() == [3, 3, 4, 1]


def test_profiles_give_the_wait_at_the_source():
    profile = jn.profiles(build(SMOOTH), "s", waiting="source")["z"]
    assert profile.wait([-3, 0, 4, 4.5]).tolist() == [7, 4, 0, 0]
    assert legs(profile.journey(1)) == [("s", "a", 4, 5, 3), ("a", "z", 5, 6, 0)]
    assert np.array(profile.breakpoints).tolist() == [[0, 4, 5], [6, 2, 21]]
    assert profile.distance(-100) == 21
    assert profile.view([6, 5.9]).tolist() == [4, pytest.approx(-15.1)]
    assert profile.mean(0, 4) == 4
    assert profile.quantile([0, 0.5, 1], 0, 4).tolist() == [2, 4, 6]
    for refused in (lambda: profile.classes, profile.table):
        with pytest.raises(jn.InputError, match="has breakpoints"):
            refused()


def test_profiles_refuse_what_a_jump_defeats():
    profile = jn.profiles(build(JUMP), "s", waiting="source")["z"]
    assert profile.arrival(3) == 33
    for refused in (lambda: profile.arrival(0), lambda: profile.breakpoints, profile.mean):
        with pytest.raises(jn.InputError, match="from s to a jumps upward at 2"):
            refused()


def test_the_wait_of_an_evolving_profile():
    graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    assert jn.profiles(graph, "u")["w"].wait([0, 3, 6]).tolist() == [2, 0, math.inf]
    with pytest.raises(jn.InputError, match="profiles of an EvolvingGraph"):
        jn.profiles(graph, "u", max_wait=1)


def test_periodic_statistics_and_bounds():
    graph = build([("a", "b", 0, 2), ("a", "b", 5, 4)], period=10)
    whole = jn.profiles(graph, "a")["b"]
    assert (whole.mean(), whole.mean(-10, 1e9), whole.period) == (3, 3, 10)
    bounded = jn.profiles(graph, "a", start=5, end=22)["b"]
    assert np.array(bounded.breakpoints).tolist() == [[5, 10, 15, 20, 20], [4, 2, 4, 2, math.inf]]
    assert (bounded.mean(), bounded.mean(3, 5), bounded.mean(5, 21)) == (3, 5, math.inf)
    assert bounded.arrival([0, 20, 20.1]).tolist() == [9, 22, math.inf]
    assert jn.profiles(graph, "b")["a"].mean() == math.inf
    endless = jn.profiles(graph, "a", end=1e10 + 2)["b"]
    assert endless.mean() == pytest.approx(3)
    with pytest.raises(jn.LimitError, match="too many to list"):
        len(endless.breakpoints)


def test_a_broadcast_window_may_cross_the_edge_of_the_period():
    graph = build([("a", "b", 2, 1), ("a", "b", 5, 3), ("a", "b", 8, 1)], period=10)
    found = jn.fastest_broadcast(graph, "a")
    assert (found.duration, found.windows, found.tree.arrival) == (1, [(8, 12)], 9)
    with pytest.raises(jn.NoJourneyError, match="nothing ever leaves b"):
        jn.fastest_broadcast(graph, "b")


def test_the_budget_ends_a_journey_that_loops_too_often():
    dip = [("a", "z", 999, 5000), ("a", "z", 1000, 1), ("a", "z", 1001, 5000)]
    graph = build([("a", "b", 0, 0.01), ("b", "a", 0, 0.01), *dip])
    journey = jn.route(graph, "a", "z", waiting="never")
    assert (journey.hops, journey.arrival) == (100_001, pytest.approx(1001, abs=1e-9))
    bounds = "budget of 1,000 states .* z: the best so far arrives at 5000, .* before 1001;"
    with pytest.raises(jn.LimitError, match=bounds):
        jn.foremost(graph, "a", waiting="never", budget=1000)
    found = jn.matrix(graph, ["a"], ["a", "b"], waiting="never", budget=1000)
    assert found.values.tolist() == [[0, 0.01]]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_a_long_search_hears_an_interrupt():
    rows = [("a", "b", 0, 1), ("b", "a", 0, 1), ("a", "z", 1e8, 1e9), ("a", "z", 1e8, 1)]
    graph, usual = build(rows), signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    try:
        with pytest.raises(KeyboardInterrupt):
            jn.foremost(graph, "a", waiting="never", budget=20_000_000)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (jn.latest, {"waiting": "never"}, "cannot be combined with latest"),
        (jn.profiles, {"waiting": "never"}, "cannot be combined with profiles"),
        (jn.foremost, {"method": "sweep"}, "serves an EvolvingGraph"),
        (jn.foremost, {"waiting": "relaxed", "max_wait": 1}, "max_wait is idle"),
        (jn.foremost, {"max_wait": -1}, "max_wait is negative"),
        (jn.foremost, {"start": -math.inf}, "start must be finite"),
        (jn.foremost, {"start": math.nan}, "start is NaN"),
        (jn.foremost, {"start": 1e300}, "start must be at most"),
        (jn.foremost, {"start": 3, "end": 2}, "end=2 is before start=3"),
        (jn.foremost, {"start": datetime(2024, 1, 1)}, "times are plain numbers"),
        (jn.latest, {"end": math.inf}, "end must be finite"),
    ],
)
def test_refused_queries(call, options, message):
    with pytest.raises(jn.InputError, match=message):
        call(build(SMOOTH), "s", **options)


@pytest.mark.parametrize(
    ("ends", "options", "cause"),
    [
        ("zs", {}, "nothing ever leaves z"),
        ("as", {}, "nothing ever enters s"),
        ("sz", {"end": 5}, "first one arrives at 6, which end= cuts off"),
        ("sz", {"kind": "latest", "start": 4.5, "end": 6}, "last one leaves at 4"),
        ("sz", {"max_hops": 1}, "more than 1 hop"),
        ("sz", {"start": 0.5, "end": 7, "waiting": "never"}, 'waits longer than waiting="never"'),
    ],
)
def test_no_journey_names_its_cause(ends, options, cause):
    with pytest.raises(jn.NoJourneyError, match=cause):
        jn.route(build(SMOOTH), *ends, **options)


def test_rounding_does_not_carry_a_message_past_a_jump():
    graph = build([("a", "b", 0, 0.1), ("b", "c", 0, 0.2), ("c", "d", 0.3, 1), ("c", "d", 0.3, 9)])
    for waiting in ("anywhere", "source", "never"):
        assert jn.route(graph, "a", "d", waiting=waiting).arrival == 1.3
    assert "c" in jn.foremost(graph, "a", end=0.3)
    (leg,) = jn.route(graph, "c", "d", start=0.7 - 0.4).legs
    assert (leg.departure, leg.wait) == (0.7 - 0.4, 0)
    assert jn.route(graph, "a", "d", start=1e-9).arrival == pytest.approx(9.3)


def test_whole_periods_cost_no_digits():
    graph = build([("a", "b", 0, 1), ("a", "b", 2, 1), ("a", "b", 2, 5)], period=8)
    start = 8e12 + 2.125
    assert jn.route(graph, "a", "b", start=start).duration == pytest.approx(5 - 1 / 12)
    table = jn.routes(graph, ["a", "a"], ["b", "b"], start=[-6, start - 0.125])
    assert table["arrival"].to_pylist() == [-5, 8e12 + 3]


def test_datetimes():
    day, hour = datetime(2024, 5, 1, tzinfo=UTC), timedelta(hours=1)
    graph = build([(u, v, day + t * hour, d * hour) for u, v, t, d in SMOOTH], period=48 * hour)
    later = day + 4800 * hour
    at = np.datetime64(later.replace(tzinfo=None)) + np.arange(7) * np.timedelta64(1, "h")
    result = jn.foremost(graph, "s", start=later, waiting="source")
    assert (result["z"].departure, result["z"].arrival) == (at[4], at[6])
    assert result.duration[-1] == np.timedelta64(2, "h")
    assert graph.check(result["z"])
    assert result.to_table()["arrival"][-1].as_py() == later + 6 * hour
    assert np.isnat(jn.foremost(graph, "z").arrival[:3]).all()
    assert jn.route(graph, "s", "z", kind="latest", end=later + 6 * hour).departure == at[4]
    profile = jn.profiles(graph, "s", start=later)["z"]
    assert profile.arrival([day, later + hour]).tolist() == [at[6].item()] * 2
    assert profile.breakpoints.times[0] == at[0]
    table = jn.routes(graph, ["s", "s"], ["z", "z"], start=[day, later], end=later + 7 * hour)
    assert table["arrival"].to_pylist() == [day + 6 * hour, later + 6 * hour]
    assert jn.eccentricity(graph, start=day)[2] == 6 * 3600
    assert jn.fastest_broadcast(graph, "s", targets=["z"], start=later).windows == [(at[4], at[4])]
    assert graph.to_table()["time"][3].as_py() == day + 4 * hour


def test_measures_and_connectivity():
    graph = build(SMOOTH)
    assert jn.closeness(graph)[2] == pytest.approx((1 + 1 / 3 + 1 / 6) / 3)
    assert jn.diameter(graph, reached_only=True) == 6
    assert jn.reachability(graph, end=2).to_numpy()[2].tolist() == [True, False, True, False]
    for kind in ("open", "closed"):
        assert list(jn.components(graph, kind=kind)) == [frozenset("ab")]


def test_a_written_matrix_knows_its_graph_and_rule(tmp_path):
    graph = build(SMOOTH)
    jn.write_matrix(graph, tmp_path)
    jn.write_matrix(pickle.loads(pickle.dumps(graph)), tmp_path)
    for other, options in [(build(JUMP), {}), (graph, {"waiting": "never"})]:
        with pytest.raises(jn.InputError):
            jn.write_matrix(other, tmp_path, **options)


def test_the_trees_of_a_component():
    trees = jn.multicast_trees(build(SMOOTH), ["a", "b"], ["z"])
    assert {root: (tree.arrival, tree.helpers) for root, tree in trees.items()} == {
        "a": (6, frozenset()),
        "b": (6, frozenset("a")),
    }


def test_check_names_the_leg_that_cannot_be_taken():
    graph = build(JUMP)
    journey = jn.route(graph, "s", "z", waiting="relaxed")
    first, second = journey.legs
    for changed, message in [
        ((first._replace(arrival=12), second), "leg 0.* the link takes 1"),
        ((first._replace(arrival=7), second), "leg 0.* the link takes 1"),
        ((first, second._replace(departure=2.5)), "leg 1.* before the leg before"),
        ((first._replace(target="b"), second), "no such link"),
        ((first, first), "the leg before ends at a"),
        ((first,), "nodes are not those of its legs"),
    ]:
        with pytest.raises(jn.InputError, match=message):
            graph.check(replace(journey, legs=changed))


def test_answers_can_be_pickled_and_shared_between_threads():
    graph = build(SMOOTH)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda _: jn.fastest(graph, "s"), range(8)))
        assert set(pool.map(lambda _: results[0]["z"].departure, range(64))) == {4}
    assert pickle.loads(pickle.dumps(results[0]))["z"] == results[1]["z"]
    assert copy.deepcopy(jn.profiles(graph, "s"))["z"].arrival(0) == 6


@pytest.mark.parametrize("seed", range(12))
def test_wild_slopes_end_and_stay_consistent(seed):
    rng, size = np.random.default_rng(seed), 10.0 ** (seed % 4 * 2 - 2)
    ends = rng.integers(12, size=(2, 50)).repeat(6, axis=1)
    time = rng.random(300) * 10 * size
    time[1::3] = time[::3] + size * 10.0 ** rng.uniform(-6, -1, 100)
    delay = size * 10.0 ** rng.uniform(-2, 1, 300)
    graph = jn.TimeDependentGraph(*ends, time, delay, period=[None, 11 * size][seed % 2])
    source, starts = graph.nodes[0], rng.random(5) * 10 * size
    profiles = jn.profiles(graph, source)
    for start in starts:
        result = jn.foremost(graph, source, start=start, waiting="source")
        assert all(graph.check(journey) and journey.direct for journey in result.values())
        arrivals = [profile.arrival(start) for profile in profiles.values()]
        assert arrivals == pytest.approx(result.arrival, rel=1e-6)
    fastest = jn.fastest(graph, source)
    for node, journey in fastest.items():
        assert graph.check(journey)
        assert journey.duration == pytest.approx(profiles[node].breakpoints.distances.min())
    assert all(map(graph.check, jn.latest(graph, source, waiting="source").values()))
