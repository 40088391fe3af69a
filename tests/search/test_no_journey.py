"""What a query says when it has no answer, or cannot be asked."""

import copy
import pickle
import traceback
from math import inf, nan
from unittest.mock import patch

import pytest

import journeys as jn

GRAPH = jn.EvolvingGraph.from_contacts(
    [("a", "b", 1), ("b", "c", 3), ("c", "d", 5), ("a", "e", 9), ("e", "d", 2), ("f", "d", 4)],
    delay=1,
    nodes=[*"abcdef", "alone"],
)


@pytest.mark.parametrize(
    ("source", "target", "options", "cause"),
    [
        ("alone", "a", {}, "nothing ever leaves alone"),
        ("b", "a", {}, "nothing ever enters a"),
        ("b", "d", {"start": 4}, "nothing leaves b from 4; every one leaves before start=4"),
        ("a", "e", {"end": 8}, "nothing enters e from 1 until 8"),
        ("a", "d", {"max_hops": 2}, r"every one takes more than 2 hops \(max_hops\)"),
        ("a", "d", {"end": 5}, "the first one arrives at 6, which end=5 cuts off"),
        ("a", "d", {"start": 2}, "every one leaves before start=2"),
        ("a", "d", {"kind": "latest", "start": 2}, "last one leaves at 1, which start=2 cuts"),
        ("a", "d", {"kind": "latest", "end": 5}, "every one arrives after end=5"),
        ("f", "c", {}, "nothing enters c|no sequence of contacts"),
    ],
)
def test_the_cause_is_named(source, target, options, cause):
    with pytest.raises(
        jn.NoJourneyError, match=f"^no journey from {source} to {target}: .*{cause}"
    ):
        jn.route(GRAPH, source, target, **options)


def failure():
    with pytest.raises(jn.NoJourneyError) as caught:
        jn.route(GRAPH, "a", "d", end=5)
    return caught.value


def test_the_cause_is_looked_for_once_and_only_when_the_message_is_read():
    with patch("journeys.search.evolving.causes._binding_limit", return_value="why") as look:
        error = failure()
        assert look.call_count == 0
        assert str(error) == str(error) == error.args[0]
        assert look.call_count == 1


@pytest.mark.parametrize(
    "read",
    [
        lambda error: error.args,
        repr,
        vars,
        lambda error: pickle.loads(pickle.dumps(error)).args,
        lambda error: copy.copy(error).args,
        lambda error: traceback.format_exception_only(error),
    ],
)
def test_the_error_reads_as_one_that_had_its_message_from_the_start(read):
    assert read(failure()) == read(jn.NoJourneyError(str(failure())))


def test_the_message_can_be_replaced():
    error = failure()
    error.args = ("mine",)
    assert str(error) == "mine"


def test_a_result_is_a_mapping_over_the_nodes_reached():
    result = jn.foremost(GRAPH, "b")
    assert list(result) == ["b", "c", "d"]
    assert ("a" in result, "zz" in result, [] in result) == (False, False, False)
    assert result.get("a") is None
    assert repr(result) == "<foremost journeys from b: 3 of 7 nodes>"
    with pytest.raises(KeyError, match="nothing ever enters a"):
        result["a"]


def test_changing_a_result_array_changes_nothing_else():
    result = jn.shortest(GRAPH, "a")
    result.hops[:] = -1
    result.reached[:] = False
    assert (len(result), result["d"].hops) == (5, 3)


def test_an_unknown_node_gets_near_matches():
    with pytest.raises(jn.UnknownNodeError, match=r"alonr.*alone"):
        jn.route(GRAPH, "a", "alonr")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"kind": "quickest"}, "kind must be one of"),
        ({"method": "heap"}, "method must be one of"),
        ({"max_hops": -1}, "max_hops"),
        ({"max_hops": 1.5}, "max_hops"),
        ({"max_hops": True}, "max_hops"),
        ({"fewest_hops": "no"}, "fewest_hops"),
        ({"start": nan}, "start"),
        ({"end": nan}, "end"),
        ({"start": inf}, "start must be finite"),
        ({"kind": "latest", "end": -inf}, "end must be finite"),
        ({"start": "noon"}, "start"),
        ({"start": 5, "end": 4}, "end=4 is before start=5"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(jn.InputError, match=message):
        jn.route(GRAPH, "a", "d", **options)


def test_only_a_graph_can_be_searched():
    with pytest.raises(jn.InputError, match="not list"):
        jn.foremost([("a", "b", 1)], "a")


@pytest.mark.parametrize("method", ["search", "sweep"])
@pytest.mark.parametrize("kind", ["foremost", "shortest", "fastest", "latest"])
@pytest.mark.parametrize("bounds", [(-inf, inf), (-1e15, 1e15)])
def test_bounds_far_outside_the_data(kind, method, bounds):
    start, end = bounds
    journey = jn.route(GRAPH, "a", "d", kind=kind, start=start, end=end, method=method)
    assert (journey.departure, journey.arrival) == (1, 6)


@pytest.mark.parametrize("method", ["search", "sweep"])
def test_an_end_long_before_the_data_reaches_nothing(method):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 10**9, 10**9 + 5, 1)])
    assert list(jn.fastest(graph, "a", start=-inf, end=-1e15, method=method)) == ["a"]


def test_an_infinite_start_needs_rows_that_begin():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", -inf, 5)])
    with pytest.raises(jn.InputError, match="start must be finite, since some rows reach to -inf"):
        jn.foremost(graph, "a", start=-inf)


@pytest.mark.parametrize("kind", [jn.foremost, jn.shortest, jn.fastest, jn.latest])
@pytest.mark.parametrize("method", ["search", "sweep"])
def test_a_graph_without_rows(kind, method):
    graph = jn.EvolvingGraph([], [], [], nodes=["a", "b"])
    assert kind(graph, "a", method=method).hops.tolist() == [0, -1]
    with pytest.raises(jn.UnknownNodeError):
        kind(jn.EvolvingGraph([], [], []), "a")


@pytest.mark.parametrize("kind", ["foremost", "latest"])
@pytest.mark.parametrize("period", [None, 20])
def test_a_volatile_node_is_named_as_the_cause_only_if_it_is(kind, period):
    rows = [("s", "r", 0, 4, 1), ("r", "t", 10, 14, 1), ("x", "y", 0, 4, 1)]
    stays = [("r", 0, 5), ("r", 9, 15)]
    graph = jn.EvolvingGraph.from_contacts(rows, node_presence=stays, volatile=True, period=period)
    with pytest.raises(jn.NoJourneyError, match=r"loses the message \(volatile\)"):
        jn.route(graph, "s", "t", kind=kind)
    with pytest.raises(jn.NoJourneyError, match="no sequence of contacts"):
        jn.route(graph, "s", "y", kind=kind)
