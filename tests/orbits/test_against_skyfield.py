"""Passes, light times and crosslinks, beside Skyfield's."""

import json
from datetime import UTC, datetime, timedelta
from io import StringIO
from itertools import combinations

import numpy as np
import pytest
from skyfield.api import load

import journeys as jn
from oracle import elements
from oracle.elements import END, ORBITS, START, STATIONS, text_of, times, tle, view

LIGHT = 299_792.458


def seconds(rows, start=START):
    spans = [[(row[edge] - start).total_seconds() for edge in ("start", "end")] for row in rows]
    return np.reshape(spans, (-1, 2))


def ours(lines, place, least, start=START, end=END):
    file = StringIO("\n".join(lines))
    return jn.orbits.passes(file, {"here": place}, start, end, min_elevation=least).to_pylist()


def elevations(lines, place, at):
    satellite, station = view(lines, place)
    return (satellite - station).at(times(at)).altaz()[0].degrees


@pytest.mark.parametrize("least", [-1, 10, 40])
@pytest.mark.parametrize("orbit", ORBITS)
def test_every_kind_of_orbit(orbit, least):
    lines, found = ORBITS[orbit], 0
    grid = np.arange(0, 86_401, 120.0)
    for place in STATIONS.values():
        rows = ours(lines, place, least)
        spans = seconds(rows)
        # Skyfield's own search loses passes that have no peak within the day.
        inside = (spans[:, :1] <= grid) & (grid <= spans[:, 1:])
        assert np.array_equal(inside.any(axis=0), elevations(lines, place, grid) >= least)
        for rise, end in elements.passes(lines, place, least):
            if rise > 0 and end < 86_400 and orbit not in ("molniya", "transfer"):
                assert np.abs(spans - [rise, end]).max(axis=1).min() < 0.5
        for row, (rise, end) in zip(rows, spans, strict=True):
            around = elevations(lines, place, [rise - 0.02, rise + 0.02, end - 0.02, end + 0.02])
            assert list(around > least) == [rise == 0, True, True, end == 86_400]
            coarse = np.linspace(rise, end, 41)
            top = elevations(lines, place, coarse).argmax()
            fine = np.linspace(coarse[max(top - 1, 0)], coarse[min(top + 1, 40)], 101)
            assert -1e-4 < row["max_elevation"] - elevations(lines, place, fine).max() < 0.05
        found += len(rows)
    assert found


@pytest.mark.parametrize("orbit", ["very low", "polar", "oval", "medium", "transfer"])
def test_a_pass_of_one_second_is_found_and_one_that_falls_short_is_not(orbit):
    lines, place = ORBITS[orbit], STATIONS["mountain"]
    whole = [row for row in ours(lines, place, 0) if row["start"] > START and row["end"] < END]
    assert whole
    for row, (rise, end) in zip(whole, seconds(whole), strict=True):
        for _ in range(4):
            at = np.linspace(rise, end, 41)
            top = elevations(lines, place, at).argmax()
            rise, end = at[top - 1], at[top + 1]
        middle = at[top]
        edge, peak, _ = elevations(lines, place, [middle - 0.6, middle, middle + 0.6])
        for least, expected in ((edge - 2e-6, 1), (peak + 2e-6, 0)):
            found = ours(lines, place, least)
            assert sum(row["start"] < one["start"] < row["end"] for one in found) == expected


def test_a_short_gap_between_knots_is_found():
    lines, place = ORBITS["inclined"], (10, 40)
    at = np.arange(0, 86_400, 10.0)
    heights = elevations(lines, place, at)
    lowest = heights.argmin()
    first, second = seconds(ours(lines, place, heights[lowest + 3]))
    assert first[1] < at[lowest] < second[0] < first[1] + 90


@pytest.mark.parametrize("lead", [0.004, 0.7, 31, 200])
def test_start_and_end_cut_a_pass(lead):
    lines, place = ORBITS["low"], STATIONS["mountain"]
    whole = ours(lines, place, 10)[1]
    start = whole["start"] + timedelta(seconds=lead)
    [cut] = ours(lines, place, 10, start, whole["end"] + timedelta(minutes=5))
    assert cut["start"] == start
    assert abs(cut["end"] - whole["end"]) <= timedelta(milliseconds=2)
    [cut] = ours(lines, place, 10, whole["start"] - timedelta(minutes=5), start)
    assert cut["end"] == start
    assert abs(cut["start"] - whole["start"]) <= timedelta(milliseconds=2)
    assert cut["max_elevation"] <= whole["max_elevation"]


@pytest.mark.parametrize("margin", [2, 50, 170])
def test_a_grazing_pass_beside_an_end_of_the_plan(margin):
    lines, place = ORBITS["low"], STATIONS["mountain"]
    least = ours(lines, place, 10)[1]["max_elevation"] - 0.01
    short = min(ours(lines, place, least), key=lambda row: row["end"] - row["start"])
    near, far = timedelta(seconds=margin), timedelta(minutes=20)
    for before, after in ((near, far), (far, near), (near, near)):
        [found] = ours(lines, place, least, short["start"] - before, short["end"] + after)
        assert abs(found["start"] - short["start"]) < timedelta(milliseconds=20)


@pytest.mark.parametrize("step", [60, "7min", None])
def test_a_plan_is_the_passes_with_their_light_times(fleet, step):
    place = STATIONS["mountain"]
    graph = jn.orbits.contact_plan(fleet, {"here": place}, START, END, step=step)
    assert (graph.nodes, graph.directed, graph.zone) == (("here", *ORBITS), False, "UTC")
    table = graph.to_table().to_pylist()
    for name, lines in ORBITS.items():
        rows = [row for row in table if row["target"] == name]
        spans, delays = seconds(rows), np.array([row["delay"].total_seconds() for row in rows])
        edges, uses = np.unique(spans, return_counts=True)
        assert np.array_equal(edges[uses == 1], seconds(ours(lines, place, 10)).ravel())
        satellite, station = view(lines, place)
        if step is None:
            for span, delay in zip(spans, delays, strict=True):
                light = (satellite - station).at(times(np.linspace(*span, 600))).distance().km
                assert -1e-9 < delay - light.max() / LIGHT < 2e-6
        elif rows:
            length = 60 if step == 60 else 420
            middles = spans[:, 0] + np.minimum(spans[:, 1], (spans[:, 0] // length + 1) * length)
            light = (satellite - station).at(times(middles / 2)).distance().km / LIGHT
            assert np.abs(delays - light).max() < 0.51e-6


@pytest.mark.parametrize("max_range", [None, 4000])
def test_crosslinks_need_range_and_a_line_above_the_atmosphere(max_range):
    orbits = {name: ORBITS[name] for name in ("low", "polar", "retrograde", "oval", "molniya")}
    orbits["follower"] = tle(11, 15.05, 53, node=200, anomaly=60)
    graph = jn.orbits.contact_plan(
        StringIO(text_of(orbits)), {}, START, END, crosslinks=True, max_range=max_range, step=None
    )
    table, at = graph.to_table().to_pylist(), np.arange(0.5, 86_400, 2)
    models = {name: view(lines, (0, 0))[0].model for name, lines in orbits.items()}
    where = {
        k: m.sgp4_array(np.full(len(at), 2460735.5), at / 86_400)[1] for k, m in models.items()
    }
    for one, other in combinations(orbits, 2):
        a, b = where[one], where[other]
        length = np.linalg.norm(a - b, axis=1)
        # By the triangle's height, where its foot lies between the two.
        is_between = ((a * (a - b)).sum(axis=1) > 0) & ((b * (b - a)).sum(axis=1) > 0)
        clear = ~is_between | (np.linalg.norm(np.cross(a, b), axis=1) / length >= 6458.137)
        spans = seconds([row for row in table if (row["source"], row["target"]) == (one, other)])
        linked = ((spans[:, :1] <= at) & (at <= spans[:, 1:])).any(axis=0)
        assert np.array_equal(linked, clear & (length <= (max_range or np.inf)))
    assert len(table) > 20


@pytest.fixture(scope="module")
def iridium(data):
    files = data("orbits/iridium-next.txt"), data("orbits/ksat.json")
    return files, jn.orbits.passes(*files, "2025-01-24", "2025-01-25").to_pylist()


DAY = datetime(2025, 1, 24, tzinfo=UTC)


@pytest.mark.parametrize(
    ("satellite", "station", "rise", "end"),
    [
        ("IRIDIUM 106", "Tromso", "00:18:29.6", "00:26:19.4"),
        ("IRIDIUM 122", "Singapore", "13:14:55.5", "13:23:45.9"),
        ("IRIDIUM 143", "Troll", "00:15:04.1", "00:25:47.2"),
        ("IRIDIUM 178", "Puertollano", "06:41:51.6", "06:42:00.1"),
    ],
)
def test_known_passes(iridium, satellite, station, rise, end):
    rows = [row for row in iridium[1] if (row["satellite"], row["station"]) == (satellite, station)]
    known = {
        k: datetime.fromisoformat(f"2025-01-24T{t}Z") for k, t in (("start", rise), ("end", end))
    }
    assert np.abs(seconds(rows) - seconds([known])).max(axis=1).min() < 0.2


def test_iridium_with_the_true_turn_of_the_earth(iridium):
    (satellites, stations), rows = iridium
    lines, timescale = satellites.read_text().splitlines(), load.timescale()
    for first in range(0, len(lines), 36):
        for feature in json.loads(stations.read_text())["features"]:
            pair = lines[first].strip(), feature["properties"]["name"]
            place = feature["geometry"]["coordinates"][1::-1]
            theirs = elements.passes(
                lines[first + 1 : first + 3], place, 10, DAY, 86_400, timescale
            )
            spans = seconds(
                [row for row in rows if (row["satellite"], row["station"]) == pair], DAY
            )
            assert spans == pytest.approx(theirs, abs=0.5)
