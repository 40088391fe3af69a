"""`write`, and the formats that it knows."""

import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, NamedTuple

from journeys.base.atomic import replacing
from journeys.base.errors import InputError, require_choice, warn
from journeys.base.sizes import checked_rate
from journeys.base.text import show_label
from journeys.io.export import Export
from journeys.io.files import compression
from journeys.io.formats import breakpoints, csv, hdtn, ion, parquet, saved
from journeys.model.interface import Graph
from journeys.model.varying.graph import TimeDependentGraph


class Writer(NamedTuple):
    """How a format is written, the suffixes that ask for it, and whether a terminal can show it."""

    write: Callable[[Export, IO[bytes]], None]
    suffixes: tuple[str, ...]
    is_text: bool = True


WRITERS = {
    "csv": Writer(csv.write, (".csv",)),
    "parquet": Writer(parquet.write, (".parquet", ".pq"), is_text=False),
    "ion": Writer(ion.write, (".ionrc", ".ion", ".rc")),
    "hdtn": Writer(hdtn.write, (".json",)),
    "journeys": Writer(saved.write, (".journeys",), is_text=False),
    "breakpoints": Writer(breakpoints.write, ()),
}


def write(
    graph: Graph,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    rate: float | str | None = None,
) -> None:
    """Write a graph to a file. One `DataWarning` lists whatever the format cannot hold.

    Args:
        graph: Any graph. A `TimeDependentGraph` is written as "journeys", or as "csv", which is
            then the format "breakpoints".
        path: The file, which a failure leaves as it was, or "-" for standard output. A last
            suffix of .gz, .bz2, .xz or .zip compresses it.
        format: "csv", "parquet", "ion", "hdtn" or "journeys", which is that of `save` and holds
            everything. By default the suffix says: .csv, .parquet, .ionrc, .json or .journeys.
        rate: For "ion" and "hdtn", the bytes a second of the rows that have no rate, or rate 0.
    """
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {path!r}")
    format = choose_format(path, format)
    if isinstance(graph, TimeDependentGraph) and format != "journeys":
        if format not in ("csv", "breakpoints"):
            raise InputError(
                f"the format {format} cannot hold a TimeDependentGraph; use csv or journeys"
            )
        format = "breakpoints"
    if rate is not None and format not in ("ion", "hdtn"):
        raise InputError(f"rate= applies only to the contact plans ion and hdtn, not to {format}")
    speed = None if rate is None else checked_rate(rate)
    export = Export(graph, None if speed == math.inf else speed)
    with _destination(path, WRITERS[format]) as out:
        WRITERS[format].write(export, out)
        # Inside the block, so that where warnings are errors the old file stays.
        if export.losses:
            warn(f"the format {format} cannot hold: {'; '.join(export.losses)}")


def choose_format(path: str | os.PathLike[str], format: str | None) -> str:
    """The format given, or else the one that a path's suffix asks for."""
    if format is not None:
        require_choice("format", format, WRITERS)
        return format
    if path == "-":
        return "csv"
    named = Path(path)
    suffix = Path(named.stem if named.suffix.lower() in compression.SUFFIXES else named).suffix
    for name, writer in WRITERS.items():
        if suffix.lower() in writer.suffixes:
            return name
    suffixes = ", ".join(suffix for writer in WRITERS.values() for suffix in writer.suffixes[:1])
    raise InputError(f"{show_label(named)} ends in none of {suffixes}, so name the format to write")


@contextmanager
def _destination(path: str | os.PathLike[str], writer: Writer) -> Iterator[IO[bytes]]:
    if path != "-":
        file = Path(path)
        try:
            # A pipe or a device must stay what it is.
            special = file.exists() and not file.is_file()
            with (
                file.open("wb") if special else replacing(file) as raw,
                compression.packed(raw, file) as out,
            ):
                yield out
        except OSError as error:
            cause = error.strerror or error
            raise InputError(f"cannot write {show_label(file)}: {cause}") from error
    elif sys.stdout.isatty() and not writer.is_text:
        raise InputError("this format is binary, and standard output is a terminal; name a file")
    else:
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
