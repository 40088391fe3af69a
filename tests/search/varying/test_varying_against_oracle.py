"""Every query on random time-dependent graphs, against exact fractions."""

import math
import os
import random
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

import journeys as jn
from oracle.varying import NEAR, random_roads

SEEDS = range(int(os.environ.get("JOURNEYS_SEEDS", "30")))
each_seed = pytest.mark.parametrize("seed", SEEDS)


def close(values):
    return pytest.approx(values, abs=NEAR)


def moment(seed):
    return random.Random(seed).randint(-8, 50) / 4


def assert_sound(roads, graph, result):
    """The journeys can be made, and the arrays describe them."""
    for node, journey in result.items():
        roads.assert_possible(journey)
        assert graph.check(journey)
        for field in ("departure", "arrival", "duration", "hops"):
            assert getattr(result, field)[node] == close(getattr(journey, field))


@each_seed
def test_foremost_shortest_and_pareto(seed):
    roads, start = random_roads(seed), moment(seed)
    graph, layers, end = roads.graph(), roads.layers(0, start), start + 9
    for max_hops in (None, 1, 2):
        result = jn.foremost(graph, 0, start=start, max_hops=max_hops)
        assert result.arrival == close(roads.foremost(0, start, max_hops or math.inf))
        assert_sound(roads, graph, result)
    fewest = jn.foremost(graph, 0, start=start, fewest_hops=True)
    shortest = jn.shortest(graph, 0, start=start, end=end)
    assert_sound(roads, graph, shortest)
    for node in roads.nodes:
        times = [math.inf, *(layer.get(node, math.inf) for layer in layers)]
        front = [(hops, b) for hops, (a, b) in enumerate(pairwise(times)) if b < a]
        found = jn.pareto(graph, 0, node, start=start)
        assert [j.hops for j in found] == [hops for hops, _ in front]
        assert [j.arrival for j in found] == close([time for _, time in front])
        assert fewest.hops[node] == (front[-1][0] if front else -1)
        hops, time = next((step for step in front if step[1] <= end), (-1, math.inf))
        assert (shortest.hops[node], shortest.arrival[node]) == close((hops, time))


@each_seed
def test_latest_arrives_in_time_and_nothing_later_does(seed):
    roads, end, max_hops = random_roads(seed), moment(seed) + 10, [None, 2][seed % 2]
    graph = roads.graph()
    result = jn.latest(graph, 0, end=end, max_hops=max_hops)
    assert_sound(roads, graph, result)
    for node in roads.nodes:
        later = result[node].departure + 1e-6 if node in result else -1000
        assert roads.foremost(node, later, max_hops or math.inf)[0] > end
        assert node not in result or result[node].arrival <= end + NEAR


@each_seed
def test_profiles_are_one_start_searches(seed):
    roads = random_roads(seed)
    graph = roads.graph()
    start, end = [(None, None), (2.5, None), (None, 21), (1, 33)][seed % 4]
    profiles = jn.profiles(graph, 0, start=start, end=end)
    times = np.array([-30, -3, 0, 1, 2.5, 3, 4, 5.25, 6, 7, 8, 9.75, 11, 12, 17, 30])
    exact = np.array([roads.foremost(0, max(t, start or -99)) for t in times.tolist()])
    exact[exact > (end or math.inf)] = math.inf
    for node, profile in profiles.items():
        assert profile.arrival(times) == close(exact[:, node])
        assert profile.distance(times) == close(exact[:, node] - times)
        at, distances = profile.breakpoints
        for before, after, near, far in zip(at, at[1:], distances, distances[1:], strict=False):
            if after - before > 1e-6:
                assert profile.distance((before + after) / 2) == close((near + far) / 2)
        for time, arrival in zip(times[::5], exact[::5, node], strict=True):
            if arrival < math.inf:
                assert profile.journey(time).arrival == close(arrival)
                leaves = time + profile.wait(time)
                assert leaves == close(profile.view(arrival))
                assert profile.arrival(leaves) == close(arrival)
                assert profile.arrival(leaves + 1e-6) > arrival + 1e-10
    assert profiles.eccentricity().arrival(times) == close(exact.max(axis=1))


@each_seed
def test_no_departure_beats_the_fastest(seed):
    roads = random_roads(seed)
    graph = roads.graph()
    end, max_hops = [None, 14][seed % 2], [None, None, 2][seed % 3]
    result = jn.fastest(graph, 0, start=1, end=end, max_hops=max_hops)
    fewest = jn.fastest(graph, 0, start=1, end=end, max_hops=max_hops, fewest_hops=True)
    assert fewest.duration == close(result.duration)
    for found in (result, fewest):
        assert_sound(roads, graph, found)
        for node, journey in found.items():
            assert 1 <= journey.departure <= journey.arrival <= (end or math.inf) + NEAR
            assert journey.hops <= (max_hops or math.inf)
            assert journey.hops >= fewest.hops[node]
            pair = jn.route(graph, 0, node, kind="fastest", start=1, end=end, max_hops=max_hops)
            assert pair.duration == close(journey.duration)
    for start in range(1, 14):
        for hops, layer in enumerate(roads.layers(0, start)[: (max_hops or 99) + 1]):
            for node, arrival in layer.items():
                if arrival <= (end or math.inf):
                    assert arrival - start > result.duration[node] - NEAR
                    if arrival - start < result.duration[node] + NEAR:
                        assert result.departure[node] <= start + NEAR
                        assert fewest.hops[node] <= hops


@each_seed
@pytest.mark.parametrize("kind", ["foremost", "shortest", "fastest", "latest"])
def test_waiting_at_the_source_is_enough_on_continuous_delays(seed, kind):
    roads = random_roads(seed, jumps=False)
    graph, search = roads.graph(), getattr(jn, kind)
    bound = {"end": moment(seed) + 15} if kind == "latest" else {"start": moment(seed)}
    free, limited = search(graph, 0, **bound), search(graph, 0, waiting="source", **bound)
    assert_sound(roads, graph, limited)
    assert all(journey.direct for journey in limited.values())
    field = "departure" if kind == "latest" else "arrival"
    assert getattr(limited, field) == close(getattr(free, field))


@each_seed
def test_waits_are_left_only_after_upward_jumps(seed):
    roads, start = random_roads(seed), moment(seed)
    graph = roads.graph()
    relaxed = jn.foremost(graph, 0, start=start, waiting="relaxed")
    assert relaxed.arrival == close(roads.foremost(0, start))
    assert_sound(roads, graph, relaxed)
    for node, journey in relaxed.items():
        assert journey.departure >= start
        for before, leg in pairwise(journey.legs):
            if leg.wait:
                just_after = Fraction(before.departure) + Fraction(1, 10**9)
                assert roads.cross(before[:2], just_after) > leg.departure - NEAR
        for max_wait in (0, 1.5):
            if all(leg.wait <= max_wait for leg in journey.legs[1:]) or max_wait:
                try:
                    kept = jn.route(graph, 0, node, start=start, max_wait=max_wait)
                except jn.InputError:
                    assert max(leg.wait for leg in journey.legs[1:]) > max_wait
                    continue
                roads.assert_possible(kept)
                assert kept.arrival == close(journey.arrival)
                assert all(leg.wait <= max_wait + NEAR for leg in kept.legs[1:])
            else:
                with pytest.raises(jn.InputError, match="jumps upward"):
                    jn.route(graph, 0, node, start=start, waiting="source")


@each_seed
@pytest.mark.parametrize("max_wait", [0, 1])
def test_a_limit_is_refused_only_if_no_timing_of_the_path_keeps_it(seed, max_wait):
    roads = random_roads(seed, whole=True)
    graph = roads.graph()
    for node, free in jn.foremost(graph, 0, start=0).items():
        try:
            kept = jn.route(graph, 0, node, start=0, max_wait=max_wait)
        except jn.InputError:
            leaves = {Fraction(halves, 2) for halves in range(2 * round(free.arrival))}
            for link in pairwise(free.nodes):
                arrives = {roads.cross(link, time) for time in leaves if time < free.arrival}
                leaves = {time + wait for time in arrives for wait in {0, max_wait}}
            assert min(arrives, default=math.inf) > free.arrival + NEAR
        else:
            assert kept.arrival == free.arrival
            assert all(leg.wait <= max_wait + NEAR for leg in kept.legs[1:])


@each_seed
def test_never_waiting_against_all_walks(seed):
    whole = seed % 3 > 0
    roads, start = random_roads(seed, whole=whole), seed % 7
    graph, end = roads.graph(), [start + 14, math.inf][seed % 2]
    max_hops = [None, None, 3][seed // 3 % 3] if whole else 4
    options = {"start": start, "end": end, "max_hops": max_hops, "waiting": "never"}
    found = {
        "foremost": jn.foremost(graph, 0, **options),
        "fewest": jn.foremost(graph, 0, fewest_hops=True, **options),
        "shortest": jn.shortest(graph, 0, **options),
        "fastest": jn.fastest(graph, 0, **options),
    }
    latest = max(j.arrival for result in found.values() for j in result.values()) + NEAR
    walks = roads.walks(0, start, min(end, latest + 20), max_hops or math.inf)
    for result in found.values():
        assert_sound(roads, graph, result)
        assert not any(leg.wait for journey in result.values() for leg in journey.legs)
    for node in roads.nodes:
        ways = [(time, hops) for (at, time), hops in walks.items() if at == node]
        time, hops = min(ways, default=(math.inf, -1))
        assert found["foremost"].arrival[node] == close(time)
        assert found["fastest"].duration[node] == close(time - start)
        assert found["fewest"].hops[node] == hops
        if ways:
            assert jn.route(graph, 0, node, **options).arrival == close(time)
            shortest = found["shortest"][node]
            assert (shortest.hops, shortest.arrival) == close(min(way[::-1] for way in ways))


@each_seed
def test_batch_calls_agree_with_single_searches(seed):
    roads = random_roads(seed, jumps=seed % 2 == 0)
    graph, kind = roads.graph(), ["foremost", "shortest", "fastest", "latest"][seed // 2 % 4]
    waiting = ["anywhere", "relaxed", "never"][seed % (2 if kind == "latest" else 3)]
    options = {"start": 2, "end": 30, "waiting": waiting}
    field = {"foremost": "arrival", "shortest": "hops", "fastest": "duration"}.get(
        kind, "departure"
    )
    results = [getattr(jn, kind)(graph, node, **options) for node in roads.nodes]
    values = np.array([getattr(result, field) for result in results])
    values = values.T if kind == "latest" else values
    assert jn.matrix(graph, kind=kind, **options).values == close(values)
    pairs = [(u, v) for u in roads.nodes for v in roads.nodes]
    options["start"] = [2] * len(pairs)
    table = jn.routes(graph, *zip(*pairs, strict=True), kind=kind, paths=True, **options)
    for (u, v), row in zip(pairs, table.to_pylist(), strict=True):
        assert (row["hops"] is None) == (
            (u not in results[v]) if kind == "latest" else v not in results[u]
        )
        if row["hops"] is not None:
            assert row[field] == close(values[u, v])
            assert (row["path"][0], row["path"][-1], len(row["path"])) == (u, v, row["hops"] + 1)
            legs = zip(
                pairwise(row["path"]), row["leg_departures"], row["leg_arrivals"], strict=True
            )
            assert all(leaves + graph.delay(*link, leaves) == close(t) for link, leaves, t in legs)


@each_seed
def test_trees_broadcasts_and_round_journeys(seed):
    roads, start = random_roads(seed), moment(seed)
    graph, arrivals = roads.graph(), roads.foremost(0, start)
    reached = [node for node in roads.nodes if arrivals[node] < math.inf]
    tree = jn.multicast_tree(graph, 0, reached, start=start)
    assert tree.arrivals == close({node: arrivals[node] for node in reached})
    for node in reached:
        roads.assert_possible(tree.journey(node))
    broadcast = jn.fastest_broadcast(graph, 0, targets=reached, start=0)
    assert broadcast.tree.arrival - broadcast.tree.start == close(broadcast.duration)
    for time in [*range(12), *(edge for window in broadcast.windows for edge in window)]:
        if time < math.inf:
            takes = (
                max(np.array(roads.foremost(0, Fraction(time).limit_denominator(10**6)))[reached])
                - time
            )
            copies = [time, time + (roads.period or 0)]
            inside = any(a - NEAR <= t <= b + NEAR for a, b in broadcast.windows for t in copies)
            assert takes == close(broadcast.duration) if inside else takes > broadcast.duration
    best = math.inf
    for first in [v for u, v in roads.links if u == 0]:
        rest = random_roads(seed)
        rest.links = {(u, v): points for (u, v), points in roads.links.items() if u and v}
        for last, time in rest.layers(first, roads.wait_and_cross((0, first), Fraction(start)))[
            -1
        ].items():
            if (last, 0) in roads.links and (roads.directed or last != first):
                best = min(best, roads.wait_and_cross((last, 0), time))
    if best == math.inf:
        with pytest.raises(jn.NoJourneyError):
            jn.round_journey(graph, 0, start=start)
    else:
        journey = jn.round_journey(graph, 0, start=start)
        roads.assert_possible(journey)
        assert (journey.nodes[0], journey.nodes[-1], journey.arrival) == close((0, 0, best))
