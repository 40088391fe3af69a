"""The worked examples of Bui-Xuan, Ferreira and Jarry (2003) and of Casteigts and others."""

import pytest

import journeys as jn


@pytest.fixture(scope="module")
def ladder():
    """Bui-Xuan, Figure 5: the further a journey goes, the earlier it has to leave the source."""
    spokes = [("S", node, time, time) for time, node in enumerate("ABCD", 1)]
    chain = zip("ABCDEFG", "BCDEFGH", [1] * 7, [1, 2, 3, 4, 3, 2, 1], strict=True)
    return jn.EvolvingGraph.from_contacts([*spokes, *chain], directed=False)


@pytest.fixture(scope="module")
def triangle():
    """Casteigts, Figure 4."""
    rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    return jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, period=100)


def test_a_prefix_of_a_shortest_journey_need_not_be_shortest(ladder):
    result = jn.shortest(ladder, "S", start=0)
    assert [result[node].hops for node in "ABCDEFGH"] == [1, 1, 1, 1, 2, 4, 6, 8]
    assert result["H"].nodes == tuple("SABCDEFGH")


def test_every_foremost_journey_up_the_ladder_arrives_at_once(ladder):
    result = jn.foremost(ladder, "S", start=0)
    assert [result[node].arrival for node in "ABCDEFGH"] == [1] * 8


def test_each_extra_hop_buys_an_earlier_arrival(ladder):
    front = jn.pareto(ladder, "S", "E", start=0)
    assert [(each.hops, each.arrival) for each in front] == [(2, 4), (3, 3), (4, 2), (5, 1)]


def test_one_journey_class_answers_every_kind():
    """Bui-Xuan, Figure 7."""
    graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    fastest = jn.fastest(graph, "u")["w"]
    assert (fastest.departure, fastest.duration) == (2, 7)
    assert jn.foremost(graph, "u")["w"].arrival == 9
    assert jn.latest(graph, "w")["u"].departure == 5


# Casteigts's tables: (from, until, distance just after `from`, change per unit of time).
DISTANCES = {
    "b": [(0, 29, 1, 0), (29, 38, 2, 0), (38, 59, 33, -1), (59, 100, 42, -1)],
    "c": [(0, 9, 11, -1), (9, 19, 2, 0), (19, 20, 2, -1), (20, 59, 1, 0), (59, 100, 52, -1)],
}


@pytest.mark.parametrize("target", DISTANCES)
@pytest.mark.parametrize("period", [0, 1, -3, 10**6])
def test_distances_in_the_periodic_triangle(triangle, target, period):
    for first, last, distance, slope in DISTANCES[target]:
        for time in (first + 0.5, last):
            start = 100 * period + time
            arrival = jn.route(triangle, "a", target, start=start).arrival
            assert arrival - start == distance + slope * (time - first)
