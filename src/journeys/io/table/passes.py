"""Tables of passes: when a satellite and a station see each other."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import warn
from journeys.io.options import Columns, Options
from journeys.io.table.roles import Roles, locate, may_be, names_required, only, split_header
from journeys.io.table.rows import Rows

RULES = {"directed": False, "crossing": "departure"}
"""The keywords of a graph of passes, in whichever format they come."""

# The group is what a header may add to the plain name.
_HEADERS = {
    "source": re.compile("(?:satellite|sat|spacecraft)(id|name)?"),
    "target": re.compile("(?:(?:ground)?station|facility)(id|name)?"),
    "start": re.compile("aos((?:date)?time(?:utc)?|utc)?"),
    "end": re.compile("los((?:date)?time(?:utc)?|utc)?"),
}


def names_passes(headers: Sequence[str], columns: Columns) -> bool:
    """Whether these are the headers of passes. Those of an ordinary table never are."""
    own = {role for role in _HEADERS if _candidates(role, headers)}
    if not own or names_required(headers, columns):
        return False
    usual = {role for role in ("start", "end") if any(may_be(role, one) for one in headers)}
    return _HEADERS.keys() <= {*own, *usual, *columns}


def as_passes(rows: Rows, options: Options) -> Options:
    """The options with the columns and the rules of passes."""
    headers = rows.table.column_names
    columns = dict(options.columns)
    with rows.locating_errors():
        taken = locate(headers, columns).values()
        for role in (role for role in _HEADERS if role not in options.columns):
            found = [k for k in _candidates(role, headers) if k not in taken]
            if found:
                columns[role] = only(role, found, headers)
    return replace(options, columns=columns).with_defaults(**RULES)


def _candidates(role: str, headers: Sequence[str]) -> list[int]:
    names = (_HEADERS[role].fullmatch(split_header(header)[0]) for header in headers)
    found = {k: name for k, name in enumerate(names) if name}
    return [k for k, name in found.items() if not name[1]] or list(found)


def warn_of_shared_labels(rows: Rows, roles: Roles) -> None:
    """Satellites and stations that are each numbered from 1 would become the same nodes."""
    satellites, stations = rows.table[roles["source"]], rows.table[roles["target"]]
    with suppress(pa.ArrowException):
        both = pc.is_in(satellites, stations.unique())
        if satellites.type == stations.type and (row := cells.first_row(both)) >= 0:
            warn(
                rows.about(
                    f"{satellites[row].as_py()!r} is both a satellite and a station, and so one "
                    "node; if they are two, give them different labels"
                )
            )
