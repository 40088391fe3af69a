"""Skyfield's `find_events`, a satellite and a station at a time."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray


def rises_and_sets(
    satellites: Path, stations: Path, start: datetime, end: datetime, least: float
) -> NDArray[np.float64]:
    """Seconds from the start, by satellite and then station, for TLEs with names and GeoJSON."""
    from skyfield.api import EarthSatellite, load, wgs84

    timescale, lines = load.timescale(), satellites.read_text().splitlines()
    first, last = timescale.from_datetime(start), timescale.from_datetime(end)
    points = (
        one["geometry"]["coordinates"] for one in json.loads(stations.read_text())["features"]
    )
    places = [wgs84.latlon(latitude, longitude) for longitude, latitude in points]
    edges = []
    for line in range(0, len(lines), 3):
        satellite = EarthSatellite(*lines[line + 1 : line + 3], ts=timescale)
        for place in places:
            moments, events = satellite.find_events(place, first, last, least)
            edges.append((moments - first)[events != 1] * 86_400)
    return np.concatenate(edges)
