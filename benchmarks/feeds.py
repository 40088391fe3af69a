"""The public GTFS feeds, each on one ordinary weekday."""

import csv
import io
import os
import warnings
import zipfile
from datetime import datetime, time
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import journeys as jn

DAYS = {
    "bart": "2018-06-05",
    "caltrain": "2018-06-05",
    "cairns": "2014-06-03",
    "cdmx": "2018-06-05",
    "hart": "2018-06-05",
    "nyc_subway": "2025-01-07",
}
MORNING = time(8)


def path_of(name: str) -> Path:
    return Path(os.environ["JOURNEYS_DATA"], "gtfs", f"{name}.zip")


def read(name: str, **options: Any) -> jn.EvolvingGraph:
    with warnings.catch_warnings(action="ignore", category=jn.DataWarning):
        return jn.read(path_of(name), date=DAYS[name], **options)


def morning(name: str, graph: jn.EvolvingGraph) -> datetime:
    """When every query starts."""
    return datetime.combine(datetime.fromisoformat(DAYS[name]), MORNING, ZoneInfo(graph.zone))


def rows_in(feed: zipfile.ZipFile, file: str) -> list[dict[str, Any]]:
    return list(csv.DictReader(io.StringIO(feed.read(file).decode("utf-8-sig", "replace"))))


def write_feed(files: dict[str, list[dict[str, Any]]], folder: Path) -> Path:
    for name, rows in files.items():
        if rows:
            with (folder / name).open("w", encoding="utf-8", newline="") as file:
                writer = csv.DictWriter(file, rows[0])
                writer.writeheader()
                writer.writerows(rows)
    return folder
