"""From rows of breakpoints to a time-dependent graph, and the choice between that and contacts."""

import json
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.io.options import Options
from journeys.io.table import roles
from journeys.io.table.build import attributes_of, build_table
from journeys.io.table.labels import by_case
from journeys.io.table.rows import Rows
from journeys.io.table.time_columns import TimeColumns
from journeys.model.evolving.service import SERVICE_ROLES
from journeys.model.interface import Graph
from journeys.model.varying.graph import BREAKPOINTS_KEY, TimeDependentGraph

TIME_HEADER = "breakpoint"

_GRAPH_OPTIONS = ("directed", "period", "link", "nodes", "unit")
_NO_ROLES = ("end", "duration", *SERVICE_ROLES)
_COLUMNS = {"source": "source", "target": "target", "start": "time", "delay": "delay"}


def build_any(rows: Rows, options: Options) -> Graph:
    """The graph of a table: of breakpoints if its headers or its metadata say so."""
    headers = rows.table.column_names
    stored = (rows.table.schema.metadata or {}).get(BREAKPOINTS_KEY)
    if stored is not None and set(_COLUMNS.values()) <= set(headers):
        options = options.with_defaults(**_stored(rows, stored))
        options = replace(options, columns={**_COLUMNS, "arrival": None, **options.columns})
    elif not names_breakpoints(headers):
        if "link" in options.graph:
            cause = "link= belongs to TimeDependentGraph, whose table has a column `breakpoint`"
            raise InputError(rows.about(cause))
        return build_table(rows, options)
    return build_breakpoints(rows, with_breakpoint_columns(headers, options))


def _stored(rows: Rows, text: bytes) -> dict[str, Any]:
    try:
        stored = json.loads(text)
        period: Any = float(stored["period"]) or None
        if period and str(rows.table["time"].type).startswith("timestamp"):
            period = np.timedelta64(round(period * 1e9), "ns")
        return {"directed": stored["directed"], "link": stored["link"], "period": period}
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError(rows.about("the description of the graph is damaged")) from None


def names_breakpoints(headers: Sequence[str]) -> bool:
    """Whether there is a `breakpoint` and a delay, and no other time."""
    found = set(map(roles.role_of, headers))
    return time_header(headers) is not None and "delay" in found and not found & {"start", "end"}


def time_header(headers: Sequence[str]) -> str | None:
    """The header that stands for the time of a breakpoint, if any does."""
    names = (TIME_HEADER, f"{TIME_HEADER}time")
    return next((header for header in headers if roles.split_header(header)[0] in names), None)


def with_breakpoint_columns(headers: Sequence[str], options: Options) -> Options:
    """The options with the column of the times chosen, and the roles that contacts have unset."""
    time = time_header(headers)
    columns = {**({"start": time} if time else {}), **dict.fromkeys(_NO_ROLES), **options.columns}
    return replace(options, columns=columns)


def build_breakpoints(rows: Rows, options: Options) -> TimeDependentGraph:
    """The graph of rows that are breakpoints."""
    given = {"duration": options.duration, "rate": options.rate, **options.graph}
    idle = [f"{n}=" for n, value in given.items() if value is not None and n not in _GRAPH_OPTIONS]
    idle += [f"a column for the {n}" for n in _NO_ROLES if options.columns.get(n) is not None]
    if idle:
        name = rows.name or "the table"
        raise InputError(f"{name} holds breakpoints, so {' and '.join(idle)} cannot apply")
    with rows.locating_errors():
        found = roles.recognise(rows.table.column_names, options.columns)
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
        ends = rows.labels(rows, [found["source"], found["target"]])
        source, target = by_case(ends, options.case)
        return TimeDependentGraph(
            source,
            target,
            times.released(times.interval(stamped_at_end=False)[0]),
            times.delay(None),
            attributes={name + "_" * (name == "time"): column for name, column in extras.items()},
            **{name: value for name, value in options.graph.items() if value is not None},
        )
