"""Text split into columns of text, by pyarrow.

No type is inferred here: a CSV reader's guesses would turn the label 007 into 7 and NA into null.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from journeys.base.cells import trimmed as trimmed_cells
from journeys.base.errors import InputError
from journeys.base.text import count_of
from journeys.io.files.text import Text
from journeys.io.table.rows import Rows, unnamed

QUOTED = rb'"(?:[^"]++|"")*+"'

_BLOCK = 2**22
LARGEST_BLOCK = 2**31 - 1


def split_delimited(text: Text, delimiter: str, width: int) -> Rows:
    """Rows of one width, whose cells may be quoted. Empty rows and padding are left out."""
    quoted = b'"' in text.data
    table = _try_parse(text, delimiter, width, quoted)
    if b" " in text.data or (delimiter != "\t" and b"\t" in text.data):
        trimmed = (
            None
            if table is None
            else pa.table(list(map(trimmed_cells, table.columns)), table.column_names)
        )
        if not quoted:
            table = trimmed
        elif table is None or not table.equals(trimmed):
            # Spaces inside quotes belong to the cell, and pyarrow does not say where they were.
            text = text.with_data(_unpadded(text.data, delimiter))
            table = _try_parse(text, delimiter, width, quoted)
    # pyarrow takes all that lies between two stray quotes, or after one, for a single cell.
    if quoted and (table is None or any(_has_line_ends(column) for column in table.columns)):
        _check_quotes(text, delimiter)
    if table is None:
        raise _misshapen(text, delimiter, width)
    if all(column.null_count for column in table.columns):
        table = table.filter(reduce(pc.or_, map(pc.is_valid, table.columns)))

    def place(row: int) -> str:
        offset, _ = next(islice(_records(text, delimiter), row, None))
        return text.place(offset)

    return Rows(text.name, table, place, delimiter)


def _try_parse(text: Text, delimiter: str, width: int, quoted: bool) -> pa.Table | None:
    return _parse(
        text.data,
        width,
        delimiter=delimiter,
        newlines_in_values=quoted,
        invalid_row_handler=lambda row: "error" if row.text.strip(f' \t"{delimiter}') else "skip",
    )


def _parse(data: bytes, width: int, **dialect: object) -> pa.Table | None:
    names = [unnamed(position) for position in range(width)]
    cell_types = dict.fromkeys(names, pa.string())
    if data.isspace():
        return pa.schema(cell_types).empty_table()
    # A row must fit in a block.
    long_lines = any(
        data.find(b"\n", at, at + _BLOCK // 2) < 0 for at in range(0, len(data), _BLOCK // 2)
    )
    block = min(len(data), LARGEST_BLOCK) if long_lines else _BLOCK
    try:
        return pyarrow.csv.read_csv(
            pa.BufferReader(data),
            # Threads that are left running after a failure can hang the interpreter's exit.
            pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=block),
            pyarrow.csv.ParseOptions(**dialect),
            pyarrow.csv.ConvertOptions(
                column_types=cell_types,
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None


def _has_line_ends(column: pa.ChunkedArray) -> bool:
    return bool(pc.any(pc.match_substring(column, "\n")).as_py())


def _unpadded(data: bytes, delimiter: str) -> bytes:
    """The text with no spaces round its cells, and where spaces divide them, just one."""
    if delimiter == " ":
        cells = re.findall(rb"[ \t]*+(%b(?=\s)|[^ \t\n]*+)[ \t]*+(\n?)" % QUOTED, data)
        return b"".join(cell + (end or b" ") for cell, end in cells[:-1])
    pad, end = b" " if delimiter == "\t" else rb" \t", delimiter.encode() + rb"\n"
    bare = rb"(?:[^%b%b]++|[%b]++(?![%b]))*+" % (pad, end, pad, end)
    cell = rb"[%b]*+(%b|%b)[%b]*+([%b])" % (pad, QUOTED, bare, pad, end)
    return b"".join(chain.from_iterable(re.findall(cell, data)))


def _cell(delimiter: str) -> bytes:
    """A pattern for one cell, without the delimiter or the line end after it."""
    return rb"(?:%b)?+[^%b\n]*+" % (QUOTED, delimiter.encode())


def _check_quotes(text: Text, delimiter: str) -> None:
    end = delimiter.encode() + rb"\n"
    sound = re.match(rb'(?:(?:%b|(?!")[^%b]*+)[%b])*+' % (QUOTED, end, end), text.data)
    if sound and sound.end() < len(text.data):
        raise text.error("a quote is not closed at the end of its cell", text.line_at(sound.end()))


def _records(text: Text, delimiter: str) -> Iterator[tuple[int, bytes]]:
    """The offset and the text of each row. pyarrow counts rows, but users need lines."""
    cell, between = _cell(delimiter), re.escape(delimiter.encode())
    empty = re.compile(rb'(?:[ \t]*+(?:"")?[ \t]*+(?:%b|\n))*+\s*' % between)
    for record in re.finditer(rb"%b(?:%b%b)*+\n" % (cell, between, cell), text.data):
        if not empty.fullmatch(record[0]):
            yield record.start(), record[0]


def count_cells(record: bytes, delimiter: str) -> int:
    """How many cells a row has."""
    if delimiter == " ":
        return len(re.findall(QUOTED + rb"|\S+", record))
    return len(re.findall(rb"%b[%b\n]" % (_cell(delimiter), delimiter.encode()), record))


def _misshapen(text: Text, delimiter: str, width: int) -> InputError:
    for offset, record in _records(text, delimiter):
        if (found := count_cells(record, delimiter)) != width:
            return wrong_width(text, found, width, text.place(offset))
    return text.error("the text cannot be split into rows and columns")


def wrong_width(text: Text, found: int, width: int, place: str) -> InputError:
    """The error for a row with too few or too many cells."""
    hint = "; quote any cell that holds the delimiter" * (found > width)
    return InputError(
        f"{text.name}, {place}: {count_of(found, 'field')}, where {width} belong{hint}"
    )


def too_wide(text: Text, found: int, widest: int, place: str) -> InputError:
    """The error for a row with more cells than its format has."""
    return InputError(f"{text.name}, {place}: {found} fields, where at most {widest} belong")


def split_whitespace(text: Text, *, comment: str, widest: int, cut: bool = False) -> Rows:
    """Rows of up to `widest` cells between runs of spaces and tabs; short rows end in nulls.

    Lines that start with `comment`, if there is one, are left out. With `cut`, a wider row loses
    its last cells instead of being refused.
    """
    skipped = rb"[ \t\f\v]*+(?:%b.*)?\n" % (re.escape(comment.encode()) or b"(?!)")
    leading = re.match(rb"(?:%b)*+" % skipped, text.data)
    body = text.data[leading.end() :] if leading else text.data

    def place(row: int) -> str:
        lines = re.finditer(rb"(?m)^(?!%b)." % skipped, text.data)
        return text.place(next(islice(lines, row, None)).start())

    table = None if comment and comment.encode() in body else _split_regular(body, widest)
    if table is None:
        cells = _split_lines(body, comment)
        widths = pc.list_value_length(cells).to_numpy()
        if not cut and widths.max(initial=0) > widest:
            row = int(np.argmax(widths > widest))
            raise too_wide(text, widths[row], widest, place(row))
        flat, firsts = cells.flatten(), np.cumsum(widths) - widths
        table = pa.table(
            {
                unnamed(k): flat.take(pa.array(firsts + k, mask=widths <= k)).cast(pa.string())
                for k in range(min(widths.max(initial=0), widest))
            }
        )
    return Rows(text.name, table, place, " ")


def padded(rows: Rows, width: int) -> Rows:
    """The rows with empty columns added, up to `width`."""
    table, empty = rows.table, pa.nulls(len(rows.table), pa.string())
    columns = [*table.columns, *[empty] * (width - table.num_columns)]
    return replace(rows, table=pa.table(columns, list(map(unnamed, range(len(columns))))))


def _split_regular(body: bytes, widest: int) -> pa.Table | None:
    """The fast path: rows of one width with one space, or one tab, between cells."""
    delimiter = b"\t" if b"\t" in body else b" "
    width = body[: body.find(b"\n") + 1].count(delimiter) + 1
    if width > widest or (delimiter == b"\t" and b" " in body) or b"\f" in body or b"\v" in body:
        return None
    table = _parse(body, width, delimiter=delimiter.decode(), quote_char=False)
    return None if table is None or any(column.null_count for column in table.columns) else table


def lines_of(data: bytes) -> pa.Array:
    """Every line of a text, without its end."""
    return pc.split_pattern(pa.array([data], pa.large_string()), "\n").flatten()


def _split_lines(body: bytes, comment: str) -> pa.Array:
    lines = pc.ascii_trim_whitespace(lines_of(body))
    wanted = pc.not_equal(lines, "")
    if comment:
        wanted = pc.and_not(wanted, pc.starts_with(lines, comment))
    return pc.ascii_split_whitespace(lines.filter(wanted))
