"""Small graphs on which one rule of the model decides the answer."""

from math import inf

import pytest

import journeys as jn

graph_of = jn.EvolvingGraph.from_contacts


def test_touching_rows_join_to_carry_a_long_leg():
    graph = graph_of([("a", "b", 0, 5, 7), ("a", "b", 5, 10, 7)])
    assert jn.route(graph, "a", "b").arrival == 7


def test_a_later_departure_overtakes_an_earlier_one():
    graph = graph_of([("a", "b", 0, 10, 5), ("a", "b", 8, 9, 1)], crossing="departure")
    journey = jn.route(graph, "a", "b", start=5)
    assert (journey.legs[0].wait, journey.arrival) == (3, 9)
    assert graph.next_departure("a", "b", 5) == 5


def test_decimal_times_add_exactly():
    assert jn.route(graph_of([("a", "b", 0.1, 0.3, 0.2)]), "a", "b").arrival == 0.3


def test_a_query_may_be_finer_than_the_data():
    assert jn.route(graph_of([("a", "b", 0, 10, 1)]), "a", "b", start=2.5).arrival == 3.5


@pytest.mark.parametrize("method", ["search", "sweep"])
@pytest.mark.parametrize(("delay", "arrival"), [(0, 5), (1, inf)])
def test_legs_chain_within_an_instant_only_without_delay(method, delay, arrival):
    graph = graph_of([("b", "c", 5), ("a", "b", 5)], delay=delay)
    assert jn.foremost(graph, "a", method=method).arrival[2] == arrival


@pytest.mark.parametrize(("closed", "arrival"), [("both", 10), ("left", inf)])
def test_nothing_leaves_at_an_open_end(closed, arrival):
    graph = graph_of([("a", "b", 10, 20), ("b", "c", 0, 10)], closed=closed)
    assert jn.foremost(graph, "a").arrival[2] == arrival


def test_an_optimum_that_is_only_approached_is_given_as_its_limit():
    graph = graph_of([("a", "b", 0, 10), ("b", "c", 20, 30)], closed="left")
    journey = jn.route(graph, "a", "c", kind="fastest")
    assert (journey.departure, journey.duration, journey.attained) == (10, 10, False)
    assert graph.check(journey)
    assert "c" not in jn.foremost(graph, "a", start=journey.departure)


def test_an_attained_optimum_beats_an_earlier_limit_of_the_same_value():
    rows = [("a", "b", 0, 10, 0), ("b", "c", 20, 30, 0), ("a", "c", 40, 50, 10)]
    journey = jn.route(graph_of(rows, closed="left"), "a", "c", kind="fastest")
    assert (journey.departure, journey.duration, journey.attained) == (40, 10, True)


@pytest.mark.parametrize(("volatile", "arrival"), [(False, 11), (True, 21)])
def test_a_volatile_relay_loses_the_message_when_it_disappears(volatile, arrival):
    rows = [("s", "r", 0, 4), ("r", "t", 10, 14), ("s", "t", 20, 24)]
    graph = graph_of(rows, delay=1, node_presence=[("r", 0, 5), ("r", 9, 15)], volatile=volatile)
    assert jn.route(graph, "s", "t").arrival == arrival


def test_a_journey_may_take_a_period_for_every_hop():
    graph = graph_of([(node, node + 1, 0) for node in range(200)], delay=1, period=10)
    assert jn.route(graph, 0, 200).arrival == 1991
    assert jn.route(graph, 0, 200, kind="fastest").duration == 1991
    assert jn.route(graph, 0, 200, kind="latest", end=1).departure == -1990


@pytest.mark.parametrize("search", [jn.foremost, jn.shortest, jn.fastest, jn.latest])
def test_an_end_before_the_start_is_refused(search):
    with pytest.raises(jn.InputError, match="end"):
        search(graph_of([("a", "b", 0, 10)]), "a", start=5, end=4)
