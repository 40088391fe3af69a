"""Timetables that have clock times and no date."""

from datetime import date, datetime, time, timedelta

import pytest

import journeys as jn
from journeys.cli import main

NIGHT = "from,to,departure,arrival\na,b,22:30,23:10\nb,c,23:40,{}\n"


@pytest.mark.parametrize(
    "arrival", ["00:25", "0:25:00", "24:25", "12:25 AM", "00:25+1", "00:25+1d", "0:25 (+1 day)"]
)
def test_an_arrival_on_the_next_day(read, arrival):
    journey = jn.route(read(NIGHT.format(arrival)), "a", "c")
    assert "leaves 22:30, arrives 00:25+1d, takes 1 h 55 min" in str(journey)


def test_a_day_that_is_named_is_not_moved(read):
    with pytest.raises(jn.InputError, match=r"line 2.*before the departure"):
        read("u,v,departure,arrival\na,b,25:10,24:30\n")
    late = read("u,v,departure,arrival\na,b,25:10,01:40\n")
    assert jn.route(late, "a", "b").duration == timedelta(minutes=30)


def test_a_period_makes_it_daily(read):
    graph = read(NIGHT.format("00:25"), period="1d")
    assert "leaves 22:30+1d, arrives 00:25+2d" in str(jn.route(graph, "a", "c", start="23:00"))
    assert "leaves 22:30-1d" in str(jn.route(graph, "a", "c", kind="latest", end="08:00"))


def test_hours_of_opening_may_pass_midnight(read):
    graph = read("u,v,start,end,delay (min)\na,b,22:00,06:00,5\nb,c,9 pm,inf,1\n")
    assert "leaves 05:55+1d" in str(jn.latest(graph, "b")["a"])
    assert "arrives 00:01+90d" in str(jn.route(graph, "b", "c", start="0:00+90d"))
    with pytest.raises(jn.InputError, match=r"delay \(min\)"):
        read("u,v,t,delay\na,b,22:00,5\n")


@pytest.mark.parametrize("arrival", ["00:25", "24:25"])
@pytest.mark.parametrize("header", ["date", "dep_date"])
def test_a_shared_date_passes_midnight_too(read, arrival, header):
    graph = read(f"u,v,{header},departure,arrival\na,b,13.05.2024,23:40,{arrival}\n")
    assert jn.route(graph, "a", "b").arrival == datetime(2024, 5, 14, 0, 25)


def test_typed_columns():
    frame = {"u": ["a"], "v": ["b"], "departure": [time(23, 40)], "arrival": [time(0, 25)]}
    assert "arrives 00:25+1d" in str(jn.route(jn.from_frame(frame), "a", "b"))
    assert jn.from_frame(jn.from_frame(frame).to_table()).zone == ""
    dated = jn.from_frame(frame | {"date": [date(2024, 5, 13)]})
    assert jn.route(dated, "a", "b").arrival == datetime(2024, 5, 14, 0, 25)


@pytest.mark.parametrize("cell", ["8:61", "8:30:7", "13:00 PM", "830", "2024-05-01 08:30"])
def test_a_bad_clock_time(read, cell):
    with pytest.raises(jn.InputError, match=r"line 3, column 4.*is not a clock time"):
        read(NIGHT.format(cell))


@pytest.mark.parametrize("suffix", ["csv", "parquet", "journeys"])
def test_files_keep_clock_times(read, tmp_path, suffix):
    graph = read(NIGHT.format("00:25") + "c,d,25:10:30.5,26:00\n")
    jn.write(graph, tmp_path / f"out.{suffix}")
    assert str(jn.route(jn.read(tmp_path / f"out.{suffix}"), "a", "d")) == str(
        jn.route(graph, "a", "d")
    )


@pytest.mark.parametrize(
    "words",
    [
        "route --from a --to c --start 22:00",
        "route --from a --json",
        "matrix --csv",
        "profile --from a --to c",
        "broadcast --from a",
    ],
)
def test_the_command_prints_clock_times(tmp_path, capsys, words):
    (tmp_path / "night").write_text(NIGHT.format("00:25"))
    name, *options = words.split()
    assert main([name, str(tmp_path / "night"), *options]) == 0
    printed = capsys.readouterr().out
    assert "22:30" in printed
    assert "1970" not in printed
