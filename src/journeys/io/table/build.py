"""From rows whose columns have roles to a graph. Every format of rows ends here."""

import math
import re

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError, warn
from journeys.io.options import Options, Span
from journeys.io.table import cells, spans
from journeys.io.table.days import with_days_joined
from journeys.io.table.numbers import to_attribute
from journeys.io.table.roles import Roles, recognise, require_roles, split_header
from journeys.io.table.rows import Rows, unnamed
from journeys.io.table.time_columns import TimeColumns
from journeys.io.table.times import released
from journeys.io.table.units import YEAR_10000
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.reading import UNIT_DIGITS

_GRAPH_COLUMNS = ("source", "target", "start", "end", "delay")
_RIVALS = (("arrival", "end"), ("arrival", "delay"), ("duration", "end"))
_BOTH_WAYS = {
    **dict.fromkeys(("type", "edgetype", "direction"), "^(undirected|mutual)$"),
    "directed": "^(false|no|0)$",
}
"""By header, the cells that say that a row has no direction."""


def build_table(rows: Rows, options: Options) -> EvolvingGraph:
    """The graph of a table whose headers say what its columns are."""
    rows = with_days_joined(rows, options.columns)
    headers = rows.table.column_names
    with rows.locating_errors():
        roles = recognise(headers, options.columns)
    if "end" in roles and split_header(headers[roles["end"]])[0] == "terminus":
        options = options.with_defaults(closed="left")
    graph = build(rows, roles, options)
    stated = {*roles, *options.columns} & {"end", "arrival", "duration"}
    if not (stated or "delay" in options.columns or options.duration is not None):
        _warn_of_idle_duration(rows, roles)
    if "directed" not in options.graph:
        _warn_of_idle_direction(rows, roles)
    return graph


def _warn_of_idle_direction(rows: Rows, roles: Roles) -> None:
    """Some tables, such as Gephi's, say in a column which rows lead both ways."""
    for position, header in enumerate(rows.table.column_names):
        both_ways = _BOTH_WAYS.get(split_header(header)[0])
        if both_ways is None or position in roles.values():
            continue
        try:
            words = rows.table[position].cast(pa.large_string())
        except pa.ArrowException:
            continue
        if pc.any(pc.match_substring_regex(words, both_ways, ignore_case=True)).as_py():
            warn(
                rows.about(
                    f"the column {header!r} marks rows as undirected, but was kept and not used, "
                    "so each leads one way; directed=False or directed=True settles it for all"
                )
            )


def _warn_of_idle_duration(rows: Rows, roles: Roles) -> None:
    for position, header in enumerate(rows.table.column_names):
        if position not in roles.values() and split_header(header)[0] == "duration":
            as_delay = f', or columns={{"delay": {position}}} if it is how long a crossing takes'
            warn(
                rows.about(
                    f"the column {header!r} was kept but not used, so the rows are instants. Give "
                    f'columns={{"duration": {position}}} if it is how long a link is present'
                    + as_delay
                    * ("delay" not in roles)
                )
            )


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
        source, target = rows.labels(rows, [roles["source"], roles["target"]])
        start, end = times.interval(stamped_at_end)
        _warn_of_far_dates(rows, start, options)
        return EvolvingGraph(
            source,
            target,
            released(start),
            None if end is None else released(end),
            times.delay(default_delay),
            attributes=attributes_of(rows, times.used, times.mark),
            **options.graph,
        )


def _warn_of_far_dates(rows: Rows, start: pa.ChunkedArray, options: Options) -> None:
    """Milliseconds read as seconds give dates all the same, tens of thousands of years on."""
    unit = options.graph.get("unit")
    if unit and spans.is_numeric(start) and len(start):
        earliest = float(pc.min(start).as_py())
        if YEAR_10000 * 10 ** UNIT_DIGITS[unit] <= earliest < math.inf:
            cause = f'with unit="{unit}" all the times are past the year 9999; is their unit finer?'
            warn(rows.about(cause))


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
