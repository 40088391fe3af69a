"""What the event lists share: fields in a fixed order, comments, and no need of a header."""

import re
from collections.abc import Sequence

from journeys.base.errors import InputError
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.options import Options
from journeys.io.table.roles import REQUIRED, Roles, locate, role_of
from journeys.io.table.rows import Rows
from journeys.io.table.split import count_cells, padded, split_delimited, split_whitespace, too_wide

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
    roles = usual | chosen
    return rows.after(1) if _is_header(rows, roles) else rows, roles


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


def _is_header(rows: Rows, roles: Roles) -> bool:
    """Whether the first row only repeats what the columns are known to be."""
    return len(rows.table) > 0 and all(
        role in roles and role_of(rows.table[roles[role]][0].as_py() or "") == role
        for role in REQUIRED
    )
