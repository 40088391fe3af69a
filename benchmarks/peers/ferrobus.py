"""ferrobus's matrix of travel times, from stop to stop. It changes vehicles in no time.

It refuses blank times and hours of one digit, and ignores frequencies, so it gets the rides and the
walks of our graph as a feed. It cannot run without a street map, so it gets one that is of no use:
the stops lie far apart on a grid, each with a street of its own to one point.
"""

import os
import struct
import zlib
from collections.abc import Hashable, Iterable, Sequence
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import journeys as jn
from benchmarks.feeds import write_feed

_SIDE, _SPACING = 100, 0.05  # In stops, and in degrees.
_CORNERS = [(-1.0, -1.0), (-1.0, 9.0), (9.0, -1.0), (9.0, 9.0)]
_SECONDS_ON_FOOT = 1200  # Its default. The next stop is more than 5 km away.
_MOST_CHANGES = 14
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Model:
    """For journeys from `start` on."""

    def __init__(self, graph: jn.EvolvingGraph, start: datetime) -> None:
        os.environ["RAYON_NUM_THREADS"] = "1"
        import ferrobus

        midnight = start.replace(hour=0, minute=0, second=0)
        self._second = (start - midnight).seconds
        self._places = {
            node: (number // _SIDE * _SPACING, number % _SIDE * _SPACING)
            for number, node in enumerate(graph.nodes)
        }
        with TemporaryDirectory() as folder:
            write_feed(_files(graph, self._places, midnight), Path(folder))
            streets = Path(folder, "streets.osm.pbf")
            streets.write_bytes(_star([*_CORNERS, *self._places.values()]))
            self._model = ferrobus.create_transit_model(
                str(streets), [folder], start.date(), _SECONDS_ON_FOOT
            )

    def points(self, stops: Sequence[Hashable]) -> list[Any]:
        import ferrobus

        return [
            ferrobus.create_transit_point(*self._places[stop], self._model, _SECONDS_ON_FOOT)
            for stop in stops
        ]

    def matrix(self, points: list[Any]) -> list[list[int | None]]:
        import ferrobus

        return ferrobus.travel_time_matrix(self._model, points, self._second, _MOST_CHANGES)


def _files(
    graph: jn.EvolvingGraph, places: dict[Hashable, tuple[float, float]], midnight: datetime
) -> dict[str, list[dict[str, Any]]]:
    table = graph.to_table()
    start = table["start"].cast("int64").fill_null(0).to_numpy() // 10**6 - int(
        midnight.timestamp()
    )
    delay = table["delay"].cast("int64").to_numpy() // 10**6
    columns = (table[name].to_pylist() for name in ("trip", "source", "target"))
    calls: list[dict[str, Any]] = []
    walks, patterns = [], {}
    for trip, source, target, leaves, takes in zip(
        *columns, start.tolist(), delay.tolist(), strict=True
    ):
        if trip is None:
            ends = {"from_stop_id": source, "to_stop_id": target}
            walks.append(ends | {"transfer_type": 2, "min_transfer_time": takes})
            continue
        if trip not in patterns:
            patterns[trip] = [source]
            calls.append(_call(trip, source, 0, leaves))
        calls[-1]["departure_time"] = _clock(leaves)
        calls.append(_call(trip, target, len(patterns[trip]), leaves + takes))
        patterns[trip].append(target)
    # It takes the trips of a route that are equally long to make the same calls.
    routes = {pattern: k for k, pattern in enumerate(dict.fromkeys(map(tuple, patterns.values())))}
    day = f"{midnight:%Y%m%d}"
    return {
        "agency.txt": [{"agency_name": "-", "agency_url": "-", "agency_timezone": graph.zone}],
        "feed_info.txt": [
            {"feed_publisher_name": "-", "feed_publisher_url": "-", "feed_lang": "en"}
        ],
        "calendar.txt": [
            {"service_id": 1, **dict.fromkeys(_WEEKDAYS, 1), "start_date": day, "end_date": day}
        ],
        "calendar_dates.txt": [{"service_id": 1, "date": day, "exception_type": 1}],
        "stops.txt": [
            {"stop_id": stop, "stop_name": stop, "stop_lat": north, "stop_lon": east}
            for stop, (north, east) in places.items()
        ],
        "routes.txt": [{"route_id": route, "route_type": 3} for route in routes.values()],
        "trips.txt": [
            {"route_id": routes[tuple(pattern)], "service_id": 1, "trip_id": trip}
            for trip, pattern in patterns.items()
        ],
        "stop_times.txt": calls,
        "transfers.txt": walks,
    }


def _call(trip: int, stop: str, sequence: int, second: int) -> dict[str, Any]:
    times = dict.fromkeys(("arrival_time", "departure_time"), _clock(second))
    return {"trip_id": trip, "stop_id": stop, "stop_sequence": sequence, **times}


def _clock(second: int) -> str:
    return f"{second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"


def _star(places: list[tuple[float, float]]) -> bytes:
    """An OSM PBF file with a way from the first place to each other."""
    latitude, longitude = np.rint(np.array(places).T * 1e7).astype(np.int64)
    ids = np.arange(1, len(latitude) + 1)
    nodes = _field(1, _deltas(ids)) + _field(8, _deltas(latitude)) + _field(9, _deltas(longitude))
    tagged = _field(2, b"\1") + _field(3, b"\2")
    ways = (_field(1, int(node)) + tagged + _field(8, _deltas([1, node])) for node in ids[1:])
    words = b"".join(_field(1, word) for word in (b"", b"highway", b"footway"))
    groups = _field(2, nodes), b"".join(_field(3, way) for way in ways)
    header = _field(4, b"OsmSchema-V0.6") + _field(4, b"DenseNodes")
    blocks = (_blob(b"OSMData", _field(1, words) + _field(2, group)) for group in groups)
    return _blob(b"OSMHeader", header) + b"".join(blocks)


def _blob(kind: bytes, content: bytes) -> bytes:
    blob = _field(2, len(content)) + _field(3, zlib.compress(content))
    header = _field(1, kind) + _field(3, len(blob))
    return struct.pack(">I", len(header)) + header + blob


def _field(number: int, value: int | bytes) -> bytes:
    """One field of a protocol buffer."""
    if isinstance(value, int):
        return _varint(number << 3) + _varint(value)
    return _varint(number << 3 | 2) + _varint(len(value)) + value


def _deltas(values: Iterable[int]) -> bytes:
    steps = np.diff(list(values), prepend=0).tolist()
    return b"".join(_varint(step << 1 ^ step >> 63) for step in steps)


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 128 else bytes([value & 127 | 128]) + _varint(value >> 7)
