"""GTFS feeds: each rule on a small one, and known answers on the public ones."""

import warnings
from datetime import date, datetime, timedelta
from io import BytesIO
from math import inf
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import journeys as jn
from oracle.feeds import CALLS, FILES, MONDAY, WEEK, zipped

MINUTE = timedelta(minutes=1)
TRANSFERS = "from_stop_id,to_stop_id,transfer_type,min_transfer_time"
HEADWAYS = "trip_id,start_time,end_time,headway_secs"
DAILY = f"{WEEK}\nweek,1,1,1,1,1,1,1,20240101,20241231\n"


def feed(options=(), **changes):
    return jn.read(BytesIO(zipped(**changes)), **{"date": MONDAY, **dict(options)})


def changed(file, old, new):
    assert old in FILES[file]
    return {file: FILES[file].replace(old, new)}


def rides(graph, trip="red"):
    """Each row of a trip as its ends, its local departure and its seconds."""
    return [
        (row["source"], row["target"], f"{row['start']:%d %H:%M:%S}", row["delay"].total_seconds())
        for row in graph.to_table().to_pylist()
        if row["trip_id"] == trip
    ]


def walks(graph):
    rows = graph.to_table().to_pylist()
    return {(r["source"], r["target"]): r["delay"].total_seconds() for r in rows if r["walk"]}


def test_a_feed_is_a_dated_timetable(rows):
    graph = feed()
    assert (graph.nodes, graph.zone, graph.min_wait) == (tuple("ABCDE"), "Europe/Oslo", 2 * MINUTE)
    assert rides(graph) == [("A", "B", "13 08:00:00", 600), ("B", "C", "13 08:11:00", 540)]
    assert rows(graph, "route", "headsign")[1:4] == [
        ("Red", "Gamma"),
        ("Blue line", "Delta"),
        (None, None),
    ]
    journey = jn.route(graph, "A", "E")
    assert (journey.nodes, journey.hops) == (tuple("ABDE"), 2)
    assert journey.arrival == np.datetime64("2024-05-13T06:32")
    assert "D" not in jn.foremost(feed({"min_wait": "121s"}), "A")


def test_a_folder_and_a_zip_of_a_folder(tmp_path):
    for name, content in FILES.items():
        (tmp_path / f"{name}.txt").write_text(content)
    assert jn.read(tmp_path, date=date(2024, 5, 13)).to_table() == feed().to_table()
    assert feed({"date": 20240513}, folder="feed/").to_table() == feed().to_table()


def test_untidy_files_give_the_same_graph():
    header, *calls = FILES["stop_times"].splitlines()
    untidy = feed(
        stop_times="\r\n".join([header.replace(",", " , "), *calls[::-1], calls[0], ""]),
        trips="\ufeff" + FILES["trips"] + "\n,,,\n",
        calendar=FILES["calendar"] + FILES["calendar"].splitlines()[1] + ".0",
        frequencies="",
        transfers=TRANSFERS,
        shapes=b"\0\xff",
    )
    assert untidy.to_table() == feed().to_table()


def test_names_that_are_not_utf8():
    with pytest.warns(jn.DataWarning, match="stops.txt, line 2: this is not UTF-8"):
        graph = feed({"stops": "name"}, stops=FILES["stops"].replace("Al", "Ål").encode("cp1252"))
    assert graph.nodes == ("Beta", "Delta", "Gamma", "Ålpha")


def test_ids_stay_text():
    graph = feed(**changed("stops", "A,", "007,"), **changed("stop_times", ",A,", ",007,"))
    assert graph.nodes[0] == "007"


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, {"DE": 120}),
        ({"min_wait": 0}, {"DE": 93}),
        ({"walk_speed": 0.5}, {"DE": 223}),
        ({"walk_radius": 111}, {}),
        ({"min_wait": inf}, {}),
        ({"stops": "name"}, {}),
        ({"stops": "stop", "walk_radius": 0}, {("B1", "B2"): 120}),
        ({"stops": "stop", "walk_radius": 0, "transfers": False}, {}),
    ],
)
def test_walks(options, expected):
    both_ways = {tuple(pair[::way]): span for pair, span in expected.items() for way in (1, -1)}
    assert walks(feed(options)) == both_ways


def test_transfers_set_waits_and_walks():
    rules = f"{TRANSFERS}\nA,A,1,\nB1,B2,2,45\nC,C,3,\nD,E,3,\nA,C,2,900\nD,D,0,\n"
    graph = feed({"min_wait": "3min"}, transfers=rules)
    usual = dict.fromkeys("DE", 3 * MINUTE)
    assert graph.min_wait == {"B": 0.75 * MINUTE, "C": inf, **usual}
    assert walks(graph) == {("A", "C"): 900, ("E", "D"): 180}
    assert walks(feed({"stops": "stop"}, transfers=rules))["B1", "B2"] == 45
    assert feed({"transfers": False}, transfers=rules).min_wait == 2 * MINUTE
    own = feed({"min_wait": {"B": "1min"}}, transfers=rules).min_wait
    assert (own["B"], own["C"], own["D"]) == (MINUTE, inf, 2 * MINUTE)


def test_a_rule_for_a_station_holds_for_its_platforms():
    graph = feed({"stops": "stop"}, transfers=f"{TRANSFERS}\nB,B,2,300\nB2,B1,2,30\n")
    assert (graph.min_wait["B1"], graph.min_wait["B2"]) == (5 * MINUTE, 5 * MINUTE)
    assert (walks(graph)["B1", "B2"], walks(graph)["B2", "B1"]) == (300, 30)


def test_blank_times_are_spread_evenly():
    calls = f"{CALLS}\nred,,8:00:00,A,1\nred,,,B1,5\nred,,,C,6\nred,8:00:10,,D,70\n"
    assert [row[2:] for row in rides(feed(stop_times=calls))] == [
        ("13 08:00:00", 3),
        ("13 08:00:03", 3),
        ("13 08:00:06", 4),
    ]


def test_where_one_may_get_on_and_off(rows):
    calls = (
        "red,8:00:00,8:00:00,A,1,,1\nred,8:10:00,8:10:00,B1,2,1,1\nred,8:20:00,8:20:00,C,3,1,3\n"
    )
    graph = feed({"walk_radius": 0}, stop_times=f"{CALLS},pickup_type,drop_off_type\n{calls}")
    assert rows(graph, "board", "alight") == [(True, False), (False, True)]
    assert set(jn.foremost(graph, "A")) == {"A", "C"}


def test_a_headsign_can_change_on_the_way(rows):
    calls = "red,8:00:00,8:00:00,A,1,Beta\nred,8:10:00,8:10:00,B1,2,\nred,8:20:00,8:20:00,C,3,\n"
    graph = feed({"walk_radius": 0}, stop_times=f"{CALLS},stop_headsign\n{calls}")
    assert rows(graph, "headsign") == [("Beta",), ("Gamma",)]


def test_a_run_starts_every_headway_before_the_end():
    graph = feed(frequencies=f"{HEADWAYS}\nblue,9:00:00,9:30:00,900\nblue,23:50:00,24:11:00,1200\n")
    times = ["13 09:00:00", "13 09:15:00", "13 23:50:00", "14 00:10:00"]
    assert rides(graph, "blue") == [("B", "D", time, 1080) for time in times]


def test_trips_of_the_day_before_and_further_days():
    late = f"{CALLS}\nred,23:50:00,23:50:00,A,1\nred,24:00:00,24:00:00,B1,2\nred,25:00:00,,C,3\n"
    graph = feed({"date": "2024-05-17", "days": 3}, stop_times=late)
    assert [row[2] for row in rides(graph)] == ["17 00:00:00", "17 23:50:00", "18 00:00:00"]
    assert rides(feed({"date": "2024-05-12", "days": 2})) == rides(feed())


@pytest.mark.parametrize(
    ("day", "night"), [("2024-03-31", "31 00:00:00"), ("2024-10-27", "27 02:00:00")]
)
def test_times_count_from_noon_less_twelve_hours(day, night):
    graph = feed({"date": day}, calendar=DAILY, **changed("stop_times", "8:00:00", "1:00:00"))
    assert [row[2] for row in rides(graph)] == [night, f"{day[-2:]} 08:11:00"]


def test_exceptions_to_the_calendar():
    dates = "service_id,date,exception_type\nweek,20240513,2\nweek,20240518,1\nweek,20240518,1\n"
    for calendar in (FILES["calendar"], None):
        assert (
            len(rides(feed({"date": "2024-05-18"}, calendar=calendar, calendar_dates=dates))) == 2
        )
        with pytest.raises(jn.InputError, match="no service on 2024-05-13"):
            feed(calendar=calendar, calendar_dates=dates)


def test_one_warning_counts_what_is_left_out():
    calls = FILES["stop_times"].replace("08:30:00", "08:02:00").replace("\n", ",\n")
    with pytest.warns(jn.DataWarning) as caught:
        graph = feed(
            stop_times=calls.replace("sequence,", "sequence,location_id") + "red,,,,4,zone\n",
            transfers=f"{TRANSFERS},from_trip_id,to_trip_id\nB,B,2,9,red,\n,,4,,red,blue\n",
        )
    [message] = (str(warning.message) for warning in caught)
    assert message.endswith(
        "left out: 1 on-demand row; 1 transfer limited to routes or trips; 1 transfer by staying "
        "seated from one trip to the next; 1 trip whose times run backwards ('blue')"
    )
    assert (len(rides(graph)), rides(graph, "blue"), graph.min_wait) == (2, [], 2 * MINUTE)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops": None}, "lacks stops.txt"),
        ({"stop_times": CALLS}, "has no rows in stop_times.txt"),
        ({"calendar": None}, "calendar.txt or calendar_dates.txt"),
        (changed("trips", "service_id", "x"), "trips.txt, line 1: there is no column service_id"),
        (changed("stop_times", ",C,", ",Z,"), "stop_times.txt, line 4: .*'Z' is not in stops.txt"),
        (changed("stop_times", "blue,08:3", "x,08:3"), "line 6: .*'x' is not in trips.txt"),
        (changed("stop_times", "08:11:00", "8h"), "line 3: .*'8h' is not a clock time"),
        (changed("stop_times", "C,3", "C,2"), "line 4: .*another call of the same trip"),
        (changed("stop_times", "C,3", "C,"), "line 4: the stop_sequence is missing"),
        (changed("trips", "b,week", "x,week"), "trips.txt, line 3: .*'x' is not in routes.txt"),
        (changed("stops", "E,", "D,"), "stops.txt, line 8: .*'D' is on an earlier line too"),
        (changed("stops", "60.2", "96.2"), "stops.txt, line 6: .*from -90 to 90"),
        (changed("agency", "Oslo", "Olso"), "agency.txt, line 2: the zone 'Europe/Olso'"),
        (changed("calendar", "20241231", "20241331"), "calendar.txt, line 2"),
        ({"transfers": f"{TRANSFERS}\nA,Z,2,60\n"}, "transfers.txt, line 2: .*'Z' is not in stops"),
        ({"frequencies": f"{HEADWAYS}\nred,9:00:00,9:30:00,0\n"}, "line 2: .*headway_secs"),
        ({"frequencies": f"{HEADWAYS}\nred,9:00:00,1:00:00,60\n"}, "line 2: .*1 am is 25:00:00"),
        ({"old/stops": FILES["stops"]}, "more than one set of files"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(changes, message):
    with pytest.raises(jn.InputError, match=message):
        feed(**changes)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"date": None},
            'needs a day; it runs from 2024-01-01 to 2024-12-31, and date="2024-01-01',
        ),
        ({"date": "2024-05-12"}, "no service on 2024-05-12; it runs from 2024-01-01"),
        ({"date": "05/06/2024"}, "date must be a day such as"),
        ({"date": datetime(2024, 5, 13, 8)}, "date must be a day such as"),
        ({"days": 0}, "days must"),
        ({"stops": "id"}, "stops must"),
        ({"transfers": "no"}, "transfers must"),
        ({"walk_radius": -1}, "walk_radius must be metres"),
        ({"walk_speed": 0}, "walk_speed must be metres a second"),
        ({"min_wait": 120}, "min_wait must be a span with its unit"),
        ({"min_wait": [1, 2]}, "min_wait must be one span"),
        ({"period": "1d", "delay": 1}, "delay= and period= cannot apply"),
        ({"columns": {"trip": "trip_id"}}, "no columns to choose"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(jn.InputError, match=message):
        feed(options)


def test_the_options_of_a_feed_apply_to_nothing_else(read):
    with pytest.raises(jn.InputError, match="date= applies only to a GTFS feed"):
        read("u,v,t\na,b,1\n", date=MONDAY)
    with pytest.raises(jn.InputError, match="is not a GTFS feed"):
        read("u,v,t\na,b,1\n", format="gtfs")


def test_the_files_that_are_read_share_the_limit_on_size():
    padding = "\n" * 3000
    limit = {"max_size": 5000}
    assert feed(limit, routes=FILES["routes"] + padding, shapes=padding).nodes == feed().nodes
    with pytest.raises(jn.JourneysError, match="max_size"):
        feed(limit, routes=FILES["routes"] + padding, trips=FILES["trips"] + padding)
    with pytest.raises(jn.JourneysError, match=r"the graph of .*max_size"):
        feed(limit, frequencies=f"{HEADWAYS}\nred,0:00:00,24:00:00,1\n")


def test_a_graph_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("journeys.io.formats.gtfs.reading.usable_memory", lambda: 10**6)
    assert feed().nodes
    with pytest.raises(jn.LimitError, match="1 MB of memory is available; try fewer days="):
        feed(frequencies=f"{HEADWAYS}\nred,0:00:00,24:00:00,1\n")


@pytest.mark.parametrize(
    ("name", "ends", "start", "arrival", "wait"),
    [
        ("bart", "OAKL DALY", "2018-06-05 08:00", "08:55", "2min"),
        ("bart", "OAKL DALY", "2018-06-05 08:00", "08:47", 0),
        ("bart", "19TH COLM", "2018-06-06 00:10", "00:52", "2min"),
        ("bart", "19TH CAST", "2018-11-04 09:00", "09:38", "2min"),
        ("caltrain", "70112 70242", "2018-07-04 08:00", "09:44", "2min"),
        ("cairns", "750240 750279", "2014-06-03 08:00", "09:03", "2min"),
    ],
)
def test_known_answers(data, name, ends, start, arrival, wait):
    options = {"stops": "stop", "transfers": False, "walk_radius": 0, "min_wait": wait}
    graph = jn.read(data(f"gtfs/{name}.zip"), date=start[:10], **options)
    leaves, arrives = (
        datetime.fromisoformat(text).replace(tzinfo=ZoneInfo(graph.zone))
        for text in (start, f"{start[:10]} {arrival}")
    )
    journey = jn.route(graph, *ends.split(), start=leaves)
    assert journey.arrival == np.datetime64(int(arrives.timestamp()), "s")
    assert graph.check(journey)
    if name == "cairns":
        assert jn.route(graph, *ends.split(), start=leaves, kind="shortest").hops == 3


@pytest.mark.parametrize(
    ("name", "day"),
    [("cairns", "2014-06-03"), ("hart", "2018-06-05"), ("nyc_subway", "2025-01-07")],
)
def test_a_public_feed_passes_the_checks_of_a_table(data, name, day, tmp_path):
    with warnings.catch_warnings(action="ignore", category=jn.DataWarning):
        graph = jn.read(data(f"gtfs/{name}.zip"), date=day, stops="stop")
    expected = jn.matrix(graph, graph.nodes[:5]).values
    for path in (tmp_path / "feed.parquet", tmp_path / "feed.journeys"):
        jn.write(graph, path)
        np.testing.assert_array_equal(jn.matrix(jn.read(path), graph.nodes[:5]).values, expected)
