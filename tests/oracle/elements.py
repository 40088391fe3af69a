"""Made-up element sets, and Skyfield's view of them."""

import warnings
from datetime import UTC, datetime, timedelta

import numpy as np
from skyfield.api import EarthSatellite, load, wgs84

START = datetime(2025, 3, 1, tzinfo=UTC)
END = START + timedelta(days=1)
# With this difference from terrestrial time, UT1 is UTC.
TIMESCALE = load.timescale(delta_t=69.184)


def summed(line):
    return line + str((sum(int(c) for c in line if c.isdigit()) + line.count("-")) % 10)


def tle(number, turns, tilt, *, e=0.0005, node=0, perigee=0, anomaly=0, day=60.0, drag="10000-4"):
    """Two lines with an epoch on a day of 2025. Day 60 is `START`."""
    return [
        summed(f"1 {number:>5}U 25001A   25{day:012.8f}  .00000000  00000+0 {drag:>8} 0  999"),
        summed(
            f"2 {number:>5} {tilt:8.4f} {node:8.4f} {round(e * 1e7):07} {perigee:8.4f} "
            f"{anomaly:8.4f} {turns:11.8f}    1"
        ),
    ]


ORBITS = {
    "very low": tle(1, 16.1, 51.6, node=40),
    "low": tle(2, 15.05, 53, node=200, anomaly=77),
    "polar": tle(3, 14.34, 90, node=10, day=58.3),
    "retrograde": tle(4, 14.2, 98.7, e=0.019, node=300, day=63),
    "oval": tle(5, 11, 30, e=0.15, node=120, perigee=50),
    "medium": tle(6, 2.0056, 55, e=0.01, node=80),
    "molniya": tle(7, 2.006, 63.4, e=0.74, perigee=270, node=150),
    "transfer": tle(8, 2.28, 7, e=0.73, perigee=178, anomaly=300),
    "geostationary": tle(9, 1.0027, 0.02, anomaly=335),
    "inclined": tle(10, 1.0027, 14, anomaly=200),
}
STATIONS = {
    "north pole": (90, 0),
    "south pole": (-90, 0, 2835),
    "date line": (0, 180),
    "far side": (-17.5, -180, 10),
    "mountain": (46.5, 8, 3500),
    "north": (67.9, 21.1, 400),
}


def text_of(orbits):
    return "".join("\n".join([name, *lines, ""]) for name, lines in orbits.items())


def times(seconds, start=START, timescale=TIMESCALE):
    return timescale.utc(start.year, start.month, start.day, start.hour, start.minute, seconds)


def view(lines, place, timescale=TIMESCALE):
    satellite = EarthSatellite(*lines, ts=timescale)
    return satellite, wgs84.latlon(*place)


def passes(lines, place, least, start=START, length=86_400, timescale=TIMESCALE):
    """The rise and the set of each pass, in seconds from a start on a whole minute."""
    satellite, station = view(lines, place, timescale)
    first, last = times([0, length], start, timescale)
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # Skyfield's own.
        moments, events = satellite.find_events(station, first, last, least)
    edges = [(t - first) * 86_400 for t, event in zip(moments, events, strict=True) if event != 1]
    if (satellite - station).at(first).altaz()[0].degrees >= least:
        edges.insert(0, 0)
    return np.reshape(edges + [length] * (len(edges) % 2), (-1, 2))
