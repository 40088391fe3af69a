"""Tables of satellites or of stations, in any wrapper that `read` takes."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.io.files.file import File
from journeys.io.files.limits import Limits
from journeys.io.files.text import Text
from journeys.io.formats import csv, excel, parquet, records
from journeys.io.options import Options
from journeys.io.table.rows import Rows
from journeys.times.keys import Floats
from journeys.times.text.numbers import respelled, to_numbers

LIMITS = Limits(max_size=2**28)
"""The whole public catalogue is a tenth of this, in its longest format."""

OPTIONS = Options({}, None, {}, LIMITS)
_BYTES_SEARCHED = 2**16


def is_wrapped(file: File) -> bool:
    """Whether the file is Parquet, a spreadsheet or JSON."""
    is_json = file.opening.lstrip().startswith(("{", "["))
    return is_json or parquet.recognise(file) or excel.recognise(file)


def read_listing(file: File, is_key: Callable[[str], bool]) -> tuple[Rows, bool]:
    """The rows, and whether a header names them. It is the line with a cell that `is_key`."""
    if excel.recognise(file):
        text = excel.sheet_text(file, OPTIONS)
    elif is_wrapped(file):
        return (parquet if parquet.recognise(file) else records).read_rows(file, OPTIONS), True
    else:
        text = file.text()
    key = key_header(text, is_key)
    named = {"source": key, "target": None, "start": None}
    columns = named if key else {"source": 0, "target": 1, "start": 2}
    return csv.split_table(text, replace(OPTIONS, columns=columns)), key is not None


def key_header(text: Text, is_key: Callable[[str], bool]) -> str | None:
    """The first cell near the top of a text that `is_key`."""
    for line in text.data[:_BYTES_SEARCHED].decode(errors="ignore").splitlines():
        words = re.split(r"[,;|\t]", line.lstrip("#% "))
        words = [word.strip().strip('"').strip() for word in words]
        if len(words := words if len(words) > 1 else words[0].split()) > 2:
            for word in filter(is_key, words):
                return word
    return None


def find_column(rows: Rows, what: str, fits: Callable[[str], bool]) -> int | None:
    """The one column whose header `fits`, if there is one."""
    found = [k for k, header in enumerate(rows.table.column_names) if fits(header)]
    if len(found) > 1:
        rivals = " and ".join(repr(rows.table.column_names[k]) for k in found[:2])
        raise InputError(f"both {rivals} could be the {what}; remove or rename one")
    return found[0] if found else None


def text_in(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Cells of any type as text with plain spaces and no padding, and null where they are empty."""
    text = cells.plain(column).cast(pa.string())
    return cells.trimmed(pc.replace_substring(text, "\N{NO-BREAK SPACE}", " "))


def numbers_in(column: pa.ChunkedArray, role: str, mark: str | None = None) -> Floats:
    """Cells as floats, and NaN where they are empty. Without a `mark`, any comma is decimal."""
    text = text_in(column)
    mark = mark or ("." if cells.all_match(text, "^[^,]*$") else ",")
    numbers: Floats = to_numbers(respelled(text, role, mark), role).cast(pa.float64()).to_numpy()
    return numbers


def refuse_repeats(names: Sequence[str], noun: str) -> None:
    """Refuse the first row whose name an earlier one has."""
    seen: set[str] = set()
    for row, name in enumerate(names):
        if name in seen:
            raise InputError(f"the name {name!r} is that of an earlier {noun} too", row)
        seen.add(name)
