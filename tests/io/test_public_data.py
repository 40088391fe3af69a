"""Every public file opens and routes. The counts come from a plain split of its lines."""

import csv
import gzip
import json
import re
import warnings
from collections import Counter
from datetime import datetime
from xml.etree import ElementTree

import pytest

import journeys as jn


def text_of(path):
    return (gzip.decompress if path.suffix == ".gz" else bytes)(path.read_bytes()).decode()


def fields(source, target, *, skip=0, between=None):
    def pairs(text):
        lines = [line for line in text.splitlines()[skip:] if line.strip()]
        return [(row[source], row[target]) for row in (line.split(between) for line in lines)]

    return pairs


def contact_lines(text):
    rows = [line.split() for line in text.splitlines() if line.startswith("a contact")]
    return [(str(int(row[4])), str(int(row[5]))) for row in rows if row[2].startswith("+")]


def json_contacts(text):
    rows = [row for row in json.loads(text)["contacts"] if row["endTime"] >= row["startTime"]]
    return [(str(row["source"]), str(row["dest"])) for row in rows]


def xml_spells(text):
    edges = ElementTree.fromstring(text).findall(".//{*}edge")
    return [(e.get("source"), e.get("target")) for e in edges for _ in e.findall(".//{*}spell")]


def stk_blocks(text):
    blocks = re.findall(r"(?ms)^(\w+)-To-(\w+)$(.*?)^Min", text)
    return [(a, b) for a, b, rows in blocks for _ in re.findall(r"(?m)^ +\d", rows)]


def tvg_contacts(text):
    return [(row[0], row[1]) for edge in json.loads(text)["edges"] for row in edge["contacts"]]


PROXIMITY, SNAP, COMMAS = (
    {"format": "sociopatterns"},
    {"format": "snap"},
    fields(0, 1, skip=1, between=","),
)
FILES = [
    ("events/HighSchool2013_proximity_net.csv.gz", PROXIMITY, fields(1, 2), 327, 188508),
    ("events/SFHH_tij.dat.gz", PROXIMITY, fields(1, 2), 403, 70261),
    ("events/hospital_lyon_contacts.dat.gz", PROXIMITY, fields(1, 2), 75, 32424),
    ("events/CollegeMsg.txt.gz", SNAP, fields(0, 1), 1899, 59835),
    ("events/email-Eu-core-temporal.txt.gz", SNAP, fields(0, 1), 986, 332334),
    ("events/sx-mathoverflow.txt.gz", SNAP, fields(0, 1), 24818, 506550),
    ("events/out.opsahl-ucsocial", {}, fields(0, 1, skip=2), 1899, 59835),
    ("events/collegemsg_datetime.csv.gz", {}, COMMAS, 1899, 59835),
    ("events/example_from_paper.tg", {"format": "tglib"}, fields(0, 1), 4, 7),
    ("plans/lunar_planned_contacts.csv", {}, COMMAS, 14, 508),
    ("plans/mars_planned_contacts.csv", {}, COMMAS, 12, 760),
    ("plans/ion_cgr-test_mars.ionrc", {"delay": 1}, contact_lines, 9, 678),
    ("plans/ion_prob-cgr_confidence.ionrc", {}, contact_lines, 5, 4),
    ("plans/ion_cpsync_registration.ionrc", {}, contact_lines, 4, 6),
    ("plans/pycgr_cgr_tutorial.txt", {"format": "pycgr"}, contact_lines, 5, 16),
    ("plans/dtnsim_ringroad_walker.txt", {"format": "dtnsim"}, contact_lines, 48, 3184),
    ("plans/cgrTutorial.json", {}, json_contacts, 5, 16),
    ("plans/contactPlan_RoutingTest.json", {}, json_contacts, 6, 8),
    ("plans/10nodes.json", {}, json_contacts, 14, 362),
    ("plans/50nodes.json", {}, json_contacts, 54, 7038),
    ("plans/stk_access_sumatra.txt.gz", {}, stk_blocks, 201, 10520),
    ("plans/gmat_contact_locator.txt", {}, re.compile(r": (\w+)\s+Observer: (\w+)").findall, 2, 1),
    ("plans/tvgutil_small.json", {}, tvg_contacts, 9, 18),
    ("spells/moodyContactSim.csv", {}, fields(2, 3, skip=1, between=","), 16, 18),
    ("spells/cls33_10_16_96_edges.tsv", {}, fields(0, 1, skip=1), 20, 691),
    ("spells/ht2009_20sec.gexf.gz", {}, xml_spells, 113, 9804),
]
LEFT_OUT = {"plans/10nodes.json": ["6"], "plans/50nodes.json": ["148"]}


@pytest.mark.parametrize(
    ("name", "options", "split", "nodes", "contacts"), FILES, ids=[row[0] for row in FILES]
)
def test_a_file_opens_and_routes(data, name, options, split, nodes, contacts):
    with warnings.catch_warnings(record=True, action="always") as caught:
        graph = jn.read(data(name), **options)
    counted = [re.search(r"left out (\d+) contacts", str(one.message))[1] for one in caught]
    assert counted == LEFT_OUT.get(name, [])
    table = graph.to_table()
    pairs = list(zip(*(table[end].cast("string").to_pylist() for end in (0, 1)), strict=True))
    assert pairs == split(text_of(data(name)))
    assert (len(graph.nodes), len(pairs)) == (nodes, contacts)
    busiest = Counter(table["source"][:1000].to_pylist()).most_common(1)[0][0]
    reached = jn.foremost(graph, busiest)
    assert len(reached) > 1
    assert all(graph.check(reached[node]) for node in list(reached)[:3])


def test_tsna_arrivals(data):
    graph = jn.read(data("spells/moodyContactSim.csv"), directed=False)
    published = "583 494 634 40 712 701 224 719 674 40 749 621 453 665 709 575"
    assert jn.foremost(graph, 10).arrival.tolist() == list(map(int, published.split()))


@pytest.mark.parametrize(
    ("name", "format"), [("cgrTutorial.json", None), ("pycgr_cgr_tutorial.txt", "pycgr")]
)
def test_the_route_of_the_cgr_tutorial(data, name, format):
    journey = jn.route(jn.read(data(f"plans/{name}"), format=format), 1, 5, start=0)
    assert (journey.nodes, journey.arrival) == ((1, 3, 4, 5), 3)


def test_the_routing_test_of_hdtn(data):
    graph = jn.read(data("plans/contactPlan_RoutingTest.json"))
    assert jn.route(graph, 1, 4, start=0).nodes == (1, 2, 4)
    with pytest.raises(jn.NoJourneyError):
        jn.route(graph, 4, 1, start=0)


def test_the_example_of_tglib(data):
    graph = jn.read(data("events/example_from_paper.tg"), format="tglib")
    assert jn.foremost(graph, 0).arrival[1:].tolist() == [3, 8, 6]
    assert jn.fastest(graph, 0).duration[1:].tolist() == [1, 7, 4]


def test_the_mars_plan_of_ion_outlasts_its_ranges(data):
    with pytest.warns(jn.DataWarning, match="left out 532 contacts with no range.*delay="):
        graph = jn.read(data("plans/ion_cgr-test_mars.ionrc"))
    assert len(graph.to_table()) == 678 - 532


def test_american_dates_are_those_that_python_reads(data):
    path = data("events/collegemsg_datetime.csv.gz")
    cells = [row[2] for row in csv.reader(text_of(path).splitlines()[1::50])]
    expected = [datetime.strptime(cell, "%m/%d/%y %I:%M %p") for cell in cells]
    assert jn.read(path).to_table()["start"].to_pylist()[::50] == expected


def test_the_passes_of_stk_add_up_to_its_own_total(data, rows):
    path = data("plans/stk_access_sumatra.txt.gz")
    seconds = sum((end - start).total_seconds() for start, end in rows(jn.read(path), 2, 3))
    assert seconds == pytest.approx(float(text_of(path).split()[-1]), abs=0.5)


def test_the_segments_of_asabr_are_cut(data, rows):
    graph = jn.read(data("plans/asabr_dynamic.cp"))
    pieces = Counter(rows(graph, "source", "target"))
    assert (len(graph.nodes), sorted(pieces.values())) == (6, [1] * 6 + [2] * 2)


def test_ccsds_rows_keep_their_values(data, rows):
    path = data("plans/mars_planned_contacts.csv")
    listed = [map(float, row[2:6]) for row in csv.reader(text_of(path).splitlines()[1:])]
    expected = [(a, float("inf") if b == -1 else b, rate, delay) for a, b, rate, delay in listed]
    assert rows(jn.read(path), "start", "end", "rate", "delay") == expected
