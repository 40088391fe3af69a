"""A day of real constellations on one thread, against Skyfield and against `sgp4` alone."""

import gzip
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets
from benchmarks.peers import skyfield
from benchmarks.plan import Plan
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import Race, peak_bytes, seconds

START = datetime(2025, 1, 24, tzinfo=UTC)
END = START + timedelta(days=1)
AGAINST_SKYFIELD = Target(150)
PASSES, ALL_PAIRS = Target(2, at_most=True), Target(4, at_most=True)


def measure(plan: Plan) -> Table:
    table = Table("Orbits", ["job", "journeys", "baseline", "ratio", "target", "verdict"])
    if not plan.among(["mesh"]):  # Its cities lie beside the element sets.
        return table
    _iridium(table, plan)
    for label, job, target in (
        ("passes of Starlink over 100 cities", starlink_passes, PASSES),
        ("from those files to the foremost matrix", starlink_matrix, ALL_PAIRS),
    ):
        turns = [(_timed(job), _timed(_place_starlink)) for _ in range(min(plan.repeats, 3))]
        race = Race(*map(median, zip(*turns, strict=True)), void=False)
        table.add_race(f"{label} ({peak_bytes(job) / 1e9:.2f} GB), over `sgp4`", race, target)
    for label, job in (
        ("those passes on two threads", lambda: starlink_passes(2)),
        ("`walker_constellation`, 1,584 satellites and 40 stations", _walker),
    ):
        table.rows.append([label, show_seconds(_timed(job)), "", "", "", ""])
    return table


def _timed(job: Callable[[], Any]) -> float:
    return seconds(lambda _: job(), [None])


def _file(name: str) -> Path:
    return datasets.cities_path().with_name(name)


def _iridium(table: Table, plan: Plan) -> None:
    files = _file("iridium-next.txt"), _file("ksat.json")

    def ours() -> Any:
        return jn.orbits.passes(*files, START, END, workers=1, progress=False)

    found, kept = ours(), []
    theirs = _timed(lambda: kept.append(skyfield.rises_and_sets(*files, START, END, 10)))
    edges = np.column_stack([found[edge].cast("int64") for edge in ("start", "end")]).ravel()
    edges = edges / 1e6 - START.timestamp()
    edges = edges[(edges > 0) & (edges < 86_400)]
    gap = np.abs(edges - kept[0]).max() if len(edges) == len(kept[0]) else np.inf
    race = Race(median(_timed(ours) for _ in range(plan.repeats)), theirs, void=gap > 0.5)
    label = f"{len(found):,} passes of Iridium over 36 stations (within {gap:.2f} s), Skyfield"
    table.add_race(label, race, AGAINST_SKYFIELD)


def _starlink(workers: int) -> tuple[tuple[Any, ...], dict[str, Any]]:
    options = {"min_elevation": 25, "workers": workers, "progress": False}
    return (_file("starlink.txt.gz"), _file("top100_cities.txt"), START, END), options


def starlink_passes(workers: int = 1) -> None:
    given, options = _starlink(workers)
    jn.orbits.passes(*given, **options)


def starlink_matrix() -> None:
    given, options = _starlink(1)
    jn.matrix(jn.orbits.contact_plan(*given, step=None, **options), workers=1, progress=False)


def _place_starlink() -> None:
    from sgp4.api import Satrec, SatrecArray, jday

    lines = gzip.decompress(_file("starlink.txt.gz").read_bytes()).decode().splitlines()
    models = list(map(Satrec.twoline2rv, lines[1::3], lines[2::3]))
    days = np.full(1441, jday(*START.timetuple()[:6])[0]), np.arange(1441) / 1440
    for first in range(0, len(models), 100):  # So that it spends no time on fresh memory.
        SatrecArray(models[first : first + 100]).sgp4(*days)


def _walker() -> None:
    stations = {f"station {k}": (2.7 * k - 55, 9 * k - 180) for k in range(40)}
    jn.generators.walker_constellation(1584, 72, altitude=550, min_elevation=25, stations=stations)
