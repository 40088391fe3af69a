"""Columns that could be misread without a word: by their unit, their header or their labels."""

from datetime import datetime, timedelta

import networkx as nx
import pytest

import journeys as jn


@pytest.mark.parametrize(
    ("header", "row", "expected"),
    [
        ("start (s),end,delay (millis)", "1,9,250", (1, 9, 0.25)),
        ("start (s),end,delay (m)", "1,900,2", (1, 900, 120)),
        ("start (days),end,delay (in weeks)", "1,90,2", (1, 90, 14)),
        ("start (years),end,delay (months)", "1,9,6", (1, 9, 0.5)),
        ("start,end (min),delay (s)", "1,20,30", (1, 20, 0.5)),
    ],
)
def test_units_in_headers_are_reconciled(read, rows, header, row, expected):
    assert rows(read(f"u,v,{header}\na,b,{row}\n"), "start", "end", "delay") == [expected]


def test_a_unit_with_nothing_to_convert_to_is_pointed_out(read, rows):
    with pytest.warns(jn.DataWarning, match=r"'delay \(ms\)' names a unit and 't' does not"):
        assert rows(read("u,v,t,delay (ms)\na,b,1,250\n"), "delay") == [(250,)]


@pytest.mark.parametrize("start", ["t (days)\na,b,1", "t\na,b,2024-05-01"])
def test_months_are_not_taken_for_a_number_of_days(read, start):
    header, row = start.split("\n")
    with pytest.raises(jn.InputError, match="no fixed length"):
        read(f"u,v,{header},delay (months)\n{row},1\n")


@pytest.mark.parametrize(
    ("cell", "seconds"),
    [
        *[("1 days", 86400), ("5 mins", 300), ("2 hours 30 minutes", 9000), ("1h30m", 5400)],
        *[("250ms", 0.25), ("1 week", 604800), ("PT5M", 300), ("P1DT0.5S", 86400.5)],
    ],
)
def test_spans(read, rows, cell, seconds):
    graph = read(f"u,v,t,delay\na,b,2024-05-01,{cell}\n")
    assert rows(graph, "delay") == [(timedelta(seconds=seconds),)]


@pytest.mark.parametrize("cells", [("P", "5s"), ("5s", "PT"), ("5s", "5")])
def test_a_span_needs_a_number_and_a_unit(read, cells):
    with pytest.raises(jn.InputError, match="is not a"):
        read("u,v,t,delay\n" + "".join(f"a,b,2024-05-01,{cell}\n" for cell in cells))


@pytest.mark.parametrize(
    "header", ["start,finish", "start,until", "t_start,t_end", "time,time_end", "start_at,end_at"]
)
def test_an_end_under_another_name_is_not_passed_over(read, rows, header):
    assert rows(read(f"u,v,{header}\na,b,1,5\n")) == [("a", "b", 1, 5, 0)]


@pytest.mark.parametrize("header", ["departure,arrives", "dep_time,arr_time"])
def test_an_arrival_under_another_name_is_not_passed_over(read, rows, header):
    assert rows(read(f"u,v,{header}\na,b,1,5\n")) == [("a", "b", 1, 4)]


def test_a_duration_beside_a_delay_is_pointed_out_once(read, tmp_path):
    with pytest.warns(jn.DataWarning, match="'duration' was kept but not used"):
        graph = read("u,v,t,duration,delay\na,b,1,5,2\n")
    with pytest.warns(jn.DataWarning, match="it is now 'extra duration'"):
        jn.write(graph, tmp_path / "out.csv")
    assert jn.read(tmp_path / "out.csv").to_table()["extra duration"].to_pylist() == [5]


def test_one_date_serves_a_departure_and_an_arrival(read, rows):
    graph = read("from,to,date,departure,arrival\na,b,2024-05-01,08:00,08:30\n")
    assert rows(graph) == [("a", "b", datetime(2024, 5, 1, 8), timedelta(minutes=30))]


@pytest.mark.parametrize(
    ("clock", "columns"), [("time", {"delay": "lag"}), ("at", {"start": "at", "delay": "lag"})]
)
def test_a_day_and_a_time_are_joined_whatever_else_is_chosen(read, rows, clock, columns):
    graph = read(f"u,v,date,{clock},lag\na,b,2024-05-01,08:00,1h\n", columns=columns)
    assert rows(graph) == [("a", "b", datetime(2024, 5, 1, 8), timedelta(hours=1))]


def test_each_time_of_day_takes_its_own_date(read, rows):
    text = "u,v,start date,start time,end date,end time\na,b,2024-05-01,23:00,{}\n"
    start, end = datetime(2024, 5, 1, 23), datetime(2024, 5, 2, 1)
    assert rows(read(text.format("2024-05-02,1:00"))) == [("a", "b", start, end, timedelta(0))]
    for half in ("2024-05-02,", ",1:00"):
        with pytest.raises(jn.InputError, match=r"line 3.*needs both a date and a time of day"):
            read(text.format("2024-05-02,1:00") + f"a,b,2024-05-01,23:00,{half}\n")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u,v,t\na,b,08:00Z\n", "line 2.*a zone needs a date"),
        ("u,v,t,delay\na,b,2024-05-01,1:30\n", "line 2.*may count hours or minutes"),
        ("u,v,t,delay\na,b,2024-05-01,400000 days\n", "line 2.*at most 292 years"),
        ("u,v,start,end\na,b,1,NA\n", "line 2.*empty for an instant, or write inf"),
    ],
)
def test_a_refusal_names_the_remedy(read, text, cause):
    with pytest.raises(jn.InputError, match=cause):
        read(text)


def test_milliseconds_read_as_seconds(read, tmp_path):
    with pytest.warns(jn.DataWarning, match="past the year 9999"):
        graph = read("u,v,t\na,b,1700000000000\n", unit="s")
    with pytest.warns(jn.DataWarning, match="years before 0 or after 9999"):
        jn.write(graph, tmp_path / "out.csv")
    assert "a,b,55840-11-08T22:13:20,0" in (tmp_path / "out.csv").read_text()


def test_labels_that_pandas_made_floats(read):
    with pytest.warns(jn.DataWarning, match=r"the labels 2 and 2\.0 name two nodes"):
        assert read("u,v,t\n1,2.0,1\n2,3.0,2\n").nodes == ("1", "2", "2.0", "3.0")


def test_a_frame_with_integers_at_one_end_and_text_at_the_other():
    with pytest.warns(jn.DataWarning, match="2 and '2' are two nodes"):
        jn.from_frame({"u": [1, 2], "v": ["2", "hub"], "t": [1, 2]})


def test_the_header_of_a_frame_without_names(read):
    with pytest.warns(jn.DataWarning, match="line 1: this was read as a row"):
        read("0,1,2\n5,6,7\n", columns={"source": 0, "target": 1, "start": 2})


@pytest.mark.parametrize(
    ("option", "cause"),
    [({"link": "frozen"}, "TimeDependentGraph"), ({"format": "csv"}, "'format'; there are")],
)
def test_an_option_that_a_frame_cannot_take(option, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.from_frame({"u": [1], "v": [2], "t": [1]}, **option)


def test_snapshots_say_what_they_leave_unused():
    with pytest.warns(jn.DataWarning, match="'delay' is not used"):
        jn.from_snapshots([nx.Graph([(1, 2, {"delay": 3})])], [0, 10])
    with pytest.raises(jn.InputError, match="a mapping's values"):
        jn.from_snapshots({0: [(1, 2)]}, [0, 10])


@pytest.mark.parametrize(
    ("header", "one_way", "both_ways"),
    [("Type", "Directed", "Undirected"), ("edge_type", "call", "mutual"), ("directed", "1", "0")],
)
def test_a_column_of_directions_is_pointed_out(read, header, one_way, both_ways):
    text = f"u,v,t,{header}\na,b,1,{one_way}\n"
    assert read(text).directed
    text += f"b,c,2,{both_ways}\n"
    with pytest.warns(jn.DataWarning, match=f"'{header}' marks rows as undirected"):
        assert read(text).directed
    for directed in (False, True):
        assert read(text, directed=directed).directed == directed


def test_directions_in_a_frame_may_have_any_type():
    frame = {"u": ["a"], "v": ["b"], "t": [1]}
    with pytest.warns(jn.DataWarning, match="marks rows as undirected"):
        jn.from_frame(frame | {"directed": [False]})
    assert jn.from_frame(frame | {"type": [[1, 2]], "direction": [None]}).directed
