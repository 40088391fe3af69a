"""From a file of a million rows to the first foremost answer, against TGLib."""

import warnings
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

from numpy.typing import NDArray

import journeys as jn
from benchmarks import datasets
from benchmarks.peers import tglib
from benchmarks.plan import Plan
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import race, seconds

TARGET = Target(2)
JSON_LINES = Target(3, at_most=True)


def measure(plan: Plan) -> Table:
    table = Table.of_races("From a file to the first answer", "data set", "TGLib")
    for name in plan.among(["uniform"]):
        sources = datasets.seeded_sources(datasets.events(name), 1)
        with tglib.edge_list(name) as path:
            ours, peer = partial(_first_answer, path), tglib.TGLib(path).load_and_foremost()
            table.add_race(name, race(ours, peer, sources, plan.repeats), TARGET)
    return table


def _first_answer(path: Path, source: int) -> NDArray[Any]:
    return jn.foremost(jn.read(path, format="tglib"), source).arrival


def formats(plan: Plan) -> Table:
    table = Table(
        "Reading a million rows", ["format", "size", "time", "over CSV", "target", "verdict"]
    )
    for name in plan.among(["uniform"]):
        with TemporaryDirectory() as folder:
            paths = _in_each_format(datasets.events(name), Path(folder))
            turns = [
                [seconds(jn.read, [path]) for path in paths.values()] for _ in range(plan.repeats)
            ]
            times = dict(zip(paths, map(median, zip(*turns, strict=True)), strict=True))
            for format, took in times.items():
                verdict = JSON_LINES.judge(took / times["CSV"])
                verdict[1:] = verdict[1:] if format == "JSON Lines" else ["", ""]
                size = f"{paths[format].stat().st_size / 1e6:.0f} MB"
                table.rows.append([format, size, show_seconds(took), *verdict])
    return table


def _in_each_format(events: datasets.Events, folder: Path) -> dict[str, Path]:
    """The events as tables, and as plans in which each is a contact of its own."""
    import pandas as pd

    paths = {
        name: folder / name for name in ("CSV", "JSON Lines", "JSON list", "Parquet", "ION", "HDTN")
    }
    frame = pd.DataFrame({"source": events.source, "target": events.target, "time": events.time})
    frame.to_csv(paths["CSV"], index=False)
    frame.to_json(paths["JSON Lines"], orient="records", lines=True)
    frame.to_json(paths["JSON list"], orient="records")
    frame.to_parquet(paths["Parquet"])
    links = events.source + 1, events.target + 1, events.time, events.time + 20, 1
    contacts = jn.EvolvingGraph(*links, crossing="departure", closed="left")
    with warnings.catch_warnings(action="ignore"):
        for format in ("ION", "HDTN"):
            jn.write(contacts, paths[format], format=format.lower(), rate=1000)
    return paths
