"""Sizes, bookings and alternatives equal what trying everything gives."""

import copy
import math
import pickle
from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import journeys as jn
from oracle.traffic import NODES, SIZES, plans

pytestmark = pytest.mark.filterwarnings("ignore:.*cannot be used")
STARTS = st.integers(-2, 12)
ENDS = st.none() | st.integers(12, 30)


@settings(max_examples=200)
@given(plans(periodic=True), SIZES, NODES, STARTS)
def test_for_message(tmp_path_factory, plan, size, source, start):
    graph = plan.graph().for_message(size)
    best = [plan.journeys(source, target, start, size)[:1] for target in range(5)]
    expected = [found[0][0] if found else math.inf for found in best]
    assert jn.foremost(graph, source, start=start).arrival.tolist() == expected
    path = tmp_path_factory.getbasetemp() / "sized"
    jn.save(graph, path)
    assert jn.foremost(jn.load(path), source, start=start).arrival.tolist() == expected


@given(plans(periodic=True), st.sampled_from(["foremost", "shortest", "fastest", "latest"]))
def test_a_message_without_size_sees_the_graph_itself(plan, kind):
    graph = plan.graph()
    values = [
        jn.matrix(g, kind=kind, start=0, end=40).values for g in (graph, graph.for_message(0))
    ]
    np.testing.assert_array_equal(*values)


@settings(max_examples=200)
@given(plans(), st.lists(st.tuples(NODES, NODES, SIZES, STARTS, ENDS), min_size=3, max_size=14))
def test_each_message_gets_the_earliest_arrival_that_is_left(plan, messages):
    ledger, booked, amounts, arrivals = jn.Ledger(plan.graph()), defaultdict(list), Counter(), []
    for turn, (source, target, size, start, end) in enumerate(messages):
        ledger = [ledger, copy.copy(ledger), pickle.loads(pickle.dumps(ledger))][turn % 3]

        def best(size, booked):
            found = plan.journeys(source, target, start, size, booked)  # noqa: B023
            return found[0][0] if found and found[0][0] <= (end or math.inf) else None  # noqa: B023

        arrivals.append(best(size, booked))
        if arrivals[-1] is None:
            cause = "too large" if best(size, None) is None else "are booked"
            with pytest.raises(jn.NoJourneyError) as refusal:
                ledger.send(source, target, size, start=start, end=end)
            assert (cause in str(refusal.value)) == (best(0, None) is not None)
            continue
        journey = ledger.send(source, target, size, start=start, end=end)
        assert (journey.arrival, journey.nodes[0], journey.nodes[-1]) == (
            arrivals[-1],
            source,
            target,
        )
        ready = start
        for leg, row in zip(journey.legs, journey.contacts, strict=True):
            contact = plan.contact_of(leg, row)
            assert plan.leg(contact, ready, size, booked[contact]) == leg[2:4]
            assert plan.rows[row].start <= leg.departure <= plan.rows[row].end
            ready = int(leg.arrival)
            if leg.departure < ready - contact.delay:
                booked[contact].append((leg.departure, ready - contact.delay))
            amounts[contact.rows[0], contact.source] += size
    usage = ledger.usage().to_pylist()
    assert +Counter({(row["contact"], row["source"]): row["booked"] for row in usage}) == +amounts
    assert all(row["booked"] <= row["volume"] for row in usage)
    at_once, (sources, targets, sizes, starts, ends) = (
        jn.Ledger(plan.graph()),
        zip(*messages, strict=True),
    )
    table = at_once.send_many(sources, targets, sizes, start=starts, end=ends)
    assert (table["arrival"].to_pylist(), at_once.usage()) == (arrivals, ledger.usage())


@settings(max_examples=300)
@given(
    plans(periodic=True), NODES, NODES, STARTS, ENDS, st.none() | st.integers(0, 3), st.booleans()
)
def test_alternatives(plan, source, target, start, end, max_hops, by_nodes):
    graph, expected = plan.graph(), {}
    for arrival, hops, nodes, used in plan.journeys(source, target, start):
        if arrival <= (end or math.inf) and (max_hops is None or hops <= max_hops):
            expected.setdefault(nodes if by_nodes else used, (arrival, hops))
    options = {"max_hops": max_hops, "distinct": "nodes" if by_nodes else "contacts"}
    found = list(jn.alternatives(graph, source, target, start=start, end=end, **options))
    figures = [(journey.arrival, journey.hops) for journey in found]
    keys = [
        one.nodes if by_nodes else tuple(map(plan.contact_of, one.legs, one.contacts))
        for one in found
    ]
    assert figures == list(expected.values())
    assert dict(zip(keys, figures, strict=True)) == expected
    assert all(map(graph.check, found))


@pytest.mark.parametrize("rate", [3, 0.1, 7e8, 1 / 3])
def test_no_contact_is_ever_booked_twice_at_once(rate):
    random = np.random.default_rng(1)
    source, target = random.integers(6, size=(2, 60))
    start = random.integers(500, size=60)
    graph = jn.EvolvingGraph(
        source,
        target,
        start,
        start + 100,
        0.5,
        crossing="departure",
        attributes={"rate": [rate] * 60},
    )
    sizes, starts = rate * random.random(9000) * 3, random.integers(500, size=9000)
    ledger = jn.Ledger(graph)
    table = ledger.send_many(*random.integers(6, size=(2, 9000)), sizes, start=starts, paths=True)
    sending = defaultdict(list)
    for row, size in zip(table.to_pylist(), sizes, strict=True):
        times = zip(row["leg_departures"] or [], row["leg_arrivals"] or [], strict=True)
        for link, (leaves, arrives) in zip(pairwise(row["path"] or []), times, strict=True):
            assert 0 <= arrives - 0.5 - leaves - size / rate + 1e-12 < 1.1e-9
            sending[link].append((round(leaves * 1e9), round((arrives - 0.5) * 1e9)))
    assert all(
        one[1] <= other[0] for each in sending.values() for one, other in pairwise(sorted(each))
    )
    assert 1000 < table["hops"].null_count < 8000
    usage = ledger.usage()
    assert 0.9 < max(np.divide(usage["booked"], usage["volume"])) <= 1
