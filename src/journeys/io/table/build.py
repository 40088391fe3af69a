"""From rows whose columns have roles to a graph. Every format of rows ends here."""

import re
from dataclasses import replace

import pyarrow as pa

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.io.options import Options, Span
from journeys.io.table import doubts, passes
from journeys.io.table.days import warn_of_idle_days, with_days_joined
from journeys.io.table.labels import by_case
from journeys.io.table.roles import (
    Roles,
    is_departure,
    recognise,
    require_roles,
    split_header,
    with_loose,
)
from journeys.io.table.rows import Rows, unnamed
from journeys.io.table.time_columns import TimeColumns
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import TIMES_IN, rate_column, with_rate
from journeys.model.evolving.service import SERVICE_ROLES
from journeys.model.evolving.tables import BLANK_IS_INSTANT, HOLDS_CLOCK_TIMES
from journeys.times.text import spans
from journeys.times.text.numbers import to_attribute
from journeys.times.text.units import name_of

_GRAPH_COLUMNS = ("source", "target", "start", "end", "delay")
_TRAVEL = re.compile("flight|flying|travel|trip|journey|rid|driv|sailing")
_RIVALS = (("arrival", "end"), ("arrival", "delay"), ("duration", "end"))


def build_table(rows: Rows, options: Options) -> EvolvingGraph:
    """The graph of a table whose headers say what its columns are."""
    if are_passes := passes.names_passes(rows.table.column_names, options.columns):
        options = passes.as_passes(rows, options)
    rows = with_days_joined(rows, options)
    headers = rows.table.column_names
    with rows.locating_errors():
        roles = _with_travel(recognise(headers, options.columns), rows, options)
    if "end" in roles and split_header(headers[roles["end"]])[0] == "terminus":
        options = options.with_defaults(closed="left")
    if "end" in roles and rows.table.field(roles["end"]).metadata == BLANK_IS_INSTANT:
        options = replace(options, blank_end=options.blank_end or "instant")
    if "start" in roles and rows.table.field(roles["start"]).metadata == HOLDS_CLOCK_TIMES:
        rows = replace(rows, of_clock=True)
    graph = build(rows, roles, options)
    if are_passes:
        passes.warn_of_shared_labels(rows, roles)
    doubts.warn_of_idle_arrival(rows, roles, options)
    doubts.warn_of_instant_travel(rows, roles, options)
    if "directed" not in options.graph:
        doubts.warn_of_idle_direction(rows, roles)
    if options.times is None and not graph.dated:
        doubts.warn_of_packed_times(rows, roles)
        if are_passes:
            doubts.warn_of_serial_dates(rows, roles)
    if options.blank_end is None and "end" in roles:
        doubts.warn_of_blank_ends(rows, roles)
    return graph


def _with_travel(roles: Roles, rows: Rows, options: Options) -> Roles:
    """The roles with an arrival or a delay under a less sure name, if nothing else gives one."""
    given, headers = {*roles, *options.columns}, rows.table.column_names
    if given & {"arrival", "delay"} or options.delay is not None or "start" not in roles:
        return roles
    leaves = is_departure(headers[roles["start"]])
    lasts = given & {"end", "duration"} or options.duration is not None
    for role in ("arrival", "delay") if leaves and not lasts else ("delay",):
        if (position := with_loose(roles, headers, [role]).get(role)) is not None:
            is_plain = leaves or _TRAVEL.match(split_header(headers[position])[0])
            column = rows.table[position]
            if is_plain and not column.null_count and doubts.holds_times(column):
                return roles | {role: position}
    return roles


def build(
    rows: Rows,
    roles: Roles,
    options: Options,
    *,
    default_delay: Span | None = None,
    stamped_at_end: bool = False,
) -> EvolvingGraph:
    """The graph of `rows`.

    `default_delay` is the format's own, for rows with none. With `stamped_at_end`, a duration
    leads up to a row's time instead of following it.
    """
    if options.duration is not None or "duration" in roles:
        options = options.with_defaults(closed="left")
    with rows.locating_errors(roles):
        require_roles(roles, rows.table.column_names)
        _refuse_clashes(roles, options)
        for role in ("source", "target"):
            cells.require_filled(rows.table[roles[role]], role)
        times = TimeColumns(rows, roles, options)
        source, target = by_case(
            rows.labels(rows, [roles["source"], roles["target"]]), options.case
        )
        start, end = times.interval(stamped_at_end)
        doubts.warn_of_far_dates(rows, start, options)
        if times.of_clock or not pa.types.is_timestamp(start.type):
            warn_of_idle_days(rows, roles, start, times.unit, options)
        attributes = attributes_of(rows, times.used, times.mark)
        is_plain = spans.is_numeric(start) and not options.graph.get("unit")
        has_rates = options.rate is not None or rate_column(attributes)
        if is_plain and has_rates and times.unit and times.unit != "s":
            attributes[TIMES_IN] = pa.repeat(name_of(times.unit), len(start))
        if options.rate is not None:
            attributes = with_rate(attributes, options.rate, len(start))
        return EvolvingGraph(
            source,
            target,
            times.released(start),
            None if end is None else times.released(end),
            times.delay(default_delay),
            attributes=attributes,
            **{role: _service(rows, roles[role]) for role in SERVICE_ROLES if role in roles},
            **options.graph,
        )


def _service(rows: Rows, position: int) -> pa.ChunkedArray:
    """A column of trips or flags. As floats, the trips 1.1 and 1.10 would be one."""
    column = rows.table[position]
    if rows.delimiter and (integers := cells.plain_integers(column, pa.int64())) is not None:
        return integers
    return rows.texts(column) if rows.texts and cells.is_text(column) else column


def _refuse_clashes(roles: Roles, options: Options) -> None:
    for role in ("end", "duration"):
        if role in roles and options.duration is not None:
            raise InputError(
                f"these rows have their own {role}, so a duration cannot apply; "
                f'columns={{"{role}": None}} sets that column aside'
            )
    for one, other in _RIVALS:
        if one in roles and other in roles:
            raise InputError(
                f"these rows have a column for both the {one} and the {other}; set one aside with "
                f'columns={{"{other}": None}} or columns={{"{one}": None}}'
            )


def attributes_of(rows: Rows, used: set[int], mark: str | None) -> dict[str, pa.ChunkedArray]:
    """The columns without a role, under names that clash with no other."""
    attributes = {}
    for position, header in enumerate(rows.table.column_names):
        if position in used:
            continue
        column = rows.table[position]
        if rows.delimiter:
            column = to_attribute(column, mark)
        if rows.texts and cells.is_text(column):
            column = rows.texts(column)
        if re.fullmatch(r"|Unnamed: \d+|__index_level_\d+__", header) and _says_nothing(column):
            continue
        name = header or unnamed(position)
        while name in attributes or name in _GRAPH_COLUMNS:
            name += f"_{position}"
        attributes[name] = column
    return attributes


def _says_nothing(column: pa.ChunkedArray) -> bool:
    """Whether a column without a name is empty, or only numbers the rows."""
    numbering = pa.types.is_integer(column.type) and len(column.unique()) == len(column)
    return bool(numbering or column.null_count == len(column))
