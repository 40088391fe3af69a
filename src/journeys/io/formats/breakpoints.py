"""Text tables of the breakpoints of a time-dependent graph: source, target, time and delay.

Instants have the same four columns, so a table is recognised only if its time column is called
`breakpoint`.
"""

import re
from dataclasses import replace
from typing import IO

import numpy as np

from journeys.base.errors import InputError
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.formats import csv
from journeys.io.options import Options
from journeys.io.table import cells, guarding, roles
from journeys.io.table.build import attributes_of
from journeys.io.table.spelling import spelled, write_lines
from journeys.io.table.time_columns import TimeColumns
from journeys.io.table.times import released
from journeys.model.varying.graph import TimeDependentGraph, varying_schedule

_TIME = "breakpoint"
_GRAPH_OPTIONS = ("directed", "period", "link", "nodes", "unit")
_NO_ROLES = ("end", "duration")


def recognise(file: File) -> bool:
    """Whether the header has a `breakpoint` and a delay, and no other time."""
    headers = _headers(file)
    found = set(map(roles.role_of, headers))
    return _time_header(headers) is not None and "delay" in found and not found & {"start", "end"}


def read(file: File, options: Options) -> TimeDependentGraph:
    """Read a table whose rows are breakpoints."""
    given = {"duration": options.duration, **options.graph}
    idle = [f"{n}=" for n, value in given.items() if value is not None and n not in _GRAPH_OPTIONS]
    idle += [f"a column for the {n}" for n in _NO_ROLES if options.columns.get(n) is not None]
    if idle:
        raise InputError(f"{file.name} holds breakpoints, so {' and '.join(idle)} cannot apply")
    time = _time_header(_headers(file))
    columns = {**({"start": time} if time else {}), **dict.fromkeys(_NO_ROLES), **options.columns}
    options = replace(options, columns=columns)
    rows = csv.read_rows(file, options)
    with rows.locating_errors():
        found = roles.recognise(rows.table.column_names, columns)
        roles.require_roles(found, rows.table.column_names)
        if len(found.keys() & {"delay", "arrival"}) != 1:
            raise InputError(
                "breakpoints need one column for either the delay or the arrival; choose with "
                'columns={"delay": NAME, "arrival": None}'
            )
    with rows.locating_errors({**found, "time": found["start"]}):
        for role in ("source", "target"):
            cells.require_filled(rows.table[found[role]], role)
        times = TimeColumns(rows, found, options)
        extras = attributes_of(rows, times.used, times.mark)
        source, target = rows.labels(rows, [found["source"], found["target"]])
        return TimeDependentGraph(
            source,
            target,
            released(times.interval(stamped_at_end=False)[0]),
            times.delay(None),
            attributes={name + "_" * (name == "time"): column for name, column in extras.items()},
            **{name: value for name, value in options.graph.items() if value is not None},
        )


def write(export: Export, out: IO[bytes]) -> None:
    """Write the rows under a header by which they are recognised."""
    graph = export.graph
    if not isinstance(graph, TimeDependentGraph):
        raise InputError("the format breakpoints holds a TimeDependentGraph; use csv")
    _note_losses(export, graph)
    source, target, time, delay, *extras = (table := graph.to_table()).columns
    csv.note_dates(export, time)
    labels = csv.label_cells([source, target])
    headers = ["source", "target", _TIME, "delay (s)" if graph.dated else "delay"]
    for name in table.column_names[len(headers) :]:
        clashes = roles.role_of(name) or _time_header([name])
        if clashes:
            export.note(f"a column {name!r} without a role (it is now 'extra {name}')")
        headers.append(f"extra {name}" if clashes else name)
    named = zip(table.column_names[4:], extras, strict=True)
    others = [csv.attribute_cells(export, name, column) for name, column in named]
    out.write(",".join(map(guarding.csv_cell, headers)).encode() + b"\n")
    write_lines(out, [*labels, spelled(time), spelled(delay), *others], ",")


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


def _time_header(headers: list[str]) -> str | None:
    names = (_TIME, f"{_TIME}time")
    return next((header for header in headers if roles.split_header(header)[0] in names), None)
