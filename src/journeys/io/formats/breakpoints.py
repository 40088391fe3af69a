"""Text tables of the breakpoints of a time-dependent graph: source, target, time and delay.

Instants have the same four columns, so a table is recognised only if its time column is called
`breakpoint`.
"""

import re
from typing import IO

import numpy as np

from journeys.base.errors import InputError
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.formats import csv
from journeys.io.options import Options
from journeys.io.table import guarding, roles
from journeys.io.table.breakpoints import (
    TIME_HEADER,
    build_breakpoints,
    names_breakpoints,
    time_header,
    with_breakpoint_columns,
)
from journeys.io.table.spelling import spelled, write_lines
from journeys.model.varying.graph import TimeDependentGraph, varying_schedule


def recognise(file: File) -> bool:
    """Whether the header has a `breakpoint` and a delay, and no other time."""
    return names_breakpoints(_headers(file))


def read(file: File, options: Options) -> TimeDependentGraph:
    """Read a table whose rows are breakpoints."""
    options = with_breakpoint_columns(_headers(file), options)
    return build_breakpoints(csv.read_rows(file, options), options)


def write(export: Export, out: IO[bytes]) -> None:
    """Write the rows under a header by which they are recognised."""
    graph = export.graph
    if not isinstance(graph, TimeDependentGraph):
        raise InputError("the format breakpoints holds a TimeDependentGraph; use csv")
    _note_losses(export, graph)
    source, target, time, delay, *extras = (table := graph.to_table()).columns
    csv.note_dates(export, time)
    labels = csv.label_cells([source, target])
    headers = ["source", "target", TIME_HEADER, "delay (s)" if graph.dated else "delay"]
    for name in table.column_names[len(headers) :]:
        clashes = roles.role_of(name) or time_header([name])
        if clashes:
            export.note(f"a column {name!r} without a role (it is now 'extra {name}')")
        headers.append(f"extra {name}" if clashes else name)
    named = zip(table.column_names[4:], extras, strict=True)
    others = [csv.attribute_cells(export, name, column) for name, column in named]
    out.write(",".join(map(guarding.csv_cell, headers)).encode() + b"\n")
    write_lines(out, [*labels, spelled(time, graph.zone), spelled(delay), *others], ",")


def _note_losses(export: Export, graph: TimeDependentGraph) -> None:
    delays = varying_schedule(graph)
    export.note_options(
        {"directed=False": not graph.directed, 'link="elastic"': delays.link == "elastic"}
    )
    if len(np.union1d(delays.rows.source, delays.rows.target)) < len(graph.nodes):
        export.note("nodes without links")
    if set(map(type, graph.nodes)) not in (set(), {int}, {str}):
        if len(set(map(str, graph.nodes))) < len(graph.nodes):
            raise InputError("two labels have the same text, so a file would make one node of them")
        export.note("labels that are neither all integers nor all text (they are now text)")


def _headers(file: File) -> list[str]:
    """The cells of the first line that is not a comment."""
    found = re.search(r"(?m)^[ \t]*([^#%\s].*)", file.opening)
    line = found[1] if found else ""
    parts = re.split(r"[,;\t|]", line) if re.search(r"[,;\t|]", line) else line.split()
    return [part.strip().strip('"') for part in parts]
