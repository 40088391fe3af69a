"""Dated timetables on the command line: local times in and out, and what to call a ride."""

import argparse
from datetime import MAXYEAR, MINYEAR, UTC, datetime
from typing import Any

import numpy as np
import pyarrow as pa

from journeys.base.columns import as_arrow
from journeys.base.text import CLOCK_TIMES, SHOWS_LOCAL_TIMES, local_time
from journeys.base.zones import zone_named
from journeys.io.feed_options import GROUPINGS, service_day
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph
from journeys.times.reading import read_value

_TIME_OPTIONS = ("start", "end", "at")
_NAMES_OF_A_RIDE = ("route", "headsign")


def add_feed_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that only a GTFS feed takes."""
    add = parser.add_argument_group("GTFS feeds").add_argument
    add("--date", metavar="DAY", help="the service day, such as 2024-05-13")
    add("--days", type=int, metavar="N", help="how many service days; 1 by default")
    add("--stops", choices=GROUPINGS, help="what a node is; station by default")
    add(
        "--transfers",
        action=argparse.BooleanOptionalAction,
        help="obey transfers.txt, as by default",
    )
    add(
        "--walk-radius",
        type=float,
        metavar="METRES",
        help="the longest walk; 200 by default, 0 for none",
    )
    add("--walk-speed", type=float, metavar="M/S", help="the speed of walking; 1.2 by default")


def use_local_times(graph: Graph, args: argparse.Namespace) -> None:
    """If the graph has dates and trips, put the times of `args` and of text in its zone."""
    if (schedule := _with_dated_trips(graph)) is None:
        return
    SHOWS_LOCAL_TIMES.set(True)
    for name in _TIME_OPTIONS:
        given = getattr(args, name, None)
        if isinstance(given, list):
            setattr(args, name, [_placed(one, schedule, args) for one in given])
        elif given is not None:
            setattr(args, name, _placed(given, schedule, args))


def _placed(given: Any, schedule: EvolvingSchedule, args: argparse.Namespace) -> Any:
    """A clock time on the first day, or a datetime without a zone, as the local clocks show it."""
    zone, day = schedule.clock.time_type.zone, args.date
    if isinstance(given, str):
        [piece] = read_value(given, "time", None).pieces
        since_midnight = np.timedelta64(
            int(piece.values[0]) * 10 ** (9 - piece.digits) // 1000, "us"
        )
        given = (_first_day(schedule) if day is None else service_day(day)) + since_midnight
    if not zone or not isinstance(given, np.datetime64):
        return given
    wall = given.item()
    if not isinstance(wall, datetime) or not MINYEAR < wall.year < MAXYEAR:
        return given
    local = wall.replace(tzinfo=zone_named(zone))
    # Answers and errors may quote it.
    return local.astimezone(UTC) if getattr(args, "output", None) else local


def _first_day(schedule: EvolvingSchedule) -> np.datetime64:
    assert schedule.timetable is not None
    first = schedule.clock.time(int(schedule.timetable.rides.departure.min()))
    local = local_time(first, schedule.clock.time_type.zone or "UTC")
    return np.datetime64(first if local is None else local.date(), "D")


def ride_columns(graph: Graph, args: argparse.Namespace) -> dict[str, pa.ChunkedArray]:
    """What text shows of each leg's row unasked: its route and headsign, or else its trip."""
    if args.output is not None or (schedule := _with_dated_trips(graph)) is None:
        return {}
    contacts = schedule.contacts
    assert contacts.service is not None
    columns = {
        name: as_arrow(contacts.attributes[name])
        for name in _NAMES_OF_A_RIDE
        if name in contacts.attributes
    } or {"trip": contacts.service.columns()["trip"]}
    if (is_walk := contacts.service.flag("walk", len(contacts.start))).any():
        columns["by"] = pa.DictionaryArray.from_arrays(is_walk.view(np.int8), ["ride", "walk"])
    return columns


def _with_dated_trips(graph: Graph) -> EvolvingSchedule | None:
    if not isinstance(graph, EvolvingGraph) or not graph.dated or graph.zone == CLOCK_TIMES:
        return None
    schedule = evolving_schedule(graph)
    service = schedule.contacts.service
    return schedule if service is not None and len(service.order) else None
