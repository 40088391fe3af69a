"""The public calls: their arguments, and their answers as a table or a graph."""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from journeys._core.orbits.passes import Track
from journeys.base.columns import Array
from journeys.base.errors import InputError, as_float
from journeys.base.sizes import checked_rate
from journeys.base.text import show_time
from journeys.batch.run.engine import checked_workers
from journeys.batch.run.machine import usable_cores
from journeys.batch.run.progress import Progress
from journeys.generators.arguments import require_between, require_positive
from journeys.generators.visibility import plan_graph, station_tracks
from journeys.io.files.file import Source
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import with_rate
from journeys.orbits.crosslinks import Crosslinks, Pairs
from journeys.orbits.satellites import read_satellites
from journeys.orbits.stations import Places, read_stations
from journeys.orbits.survey import EQUATOR, FLATTENING, Survey
from journeys.times.columns import Kind
from journeys.times.reading import read_span, read_value
from journeys.times.ticks import Span, Time

# The peaks of resident memory for a row: of the table, and of a graph with its first search.
_BYTES_A_PASS, _BYTES_A_CONTACT = 130, 400
_YEARS = np.array(["1900", "2200"], "datetime64[us]").astype(np.int64)


def passes(
    satellites: Source,
    stations: Places,
    start: Time,
    end: Time,
    *,
    min_elevation: float = 10,
    workers: int | None = None,
    progress: bool | None = None,
) -> pa.Table:
    """When each satellite stands over each station, to the millisecond.

    Args:
        satellites: A file of TLEs, with or without name lines, or of OMM as CSV or JSON.
        stations: A file of GeoJSON points, a table, or a mapping of names to `(latitude,
            longitude)` in degrees, with perhaps the metres above the WGS84 ellipsoid.
        start, end: Datetimes or their text, in UTC unless they have a zone. They cut passes.
        min_elevation: In degrees, for the stations without a `min_elevation` of their own.
        workers: How many threads to use; by default, one a core.
        progress: Forces a bar on or off. By default a long job shows one on a terminal.

    Returns:
        An Arrow table with `satellite`, `station`, `start`, `end` and `max_elevation` in degrees,
        in the order of the satellites, then of the stations, then of time.

    Raises:
        InputError: A file or an argument cannot be used. A bad line is named.
        LimitError: The answer would not fit in memory.
    """
    scene = _Scene(satellites, stations, start, end, min_elevation, workers, progress)
    rows = scene.rows(None, _BYTES_A_PASS, elevations=True)
    names = pa.array(scene.labels, pa.string())
    return pa.table(
        {
            "satellite": names.take(rows["other"]),
            "station": names.take(rows["one"]),
            "start": scene.moments(rows["start"]),
            "end": scene.moments(rows["end"]),
            "max_elevation": np.degrees(np.arcsin(rows["value"].clip(-1, 1))),
        }
    )


def contact_plan(
    satellites: Source,
    stations: Places,
    start: Time,
    end: Time,
    *,
    min_elevation: float = 10,
    crosslinks: Crosslinks = None,
    max_range: float | None = None,
    step: Span | None = 60,
    rate: float | str | None = None,
    workers: int | None = None,
    progress: bool | None = None,
) -> EvolvingGraph:
    """The passes as a graph: dated, undirected, with `crossing="departure"` and light times.

    Its nodes are the stations and then the satellites. The other arguments are those of `passes`.

    Args:
        crosslinks: Pairs of satellites, by label or catalogue number, or True for all pairs. A
            pair is linked while the line between them passes 80 km above the equator's radius.
        max_range: The longest crosslink, in kilometres.
        step: For how many seconds, or what span, the light time at a row's middle holds. With
            None a pass is one row, with its greatest light time.
        rate: For every contact, the bytes a second, or text such as "2Mbit/s".
    """
    seconds = None if step is None else _seconds(step)
    speed = None if rate is None else checked_rate(rate)
    if max_range is not None:
        require_positive("max_range", max_range)
        if crosslinks is None or crosslinks is False:
            raise InputError("max_range= limits crosslinks, so give crosslinks= too")
    scene = _Scene(satellites, stations, start, end, min_elevation, workers, progress)
    longest = math.inf if max_range is None else as_float(max_range)
    rows = scene.rows(crosslinks, _BYTES_A_CONTACT, max_range=longest, step=seconds)
    return plan_graph(
        scene.labels,
        rows,
        scene.moments(rows["start"]),
        scene.moments(rows["end"]),
        rows["value"].astype(np.int64).view("timedelta64[us]"),
        attributes=None if speed is None else with_rate({}, speed, len(rows)),
    )


class _Scene:
    """The arguments that both calls have, checked and read. Times are microseconds from 1970."""

    def __init__(
        self,
        satellites: Source,
        stations: Places,
        start: Time,
        end: Time,
        min_elevation: float,
        workers: int | None,
        progress: bool | None,
    ) -> None:
        require_between("min_elevation", min_elevation, -90, 90)
        self._workers = checked_workers(workers) or usable_cores()
        self._progress = Progress(progress, "link")
        self._start, self._end = _moment(start, "start"), _moment(end, "end")
        if self._end <= self._start:
            raise InputError(f"end={show_time(end)} is not after start={show_time(start)}")
        names, self._stations = _placed(stations, as_float(min_elevation))
        self._satellites = read_satellites(satellites, (self._start + self._end) / 2e6)
        self.labels = [*names, *(one.label for one in self._satellites)]
        for name in sorted({*names}.intersection(self.labels[len(names) :]))[:1]:
            raise InputError(f"{name!r} is the name of both a station and a satellite; rename one")

    def rows(self, crosslinks: Crosslinks, bytes_a_row: int, **options: Any) -> Array:
        pairs = Pairs(crosslinks, self._satellites)
        times = self._start / 1e6, (self._end - self._start) / 1e6
        survey = Survey(self._stations, self._satellites, pairs, *times, **options)
        return survey.run(self._workers, self._progress, bytes_a_row)

    def moments(self, seconds: Array) -> pa.Array:
        counts = np.minimum(np.rint(seconds * 1e6).astype(np.int64) + self._start, self._end)
        return pa.array(counts, pa.timestamp("us", "UTC"))


def _placed(given: Places, min_elevation: float) -> tuple[list[str], list[Track]]:
    stations = read_stations(given)
    degrees = np.column_stack([stations.latitude, stations.longitude])
    least = np.nan_to_num(stations.min_elevation, nan=min_elevation)
    return stations.names, station_tracks(
        degrees, stations.height / 1000, least, EQUATOR, FLATTENING
    )


def _moment(value: Time, name: str) -> int:
    for piece in read_value(value, name, None).pieces:
        if piece.kind in (Kind.NAIVE, Kind.ZONED, Kind.DATETIME64):
            count = int(piece.values[0]) * 10**6 // 10**piece.digits
            if _YEARS[0] <= count < _YEARS[1]:
                return int(count)
    raise InputError(
        f"{name} must be a date from 1900 to 2199, such as 2025-01-24T08:30, not {show_time(value)}"
    )


def _seconds(step: Span) -> float:
    for piece in read_span(step, "step", "s").pieces:
        seconds = as_float(piece.values[0]) / 10**piece.digits
        if piece.kind in (Kind.NUMBER, Kind.TIMEDELTA) and 0.001 <= seconds < math.inf:
            return float(seconds)
    raise InputError(f"step must be a millisecond or more, or None, not {show_time(step)}")
