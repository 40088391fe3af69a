"""Bad timetables and waits, what refuses them, and least waits beside other options."""

import random
from datetime import timedelta
from math import inf, nan

import pytest

import journeys as jn
from oracle import timetables

LINE = {"source": ["a", "b"], "target": ["b", "c"], "start": [0, 5], "delay": 2}
RIDDEN = LINE | {"trip": ["x", "x"], "attributes": {"rate": [1, 1]}}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"source": ["a", "d"]},
            "row 1: the trip 'x' does not join up: it leaves d, but last .* b",
        ),
        ({"delay": 6}, "row 1: the trip 'x' does not join up: it leaves b at 5, but arrives at 6"),
        ({"end": [None, 9]}, "row 1: the trip 'x' has a row with an end"),
        ({"walk": [True, False]}, "row 0: the trip 'x' has a row that is a walk"),
        ({"trip": "x"}, "trip must be a column"),
        ({"trip": ["x"]}, "source has 2, trip has 1"),
        ({"board": [1, 2]}, "row 1: board is 2, which is neither true nor false"),
        ({"alight": [[1], [0]]}, "alight must be a column of True and False"),
        ({"period": 10}, "period= cannot be combined with trips"),
        ({"directed": False}, "directed=False cannot be combined with trips"),
        ({"node_presence": [("b", 0, 9)]}, "node_presence= cannot be combined with trips"),
    ],
)
def test_a_bad_timetable(changes, message):
    with pytest.raises(jn.InputError, match=message):
        jn.EvolvingGraph(**RIDDEN | changes)


@pytest.mark.parametrize(
    ("min_wait", "message"),
    [
        (-1, "min_wait is negative"),
        (-inf, "min_wait is negative"),
        (nan, "min_wait is"),
        ("soon", "min_wait"),
        ([1, 2, 3], "one span, or a mapping"),
        (timedelta(minutes=1), "min_wait is a timedelta, but the graph's times are plain numbers"),
        ({"a": 1, "b": -1}, "at b, min_wait is negative"),
        ({"b": None}, "at b, min_wait is"),
        (1e-12, "would round to zero"),
        (1e30, "too long"),
    ],
)
def test_a_bad_wait(min_wait, message):
    with pytest.raises(jn.InputError, match=message):
        jn.EvolvingGraph(**LINE, min_wait=min_wait)


def test_a_wait_at_an_unknown_node():
    with pytest.raises(jn.UnknownNodeError, match="min_wait has 1 unknown node: 'z'"):
        jn.EvolvingGraph(**LINE).with_min_wait({"z": 1})


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (jn.Ledger, "a Ledger"),
        (jn.betweenness, "betweenness"),
        (lambda graph: graph.for_message(1), "a message's size"),
        (lambda graph: jn.foremost(graph, "a", max_wait=9), "max_wait=9"),
        (lambda graph: jn.matrix(graph, waiting="never"), 'waiting="never"'),
        (lambda graph: jn.round_journey(graph, "a"), "round_journey"),
    ],
)
def test_what_knows_no_trips_refuses_them(call, name):
    with pytest.raises(jn.InputError, match=f"{name} cannot be combined with trips"):
        call(jn.EvolvingGraph(**RIDDEN))


def test_what_cannot_honour_a_wait_refuses_it():
    graph = jn.EvolvingGraph(**LINE, min_wait=2)
    with pytest.raises(jn.InputError, match="max_wait=1 allows less than the graph's min_wait"):
        jn.foremost(graph, "a", max_wait=1)
    with pytest.raises(jn.InputError, match="min_wait that differs among the nodes"):
        jn.foremost(graph.with_min_wait({"b": 1}), "a", max_wait=5)
    cycle = {"end": [4, 9], "period": 10, "directed": False, "min_wait": 1}
    with pytest.raises(jn.InputError, match="cannot honour min_wait"):
        jn.tclocks.simulate(jn.EvolvingGraph(**LINE | cycle), "a")
    with pytest.raises(jn.InputError, match="volatile nodes in a periodic graph"):
        jn.EvolvingGraph(**LINE | cycle, node_presence=[("b", 0, 8)], volatile=True)


def test_no_journey_names_the_wait():
    with pytest.raises(jn.NoJourneyError, match="min_wait"):
        jn.route(jn.EvolvingGraph(**LINE, min_wait=4), "a", "c")


def rated(rows, **options):
    return jn.EvolvingGraph.from_contacts(
        rows, crossing="departure", attributes={"rate": [1] * len(rows)}, **options
    )


def test_a_ledger_waits_at_relays_only():
    rows = [("a", "b", 0, 99, 1), ("b", "c", 0, 99, 1), ("a", "c", 60, 99, 1)]
    ledger = jn.Ledger(rated(rows, min_wait={"a": 50, "b": 5, "c": inf}))
    assert [ledger.send("a", "c", 10).arrival for _ in range(2)] == [27, 37]
    # The wait has left room on the second link.
    assert ledger.send("b", "c", 16).arrival == 17
    assert jn.Ledger(rated(rows, min_wait={"b": inf})).send("a", "c", 10).arrival == 71


def test_the_first_booking_is_the_foremost_journey_of_its_size():
    for seed in range(60):
        chance = random.Random(seed)
        rows = []
        for _ in range(12):
            start = chance.randrange(20)
            ends = chance.sample(range(5), 2)
            rows.append((*ends, start, start + chance.randint(2, 9), chance.randrange(3)))
        waits = {node: chance.choice([0, 1, 3, inf]) for node in range(5)}
        graph = rated(rows, min_wait=waits, nodes=range(5))
        sized = graph.for_message(2)
        expected = jn.foremost(sized, 0, start=0)
        for target in range(1, 5):
            if target in expected:
                journey = jn.Ledger(graph).send(0, target, 2, start=0)
                assert journey.arrival == expected[target].arrival
                assert sized.check(journey)
            else:
                with pytest.raises(jn.NoJourneyError):
                    jn.Ledger(graph).send(0, target, 2, start=0)


class Volatile(timetables.Timetable):
    """One whose nodes keep what they hold only within one of their stays."""

    def __init__(self, plain, stays):
        super().__init__(len(plain.nodes), plain.rows, plain.waits, plain.directed)
        self.stays = stays
        for moves in self.moves.values():
            moves[:] = [
                move
                for move in moves
                if self.lasts(move.source, move.departure, move.departure)
                and self.lasts(move.target, move.arrival, move.arrival)
            ]

    def lasts(self, node, first, last):
        return any(begin <= first and last <= end for begin, end in self.stays[node])

    def may_follow(self, before, move, max_wait=inf):
        is_kept = self.lasts(move.source, before.arrival, move.departure)
        return is_kept and super().may_follow(before, move, max_wait)


def test_a_volatile_node_must_last_through_its_wait():
    for seed in range(80):
        chance = random.Random(seed)
        plain = timetables.plain(chance)
        cuts = {node: chance.randrange(2, 12) for node in plain.nodes}
        stays = {node: [(0, cut), (cut + chance.randint(1, 2), 30)] for node, cut in cuts.items()}
        table = Volatile(plain, stays)
        graph = jn.EvolvingGraph.from_contacts(
            [row[:5] for row in plain.rows],
            crossing="departure",
            directed=plain.directed,
            nodes=plain.nodes,
            node_presence=[(node, *stay) for node in stays for stay in stays[node]],
            volatile=True,
            min_wait=dict(enumerate(plain.waits)),
        )
        values = {
            "foremost": lambda left, arrival, hops: arrival,
            "shortest": lambda left, arrival, hops: hops,
            "fastest": lambda left, arrival, hops: arrival - left,
        }
        for source in table.nodes:
            outcomes = {node: each for node, each in table.outcomes(source, 0, 20).items() if each}
            for kind, value in values.items():
                found = dict(getattr(jn, kind)(graph, source, start=0, end=20))
                del found[source]
                assert all(map(graph.check, found.values()))
                assert {
                    node: value(one.departure, one.arrival, one.hops) for node, one in found.items()
                } == {node: min(value(*one) for one in each) for node, each in outcomes.items()}
