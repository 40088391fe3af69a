r"""Text in CSV that no spreadsheet runs, no terminal obeys, and that reads back the same.

A cell that needs it gets an apostrophe in front, a spreadsheet's own mark for text, and its control
characters as `\uXXXX`. A cell that already looks like the result is treated so too, which makes
the change reversible.
"""

import re
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.io.table.labels import to_labels

# These patterns are read by both Python and Arrow. The controls spare tabs and line feeds.
_CONTROL = "[\\x00-\\x08\\x0b-\\x1f\\x7f-\\x9f\u2028-\u202e\u2066-\u2069\ufeff]"
_ESCAPE = r"\\u[0-9a-f]{4}"
_FORMULA = r"[ \t\n]*[-=+@]|[\t\n]"
_GUARDED = rf"(?s)^'+(?:{_FORMULA}|.*{_ESCAPE})|^'+$"
_RISKY = rf"{_GUARDED}|^(?:{_FORMULA}|$)|{_CONTROL}"
_NEEDS_QUOTES = r'[",;\t\n]|^[ #]| $'
_INTEGER_LIKE = r"^'{}(0|-?[1-9][0-9]{{0,19}})$"


def csv_cell(text: str) -> str:
    """Text as one cell of a CSV file.

    >>> print(csv_cell("=1+1"), csv_cell("a,b"), csv_cell("\\x1b[2J"))
    '=1+1 "a,b" '\\u001b[2J
    """
    if re.search(_RISKY, text):
        text = _guarded(text, _CONTROL)
    return _quoted(text) if re.search(_NEEDS_QUOTES, text) else text


def _guarded(text: str, controls: str) -> str:
    special = rf"{controls}|\\(?=u[0-9a-f]{{4}})"
    return "'" + re.sub(special, lambda found: f"\\u{ord(found[0]):04x}", text)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def one_line_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Text as cells between tabs that read back the same, with each row on one line."""
    controls = rf"[\t\n]|{_CONTROL}"
    risky = pc.match_substring_regex(column, f"{controls}|{_GUARDED}")
    column = cells.rewrite(column, risky, lambda text: _guarded(text, controls))
    return cells.rewrite(column, pc.match_substring(column, '"'), _quoted)


def csv_cells(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """`csv_cell` of each cell."""
    special = pc.match_substring_regex(column, f"{_RISKY}|{_NEEDS_QUOTES}")
    return cells.rewrite(column, special, csv_cell)


def csv_labels(columns: Sequence[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """Labels of text as cells. If all of them look like integers, all are marked as text."""
    if all(cells.all_match(column, _INTEGER_LIKE.format("*")) for column in columns):
        return [pc.utf8_replace_slice(column, 0, 0, "'") for column in columns]
    return list(map(csv_cells, columns))


def unguarded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """The text that `csv_cells` was given."""

    def restore(cell: str) -> str:
        # Half of a surrogate pair is never written, and has no UTF-8 form.
        return re.sub(r"\\u((?!d[89a-f])[0-9a-f]{4})", lambda code: chr(int(code[1], 16)), cell[1:])

    return cells.rewrite(column, pc.match_substring_regex(column, _GUARDED), restore)


def unguarded_labels(columns: Sequence[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """The labels that `csv_labels` was given, or those of any other table."""
    if all(cells.all_match(column, _INTEGER_LIKE.format("+")) for column in columns):
        return [pc.utf8_slice_codeunits(column, 1) for column in columns]
    return [unguarded(one) if cells.is_text(one) else one for one in to_labels(columns)]
