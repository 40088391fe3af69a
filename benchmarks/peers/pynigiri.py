"""nigiri's RAPTOR, for one pair of stops. It counts whole minutes."""

import math
import os
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, timedelta
from itertools import chain, permutations
from pathlib import Path
from typing import Any

from benchmarks.feeds import rows_in, write_feed


def load(feed: Path, day: str, *, links_near_stops: bool = True) -> Any:
    import pynigiri

    following = date.fromisoformat(day) + timedelta(1)
    config = pynigiri.LoaderConfig()
    if not links_near_stops:
        config.link_stop_distance = 0
    with _quiet():
        source = pynigiri.TimetableSource("feed", str(feed), config)
        return pynigiri.load_timetable([source], day, str(following))


def query(timetable: Any, source: str, target: str, start: datetime, longest: timedelta) -> Any:
    import pynigiri

    asked = pynigiri.Query()
    asked.start_time = int(start.timestamp()) // 60
    asked.start, asked.destination = (
        [pynigiri.Offset(timetable.find_location(stop), 0, 0)] for stop in (source, target)
    )
    asked.max_travel_time = longest // timedelta(minutes=1)
    asked.use_start_footpaths = True
    return asked


def route(timetable: Any, asked: Any) -> list[Any]:
    """The journeys that trade arrival against changes."""
    import pynigiri

    return pynigiri.route(timetable, asked)


def levelled(feed: Path, folder: Path) -> Path:
    """A copy of a feed that leaves nothing to the habits of a router.

    Its times are whole minutes, and none is blank. It has no stations, places or blocks, and its
    only walks take two minutes, between the stops that had one name.
    """
    with zipfile.ZipFile(feed) as archive:
        files = {
            name: rows_in(archive, name) for name in archive.namelist() if name != "shapes.txt"
        }
    named = defaultdict(list)
    for stop in files["stops.txt"]:
        named[stop["stop_name"]].append(stop["stop_id"])
    files["stops.txt"] = [
        {"stop_id": stop, "stop_name": stop, "stop_lat": 10, "stop_lon": 10}
        for stop in chain(*named.values())
    ]
    files["transfers.txt"] = [
        {"from_stop_id": one, "to_stop_id": other, "transfer_type": 2, "min_transfer_time": 120}
        for stops in named.values()
        for one, other in permutations(stops, 2)
    ]
    files["stop_times.txt"] = [call for call in files["stop_times.txt"] if call["arrival_time"]]
    for row in chain(files["stop_times.txt"], files.get("frequencies.txt", ())):
        for column in row.keys() & {"arrival_time", "departure_time", "start_time", "end_time"}:
            row[column] = row[column][:-2] + "00"
        if "headway_secs" in row:
            row["headway_secs"] = math.ceil(int(row["headway_secs"]) / 60) * 60
    for trip in files["trips.txt"]:
        trip.pop("block_id", None)
    return write_feed(files, folder)


@contextmanager
def _quiet() -> Iterator[None]:
    """It logs each step of loading, past Python."""
    kept = {number: os.dup(number) for number in (1, 2)}
    with open(os.devnull, "w") as nowhere:
        try:
            for number in kept:
                os.dup2(nowhere.fileno(), number)
            yield
        finally:
            for number, copy in kept.items():
                os.dup2(copy, number)
                os.close(copy)
