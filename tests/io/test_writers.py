"""What each writer gives back, and what it says that it cannot hold."""

import csv
import gzip
import json
import math
import os
import re
import warnings
from datetime import UTC, datetime, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import journeys as jn

build = jn.EvolvingGraph.from_contacts
NOON, HOUR = datetime(2024, 5, 1, 12), timedelta(hours=1)
PLAN = {"crossing": "departure", "closed": "left"}
SPELL = ("source", "target", "start", "end", "delay")


@pytest.fixture(scope="module")
def through(tmp_path_factory):
    """Write a graph and read it back. Gives the new graph, and what the writer said."""
    path = tmp_path_factory.mktemp("written") / "graph"

    def write_and_read(graph, format, **options):
        with warnings.catch_warnings(record=True, action="always") as caught:
            jn.write(graph, path, format=format)
        assert len(caught) <= 1
        return jn.read(path, **options), "".join(str(one.message) for one in caught)

    write_and_read.path = path
    return write_and_read


def plan(rows=((1, 2, 0, 60, 1), (2, 3, 30, 90, 2)), unit="B/s", extra=None, **options):
    attributes = {"rate": [800] * len(rows), "rate_unit": [unit] * len(rows), **(extra or {})}
    return build(rows, attributes=attributes, **{**PLAN, **options})


TABLES = {
    "instants": build([(1, 2, 5), (-2, 3, 1_700_000_000)], delay=1),
    "decimals": build([("a", "b", -0.1, 0.3, 1e-9), ("b", "c", 1e-7, None, 0.2)]),
    "endless": build([("a", "b", -math.inf, 5), ("b", "c", 2, math.inf)]),
    "dates": build([("a", "b", NOON, NOON + HOUR, timedelta(microseconds=1500))]),
    "endless dates": build(
        [("a", "b", -math.inf, NOON), ("b", "c", NOON, math.inf), ("c", "d", NOON)]
    ),
    "utc": build([("a", "b", NOON.replace(tzinfo=UTC))], delay=HOUR),
    "endless utc": build([("a", "b", NOON.replace(tzinfo=UTC), math.inf)]),
    "nanoseconds": build([(1, 2, 1_700_000_000_123_456_789)], delay=1, unit="ns"),
    "digits as text": build([("1", "2", 0), ("2", "10", 1)]),
    "attributes": build(
        [(1, 2, 0), (2, 3, 1)], attributes={"w": [0.5, None], "note": ["=x", "a,b"]}
    ),
    "empty": build([]),
}


@pytest.mark.parametrize("format", ["csv", "parquet", "journeys"])
@pytest.mark.parametrize("name", TABLES)
def test_tables_come_back_the_same(through, rows, format, name):
    graph = TABLES[name]
    again, said = through(graph, format)
    assert (said, again.nodes, again.summary()) == ("", graph.nodes, graph.summary())
    assert again.to_table().column_names == graph.to_table().column_names
    assert rows(again) == rows(graph)


@pytest.mark.parametrize("format", ["parquet", "journeys"])
@pytest.mark.parametrize(
    "graph",
    [
        plan(directed=False, period=100, nodes=[3, 9, 2, 1]),
        build([("a", "b", NOON.replace(tzinfo=ZoneInfo("Asia/Tokyo")))], period=24 * HOUR),
        build([(1, 2, 1_700_000_000)], unit="s", period=60, attributes={"arrival": ["late"]}),
    ],
)
def test_options_are_kept(through, rows, format, graph):
    again, said = through(graph, format)
    assert (said, again.nodes, again.summary()) == ("", graph.nodes, graph.summary())
    assert (again.period, rows(again)) == (graph.period, rows(graph))
    assert again.to_table().schema.field("start") == graph.to_table().schema.field("start")


@pytest.mark.parametrize(("format", "unit"), [("ion", "B/s"), ("hdtn", "bit/s")])
def test_a_plan_comes_back_the_same(through, rows, format, unit):
    graph = plan([(1, 2, 0, 60, 1), (2, 1, 0, 60, 5), (1, 2, 61, 90, 2), (1, 2, 95, 99, 1)], unit)
    again, said = through(graph, format)
    assert (said, rows(again)) == ("", rows(graph))


def test_rates_change_their_unit(through, rows):
    assert rows(through(plan(unit="B/s"), "hdtn")[0], "rate", "rate_unit")[0] == (6400, "bit/s")
    assert rows(through(plan(unit="bit/s"), "ion")[0], "rate", "rate_unit")[0] == (100, "B/s")


@pytest.mark.parametrize("format", ["ion", "hdtn"])
def test_a_plan_without_contacts(through, read, format):
    with pytest.warns(jn.DataWarning, match="the plan has no contacts"):
        again, said = through(read("u,v,start,end,rate,rate_unit\n"), format)
    assert (again.nodes, said) == ((), "")


def test_the_text_of_plans(through):
    through(plan([(1, 2, 0, 60, 3)], extra={"confidence": [0.5]}), "ion")
    lines = ["m horizon +0", "a range +0 +60 1 2 3", "a contact +0 +60 1 2 800 0.5"]
    assert through.path.read_text().splitlines() == lines
    through(plan([(1, 2, 0, 60, 3)], "bit/s"), "hdtn")
    contact = {"source": 1, "dest": 2, "startTime": 0, "endTime": 60, "rateBitsPerSec": 800}
    assert json.loads(through.path.read_text()) == {
        "contacts": [{"contact": 0, **contact, "owlt": 3}]
    }


@pytest.mark.parametrize("format", ["ion", "hdtn"])
def test_an_undirected_row_is_two_contacts(through, rows, format):
    again, said = through(plan([(1, 2, 0, 60, 3)], directed=False), format)
    assert (said, rows(again, *SPELL)) == ("", [(1, 2, 0, 60, 3), (2, 1, 0, 60, 3)])


@pytest.mark.parametrize(("format", "options"), [("ion", {}), ("hdtn", {"unit": "s"})])
def test_a_dated_plan_keeps_its_moments(through, format, options):
    noon = NOON.replace(tzinfo=UTC)
    graph = plan([(1, 2, noon, noon + HOUR, HOUR / 4), (2, 3, noon + HOUR / 2, noon + HOUR, HOUR)])
    again, _ = through(graph, format, **options)
    assert jn.route(again, 1, 3).arrival == NOON + 1.5 * HOUR


@pytest.mark.parametrize(
    ("formats", "graph", "loss"),
    [
        ("csv", plan(directed=False), 'directed=False, crossing="departure", closed="left"'),
        ("csv ion hdtn", plan(period=100), "period=100"),
        ("csv ion hdtn", plan(nodes=[1, 2, 3, 4]), "1 node without a contact"),
        (
            "csv parquet ion hdtn",
            plan(node_presence=[(1, 0, 5)], volatile=True),
            "present.*volatile",
        ),
        ("csv parquet ion hdtn", plan([((1, 2), 3, 0, 9, 1)]), "nor all text"),
        ("csv", build([(1, 2, NOON.replace(tzinfo=ZoneInfo("Asia/Tokyo")))]), "zone Asia/Tokyo"),
        ("csv", build([(1, 2, 0)], attributes={"arrival": [7]}), "'extra arrival'"),
        ("csv", build([(1, 2, 0)], attributes={"tags": [["x"]]}), "type of the column 'tags'"),
        ("csv", build([(1, 2, 0)], attributes={"code": ["12"]}), "type of the column 'code'"),
        ("ion hdtn", plan(crossing="whole", closed="both"), 'crossing="whole", closed="both"'),
        ("ion hdtn", plan([("a", "b", 0, 9, 1)]), "labels other than numbers"),
        ("ion", plan([(0, 1, 0, 9, 1)]), "labels other than numbers from 1"),
        ("ion hdtn", plan([(1, 2, 5)]), "instants"),
        ("ion hdtn", plan([(1, 2, 0, math.inf, 1)]), "endless contacts"),
        ("ion hdtn", plan([(1, 2, 0, 9, 0.5)]), "fractions of a second"),
        ("ion hdtn", plan(extra={"band": ["X", "Ka"]}), "the column 'band'"),
        ("ion hdtn", build([(1, 2, 0, 9)], **PLAN), "without a rate"),
        ("ion", plan([(1, 2, 0, 9, 1), (1, 2, 5, 20, 1)]), "overlap"),
        ("ion", plan([(1, 2, 0, 9, 1), (1, 2, 0, 20, 2)]), "the quickest is kept"),
        ("hdtn", plan([(1, 2, NOON, NOON + HOUR, HOUR)]), "dates.*Unix times"),
    ],
)
def test_a_loss_is_named(through, formats, graph, loss):
    for format in formats.split():
        assert re.search(f"the format {format} cannot hold: .*{loss}", through(graph, format)[1])
    assert through(graph, "journeys")[1] == ""


def test_what_cannot_be_written_at_all(tmp_path):
    for graph, name, cause in [
        (build([(1, "1", 0)]), "a.csv", "two labels have the same text"),
        (plan([(1, 2, -5, 9, 1)]), "a.ionrc", "no times below 0"),
        (build([(1, 2, 10**17)], unit="s"), "a.parquet", "Parquet cannot hold"),
        (build([(1, 2, 0)], attributes={"x": [{}]}), "a.parquet", "Parquet cannot hold"),
        (build([(1, 2, 10**12)], unit="s"), "a.ionrc", "years of four digits"),
        (plan(), "a.xlsx", "ends in none of .csv"),
        (plan(), "absent/a.parquet", "cannot write"),
        ("graph", "a.csv", "expected an EvolvingGraph"),
    ]:
        with pytest.raises(jn.InputError, match=cause):
            jn.write(graph, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(jn.DataWarning):
        jn.write(plan(), path)
    assert [one.read_text() for one in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name != "posix", reason="needs links, modes and named pipes")
def test_links_modes_and_pipes_stay(tmp_path):
    graph, text = build([(1, 2, 3)]), "source,target,start,delay\n1,2,3,0\n"
    (tmp_path / "private").touch(0o600)
    (tmp_path / "link.csv").symlink_to("private")
    jn.write(graph, tmp_path / "link.csv")
    assert (tmp_path / "private").read_text() == text
    assert (tmp_path / "private").stat().st_mode & 0o777 == 0o600
    os.mkfifo(tmp_path / "pipe.csv")
    with open(os.open(tmp_path / "pipe.csv", os.O_RDONLY | os.O_NONBLOCK)) as pipe:
        jn.write(graph, tmp_path / "pipe.csv")
        assert pipe.read() == text


@pytest.mark.parametrize("name", ["a.csv.gz", "a.CSV.bz2", "a.parquet.zip", "a.journeys.xz"])
def test_the_suffix_compresses(tmp_path, rows, name):
    jn.write(TABLES["instants"], tmp_path / name)
    assert (
        (tmp_path / name)
        .read_bytes()
        .startswith((gzip.compress(b"")[:2], b"BZh", b"PK", b"\xfd7z"))
    )
    assert rows(jn.read(tmp_path / name)) == rows(TABLES["instants"])


AWKWARD = [
    *("=1+1", "+1", "-x", "@a", " =b", "\t=c", "$x$", "<b>", "\x1b[2J", "\x9b1m", "a\u202eb", "\0"),
    *("'=1", "'", "''", "'7", "\\u001b", "", " ", "#a", "% sym", "a,b", 'a"b', "a;=b", "a\r\nb"),
    *("007", "NA", "```", "x\n1 CONN 1 2 up", "x\na contact +0 +1 1 2 3", "x\nu,v,t\n1,2,3"),
    "contact_start(s) contact_end(s)",
]
PIECES = st.sampled_from([*"=+-@'\"\\,; \t\n\r#\x1b07aé", "u001b"])
LABELS = st.lists(st.lists(PIECES, max_size=5).map("".join), min_size=2, max_size=4)


@pytest.mark.parametrize("format", ["csv", "parquet", "ion", "hdtn"])
@pytest.mark.filterwarnings("ignore:.*names more than one node", "ignore:.*differ only in case")
@given(labels=LABELS)
@example(labels=AWKWARD)
@example(labels=["é", " é"])
def test_any_text_reads_back_and_none_can_run(through, rows, format, labels):
    graph = build([(u, v, 10 * k, 10 * k + 5) for k, (u, v) in enumerate(pairwise(labels))])
    again, _ = through(graph, format)
    assert (again.nodes, rows(again, *SPELL)) == (graph.nodes, rows(graph))
    if format != "parquet":
        assert re.sub("[\n\t]", "", through.path.read_bytes().decode()).isprintable()
    if format == "csv":
        with through.path.open(newline="", encoding="utf-8") as file:
            cells = [cell for row in csv.reader(file) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]


@pytest.mark.parametrize("format", ["csv", "parquet", "ion", "hdtn"])
@pytest.mark.parametrize("labels", [(1, 2**63 - 1), (1, 2**64 - 1), ("1", str(2**64 - 1))])
def test_long_numbers_as_labels(through, format, labels):
    assert through(plan([(*labels, 0, 9, 1)]), format)[0].nodes == labels


def test_a_plan_with_many_names_is_still_recognised(through):
    graph = plan([("a", "b", 0, 9, 1)], nodes=["a", "b", *map(str, range(10_000))])
    assert through(graph, "ion")[0].nodes == graph.nodes


def test_headers_and_attributes_are_guarded_too(through, rows):
    graph = build([(1, 2, 0)], attributes={"=a": ["@b"]})
    again, _ = through(graph, "csv")
    assert through.path.read_text() == "source,target,start,delay,'=a\n1,2,0,0,'@b\n"
    assert rows(again, "=a") == [("@b",)]
