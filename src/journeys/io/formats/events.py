"""What the event lists share: fields in a fixed order, comments, and no need of a header."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.base.ordering import group_openings
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.options import ROLES, Options
from journeys.io.table.roles import REQUIRED, Roles, locate, may_be, recognise
from journeys.io.table.rows import Rows
from journeys.io.table.split import count_cells, padded, split_delimited, split_whitespace, too_wide
from journeys.times.text.parsing import is_time

# One long line makes every row that wide, so even a format that allows more fields has a bound.
_WIDEST = 64


def split_events(
    file: File, options: Options, layout: Sequence[str], *, more: bool = False, comment: str = "#"
) -> tuple[Rows, Roles]:
    """Rows whose fields play the roles in `layout`, except where `columns` says otherwise.

    Further fields are refused unless `more` or `columns` is given: `u v weight t` read as
    `u v t` would give a graph, and a wrong one.
    """
    widest = _WIDEST if more or options.columns else len(layout)
    rows = padded(_split(file.text(), comment, widest), len(REQUIRED))
    headers = [cells.first_text(column[:1]) for column in rows.table.columns]
    if _is_header(headers, layout):
        rows = replace(rows.after(1), table=rows.table[1:].rename_columns(headers))
        with rows.locating_errors():
            roles = recognise(headers, dict.fromkeys({*ROLES} - {*layout}) | dict(options.columns))
        # A field under an unknown name keeps the role of its place.
        spare = {role: k for k, role in enumerate(layout[: len(headers)]) if role not in roles}
        taken = {*roles.values()}
        return rows, roles | {
            role: k for role, k in spare.items() if k not in taken and role not in options.columns
        }
    with rows.locating_errors():
        chosen = locate(rows.table.column_names, options.columns)
    usual = {
        role: position
        for position, role in enumerate(layout[: rows.table.num_columns])
        if role not in options.columns and position not in chosen.values()
    }
    if rows.table[len(REQUIRED) - 1].null_count == len(rows.table) > 0:
        expected = ", ".join(role for role in layout if role in REQUIRED)
        with rows.locating_errors():
            raise InputError(f"expected {expected}, with spaces, tabs or commas between", 0)
    return rows, usual | chosen


def _is_header(headers: Sequence[str], layout: Sequence[str]) -> bool:
    """Whether a row names the fields in the format's order, perhaps with others between them."""
    rest = iter(headers)
    named = (any(may_be(role, header) for header in rest) for role in layout if role in REQUIRED)
    return all(named) and not any(map(is_time, headers))


def _split(text: Text, comment: str, widest: int) -> Rows:
    """By whitespace, unless the first row is plainly divided by commas or semicolons."""
    first = re.search(rb"(?m)^[ \t]*+[^\s%b].*\n" % comment.encode(), text.data)
    for delimiter in ";,":
        fields = first[0].split(delimiter.encode()) if first else []
        if first is None or len(fields) < len(REQUIRED):
            continue
        if len(first[0].split()) < len(REQUIRED) or all(len(one.split()) <= 1 for one in fields):
            width = count_cells(first[0], delimiter)
            if width > widest:
                raise too_wide(text, width, widest, f"line {text.line_at(first.start())}")
            code = re.sub(rb"(?m)^[ \t]*+%b.*" % comment.encode(), b"", text.data)
            return split_delimited(text.with_data(code), delimiter, width)
    return split_whitespace(text, comment=comment, widest=widest)


def pair_up(link: tuple[Array, ...], time: Array, up: Array) -> tuple[Array, Array]:
    """The events that open a link, in the file's order, and those that close it, or else -1."""
    order = np.lexsort((time, *link))
    up = up[order]
    first = group_openings(*(part[order] for part in link))
    changes = up != (np.roll(up, 1) & ~first)
    order, up, group = order[changes], up[changes], np.cumsum(first)[changes]
    closing = np.full(len(order), -1)
    closing[:-1] = np.where(group[1:] == group[:-1], order[1:], -1)
    by_line = np.argsort(order[up])
    return order[up][by_line], closing[up][by_line]


def closing_times(time: pa.ChunkedArray, downs: Array) -> pa.ChunkedArray:
    """The times of the events that `pair_up` found to close links; inf where there is none."""
    end = time.take(pa.array(downs, mask=downs < 0))
    return end.cast(pa.float64()).fill_null(np.inf) if end.null_count else end
