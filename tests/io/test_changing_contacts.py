"""The plans of A-SABR and dtn-tvg-util, whose contacts may change their rate and delay."""

import io
import json
from datetime import datetime
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from journeys.io.export import Export

NODES = "node 0 earth\nnode 1 relay\nnode 2 mars\n"
FIELDS = "source", "target", "start", "end", "delay", "rate"
CUT = [
    ("earth", "relay", 0, 20, 2, 800),
    ("earth", "relay", 20, 45, 2, 80),
    ("earth", "relay", 45, 60, 3, 80),
]


def tvg(*contacts, kind="PredictedContact_v2", **keys):
    edges = [{"vertices": contact[:2], "contacts": [contact]} for contact in contacts]
    vertices = {"earth": ["relay"], "relay": [], "mars": []}
    return json.dumps({"vertices": vertices, "edges": edges, "contact_type": kind}, **keys)


def predicted(*steps, start=0, end=60, chance=0.5):
    return ["earth", "relay", start, end, [[0, 1, [[0, 1, 1]]], [5, chance, list(steps)]]]


ASABR = NODES + "contact 0 1 0 60 seg rate [0 20 800, 20 60 80] delay [0 45 2, 45 60 3]\n"
TVG = tvg(predicted([0, 800, 2], [20, 80, 2], [45, 80, 3]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        ASABR,
        "# a plan\r\n" + ASABR.replace(" ", " # word\r\n\t"),
        ASABR.replace("\n", " ").replace("seg", ""),
        NODES + "contact 0 1 0 60 pseg delay [ 0 45 2 , 45 60 3, ] rate [0 20 800, 20 60 80,]",
        NODES + "contact 0 1 0 60 rate 0 20 800 rate 20 60 80 delay 0 45 2 delay 45 60 3",
        TVG,
        json.dumps(json.loads(TVG), indent=2, sort_keys=True),
        tvg(predicted([0, 5, 5], [0, 800, 2], [9, 800, 2], [20, 80, 2], [45, 80, 3], [60, 1, 1])),
    ],
    ids=range(8),
)
def test_a_contact_is_cut_where_it_changes(read, rows, text, encoding):
    graph = read(text.encode(encoding))
    assert rows(graph, *FIELDS) == CUT
    assert set(graph.nodes) == {"earth", "relay", "mars"}
    rules = Export(graph).schedule.rules
    assert (rules.directed, rules.crossing, rules.closed) == (True, "departure", "left")


seconds = st.lists(st.integers(1, 3), min_size=6, max_size=6)


@given(st.lists(st.tuples(seconds, seconds), min_size=1, max_size=3))
def test_every_second_keeps_its_rate_and_delay(rows, contacts):
    def listed(values, start):
        return ", ".join(f"{t} {t + 1} {value}" for t, value in enumerate(values, start))

    text = NODES + "".join(
        f"contact 0 1 {t} {t + 6} seg rate [{listed(rates, t)}] delay [{listed(delays, t)}]\n"
        for t, (rates, delays) in zip(range(0, 99, 7), contacts, strict=False)
    )
    pieces = rows(jn.read(io.StringIO(text)), "start", "end", "rate", "delay")
    found = [(rate, delay) for start, end, rate, delay in pieces for _ in range(int(end - start))]
    assert found == [pair for contact in contacts for pair in zip(*contact, strict=True)]
    assert all(one[2:] != other[2:] or one[1] < other[0] for one, other in pairwise(pieces))


@pytest.mark.parametrize(("text", "arrival"), [(ASABR, 3), (TVG, 10)], ids=["bytes", "bits"])
def test_the_rates_serve_messages(read, text, arrival):
    assert jn.route(read(text).for_message(800), "earth", "relay", start=0).arrival == arrival


@pytest.mark.parametrize("text", [NODES + "contact 0 1 0 60 0 1", tvg(predicted([0, 0, 1]))])
def test_a_rate_of_0_carries_nothing(read, text):
    assert "relay" not in jn.foremost(read(text).for_message(1), "earth")


@pytest.mark.parametrize(
    ("text", "suffix", "rate"),
    [(ASABR, "ionrc", 800), (ASABR, "json", 6400), (TVG, "ionrc", 100), (TVG, "json", 800)],
    ids=range(4),
)
def test_conversion_to_other_plans(read, rows, tmp_path, text, suffix, rate):
    with pytest.warns(jn.DataWarning, match="cannot hold"):
        jn.write(read(text), path := tmp_path / f"plan.{suffix}")
    assert rows(jn.read(path), "source", "start", "delay", "rate")[0] == ("earth", 0, 2, rate)


@pytest.mark.parametrize("marker", ["", "evl", "eto", "qd", "pevl", "peto", "pqd"])
def test_the_markers_of_asabr(read, rows, marker):
    graph = read(f"{NODES}contact 2 1 5 9 {marker} 10 0.5\n{ASABR.removeprefix(NODES)}")
    assert rows(graph, *FIELDS) == [("mars", "relay", 5, 9, 0.5, 10), *CUT]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("enode 3 moon 5000", "ignored what follows the name of 1 node, the first at line 5"),
        ("vnode 3 all [0, 1]", "left out 1 vnode, the first at line 5"),
        ("contact 1 2 0 9 pbevl 10 1 [5, 6, 7]", "ignored the budgets of 1 contact"),
        ("contact 1 2 9 0 10 1", "left out 1 contact ending before starting, the first at line 5"),
    ],
)
def test_what_is_not_used_gets_a_warning(read, rows, statement, message):
    with pytest.warns(jn.DataWarning, match=message):
        assert rows(read(ASABR + statement), *FIELDS)[:3] == CUT


def test_the_names_of_asabr(read):
    contact = "\ncontact 0 1 0 9 10 1"
    assert read("node 0 node node 1 contact" + contact).nodes == ("node", "contact")
    assert read("node 0 007 node 1 s[1]" + contact).nodes == ("007", "s[1]")
    assert read(contact, format="asabr").nodes == (0, 1)
    with pytest.warns(jn.DataWarning, match="go by their numbers.*line 2"):
        assert read("node 0 a\nnode 1 a" + contact).nodes == (0, 1)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("contcat 0 1 0 9 10 1", "'contcat' is not node, enode, vnode or contact"),
        ("node 1 again", "'1' is the number of an earlier node"),
        ("node 3\nnode 4 x", "'node' needs a number and a name"),
        ("contact 0 1 0 9 10", "'contact' needs FROM TO"),
        ("contact 0 1 0 9 evl 10", "'10' needs a delay"),
        ("contact 0 1 0 9 10 1 1", "'1' is not node"),
        ("contact 0 7 0 9 10 1", "'7' is the number of no node"),
        ("contact 0 mars 0 9 10 1", "'mars' is not the number of a node"),
        ("contact 0 1 0 9 poly 10 1", "'poly' is not a rate, nor one of the markers"),
        ("contact 0 1 0 9 10,000 1", "the rate '10,000' is not a number"),
        ("contact 0 1 0 nan 10 1", "the end 'nan' is not a number"),
        ("contact 0 1 0 9007199254740993 10 1", "the end .* is too large"),
        ("contact 0 1 0 9 -10 1", "the rate '-10' is negative"),
        ("contact 0 1 0 9 seg rate [0 9 1]", "'rate' has no list of delays"),
        ("contact 0 1 0 9 seg rate [0 9] delay [0 9 1]", "'rate' needs intervals"),
        ("contact 0 1 0 9 seg rate [0 4 1, 5 9 2] delay [0 9 1]", "'5' is the wrong start"),
        ("contact 0 1 0 9 seg rate [0 9 1] delay [0 8 1]", "'8' is the wrong end"),
        ("contact 0 1 0 9 seg rate [0 9 1] delay [0 9 1", r"'contact' has a \[ or a \] without"),
    ],
)
def test_a_fault_of_asabr_is_named_with_its_line(read, statement, message):
    with pytest.raises(jn.InputError, match=f"line 4: {message}"):
        read(NODES + statement)


@pytest.mark.parametrize("text", [NODES, tvg()], ids=["asabr", "tvg"])
def test_a_plan_of_nodes_alone(read, text):
    with pytest.warns(jn.DataWarning, match="has no contacts"):
        assert set(read(text).nodes) == {"earth", "relay", "mars"}


def test_tvg_keeps_the_probability_and_the_error_rate(read, rows):
    assert rows(read(TVG), "confidence") == [(0.5,)] * 3
    factual = tvg(["earth", "mars", 3, 9, [[0, 80, 0.01, 2]]], kind="Contact_v2")
    assert rows(read(factual), *FIELDS, "bit_error_rate") == [("earth", "mars", 3, 9, 2, 80, 0.01)]


def test_the_unix_times_of_tvg_become_dates(read, rows):
    graph = read(tvg(predicted([0, 8, 0], start=86400.25, end=90000)), unit="s")
    assert rows(graph, "start") == [(datetime(1970, 1, 2, 0, 0, 0, 250000),)]


def test_tvg_is_known_by_a_long_list_of_vertices(read, rows):
    vertices = "".join(f'"s{number}": ["earth"], ' for number in range(20_000))
    assert rows(read(TVG.replace('"earth": ', vertices + '"earth": ')), *FIELDS) == CUT


def test_records_with_a_contact_type_are_a_table(read):
    assert read('{"u": 1, "v": 2, "t": 3, "contact_type": "Contact"}').nodes == (1, 2)


@pytest.mark.parametrize(
    ("contact", "message"),
    [
        (["earth", "relay", 0, 60], r": expected \[source, target, start, end"),
        (["earth", None, 0, 60, []], r"\[1\]: the target is missing"),
        (["earth", "relay", 0, 60, []], r"\[4\]: the list of predictions is empty"),
        (predicted([0, 8, 1], end="soon"), r"\[3\]: the end 'soon' is not a number"),
        (predicted([0, 8, 1], chance=2), r"\[4\]\[1\]\[1\]: the probability is above 1"),
        (predicted(), r"\[4\]\[1\]\[2\]: the list is empty"),
        (predicted([0, True, 1]), ".*: the rate is not a number"),
        (predicted([0, 8, -1]), ".*: the delay '-1' is negative"),
        (predicted([5, 8, 1]), ".*: no rate holds at the start"),
        (predicted([0, 8, 1], [9, 8, 1], [4, 8, 1]), ".*: the time is before the one above"),
    ],
)
def test_a_fault_of_tvg_is_named_with_its_place(read, contact, message):
    with pytest.raises(jn.InputError, match=r"edges\[1\]\.contacts\[0\]" + message):
        read(tvg(predicted([0, 8, 1]), contact))


def test_the_first_version_of_tvg_is_refused_by_name(read):
    with pytest.raises(jn.InputError, match="the contact_type 'Contact' is not"):
        read(tvg(["earth", "relay", 0, 60, 8, 0, 1], kind="Contact"))


@pytest.mark.parametrize(
    ("text", "limit"), [(TVG, "max_depth"), (TVG, "max_size"), (ASABR, "max_line")], ids=range(3)
)
def test_limits(read, text, limit):
    with pytest.raises(jn.LimitError, match=limit):
        read(text, **{limit: 5})
