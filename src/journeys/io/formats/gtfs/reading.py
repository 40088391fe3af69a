"""A feed as a dated graph of instants, with trips and walks."""

import math
import zipfile
from collections.abc import Hashable
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

from journeys.base.columns import Mask, is_single
from journeys.base.errors import InputError, LimitError, warn
from journeys.base.sizes import show_size
from journeys.base.text import count_of, show_label
from journeys.base.zones import zone_named
from journeys.batch.run.machine import usable_memory
from journeys.io.files.compression import holds_feed, reading
from journeys.io.files.file import File
from journeys.io.files.members import Members, names_in
from journeys.io.formats.gtfs.calendar import Calendar
from journeys.io.formats.gtfs.calls import Calls, read_calls
from journeys.io.formats.gtfs.contacts import contacts_of, with_names
from journeys.io.formats.gtfs.runs import FREQUENCY_COLUMNS, daily_runs, moves_of
from journeys.io.formats.gtfs.stops import Stops
from journeys.io.formats.gtfs.tables import Table, optional_table, required_table
from journeys.io.formats.gtfs.transfers import Transfers, read_transfers
from journeys.io.formats.gtfs.walks import walks_of
from journeys.io.options import Options
from journeys.model.evolving.graph import EvolvingGraph, graph_of
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.evolving.waits import with_waits
from journeys.times.columns import Kind
from journeys.times.reading import read_span

_FILES = [
    f"{name}.txt"
    for name in (
        *("agency", "stops", "routes", "trips", "stop_times"),
        *("calendar", "calendar_dates", "frequencies", "transfers"),
    )
]
_USUAL_WAIT = np.timedelta64(2, "m")
_BYTES_A_ROW, _BYTES_A_ROW_IN_THE_MAKING = 50, 180
_TRIPS_NAMED = 3
_LONGEST_TRIP_DAYS = 84
"""The latest start and the longest way that the files can state, together."""


def recognise(file: File) -> bool:
    """Whether the file is a zip with the files of a feed."""
    archive = file.archive()
    return archive is not None and holds_feed(names_in(archive))


def recognise_folder(folder: Path) -> bool:
    """Whether the files of a feed lie directly in a folder."""
    with reading(show_label(folder)):
        return holds_feed(names_in(folder))


def read(file: File, options: Options) -> EvolvingGraph:
    """Read the feed in a zip."""
    archive = file.archive()
    if archive is None:
        raise InputError(f"{file.name} is not a GTFS feed, which is a zip or a folder of files")
    return _read(file.name, archive, options)


def read_folder(folder: Path, options: Options) -> EvolvingGraph:
    """Read the feed in a folder."""
    return _read(show_label(folder), folder, options)


def _read(name: str, holder: zipfile.ZipFile | Path, options: Options) -> EvolvingGraph:
    if given := options.for_building(but="min_wait"):
        raise InputError(f"{name} is a GTFS feed, so {' and '.join(given)} cannot apply")
    feed, min_wait = options.feed, options.graph.get("min_wait")
    usual_wait = min_wait if min_wait is not None and is_single(min_wait) else _USUAL_WAIT
    least = _seconds(usual_wait)
    wanted = [file for file in _FILES if feed.transfers or file != "transfers.txt"]
    members = Members(name, holder, wanted, options.limits, options.encoding)
    unheeded: list[str] = []
    memory = usable_memory()

    def check(rows: int) -> None:
        options.limits.check_size(f"the graph of {name}", rows * _BYTES_A_ROW)
        if (size := rows * _BYTES_A_ROW_IN_THE_MAKING) > memory:
            raise LimitError(
                f"the graph of {name} would need {show_size(size)} or more, but "
                f"{show_size(memory)} of memory is available; try fewer days=, or a shorter "
                "walk_radius="
            )

    zone = _zone(required_table(members, "agency.txt", "agency_timezone"))
    stop_table = required_table(members, "stops.txt", "stop_id").keyed("stop_id")
    routes = required_table(members, "routes.txt", "route_id").keyed("route_id")
    trips = required_table(members, "trips.txt", "trip_id", "route_id", "service_id")
    trips = trips.keyed("trip_id")
    calendar = Calendar(members, trips, options.date_order)
    columns = ("trip_id", "stop_id", "stop_sequence", "arrival_time", "departure_time")
    calls = read_calls(
        required_table(members, "stop_times.txt", *columns), trips, stop_table, unheeded
    )
    if (
        feed.date is None
        or not calendar.running(days := feed.date + np.arange(feed.days).astype("m8[D]")).any()
    ):
        raise calendar.no_service(feed.date, calls.usable)
    frequencies = optional_table(members, "frequencies.txt", *FREQUENCY_COLUMNS)
    recent = calendar.running(days[0] + np.arange(-_LONGEST_TRIP_DAYS, len(days)).astype("m8[D]"))
    runs = daily_runs(frequencies, trips, calls, calls.usable & recent, check)
    moves = moves_of(runs, calls, calendar, days, zone_named(zone), check)

    stops = Stops(stop_table, calls.stop, feed.stops)
    transfers = optional_table(members, "transfers.txt", "transfer_type")
    stated = read_transfers(transfers, stops, unheeded, check)
    walks = walks_of(stops, stated, least, feed, check)
    contacts = with_names(
        contacts_of(stops, calls, moves, walks, zone), trips, routes, calls, moves
    )
    waits = _waits(stops, stated, usual_wait)
    if min_wait is not None and not is_single(min_wait):
        waits = waits | dict(min_wait.items()) if hasattr(min_wait, "items") else min_wait
    contacts, rules = with_waits(contacts, waits), Rules.check(True, "whole", "both", False)

    if count := calendar.unlisted():
        unheeded.append(f"{count_of(count, 'trip')} whose service is in no calendar")
    unheeded += _faulty_trips(
        trips, calls, calendar.running(np.append(days[0] - np.timedelta64(1, "D"), days))
    )
    if unheeded:
        warn(f"{name}: left out: {'; '.join(unheeded)}")
    return graph_of(EvolvingSchedule(contacts, rules))


def _seconds(wait: Any) -> float:
    span = read_span(wait, "min_wait", None)
    span.require_filled()
    span.refuse_negative()
    if any(piece.kind is not Kind.TIMEDELTA for piece in span.pieces) and any(span.bounds()):
        raise InputError(f"min_wait must be a span with its unit, such as 2min, not {wait!r}")
    return float(min(*span.bounds(), Fraction(2**62))) if span.pieces else math.inf


def _zone(agencies: Table) -> str:
    agencies.require("agency_timezone")
    zones = agencies["agency_timezone"]
    zone: str = zones[0].as_py()
    differs = pc.not_equal(zones, zone).to_numpy()
    agencies.refuse(differs, "agency_timezone", "is not that of the first agency, as it must be")
    with agencies.locating():
        try:
            zone_named(zone)
        except InputError as error:
            raise InputError(error.cause, 0) from None
    return zone


def _faulty_trips(trips: Table, calls: Calls, running: Mask) -> list[str]:
    notes = []
    for fault, has_it in calls.faults.items():
        if len(ids := trips["trip_id"].filter(has_it & running)):
            names = [*map(repr, ids[:_TRIPS_NAMED].to_pylist()), "..."][: len(ids)]
            notes.append(f"{count_of(len(ids), 'trip')} {fault} ({', '.join(names)})")
    return notes


def _waits(stops: Stops, stated: Transfers, usual: Any) -> dict[Hashable, Any]:
    labels = stops.labels.to_pylist()
    waits = dict.fromkeys(labels, usual)
    is_wait = (stated.source == stated.target) & ~np.isnan(stated.seconds)
    for node, seconds in zip(stated.source[is_wait], stated.seconds[is_wait], strict=True):
        waits[labels[node]] = math.inf if seconds == math.inf else np.timedelta64(int(seconds), "s")
    return waits
