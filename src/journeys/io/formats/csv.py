"""Text tables with commas, tabs, semicolons, bars or spaces between their cells."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import warn
from journeys.base.text import CLOCK_TIMES
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.options import Options
from journeys.io.table import guarding
from journeys.io.table.build import build_table
from journeys.io.table.header import Layout, find_layout
from journeys.io.table.roles import role_of, split_header
from journeys.io.table.rows import Rows
from journeys.io.table.spelling import has_odd_years, spelled, write_lines
from journeys.io.table.split import (
    QUOTED,
    count_cells,
    padded,
    split_delimited,
    split_whitespace,
    wrong_width,
)
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text import spans
from journeys.times.text.numbers import to_attribute

# Other readers see a blank. Under our own header, the quotes say that it is meant as an instant.
_NO_END = '""'


def recognise(file: File) -> bool:
    """Whether the file opens as ours do, whose labels may hold the signature of another format."""
    return file.opening.startswith("source,target,start,")


def read(file: File, options: Options) -> EvolvingGraph:
    """Read a table with a header, or without one if `columns` gives positions."""
    text = file.text()
    if recognise(file) and f",{_NO_END},".encode() in text.data:
        options = replace(options, blank_end=options.blank_end or "instant")
    return build_table(split_table(text, options), options)


def read_rows(file: File, options: Options) -> Rows:
    """The cells of a table, under its headers."""
    return split_table(file.text(), options)


def split_table(text: Text, options: Options) -> Rows:
    """`read_rows` for any text."""
    layout = find_layout(text, options.columns)
    body = b"\n" * (text.line_at(layout.offset) - 1) + text.data[layout.offset :]
    text = _without_comments(text.with_data(body), layout, options.comments)
    rows = _split(text, layout)
    if layout.headers is None:
        _warn_of_numbered_header(rows)
    else:
        headers = guarding.unguarded(pa.chunked_array([layout.headers], pa.string())).to_pylist()
        rows = replace(rows, table=rows.table.rename_columns(headers))
    return replace(rows, texts=guarding.unguarded, labels=_labels) if b"'" in body else rows


def _warn_of_numbered_header(rows: Rows) -> None:
    """pandas writes 0,1,2 above columns that have no names."""
    first = [cell for column in rows.table.columns for cell in column[:1].to_pylist()]
    if rows.delimiter == "," and first == [str(k) for k in range(rows.table.num_columns)]:
        warn(
            f"{rows.name}, {rows.place(0)}: this was read as a row; if it only numbers the "
            "columns, remove it"
        )


def _labels(rows: Rows, positions: Sequence[int]) -> list[pa.ChunkedArray]:
    return guarding.unguarded_labels([rows.table[position] for position in positions])


def _without_comments(text: Text, layout: Layout, comments: str | None) -> Text:
    """Blank the lines that start with `#`, unless they may be rows such as `#tag,b,1`."""
    if comments == "keep" or b"#" not in text.data or not re.search(rb"(?m)^ *#", text.data):
        return text
    doubtful = []

    def kept(found: re.Match[bytes]) -> bytes:
        line = found["comment"]
        if line is None:
            return found[0]
        shaped = line.lstrip()[1:2] != b" " and count_cells(line, layout.delimiter) == layout.width
        if shaped and comments is None:
            doubtful.append(found.start())
            return line
        return b"\n"

    quoted = rb"(?<![^%b \n])%b" % (layout.delimiter.encode(), QUOTED)
    data = re.sub(rb"(?m)%b|(?P<comment>^ *#.*\n)" % quoted, kept, text.data)
    if doubtful:
        cause = (
            "this starts with # but has the shape of a row, and such lines were read as rows; "
            'comments="skip" or comments="keep" settles it'
        )
        warn(str(text.error(cause, text.line_at(doubtful[0]))))
    return text.with_data(data)


def _split(text: Text, layout: Layout) -> Rows:
    if layout.delimiter != " " or b'"' in text.data:
        return split_delimited(text, layout.delimiter, layout.width)
    rows = padded(split_whitespace(text, comment="", widest=layout.width), layout.width)
    # With nothing to mark an empty cell, a short row does not say which one it lacks.
    if rows.table[-1].null_count:
        row = cells.first_row(pc.is_null(rows.table[-1]))
        found = sum(column[row].is_valid for column in rows.table.columns)
        raise wrong_width(text, found, layout.width, rows.place(row))
    return rows


def write(export: Export, out: IO[bytes]) -> None:
    """Write the rows under a header, with nothing that another CSV reader would trip over."""
    export.note_rules()
    export.note_isolated_nodes()
    columns = dict(zip(("source", "target"), label_cells(export.labels()), strict=True))
    for role, column in export.times().items():
        text = spelled(column, export.graph.zone)
        if role in export.endless:
            text = pc.if_else(export.endless[role], "inf" if role == "end" else "-inf", text)
        text = text.fill_null(_NO_END)
        columns[f"{role} (s)" if pa.types.is_duration(column.type) else role] = text
    note_dates(export, *export.times().values())
    columns |= _service_cells(export)
    for name, column in export.attributes.items():
        header, usual = name, role_of(name)
        if split_header(name)[0] == "duration" and "end" not in export.times():
            usual = "duration"
        if usual and (usual not in export.table.column_names or split_header(name)[0] == usual):
            header = f"extra {name}"
            export.note(f"a column {name!r} that is not the {usual} (it is now {header!r})")
        while header in columns:
            header += "_"
        columns[header] = attribute_cells(export, name, column)
    out.write(",".join(map(guarding.csv_cell, columns)).encode() + b"\n")
    write_lines(out, list(columns.values()), ",")


def _service_cells(export: Export) -> dict[str, pa.ChunkedArray]:
    if export.schedule.contacts.is_timetable:
        roles = ", ".join(f'"{role}": "{role}"' for role in export.service)
        export.note(f"that it is a timetable (to be read with columns={{{roles}}})")
    return {
        role: attribute_cells(export, role, column) if role == "trip" else spelled(column)
        for role, column in export.service.items()
    }


def label_cells(labels: Sequence[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """The sources and the targets as cells."""
    texts = list(map(spelled, labels))
    return texts if pa.types.is_integer(labels[0].type) else guarding.csv_labels(texts)


def note_dates(export: Export, *times: pa.ChunkedArray) -> None:
    """Note what dates lose as text."""
    if export.graph.zone not in (None, "UTC", CLOCK_TIMES):
        export.note(f"the zone {export.graph.zone} (the times are in UTC)")
    if any(map(has_odd_years, times)):
        export.note("years before 0 or after 9999 (they are written, but cannot be read back)")


def attribute_cells(export: Export, name: str, column: pa.ChunkedArray) -> pa.ChunkedArray:
    """An extra column as cells. They are read as numbers if all look so, and otherwise as text."""
    column = cells.plain(column)
    text, numeric = spelled(column), spans.is_numeric(column)
    as_text = cells.is_text(to_attribute(text, None))
    if column.null_count < len(column) and not (cells.is_text(column) if as_text else numeric):
        export.note(f"the type of the column {name!r} (now {'text' if as_text else 'numbers'})")
    return text if numeric else guarding.csv_cells(text)
