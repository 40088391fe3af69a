"""Where a reading is a guess, one warning names the option that settles it."""

import math
from datetime import datetime, timedelta

import pandas as pd
import pyarrow.parquet as pq
import pytest

import journeys as jn

BY_PLACE = {"source": 0, "target": 1, "start": 2}


@pytest.fixture
def doubted(read):
    def read_with_one_warning(text, advice, **options):
        with pytest.warns(jn.DataWarning, match=advice) as said:
            graph = read(text, **options)
        assert len(said) == 1
        return graph

    return read_with_one_warning


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("from,to,time\na,b,\nb,c,NA\nc,d,3\n", 2),
        ("from,to,time\na,b,soon\nc,d,3\n", 2),
        ("Calls,,\ncaller;x,whom,when\na,b,n/a\nc,d,3\n", 3),
        ("a,b,NA\nc,d,3\n", 1),
        ("a b later\nb c 3\n", 1),
    ],
)
def test_bad_rows_do_not_pass_for_a_title(read, text, line):
    with pytest.raises(jn.InputError, match=f"line {line}, column 3"):
        read(text, columns=BY_PLACE)


def test_a_message_quotes_the_header_and_no_row(read):
    with pytest.raises(jn.InputError, match="among 'who', 'whom', 'when'"):
        read("who,whom,when\na,b,\nb,c,3\n")


@pytest.mark.parametrize(
    ("row", "offered", "spared"),
    [
        ("6,2,4,1289241911.7", '"source": 0, "target": 1, "start": 3', "format="),
        ("1289241911 6 2", "sociopatterns", "snap"),
        ("a b 7", "snap", "sociopatterns"),
        ("1 2 1289241911 3", "tglib", "snap"),
    ],
)
def test_a_hint_fits_the_rows(read, row, offered, spared):
    with pytest.raises(jn.InputError, match=offered) as refusal:
        read(row + "\n")
    assert spared not in str(refusal.value)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("origin,destination,departure,ETA", (670, 720)),
        ("from_airport,to_airport,STD,STA", (670, 720)),
        ("start_station,end_station,Scheduled Departure,Scheduled Arrival", (670, 720)),
        ("origin,dest,departure (min),flight_time (min)", (70, 90)),
        ("u,v,time,trip duration", (70, 90)),
    ],
)
def test_the_usual_names_of_travel(read, header, cells):
    graph = read(f"{header}\nOSL,CPH,600,{cells[0]}\nCPH,FRA,630,{cells[1]}\n")
    assert jn.foremost(graph, "OSL").arrival.tolist() == [670, math.inf, 600]


def test_a_less_sure_name_never_rivals_a_usual_one(read, rows):
    graph = read("u,v,departure,arr,ETA,STD,flight time\na,b,1,5,9,0,7\n")
    assert rows(graph) == [("a", "b", 1, 4, 9, 0, 7)]


def test_a_departure_that_takes_no_time(read, doubted):
    text = "u,v,departure,carrier,lands\na,b,600,SK,670\n"
    doubted(text, r"travel is instant.*\('lands'\).*columns=..arrival.: 4")
    doubted("u,v,dep\na,b,600\n", "travel is instant.*delay=0")
    doubted("u,v,t,ETA,ATA\na,b,600,670,675\n", "'ETA', 'ATA'")
    assert jn.route(read(text, delay=0), "a", "b").arrival == 600
    assert jn.route(read(text, columns={"arrival": 4}), "a", "b").arrival == 670


@pytest.mark.parametrize(
    ("cells", "times", "duration"),
    [
        ("0850,0910", "hhmm", timedelta(minutes=20)),
        ("1445,1510", "hhmm", timedelta(minutes=25)),
        ("8.45,9.10", "hhmm", timedelta(minutes=25)),
        ("085000,091030", "hhmmss", timedelta(minutes=20.5)),
        ("20240430,20240501", "yyyymmdd", timedelta(days=1)),
    ],
)
def test_times_in_digits_alone(read, doubted, cells, times, duration):
    text = f"from,to,departure,arrival\na,b,{cells}\n"
    plain = doubted(text, f'look like .* times="{times}"')
    assert plain.to_table() == read(text, times="numbers").to_table()
    assert jn.route(read(text, times=times), "a", "b").duration == duration


def test_hhmm_without_padding_and_past_midnight():
    frame = {"u": ["a"], "v": ["b"], "departure": [2350], "arrival": [15]}
    assert jn.route(jn.from_frame(frame, times="hhmm"), "a", "b").duration == timedelta(minutes=25)
    with pytest.raises(jn.InputError, match=r"row 0.*not a clock time"):
        jn.from_frame(frame | {"arrival": [975]}, times="hhmm")


@pytest.mark.parametrize("days", [(2, 1), ("Tue", "Mon"), ("2024-05-02", "2024-05-01")])
def test_a_column_of_days_that_the_times_do_not_follow(read, doubted, days):
    text = "from,to,day,time\na,b,{},{}\nb,c,{},{}\n"
    doubted(text.format(days[0], 10, days[1], 20), "'day' was kept but not used.*columns=")
    assert read(text.format(days[0], 10, days[1], 20), columns={"day": None}).nodes
    assert read(text.format(days[0], 30, days[1], 20)).nodes


@pytest.mark.parametrize(
    ("header", "days"),
    [("day", (1, 2)), ("runs", ("Mon", "Tuesday")), ("Datum", ("13.05.2024", "14.05.2024"))],
)
def test_clock_times_never_hold_the_day_themselves(read, doubted, header, days):
    text = f"u,v,{header},departure,arrival\na,b,{days[0]},08:30,09:30\nb,c,{days[1]},10:30,11:30\n"
    doubted(text, f"'{header}' was kept but not used")
    assert jn.route(read(text, columns={"day": 2}), "a", "c").duration == timedelta(hours=27)


def test_lateness_beside_an_arrival(read, doubted):
    text = "u,v,departure,ETA,delay\na,b,600,670,5\n"
    doubted(text, 'If it is lateness, give columns={"arrival": 3, "delay": None}')
    assert jn.route(read(text, columns={"arrival": 3, "delay": None}), "a", "b").arrival == 670


@pytest.mark.parametrize(
    ("header", "cell"), [("landing", "yes"), ("sta", "Oslo"), ("air_time", "")]
)
def test_a_less_sure_name_over_other_content_stays_an_extra(read, rows, header, cell):
    assert rows(read(f"u,v,time,{header}\na,b,1,{cell}\n"), "delay") == [(0,)]


@pytest.mark.parametrize(("header", "cell"), [("minutes", "70"), ("duration", "1:10")])
def test_the_advice_for_a_length_of_travel_works(read, doubted, header, cell):
    text = f"u,v,departure,{header}\na,b,08:30,{cell}\n"
    doubted(text, 'columns={"delay": 3}')
    assert jn.route(read(text, columns={"delay": 3}), "a", "b").duration == timedelta(minutes=70)


def test_days_are_added_on_request(read, rows):
    text = "u,v,day,{}\na,b,2,{}\n"
    assert rows(read(text.format("time (h)", 10), columns={"day": 2})) == [("a", "b", 58, 0)]
    graph = read("u,v,day,time\na,b,Wed,08:30\n", columns={"day": 2})
    assert "leaves 08:30+2d" in str(jn.route(graph, "a", "b"))
    with pytest.raises(jn.InputError, match="names their unit"):
        read(text.format("time", 10), columns={"day": 2})


@pytest.mark.parametrize("times", [(1, 5, 9), ("2024-05-01", "2024-05-05", "2024-05-09")])
def test_a_blank_end(read, rows, doubted, times):
    text = "source,target,start,end,delay\na,b,{},,0s\nb,c,{},{},0s\n".format(*times)
    text = text.replace("0s", "0") if times[0] == 1 else text
    guessed = doubted(text, 'blank end, first at line 2.*blank_end="open"')
    assert rows(guessed) == rows(read(text, blank_end="instant"))
    assert "b" not in jn.foremost(guessed, "a", start=times[1])
    assert "c" in jn.foremost(read(text, blank_end="open"), "a", start=times[1])


def test_our_own_blank_ends_are_in_no_doubt(rows, tmp_path):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 5, 9)])
    jn.write(graph, tmp_path / "rows.csv")
    assert (
        rows(jn.read(tmp_path / "rows.csv")) == rows(jn.from_frame(graph.to_table())) == rows(graph)
    )
    assert pd.read_csv(tmp_path / "rows.csv")["end"].isna().tolist() == [True, False]


def test_labels_that_differ_in_case(read, doubted):
    text = "u,v,t\nOslo,Bergen,1\nbergen,Ålesund,2\nåLESUND,Oslo,3\n"
    assert len(doubted(text, 'differ only in case.*case="ignore"').nodes) == 5
    assert len(read(text, case="keep").nodes) == 5
    assert len(read(text, case="ignore").nodes) == 3
    with pytest.warns(jn.DataWarning, match="'Bergen' and 'bergen'"):
        jn.from_frame(pd.DataFrame({"u": ["Bergen"], "v": ["bergen"], "t": [1]}, dtype=object))


@pytest.mark.parametrize("dated", [False, True])
def test_the_table_of_a_varying_graph_gives_it_back(dated, tmp_path):
    zero, hour = (datetime(2024, 5, 1), timedelta(hours=1)) if dated else (0, 1)
    points = [("a", "b", zero, hour), ("a", "b", zero + 4 * hour, 3 * hour)]
    graph = jn.TimeDependentGraph.from_breakpoints(
        points, period=24 * hour, directed=False, link="elastic"
    )
    pq.write_table(graph.to_table(), tmp_path / "points")
    for again in (jn.from_frame(graph.to_table()), jn.read(tmp_path / "points")):
        assert (repr(again), again.summary()) == (repr(graph), graph.summary())
    renamed = graph.to_table().to_pandas().rename(columns={"time": "breakpoint"})
    assert isinstance(jn.from_frame(renamed), jn.TimeDependentGraph)
