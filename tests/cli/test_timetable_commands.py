"""A dated timetable is asked and answered in local time."""

import json

import pytest

import journeys as jn
from oracle.feeds import MONDAY, zipped


@pytest.fixture
def feed(tmp_path):
    (path := tmp_path / "feed.zip").write_bytes(zipped())
    return path


@pytest.fixture
def route(command, feed):
    return lambda *words: command("route", feed, "--date", MONDAY, "--from", "A", *words)


def test_a_line_for_each_ride(route):
    lines = route("--to", "E", "--start", "07:55").out.replace(f"{MONDAY}T", "").splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "A to E: leaves 08:00:00+02:00, arrives 08:32:00+02:00, takes 1920 s in 2 hops",
        "from to leaves arrives after waiting route headsign by",
        "A B 08:00:00+02:00 08:10:00+02:00 300 s Red Gamma ride",
        "B D 08:12:00+02:00 08:30:00+02:00 120 s Blue line Delta ride",
        "D E 08:30:00+02:00 08:32:00+02:00 0 s - - walk",
    ]


@pytest.mark.parametrize("start", ["07:55", f"{MONDAY} 07:55", f"{MONDAY}T05:55Z"])
def test_json_stays_in_utc_and_gains_no_column(route, start):
    [leg] = json.loads(route("--to", "C", "--start", start, "--json").out)["legs"]
    assert list(leg) == list(jn.Leg._fields)
    assert (leg["departure"], leg["wait"]) == (f"{MONDAY}T06:00:00Z", 300)


def test_hours_past_24_are_on_the_next_day(route):
    found = route("--to", "C", "--days", 2, "--start", "25:00", "--end", "32:20", "--csv").out
    assert "2024-05-14T06:00:00Z,2024-05-14T06:20:00Z,25200" in found


@pytest.mark.parametrize(
    "words", ["matrix", "rank --by reach", "components", "profile --from B --to D", "convert -"]
)
def test_every_command_takes_clock_times(command, feed, words):
    name, *rest = words.split()
    local, universal = (
        command(name, feed, *rest, "--date", MONDAY, "--start", start)
        for start in ("8:05", f"{MONDAY}T06:05Z")
    )
    assert local.status == 0
    assert local == universal


def test_errors_have_local_times_and_flags(route, command, feed):
    assert "08:01:00+02:00" in route("--to", "C", "--start", "08:01").err
    assert "08:00:00+02:00 is before" in route("--start", "09:00", "--end", "08:00").err
    assert "--date 2024-01-01 is a busy day" in command("info", feed).err
    assert "--walk-speed must be" in route("--walk-speed", 0).err


def test_a_saved_feed_is_in_local_time_too(command, feed, tmp_path):
    saved = tmp_path / "feed.journeys"
    command("convert", feed, saved, "--date", MONDAY, "--stops", "stop", "--no-transfers")
    shown = command("profile", saved, "--from", "A", "--to", "B1", "--at", "07:00").out
    assert f"{MONDAY}T07:00:00+02:00" in shown
    assert f"{MONDAY}T08:10:00+02:00" in shown
    assert "06:10:00Z" in str(jn.route(jn.load(saved), "A", "B1"))


def test_a_table_of_trips_shows_the_trip(command, tmp_path):
    (path := tmp_path / "rows.csv").write_text(
        "from,to,dep,arr,bus\na,b,2024-05-13 08:00,2024-05-13 08:10,X7\n"
    )
    words = "--columns trip=bus --from a --to b --start 7:59"
    last = command("route", path, *words.split()).out.splitlines()[-1]
    assert last.split()[2:] == [f"{MONDAY}T08:00:00", f"{MONDAY}T08:10:00", "60", "s", "X7"]
