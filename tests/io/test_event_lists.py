"""Lists without a header."""

import math

import pytest

import journeys as jn


@pytest.mark.parametrize(
    "text",
    [
        "2 3 9\n1 2 5\n",
        "# made up\n2\t3\t9\r\n1\t2\t5",
        "  2   3 9 \n\n# between\n1\t2 5\n",
    ],
)
def test_snap(read, rows, text):
    graph = read(text, format="snap")
    assert graph.directed
    assert rows(graph) == [(2, 3, 9, 0), (1, 2, 5, 0)]


def test_snap_refuses_a_fourth_field(read):
    with pytest.raises(jn.InputError, match="line 2: 4 fields"):
        read("1 2 5\n1 2 1 6\n", format="snap")


def test_a_short_row_is_refused(read):
    with pytest.raises(jn.InputError, match=r"line 3.*start is missing"):
        read("# c\n1 2 5\n1 2\n", format="snap")


def test_tglib_delays_default_to_one(read, rows):
    assert rows(read("0 1 2\n1 2 5 3 \n", format="tglib")) == [(0, 1, 2, 1), (1, 2, 5, 3)]
    assert rows(read("0 1 2\n", format="tglib", delay=0)) == [(0, 1, 2, 0)]


def test_sociopatterns_rows_lead_up_to_their_time(read, rows):
    graph = read("40 1 2 A B\n", format="sociopatterns")
    assert rows(graph) == [(1, 2, 20, 40, 0, "A", "B")]
    assert graph.next_departure(2, 1, 0) == 20
    assert graph.next_departure(2, 1, 40) == float("inf")


@pytest.mark.parametrize(("unit", "time"), [("s", 40), ("ms", 40_000)])
def test_the_slot_of_sociopatterns_is_20_seconds_in_any_unit(read, rows, unit, time):
    [(start, end)] = rows(read(f"{time} 1 2\n", format="sociopatterns", unit=unit), "start", "end")
    assert (start.second, end.second) == (20, 40)


def test_options_override_a_format(read, rows):
    graph = read("40 1 2\n", format="sociopatterns", directed=True, duration=5)
    assert graph.directed
    assert rows(graph) == [(1, 2, 35, 40, 0)]


@pytest.mark.parametrize(
    "text", ["40,1,2\n", "40; 1; 2\n", "t i j\n40 1 2\n", "# made up\nTime,I,J\n\n40,1,2\n"]
)
def test_a_list_may_have_a_delimiter_and_a_header(read, rows, text):
    assert rows(read(text, format="sociopatterns")) == [(1, 2, 20, 40, 0)]


def test_a_header_that_contradicts_the_format_is_refused(read):
    with pytest.raises(jn.InputError, match=r"line 1.*'j' is not a number"):
        read("t i j\n40 1 2\n", format="snap")


def test_a_list_with_semicolons_may_have_decimal_commas(read, rows):
    assert rows(read("1;2;0,5\n", format="snap")) == [(1, 2, 0.5, 0)]
    with pytest.raises(jn.InputError, match="line 1: 4 fields"):
        read("1,2,1,6\n", format="snap")


@pytest.mark.parametrize(("kind", "directed"), [("asym", True), ("sym", False)])
def test_konect(read, rows, kind, directed):
    graph = read(f"% {kind} positive\n% 2 3 3\n1 2 4 50\n2 3 1 60\n")
    assert graph.directed == directed
    assert rows(graph, "source", "target", "start", "weight") == [(1, 2, 50, 4), (2, 3, 60, 1)]


def test_konect_keeps_the_sides_of_a_bipartite_network_apart(read):
    assert read("% bip unweighted\n1 1 1 5\n").nodes == ("L1", "R1")


def test_konect_without_times(read):
    with pytest.raises(jn.InputError, match="has no times"):
        read("% sym positive\n1 2 4\n")


def test_konect_links_last_from_plus_one_to_minus_one(read, rows):
    graph = read("% asym dynamic\n1 2 +1 10\n2 3 +1 5\n2 3 -1 30\n")
    assert rows(graph) == [(1, 2, 10, math.inf, 0), (2, 3, 5, 30, 0)]
    assert jn.route(graph, 1, 3).arrival == 10
    assert graph.next_departure(2, 3, 30) == math.inf
    text = "dynamic\n1 2 1 5\n2 1 -1 9\n1 2 1 12\n"
    assert rows(read("% sym " + text), "start", "end") == [(5, 9), (12, math.inf)]
    with pytest.warns(jn.DataWarning, match="1 row removing a link that is not there.*line 3"):
        assert rows(read("% asym " + text), "start", "end") == [(5, math.inf)]


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1)])
def test_one_takes_no_interface_for_the_first(read, rows, order):
    names = ["bt", ""][order]
    text = f"0 CONN 1 2 up {names[0]}\n5 CONN 1 2 down {names[1]}\n3 CONN 2 1 up wifi\n"
    assert rows(read(text), "start", "end") == [(0, 5), (3, math.inf)]


@pytest.mark.parametrize(
    "text", [",contact_time,day,id1,id2\n0,20,1,7,8\n", "time\ti\tj\tclass\n20\t7\t8\tA\n"]
)
def test_sociopatterns_with_a_header(read, rows, text):
    graph = read(text, format="sociopatterns")
    assert (rows(graph, "source", "target", "start", "end"), graph.directed) == (
        [(7, 8, 0, 20)],
        False,
    )


def test_the_one_simulator(read, rows):
    graph = read(
        """0.5 CONN p1 c12 up
        1 C M1 1 12 500
        2 CONN 1 12 up
        3 CONN 7 8 down
        4.5 CONN 12 p1 down
        5 CONN 1 12 down
        6 CONN 12 1 up
        """
    )
    assert (graph.directed, graph.nodes) == (False, (1, 7, 8, 12))
    assert rows(graph) == [(1, 12, 0.5, 4.5, 0), (12, 1, 6, float("inf"), 0)]


def test_each_interface_of_the_one_simulator_is_a_link(read, rows):
    graph = read("0 CONN 1 2 up wifi\n1 CONN 1 2 up bt\n2 CONN 1 2 down bt\n5 CONN 2 1 down wifi\n")
    assert rows(graph, "start", "end", "interface") == [(0, 5, "wifi"), (1, 2, "bt")]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 CONN 1 2 sideways", "column 5.*neither up nor down"),
        ("soon CONN 1 2 up", "column 1.*not a number"),
        (f"{2**63 - 1} CONN 1 2 down", "column 1.*too large"),
        ("1 CONN 1 host up", "column 4.*not a host"),
        ("1 CON 1 2 up", "column 2.*not one of"),
    ],
)
def test_a_bad_event_of_the_one_simulator(read, line, cause):
    with pytest.raises(jn.InputError, match=f"line 2, {cause}"):
        read(f"0 CONN 1 2 up\n{line}\n")
