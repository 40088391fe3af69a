"""Least waits, trips and walks in every call, against a brute force."""

import os
import pickle
import random
from functools import partial
from math import inf

import numpy as np
import pytest

import journeys as jn
from oracle import timetables

SEEDS = range(1000 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 60)
MAKERS = {
    "plain": timetables.plain,
    "periodic": partial(timetables.plain, period=7),
    "trips": timetables.timetable,
}
FIELDS = {"foremost": "arrival", "shortest": "hops", "fastest": "duration", "latest": "departure"}
UNREACHED = {"foremost": inf, "shortest": -1, "fastest": inf, "latest": -inf}

each_maker = pytest.mark.parametrize("maker", MAKERS)


def cases(maker):
    for seed in SEEDS:
        chance = random.Random(seed)
        table = MAKERS[maker](chance)
        start = chance.randrange(-1, 6)
        yield chance, table, table.graph(), start, start + chance.choice([4, 9, 19])


def rank(kind, fewest_hops, departure, arrival, hops):
    """The optimised value, and the tie-breaks that are promised."""
    value, tie = {
        "foremost": (arrival, 0),
        "shortest": (hops, arrival),
        "fastest": (arrival - departure, departure),
        "latest": (-departure, 0),
    }[kind]
    return value, hops * fewest_hops, tie


def best_ranks(table, kind, start, end, max_hops=inf, fewest_hops=False, max_wait=inf):
    return {
        (source, target): min(ranks)
        for source in table.nodes
        for target, outcomes in table.outcomes(source, start, end, max_wait).items()
        if (ranks := [rank(kind, fewest_hops, *one) for one in outcomes if one[2] <= max_hops])
    }


def expected_matrix(table, kind, ranks, start, end):
    values = np.full((len(table.nodes),) * 2, UNREACHED[kind], float)
    np.fill_diagonal(values, {"foremost": start, "latest": end}.get(kind, 0))
    for pair, (value, *_) in ranks.items():
        values[pair] = -value if kind == "latest" else value
    return values


def assert_all_calls(table, graph, kind, ranks, options):
    values = expected_matrix(table, kind, ranks, options["start"], options["end"])
    ranked = partial(rank, kind, options.get("fewest_hops", False))
    for root in table.nodes:
        result = getattr(jn, kind)(graph, root, **options)
        own = values[:, root] if kind == "latest" else values[root]
        assert list(getattr(result, FIELDS[kind])) == list(own), (table, options, root)
        for node in set(result) - {root}:
            pair = (node, root) if kind == "latest" else (root, node)
            figures = result.departure[node], result.arrival[node], result.hops[node]
            assert (result[node].departure, result[node].arrival, result[node].hops) == figures
            for journey in (result[node], jn.route(graph, *pair, kind=kind, **options)):
                table.assert_possible(journey, options.get("max_wait", inf))
                assert graph.check(journey)
                assert options["start"] <= journey.departure <= journey.arrival <= options["end"]
                assert journey.hops <= options.get("max_hops", inf)
                found = ranked(journey.departure, journey.arrival, journey.hops)
                assert found == ranks[pair], (table, options, pair)

    # Many roots share lanes, and few others turn the search round.
    many = list(table.nodes) * 40
    for rows, columns in ((many, many[:2]), (many[:2], many), (many, many)):
        found = jn.matrix(graph, rows, columns, kind=kind, workers=1, **options).values
        assert np.array_equal(found, values[np.ix_(rows, columns)]), (table, options)
    pairs = [(u, v) for u in table.nodes for v in table.nodes if u != v]
    listed = jn.routes(
        graph, *zip(*pairs, strict=True), kind=kind, paths=True, contacts=True, **options
    )
    for pair, row in zip(pairs, listed.to_pylist(), strict=True):
        assert (row["hops"] is None) == (pair not in ranks)
        if pair in ranks:
            assert ranked(row["departure"], row["arrival"], row["hops"]) == ranks[pair]
            legs = zip(
                row["path"],
                row["path"][1:],
                row["leg_departures"],
                row["leg_arrivals"],
                strict=False,
            )
            legs = tuple(jn.Leg(*leg, 0) for leg in legs)
            assert graph.check(
                jn.Journey(tuple(row["path"]), legs, row["departure"], row["arrival"], 0)
            )
            assert row["hops"] == sum(not table.rows[k].walk for k in row["leg_contacts"])


@each_maker
@pytest.mark.parametrize("kind", FIELDS)
def test_every_kind_in_every_call(maker, kind):
    for chance, table, graph, start, end in cases(maker):
        hops = chance.choice([{}, {}, {"max_hops": chance.randrange(4)}, {"fewest_hops": True}])
        method = chance.choice(["auto", "search", "auto" if table.period else "sweep"])
        ranks = best_ranks(table, kind, start, end, **hops)
        assert_all_calls(
            table, graph, kind, ranks, {"start": start, "end": end, "method": method, **hops}
        )


@pytest.mark.parametrize("kind", FIELDS)
def test_a_least_wait_and_a_longest(kind):
    for chance, table, graph, start, end in cases("plain"):
        relaying = set(table.waits) - {inf}
        if len(relaying) == 1:
            max_wait = min(relaying) + chance.randrange(3)
            ranks = best_ranks(table, kind, start, end, max_wait=max_wait)
            options = {"start": start, "end": end, "max_wait": max_wait}
            assert_all_calls(
                table, graph, kind, ranks, options | {"method": chance.choice(["auto", "search"])}
            )


@each_maker
def test_without_an_end(maker):
    for _, table, graph, start, _ in cases(maker):
        for kind in ("foremost", "shortest", "fastest"):
            many = list(table.nodes) * 20
            bounded = jn.matrix(graph, many, kind=kind, start=start, end=500).values
            assert np.array_equal(jn.matrix(graph, many, kind=kind, start=start).values, bounded)
            assert np.array_equal(
                jn.matrix(graph, many, [0], kind=kind, start=start), bounded[:, :1]
            )
            assert list(getattr(getattr(jn, kind)(graph, 0, start=start), FIELDS[kind])) == list(
                bounded[0]
            )


@each_maker
def test_pareto_profiles_trees_and_reachability(maker):
    for chance, table, graph, start, end in cases(maker):
        bounds, source = {"start": start, "end": end}, chance.choice(table.nodes)
        outcomes = table.outcomes(source, start, end)
        reached = {source, *(node for node in outcomes if outcomes[node])}
        assert jn.reachability(graph, **bounds).reached_from(source) == reached
        assert jn.reach_counts(graph, **bounds)[source] == len(reached)
        tree, profiles = (
            jn.multicast_tree(graph, source, reached, **bounds),
            jn.profiles(graph, source, **bounds),
        )
        for node, found in outcomes.items():
            options = {(hops, arrival) for _, arrival, hops in found}
            front = [
                (h, a)
                for h, a in options
                if not any(k <= h and b <= a for k, b in options - {(h, a)})
            ]
            journeys = jn.pareto(
                graph, source, node, method=chance.choice(["auto", "search"]), **bounds
            )
            assert [(journey.hops, journey.arrival) for journey in journeys] == sorted(front)
            for time in range(start, end + 1):
                soonest = min((arrival for left, arrival, _ in found if left >= time), default=inf)
                assert profiles[node].arrival(time) == soonest, (table, source, node, time)
            if found:
                assert tree.arrivals[node] == min(arrival for _, arrival, _ in found)
                for journey in (*journeys, tree.journey(node), profiles[node].journey(start)):
                    table.assert_possible(journey)
        if maker != "trips":
            assert len(tree.legs) == len(reached) - 1


def apart(table):
    """Whether no two rows are one contact."""
    links = [(frozenset(row[:2]), row.delay, row.walk) for row in table.rows if row.trip is None]
    return len(set(links)) == len(links)


@pytest.mark.parametrize("maker", ["plain", "trips"])
@pytest.mark.parametrize("distinct", ["contacts", "nodes"])
def test_alternatives(maker, distinct):
    for chance, table, graph, start, end in cases(maker):
        ends, max_hops = chance.sample(table.nodes, 2), chance.choice([inf, inf, 1, 2])
        if distinct == "contacts" and not apart(table):
            continue
        expected = {}
        for moves in table.simple_journeys(*ends, start, end):
            figures = moves[-1].arrival, sum(not move.walk for move in moves)
            key = tuple(move.row if distinct == "contacts" else move.target for move in moves)
            if figures[1] <= max_hops:
                expected[key] = min(figures, expected.get(key, figures))
        options = {"start": start, "end": end, "max_hops": max_hops, "distinct": distinct}
        journeys = list(jn.alternatives(graph, *ends, **options))
        assert [(one.arrival, one.hops) for one in journeys] == sorted(expected.values()), table
        assert {
            one.contacts if distinct == "contacts" else one.nodes[1:] for one in journeys
        } == set(expected)
        assert all(map(graph.check, journeys))


@pytest.mark.parametrize("maker", ["plain", "trips"])
def test_check_accepts_just_what_the_rules_allow(maker):
    for chance, table, graph, _, _ in cases(maker):
        moves = [move for own in table.moves.values() for move in own if 0 <= move.departure < 16]
        for first in chance.sample(moves, min(len(moves), 6)):
            for second in [move for move in moves if move.source == first.target][::3]:
                legs = tuple(jn.Leg(*move[:4], 0) for move in (first, second))
                journey = jn.Journey(
                    (*first[:2], second.target), legs, first.departure, second.arrival, 0
                )
                twins = [[move for move in moves if move[:4] == one[:4]] for one in (first, second)]
                if any(table.may_follow(one, other) for one in twins[0] for other in twins[1]):
                    assert graph.check(journey)
                else:
                    with pytest.raises(jn.InputError, match="leg 1"):
                        graph.check(journey)


@each_maker
def test_pickles_keep_it_all(maker):
    for _, _, graph, start, end in cases(maker):
        result = jn.fastest(graph, 0, start=start, end=end)
        journeys = dict(result)
        copied, same = pickle.loads(pickle.dumps((graph, result)))
        assert copied.to_table() == graph.to_table()
        assert dict(jn.fastest(copied, 0, start=start, end=end)) == dict(same) == journeys
        for journey in journeys.values():
            assert pickle.loads(pickle.dumps(journey)).hops == journey.hops


def test_derived_graphs_cut_trips_where_rows_are_gone():
    for chance, table, graph, start, end in cases("trips"):
        gone = set(chance.sample(range(len(table.rows)), len(table.rows) // 4))
        rows, cuts = [], {}
        for number, row in enumerate(table.rows):
            cuts[row.trip] = cuts.get(row.trip, 0) + (number in gone)
            if number not in gone:
                rows.append(row._replace(trip=row.trip and f"{row.trip}/{cuts[row.trip]}"))
        expected = timetables.Timetable(len(table.nodes), rows, table.waits).graph()
        derived = graph.without(contacts=gone)
        columns = {name: derived.to_table()[name] for name in derived.to_table().column_names}
        rebuilt = jn.EvolvingGraph(
            **columns, crossing="departure", nodes=table.nodes, min_wait=derived.min_wait
        )
        for kind in FIELDS:
            values = [
                jn.matrix(one, kind=kind, start=start, end=end).values
                for one in (expected, derived, rebuilt)
            ]
            assert np.array_equal(values[0], values[1])
            assert np.array_equal(values[0], values[2])
