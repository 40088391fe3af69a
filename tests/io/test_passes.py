"""Access reports, tables of passes, and dates by the day of the year."""

import gzip
import json
from datetime import UTC, datetime, timedelta

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet as pq
import pytest

import journeys as jn
from journeys.io.export import Export

HEADER = "   Access     Start Time (UTCG)         Stop Time (UTCG)       Duration (sec)\n"
RULE = "   ------   -----------------------   -----------------------   --------------\n"
STK = f"""\
                                         3 Mar 2026 09:15:00
Place-Kiruna-To-Satellite-Lark, Satellite-Wren, Satellite-Owl:  Access Summary Report


Kiruna-To-Lark
--------------
{HEADER}{RULE}\
        1   9 Mar 2026 10:00:00.250   9 Mar 2026 10:09:00.000          539.750
        2   9 Mar 2026 23:55:00.000  10 Mar 2026 00:05:00.000          600.000

Min Duration  1   9 Mar 2026 10:00:00.250   9 Mar 2026 10:09:00.000    539.750
Mean Duration                                                          569.875

Kiruna-To-Owl
-------------
No Access Found

Kiruna-To-Wren
--------------
{HEADER}{RULE}\
        1   9 Mar 2026 12:00:00.000   9 Mar 2026 12:01:00.000           60.000

Global Statistics
-----------------
Total Duration                                                        1199.750
"""
GMAT = """\
Target: Kiruna

Observer: Lark
Start Time (UTC)            Stop Time (UTC)               Duration (s)
09 Mar 2026 10:00:00.250    09 Mar 2026 10:09:00.000      539.75
09 Mar 2026 23:55:00.000    10 Mar 2026 00:05:00.000      600.00

Number of events : 2

Observer: Owl
There are no contact events in the time interval 09 Mar 2026 00:00:00.000 to 11 Mar 2026 00:00:00.

Number of events : 0

Observer: Wren
Start Time (UTC)            Stop Time (UTC)               Duration (s)
09 Mar 2026 12:00:00.000    09 Mar 2026 12:01:00.000      60.000

Number of events : 1
"""
SITE_VIEW = """\
Target: Lark

Observer   Start Time (ISO-YD)     Stop Time (ISO-YD)      Duration (s)   Maximum Elevation (deg)
--------   ---------------------   ---------------------   ------------   -----------------------
Kiruna     2026-068T10:00:00.250   2026-068T10:09:00.000   539.75         41.5
Troll      2026-068T12:00:00.000   2026-068T12:01:00.000   60             7
"""
TABLE = "satellite,station,AOS,LOS\nLark,Troll,2026-045T10:00:00,2026-045T10:09:00\n"
SAVINGS = {
    "clean": str,
    "bom": lambda text: text.encode("utf-8-sig"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "utf-16": lambda text: text.encode("utf-16"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "trailing blanks": lambda text: text.replace("\n", " \t\n") + "\n\n",
    "hard spaces": lambda text: text.replace(" ", "\N{NO-BREAK SPACE}"),
    "single spaces": lambda text: "\n".join(" ".join(one.split()) for one in text.split("\n")),
}


def march(*parts):
    return datetime(2026, 3, *parts, tzinfo=UTC)


PASSES = [
    ("Kiruna", "Lark", march(9, 10, 0, 0, 250000), march(9, 10, 9), timedelta(0)),
    ("Kiruna", "Lark", march(9, 23, 55), march(10, 0, 5), timedelta(0)),
    ("Kiruna", "Wren", march(9, 12), march(9, 12, 1), timedelta(0)),
]


def holds_passes(graph):
    return (
        graph.dated and not graph.directed and Export(graph).schedule.rules.crossing == "departure"
    )


@pytest.mark.parametrize("saved", SAVINGS.values(), ids=SAVINGS)
@pytest.mark.parametrize("report", [STK, GMAT], ids=["stk", "gmat"])
def test_a_report_gives_its_passes(read, rows, report, saved):
    graph = read(saved(report))
    assert rows(graph) == PASSES
    assert graph.nodes == ("Kiruna", "Lark", "Owl", "Wren")
    assert holds_passes(graph)


@pytest.mark.parametrize("report", [STK, GMAT], ids=["stk", "gmat"])
def test_reports_may_follow_each_other(read, rows, report):
    graph = read(report + report.replace("Kiruna", "Troll"))
    assert rows(graph) == PASSES + [("Troll", *row[1:]) for row in PASSES]


@pytest.mark.parametrize("delay", [0.25, "250ms"])
def test_a_delay_and_a_rate_may_be_given(read, rows, delay):
    graph = read(STK, delay=delay, rate="1kB/s").for_message(2000)
    assert set(rows(graph, "delay")) == {(timedelta(seconds=2.25),)}


def test_a_title_may_be_longer_than_what_recognition_sees(read, rows):
    others = "".join(f", Satellite-S{number}" for number in range(20_000))
    text = STK.replace(", Satellite-Owl", others)
    assert rows(read(text)) == PASSES
    with pytest.raises(jn.LimitError, match="max_line"):
        read(text, max_line=2**16)


def test_the_csv_of_stk_needs_a_heading(read, rows):
    export = (
        '"Access","Start Time (UTCG)","Stop Time (UTCG)","Duration (sec)"\n'
        "1,9 Mar 2026 12:00:00.000,9 Mar 2026 12:01:00.000,60.000\n\nStatistics\n"
        '"Total Duration",,,60.000\n'
    )
    assert rows(read("Kiruna-To-Wren,,,\n" + export)) == PASSES[2:]
    with pytest.raises(jn.InputError, match=r"line 1: .* no heading A-To-B.*CSV export"):
        read(export)


@pytest.mark.parametrize(
    ("text", "nodes"),
    [
        ("A-To-B\n------\nNo Access Found\n", ("A", "B")),
        ("Target: A\n\n\nThere are no contact events in the time interval\n", ("A",)),
    ],
)
def test_a_report_without_passes(read, rows, text, nodes):
    with pytest.warns(jn.DataWarning, match="has no passes"):
        graph = read(text)
    assert (graph.nodes, rows(graph)) == (nodes, [])


def test_a_table_of_gmat_keeps_its_other_columns(read, rows):
    assert rows(read(SITE_VIEW), "source", "target", "start", "Maximum Elevation (deg)") == [
        ("Lark", "Kiruna", PASSES[0][2], 41.5),
        ("Lark", "Troll", PASSES[2][2], 7),
    ]


@pytest.mark.parametrize(
    ("report", "old", "new", "message"),
    [
        (STK, "UTCG", "LCLG", "line 7: the times are in 'LCLG'; write the report in UTCG"),
        (STK, "UTCG", "EpSec", "line 7: the times are in 'EpSec'"),
        (STK, "Stop Time", "Rise Time", "line 7: passes have one Start Time and one Stop Time"),
        (STK, "10 Mar", "32 Mar", "line 10: the end '32 Mar.* not a date and time that exists"),
        (STK, "10 Mar", "9 Mar", "line 10: .*before"),
        (STK, "600.000", "", "line 10: .* is not a row of Access, Start Time"),
        (STK, "600.000", "long", "line 10: the duration 'long' is not a number"),
        (STK, "Kiruna-To-Wren", "Kiruna", "line 21: .* no heading A-To-B"),
        (STK, "Kiruna-To-Wren", "A-To-B-To-C", "line 19: .* more than one -To-"),
        (STK, "No Access Found", "1 9 Mar 2026 1", "line 17: .* is in no table"),
        (GMAT, "events : 2", "events : 3", "line 8: the number of events is 3, .* has 2 rows"),
        (GMAT, "events : 2", "events : two", "line 8: .* does not end in a count"),
        (GMAT, "Number of events : 1", "", "line 17: no `Number of events` follows"),
        (GMAT, "Observer: Wren", "", "line 17: .* has no line `Observer:` above it"),
        (GMAT, "Observer: Wren", "Observer:", "line 15: .* lacks a name"),
        (GMAT, "(UTC)", "(TAI)", "line 4: the times are in 'TAI'"),
        (SITE_VIEW, "ISO-YD", "UTC-MJD", "line 3: the times are in 'UTC-MJD'"),
        (SITE_VIEW, "Observer", "Pass Number  Observer", "line 3: an AzimuthElevationRangeReport"),
    ],
    ids=lambda value: value[:20],
)
def test_a_fault_is_named_with_its_line(read, report, old, new, message):
    with pytest.raises(jn.InputError, match=message):
        read(report.replace(old, new))


@pytest.mark.parametrize("format", ["stk", "gmat"])
def test_another_file_is_no_report(read, format):
    with pytest.raises(jn.InputError, match=r"this is not an? \w+ report"):
        read("u,v,t\n1,2,3\n", format=format)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STK.replace("600.000", "700.000"), "line 10: the duration is not the time from"),
        (STK.partition("Global")[0], "is the file cut short"),
    ],
    ids=["duration", "cut"],
)
def test_doubts_about_a_report(read, rows, text, message):
    with pytest.warns(jn.DataWarning, match=message):
        assert rows(read(text)) == PASSES


@pytest.mark.parametrize("suffix", ["ionrc", "json"])
def test_a_report_becomes_a_plan(read, rows, tmp_path, suffix):
    with pytest.warns(jn.DataWarning, match="cannot hold"):
        jn.write(read(STK), path := tmp_path / f"plan.{suffix}")
    pairs = [row[:2] for row in PASSES]
    assert sorted(rows(jn.read(path), 0, 1)) == sorted(pairs + [pair[::-1] for pair in pairs])


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Passes in February\n\n" + TABLE.replace(",", ";"),
        TABLE.replace("satellite,station,AOS,LOS", "Spacecraft,Ground Station,AOS (UTC),los_time"),
        TABLE.replace("AOS,LOS", "Start Time (UTCG),Stop Time (UTCG)"),
        "station,date,LOS,AOS,sat_name\nTroll,2026-045,10:09,10:00,Lark\n",
        json.dumps(dict(zip(*(line.split(",") for line in TABLE.split()), strict=True))),
    ],
)
def test_a_table_of_passes(read, rows, text):
    graph = read(text)
    start = datetime(2026, 2, 14, 10)
    assert rows(graph) == [("Lark", "Troll", start, start + timedelta(minutes=9), timedelta(0))]
    assert holds_passes(graph)


@pytest.mark.parametrize("write", [pyarrow.csv.write_csv, pq.write_table, None])
def test_computed_passes_read_back(rows, tmp_path, write):
    names = "satellite", "station", "start", "end"
    table = pa.table(dict(zip(names, zip(*PASSES, strict=True), strict=False)))
    table = table.append_column("max_elevation", [[10.5, 20, 30]])
    if write:
        write(table, tmp_path / "passes")
    graph = jn.read(tmp_path / "passes") if write else jn.from_frame(table)
    assert rows(graph) == [(*row, top) for row, top in zip(PASSES, (10.5, 20, 30), strict=True)]
    assert holds_passes(graph)


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("from,to,satellite,station,start,end\na,b,c,d,1,2\n", None),
        ("from,to,time,satellite,station,AOS,LOS\na,b,1,c,d,5,6\n", None),
        ("satellite,station,start,end\na,b,1,2\n", {"source": "satellite", "target": "station"}),
        ("satellite,station,start,end\nfrom,to,time\na,b,1\n", None),
        ("Target: x\nObserver: y\nfrom,to,Start Time (s)\na,b,1\n", None),
    ],
)
def test_an_ordinary_table_stays_one(read, rows, text, columns):
    graph = read(text, columns=columns)
    assert rows(graph, "source", "target", "start") == [("a", "b", 1)]
    assert (graph.directed, Export(graph).schedule.rules.crossing) == (True, "whole")


def test_the_rules_of_passes_are_defaults(read):
    assert read(TABLE, directed=True).directed


def test_rival_headers_of_passes_are_refused(read):
    text = "sat_id,sat_name,station,AOS,LOS\n7,Lark,Troll,1,2\n"
    with pytest.raises(jn.InputError, match="'sat_id' and 'sat_name' could each be the source"):
        read(text)
    assert read(text, columns={"source": "sat_name"}).nodes == ("Lark", "Troll")


@pytest.mark.parametrize("mark", ".,")
def test_passes_in_the_days_of_a_spreadsheet(read, mark):
    text = "satellite;station;AOS;LOS\nLark;Troll;45681.0128;45681.0183\n".replace(".", mark)
    with pytest.warns(jn.DataWarning, match="45681.01280 look like a spreadsheet's count of days"):
        read(text)
    read(text, times="numbers")
    read(text.replace(f"45681{mark}0183", "46281"))


def test_a_satellite_and_a_station_with_one_number(read):
    with pytest.warns(jn.DataWarning, match="'2' is both a satellite and a station"):
        read("satellite,station,AOS,LOS\n1,2,0,5\n2,3,0,5\n")


@pytest.mark.parametrize("spelling", ["%Y-%jT%H:%M:%S", "%Y:%j:%H:%M:%S", "%Y/%j %H:%M", "%Y-%j"])
def test_every_day_of_the_year(read, rows, spelling):
    days = [datetime(2023, 1, 1) + timedelta(count) for count in range(731)]
    graph = read("u,v,t\n" + "".join(f"a,b,{day:{spelling}}\n" for day in days))
    assert [start for (start,) in rows(graph, "start")] == days


@pytest.mark.parametrize("day", ["2026-366", "2026-000", "2024-367"])
def test_a_day_outside_its_year(read, day):
    with pytest.raises(jn.InputError, match=r"line 3, .* has a day that its year does not"):
        read(f"{TABLE}Lark,Troll,{day}T10:00:00,2027-001T10:00:00\n")


def test_serial_numbers_are_not_taken_for_days(read, rows):
    graph = read("u,v,t,invoice\na,b,5,2024-001\nb,c,3,2024-002\n")
    assert rows(graph, "invoice") == [("2024-001",), ("2024-002",)]
