"""What the readers of access reports share: tables of passes among headings and totals."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array, Mask, first_true
from journeys.base.errors import InputError, warn
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.options import Options
from journeys.io.table import passes
from journeys.io.table.build import build
from journeys.io.table.labels import to_labels
from journeys.io.table.roles import split_header
from journeys.io.table.rows import Rows, labels_as_typed
from journeys.io.table.split import lines_of
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text import dates, spans
from journeys.times.text.numbers import to_attribute, to_numbers

HEADER = r"\bTime \("
"""What marks the line above a table."""

_TIMES = {"start": "starttime", "end": "stoptime"}
_NOT_KEPT = ("access", "observer", "duration", *_TIMES.values())
_BETWEEN_HEADERS = re.compile(r"\s*[,;\t]\s*|\s{2,}|(?<=\))\s|(?<=^Access)\s|(?<=^Observer)\s")
_HARD_SPACE = "\N{NO-BREAK SPACE}"
_MOST_COLUMNS = 100
# A leap second makes a pass one second longer than its dates show.
_SECONDS_OF_SLACK = 1.5


def opening_of(file: File) -> str:
    """The head of a file, with plain spaces where a web page or a mail had hard ones."""
    return file.opening.replace(_HARD_SPACE, " ")


class Report:
    """The lines of a report, other than blank ones and rules. Masks have a value for each."""

    def __init__(self, text: Text) -> None:
        # A spreadsheet adds quotes, and pads the headings with empty cells.
        data = text.data.replace(b'"', b"").replace(_HARD_SPACE.encode(), b" ")
        lines = pc.ascii_trim(lines_of(data), " \t\f\v,;")
        filled = pc.not_equal(pc.ascii_ltrim(lines, "- \t,;"), "")
        self.name, self.lines = text.name, pa.chunked_array([lines.filter(filled)])
        self._text, self._numbers = text, np.flatnonzero(filled) + 1

    def matching(self, pattern: str) -> Mask:
        """Which lines have a match."""
        return np.asarray(pc.match_substring_regex(self.lines, pattern), np.bool_)

    def like_passes(self) -> Mask:
        """Which lines have two times of day, or a number and then a date, as no title does."""
        return self.matching(r"\d:\d\d\S*[\s,;].*\d:\d\d|^\d+[\s,;]+\d+ [A-Za-z]{3} \d")

    def error(self, cause: str, line: int) -> InputError:
        """An error about the line at a position."""
        return self._text.error(cause, int(self._numbers[line]))

    def refuse(self, mask: Mask, complaint: str) -> None:
        """Refuse the first line under a mask."""
        if (line := first_true(mask)) is not None:
            shown = self.lines[line].as_py()
            raise self.error(f"{shown[:60] + '...' * (len(shown) > 60)!r} {complaint}", line)

    def table(self, headers: Mask, body: Mask, scales: Sequence[str]) -> Rows:
        """The cells of the lines of `body`. `scales` are the time scales that may be read."""
        names, delimiter = self._columns(headers, scales)
        word = rf"[^\s{delimiter}]"
        time = rf"(?:{word}+ +){{0,3}}?{word}*\d:\d{word}*"
        fields = (
            f"(?P<cell{k}>{time if re.search(HEADER, name) else word + '+'})"
            for k, name in enumerate(names)
        )
        between = rf"\s*{delimiter}\s*" if delimiter else r"\s+"
        found = pc.extract_regex(self.lines.filter(body), f"^{between.join(fields)}$")
        misfits = np.zeros_like(body)
        misfits[body] = found.is_null()
        self.refuse(misfits, f"is not a row of {', '.join(names)}")
        table = pa.table([column.cast(pa.string()) for column in found.flatten()], names)
        numbers = self._numbers[body]
        return Rows(self.name, table, lambda row: f"line {numbers[row]}")

    def _columns(self, headers: Mask, scales: Sequence[str]) -> tuple[list[str], str]:
        """The names that all tables have for their columns, and the delimiter if there is one."""
        lines = self.lines.filter(headers)
        if not len(lines):
            return [f"Start Time ({scales[0]})", f"Stop Time ({scales[0]})"], ""
        lines = pc.replace_substring_regex(lines, r"\s\s+", "  ")
        first = _BETWEEN_HEADERS.split(lines[0].as_py())
        for header in lines.unique().to_pylist():
            names = _BETWEEN_HEADERS.split(header)
            fault = _fault_in(names, scales)
            if fault or names != first:
                line = np.flatnonzero(headers)[cells.first_row(pc.equal(lines, header))]
                raise self.error(fault or "this table has other columns than the first", line)
        return first, next((one for one in ",;" if one in lines[0].as_py()), "")


def _fault_in(names: Sequence[str], scales: Sequence[str]) -> str | None:
    if len(names) > _MOST_COLUMNS or len(set(names)) < len(names):
        return f"a table has at most {_MOST_COLUMNS} columns, each with a name of its own"
    for wanted in _TIMES.values():
        found = [name for name in names if split_header(name)[0] == wanted]
        if len(found) != 1:
            shown = ", ".join(repr(name[:40]) for name in names[:8])
            return f"passes have one Start Time and one Stop Time, but the columns are {shown}"
        scale = found[0].partition("(")[2].removesuffix(")")
        if scale not in scales:
            return f"the times are in {scale[:40]!r}; write the report in {' or '.join(scales)}"
    return None


def latest(mask: Mask) -> Array:
    """For each line, the position of the last one up to it that is under a mask, or -1."""
    return np.maximum.accumulate(np.where(mask, np.arange(len(mask)), -1))


def column_named(rows: Rows, name: str) -> str | None:
    """The header that is `name` but for its case, its spaces and its unit."""
    return next((one for one in rows.table.column_names if split_header(one)[0] == name), None)


def build_passes(
    rows: Rows,
    ends: Collection[pa.ChunkedArray],
    named: Collection[pa.ChunkedArray],
    options: Options,
) -> EvolvingGraph:
    """The graph of a report's table. What is `named` in headings is a node even without passes."""
    if not len(rows.table):
        warn(rows.about("the report has no passes"))
    with rows.locating_errors():
        if options.duration is not None:
            raise InputError("passes have their own end, so duration= cannot apply")
        start, end = _times(rows, options)
        if (row := cells.first_row(pc.less(end, start))) >= 0:
            raise InputError("the pass stops before it starts", row)
        _warn_of_other_durations(rows, pc.subtract(end, start))
    labels = to_labels([column.cast(pa.string()) for column in (*ends, *named)])
    columns = dict(zip(plans.HEADERS, [*labels[:2], start, end], strict=False))
    roles = dict(zip(plans.ROLES, range(len(columns)), strict=False))
    for name in rows.table.column_names:
        if split_header(name)[0] not in _NOT_KEPT and name not in columns:
            columns[name] = to_attribute(rows.table[name], None)
    options = options.with_defaults(nodes=plans.nodes_in(labels), **passes.RULES)
    return build(replace(rows.with_columns(columns), labels=labels_as_typed), roles, options)


def _times(rows: Rows, options: Options) -> list[pa.ChunkedArray]:
    if not len(rows.table):
        return [pa.chunked_array([], pa.timestamp("us", "UTC"))] * 2
    texts = {role: rows.table[column_named(rows, name)] for role, name in _TIMES.items()}
    moments = dates.to_dates(texts, options.date_order).values()
    return [column.cast(pa.timestamp(column.type.unit, "UTC")) for column in moments]


def _warn_of_other_durations(rows: Rows, lengths: pa.ChunkedArray) -> None:
    header = column_named(rows, "duration")
    if header is None or split_header(header)[1] != "s":
        return
    stated = to_numbers(pc.replace_substring(rows.table[header], ",", "."), "duration")
    found = spans.as_counts(lengths, "s")
    gaps = pc.subtract(*(one.cast(pa.float64(), safe=False) for one in (stated, found)))
    if (row := cells.first_row(pc.greater(pc.abs(gaps), _SECONDS_OF_SLACK))) >= 0:
        cause = "the duration is not the time from the start to the stop, which were followed"
        warn(f"{rows.name}, {rows.place(row)}: {cause}")
