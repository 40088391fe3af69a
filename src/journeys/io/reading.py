"""`read`, and the formats that it knows."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from journeys.base.columns import first_true
from journeys.base.errors import InputError, require_choice
from journeys.base.text import show_label
from journeys.io.feed_options import FEED_OPTIONS
from journeys.io.files.file import File, Source, opened
from journeys.io.formats import (
    asabr,
    breakpoints,
    ccsds,
    csv,
    excel,
    gexf,
    gmat,
    gtfs,
    hdtn,
    ion,
    konect,
    one,
    parquet,
    records,
    saved,
    snap,
    sociopatterns,
    stk,
    tglib,
    tvg,
)
from journeys.io.options import Columns, Options, Span
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import evolving_schedule, graph_of
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph
from journeys.times.ticks import ENDLESS


class Reader(NamedTuple):
    """How a format is read, how it is known if it has a signature, and whether it has columns."""

    read: Callable[[File, Options], Graph]
    recognise: Callable[[File], bool] | None = None
    has_columns: bool = True
    own_options: tuple[str, ...] = ()
    """Those of `link`, `sheet`, `loaded_at` and a feed's that it takes."""


READERS = {
    "journeys": Reader(saved.read, saved.recognise, False, ("link",)),
    "parquet": Reader(parquet.read, parquet.recognise, own_options=("link",)),
    "gtfs": Reader(gtfs.read, gtfs.recognise, False, FEED_OPTIONS),
    "excel": Reader(excel.read, excel.recognise, own_options=("link", "sheet")),
    "csv": Reader(csv.read, csv.recognise),
    "breakpoints": Reader(breakpoints.read, breakpoints.recognise, own_options=("link",)),
    "gexf": Reader(gexf.read, gexf.recognise),
    "tvg": Reader(tvg.read, tvg.recognise, has_columns=False),
    "json": Reader(records.read, records.recognise, own_options=("link",)),
    "hdtn": Reader(hdtn.read, hdtn.recognise, has_columns=False),
    "konect": Reader(konect.read, konect.recognise),
    "ion": Reader(ion.read, ion.recognise, False, ("loaded_at",)),
    "one": Reader(one.read, one.recognise, has_columns=False),
    "ccsds": Reader(ccsds.read, ccsds.recognise),
    "stk": Reader(stk.read, stk.recognise, has_columns=False),
    "gmat": Reader(gmat.read, gmat.recognise, has_columns=False),
    "asabr": Reader(asabr.read, asabr.recognise, has_columns=False),
    "snap": Reader(snap.read),
    "tglib": Reader(tglib.read),
    "sociopatterns": Reader(sociopatterns.read),
    "pycgr": Reader(ion.read_pycgr, has_columns=False),
    "dtnsim": Reader(ion.read_dtnsim, has_columns=False),
}
"""A file is in the first format that recognises it, or else it is a table."""

# These read their ends whatever `columns` says, so those are set aside afterwards.
_WITH_OWN_ENDS = {"gexf", "konect", "ccsds"} | {
    name for name, reader in READERS.items() if not reader.has_columns and name != "gtfs"
}


def read(
    path: Source,
    *,
    format: str | None = None,
    columns: Columns | None = None,
    delay: Span | None = None,
    **options: Any,
) -> Graph:
    """Read a graph from a file: plain, in gzip, bzip2 or xz, or alone in a zip or a tar.

    Args:
        path: A path, whose name plays no part in how it is read; "-" for standard input; an open
            file; or a folder of Parquet files, or of a GTFS feed.
        format: "csv", "excel", "json", "parquet", "konect", "one", "gexf", "ion", "hdtn", "ccsds",
            "asabr", "tvg", "stk", "gmat", "gtfs" and "journeys" (what `save` writes) are
            recognised. "snap", "tglib", "sociopatterns", "pycgr" and "dtnsim" must be named.
            "breakpoints" gives a `TimeDependentGraph`, and takes its `link`; it is recognised by
            a column called breakpoint.
        columns: Maps "source", "target", "start", "end", "delay", "arrival", "duration", "day",
            "trip", "board", "alight" or "walk" to a column's name, to its position from 0, or to
            None for no column. In any format of intervals, `{"end": None, "duration": None}`
            reads instants.
        delay: The delay of the rows that have none of their own.
        **options: Those of `EvolvingGraph`, which override the format's defaults, and these:
            `duration` turns each time t into the interval [t, t + duration). `rate` is the
            bytes a second of the rows that have none, or text such as "2Mbit/s". `encoding`,
            `decimal` ("." or ","), `date_order` ("dmy", "mdy" or "ymd"), `comments` ("skip" or
            "keep"), `times` ("numbers", "hhmm", "hhmmss" or "yyyymmdd"), `blank_end` ("instant" or
            "open"), `case` ("keep" or "ignore"), `sheet` and ION's `loaded_at` settle what a file
            leaves open. `max_size`, `max_line` and `max_depth` move the limits on its bytes, its
            lines and its nesting. A GTFS feed needs the service day as `date`, and takes `days`,
            `stops` ("station", "stop" or "name"), `transfers`, `walk_radius` in metres and
            `walk_speed` in metres a second.

    Raises:
        InputError: The file or an option cannot be used. A bad cell is named by its file, line
            and column.
        LimitError: The file is past a limit.

    >>> import journeys as jn
    >>> from io import StringIO
    >>> jn.read(StringIO("from;to;time\\na;b;0,5\\n"), directed=False)
    <EvolvingGraph: 2 nodes, 1 contact, undirected>
    """
    if format is not None:
        require_choice("format", format, READERS)
    checked = Options.check(columns, delay, options)
    if isinstance(path, str | os.PathLike) and path != "-" and os.path.isdir(path):
        return _read_folder(Path(path), format, checked)
    with opened(path, checked.limits, checked.encoding) as file:
        format = format or _recognise(file)
        if format in _WITH_OWN_ENDS and checked.wants_instants:
            return _read_instants(file, format, checked)
        return _read_file(file, format, checked)


def _read_file(file: File, format: str, options: Options) -> Graph:
    _refuse_idle(options, file.name, format)
    return READERS[format].read(file, options)


def _read_instants(file: File, format: str, options: Options) -> Graph:
    settled = ("end",) if READERS[format].has_columns else ("end", "duration")
    columns = {role: one for role, one in options.columns.items() if role not in settled}
    schedule = evolving_schedule(_read_file(file, format, replace(options, columns=columns)))
    if (row := first_true(schedule.contacts.start <= -ENDLESS)) is not None:
        raise InputError(f"{file.name}: contact {row} has no start, so it cannot become an instant")
    return graph_of(EvolvingSchedule(replace(schedule.contacts, end=None), schedule.rules))


def _read_folder(folder: Path, format: str | None, options: Options) -> Graph:
    name = show_label(folder)
    if format == "gtfs" or (format is None and gtfs.recognise_folder(folder)):
        _refuse_idle(options, name, "gtfs")
        return gtfs.read_folder(folder, options)
    if format not in (None, "parquet"):
        raise InputError(f"cannot read {name}: it is a folder, which must be Parquet or GTFS")
    options.refuse_outside("a folder of Parquet files", ())
    return parquet.read_folder(folder, options)


def _refuse_idle(options: Options, name: str, format: str) -> None:
    reader = READERS[format]
    if options.columns and not reader.has_columns:
        raise InputError(f"{name}: the format {format} has no columns to choose")
    if "link" in options.graph and "link" not in reader.own_options:
        raise InputError(f'{name}: link= applies only to format="breakpoints"')
    options.refuse_outside(f"{name}, which is {format}", reader.own_options)


def read_cells(file: File, options: Options) -> Rows | None:
    """The cells of a table in a wrapper, whatever they stand for; None for a table of text."""
    if excel.recognise(file):
        return csv.split_table(excel.sheet_text(file, options), options)
    wrapper = next((one for one in (parquet, records) if one.recognise(file)), None)
    return None if wrapper is None else wrapper.read_rows(file, options)


def _recognise(file: File) -> str:
    known = (
        name for name, reader in READERS.items() if reader.recognise and reader.recognise(file)
    )
    return next(known, "csv")
