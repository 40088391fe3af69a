"""Element sets and stations as people save them, and as they get them wrong."""

import gzip
import json
import re
import warnings

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import journeys as jn
from oracle.elements import END, ORBITS, START, summed, text_of, tle

LOW, POLAR = ORBITS["low"], ORBITS["polar"]
TWO = text_of({"low": LOW, "polar": POLAR})
PLACES = {"Kiruna Nord": (67.9, 21.1, 400), "007": (-33.2, -70.7, 0)}
OMM = {
    "OBJECT_NAME": "low",
    "NORAD_CAT_ID": 2,
    "EPOCH": "2025-03-01T00:00:00",
    "MEAN_MOTION": 15.05,
    "ECCENTRICITY": ".0005",
    "INCLINATION": 53,
    "RA_OF_ASC_NODE": 200,
    "ARG_OF_PERICENTER": 0,
    "MEAN_ANOMALY": 77,
    "BSTAR": ".1E-4",
}


@pytest.fixture
def passes(write):
    def passes(satellites=TWO, stations=PLACES, **options):
        if isinstance(stations, str | bytes):
            stations = write(stations, "stations")
        return jn.orbits.passes(write(satellites, "sets"), stations, START, END, **options)

    return passes


def labels(table):
    return table["satellite"].unique().to_pylist()


def as_csv(record, delimiter=","):
    return "\n".join(delimiter.join(map(str, row)) for row in (record, record.values()))


@pytest.mark.parametrize(
    "text",
    [
        TWO.replace("\n", "  \r\n"),
        "\ufeff# fetched today\n\n" + TWO.replace("polar", "\n0 polar     ").rstrip(),
        TWO.replace("\n", "\n    "),
        TWO.replace(" ", "\xa0"),
        TWO.encode("utf-16"),
        gzip.compress(TWO.encode()),
        TWO.replace(LOW[1], LOW[1] + "   0.0  1440.0  120.0"),
    ],
)
def test_element_sets_as_they_are_saved(passes, text):
    assert passes(text) == passes()


def test_labels(passes):
    alpha = tle("A0001", 14, 80)
    assert labels(passes("\n".join([*LOW, *alpha]))) == ["2", "100001"]
    assert labels(passes(TWO.replace("polar", "low"))) == ["low (2)", "low (3)"]
    assert labels(passes(TWO.replace("polar", "1 KUNS-PF").replace("low", "2"))) == [
        "2",
        "1 KUNS-PF",
    ]


def test_of_several_sets_the_nearest_serves(passes):
    older = text_of({"low": tle(2, 15.05, 53, day=20)})
    with pytest.warns(jn.DataWarning, match=r"several element sets.*1 satellite \(low\)"):
        assert passes(older + TWO + older) == passes()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TWO.replace(" 90.0", " 91.0"), "line 6: the checksum is"),
        (TWO[:-9], "line 6: the line has 61 characters.*cut"),
        (TWO[:-60], "line 6: the line has"),
        (TWO[:-70], "line 5: line 1 of an element set is not followed by line 2"),
        (TWO[:-140], "line 4: the name 'polar' is not followed by line 1"),
        (re.sub(" +", " ", TWO), "line 2: .*lost spaces"),
        (TWO.replace(LOW[0] + "\n", ""), "line 2: .*its line 1 is missing"),
        (TWO.replace(LOW[1], POLAR[1]), "line 3: this is of satellite +3"),
        (TWO.replace(" 90.0", " 9O.0"), "line 6: '9O.0000' cannot be the inclination"),
        (
            TWO.replace(LOW[0], summed(LOW[0][:62] + "4" + LOW[0][63:68])),
            "line 2: .*ephemeris type",
        ),
        ("No GP data found\n", "line 1: .*TLEs"),
        ("<?xml version='1.0'?><ndm/>", "XML"),
        ("# nothing\n", "no element sets"),
        (
            as_csv(OMM | {"ECCENTRICITY": 5}),
            "line 2, column 5.*ECCENTRICITY '5' is not from 0 to 1",
        ),
        (as_csv(OMM | {"INCLINATION": ""}), "line 2.*INCLINATION is missing"),
        (as_csv(OMM | {"MEAN_ANOMALY": "x"}), "line 2.*not a number"),
        (as_csv(OMM | {"EPOCH": 25060.0}), "line 2.*EPOCH.*not a date"),
        (as_csv(OMM | {"EPOCH": "1/3/2025"}), "line 2.*EPOCH.*not a date"),
        (json.dumps([OMM, OMM | {"MEAN_ELEMENT_THEORY": "DSST"}]), "record 2.*SGP4"),
        (json.dumps([{"EPOCH": "2025-03-01"}]), "there is no ECCENTRICITY"),
    ],
)
def test_bad_element_sets(passes, text, cause):
    with pytest.raises(jn.InputError, match=cause):
        passes(text)


@pytest.mark.parametrize(
    "text",
    [
        as_csv(OMM),
        "Fetched today\n" + as_csv(OMM, ";").replace(".", ","),
        as_csv({key.replace("_", " ").title(): value for key, value in OMM.items()}),
        as_csv(OMM | {"OBJECT_NAME": "low\xa0", "EPHEMERIS_TYPE": 0.0}),
        as_csv(OMM | {"EPOCH": "2025/03/01 00:00"}),
        as_csv(OMM | {"EPOCH": "1 Mar 2025 00:00:00.000"}),
        json.dumps([OMM]),
        json.dumps({key.lower(): str(value) for key, value in OMM.items()}, indent=1),
        json.dumps([OMM | {"EPOCH": "2025-03-01T00:00:00.000Z", "NORAD_CAT_ID": 800_000_001}]),
    ],
)
def test_omm_gives_the_passes_of_its_tle(passes, text):
    assert passes(text).drop_columns("max_elevation") == passes(text_of({"low": LOW})).drop_columns(
        "max_elevation"
    )


def test_public_omm(data):
    csv, listed = (
        jn.orbits.passes(data(f"orbits/omm_space_stations.{k}"), PLACES, "2024-05-09", "2024-05-10")
        for k in ("csv", "json")
    )
    assert csv == listed
    assert "ISS (ZARYA)" in labels(csv)


def feature(name, *coordinates, **properties):
    geometry = {"type": "Point", "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": {"name": name, **properties}}


FEATURES = [feature("Kiruna Nord", 21.1, 67.9, 400), feature("007", -70.7, -33.2, bands=["S"])]


@pytest.mark.parametrize(
    "text",
    [
        "name,lat,lon,alt\nKiruna Nord,67.9,21.1,400\n007,-33.2,-70.7,\n",
        "Our sites\n\nid;Longitude (deg);Latitude (deg);Station Name;Height (km)\n"
        "1;21,1;67,9;Kiruna Nord;0,4\n2;-70,7;-33,2;007;0\n",
        "station\tlat\tlng\televation_m\n"
        "Kiruna Nord\t67.9° N\t21.1°E\t400\n007\t33.2 S\t70.7 W\t0\n",
        '# site lat lon height\n"Kiruna Nord" 67.9 21.1 400\n007 -33.2 -70.7 0\n',
        "0,Kiruna Nord,67.9,21.1,400\n1,007,-33.2,-70.7,0\n",
        "Kiruna Nord,67.9,21.1,400\n007,-33.2,-70.7,0\n",
        json.dumps({"type": "FeatureCollection", "features": FEATURES}),
        "Kiruna\xa0Nord,67.9,21.1,400,,\n007,-33.2,-70.7,0,,\n",
        json.dumps(FEATURES),
        json.dumps(
            [
                dict(zip(("name", "lat", "lon", "alt"), (k, *v), strict=True))
                for k, v in PLACES.items()
            ]
        ),
    ],
)
def test_stations_as_they_are_saved(passes, text):
    assert passes(stations=text) == passes()


@pytest.mark.parametrize(
    ("row", "metres"),
    [
        ("67.9;21.1;5,070", 5070),
        ("67.9;21.1;5,070.5", 5070.5),
        ("67,9;21,1;5.070", 5070),
        ("67,9;21,1;5,070", 5.07),
        ("67.9;21.1;507,5", 507.5),
    ],
)
def test_the_angles_show_how_a_height_is_spelled(passes, row, metres):
    found = passes(stations=f"name;lat;lon;alt\na;{row}\n")
    assert found == passes(stations={"a": (67.9, 21.1, metres)})


def test_stations_in_wrappers(passes, tmp_path):
    rows = [("name", "latitude", "longitude", "height"), *((k, *v) for k, v in PLACES.items())]
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    pq.write_table(pa.table({one[0]: one[1:] for one in zip(*rows, strict=True)}), tmp_path / "b")
    assert passes(stations=tmp_path / "a.xlsx") == passes(stations=tmp_path / "b") == passes()


def test_a_station_may_have_its_own_mask(passes):
    table = "name,lat,lon,min_elevation\na,67.9,21.1,30\nb,67.9,21.1,\n"
    points = json.dumps([feature("a", 21.1, 67.9, min_elevation=30), feature("b", 21.1, 67.9)])
    expected = [
        passes(stations={name: (67.9, 21.1)}, min_elevation=least)
        for name, least in (("a", 30), ("b", 5))
    ]
    for text in (table, points):
        found = passes(stations=text, min_elevation=5).sort_by("station")
        assert found == pa.concat_tables(expected)
    assert len(expected[0]) < len(expected[1])


@pytest.mark.parametrize(
    ("stations", "cause"),
    [
        ("name,lat,lon\na,1,2\nb,139.7,35.7\n", "line 3, column 2.*latitude 139.7.*swapped"),
        ({"Tokyo": (139.7, 35.7)}, "station 'Tokyo': the latitude.*swapped"),
        (json.dumps([feature("a", 35.7, 139.7)]), "feature 1.*longitude first"),
        ("name,lat,lon\na,1,2\na,3,4\n", "line 3.*earlier station"),
        ("name,lat,lon\na,1,\n", "line 2.*longitude is missing"),
        ("name,lat,lon\na,nan,2\n", "line 2.*not a number"),
        ("name,lat,lon\na,12 E,2\n", "line 2.*not a number"),
        ("name,lat,lon,alt\na,1,2,6371000\n", "line 2.*height.*metres"),
        ("name,lat,lon\n", "no stations"),
        ("lat,lon,alt\n1,2,3\n", "no name"),
        ("name,lat,latitude,lon\na,1,1,2\n", "both 'lat' and 'latitude'"),
        ("name,x,y\na,1,2\n", "no header"),
        ("1,2,3,4\n", "no header"),
        ('{"features": [{"geometry": {"type": "Polygon"}}]}', "feature 1.*Point"),
        ({"a": (1,)}, "must map"),
        ({"a": ("1", "2")}, "must map"),
        ({"polar": (1, 2)}, "'polar' is the name of both"),
    ],
)
def test_bad_stations(passes, stations, cause):
    with pytest.raises(jn.InputError, match=cause):
        passes(stations=stations)


def test_a_decayed_satellite_never_comes_back(write):
    file = write(text_of({"falling": tle(5, 16.3, 80, drag="90000-2"), "polar": POLAR}))
    pole = {"pole": (90, 0)}

    def falling(start, end):
        with warnings.catch_warnings(record=True, action="always") as caught:
            table = jn.orbits.passes(file, pole, start, end, min_elevation=0).to_pylist()
        [warning] = caught
        assert "fails, as after a decay, for 1 satellite (falling)" in str(warning.message)
        assert any(row["satellite"] == "polar" for row in table)
        return [row["end"] for row in table if row["satellite"] == "falling"]

    assert 0 < (max(falling("2025-03-01", "2025-04-01")) - START).total_seconds() < 2 * 86_400
    for day in ("03-04", "03-09", "03-20", "06-01", "12-01"):
        assert falling(f"2025-{day}", f"2025-{day}T12:00") == []


def test_stale_elements_are_counted(passes):
    old = text_of({f"old {k}": tle(20 + k, 14, 80, day=40) for k in range(4)})
    with pytest.warns(jn.DataWarning, match=r"4 satellites \(old 0, old 1, old 2, ...\) are stale"):
        assert "old 3" in labels(passes(TWO + old))
