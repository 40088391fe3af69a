"""Excel and OpenDocument workbooks. A formula gives the value that was saved with it."""

import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Sequence
from datetime import date, datetime, timedelta
from importlib.util import find_spec
from io import BytesIO
from itertools import repeat
from operator import is_
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError, LimitError
from journeys.base.text import show_label
from journeys.io.files import sheet_process
from journeys.io.files.compression import DAMAGE, ZIP_SIGNATURES
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import csv
from journeys.io.options import Options
from journeys.io.table.breakpoints import build_any, names_breakpoints, with_breakpoint_columns
from journeys.io.table.guarding import one_line_cells
from journeys.io.table.spelling import write_lines
from journeys.model.interface import Graph

_OLD_EXCEL = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_CHUNK = 2**20
_BASE_MEMORY, _MEMORY_A_BYTE = 2**28, 4
# Excel counts days from here, so a clock time past 24 hours comes as one of the first dates.
_DAY_ZERO = datetime(1899, 12, 31)
_EARLY_DATE = r"^1900-01-0[1-3]"


def recognise(file: File) -> bool:
    """Whether the file is still a zip, as only workbooks and feeds are, or is an old workbook."""
    return file.head.startswith((*ZIP_SIGNATURES, _OLD_EXCEL))


def read(file: File, options: Options) -> Graph:
    """Read the one sheet that holds data, or the one that `sheet` names, as a table of text."""
    text = sheet_text(file, options)
    headers = text.data[: text.data.find(b"\n")].decode().split("\t")
    if names_breakpoints(headers):
        options = with_breakpoint_columns(headers, options)
    return build_any(csv.split_table(text, options), options)


def sheet_text(file: File, options: Options) -> Text:
    """That sheet with a line for each row, and tabs between the cells."""
    content = file.content()
    _check_unpacked_size(content, file.name, options)
    sheet, columns = _sheet(content, file.name, options)
    name, lines = f"{file.name}, sheet {sheet!r}", BytesIO()
    texts = list(map(_as_cells, columns))
    if not texts:
        raise InputError(f"{name}: the sheet is empty")
    options.limits.check_size(name, sum(text.nbytes for text in texts), len(content))
    write_lines(lines, texts, "\t")
    return Text(name, lines.getvalue(), "row")


def _check_unpacked_size(content: bytes, name: str, options: Options) -> None:
    if not content.startswith(ZIP_SIGNATURES):
        return
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            parts = archive.infolist()
            options.limits.check_size(name, sum(part.file_size for part in parts), len(content))
            for part in parts:  # One that is longer than it says fails its checksum.
                with archive.open(part) as stream:
                    while stream.read(_CHUNK):
                        pass
    except (*DAMAGE, RuntimeError) as error:
        raise InputError(f"{name}: the workbook is cut short or damaged") from error


def _sheet(content: bytes, name: str, options: Options) -> tuple[str, list[Sequence[Any]]]:
    """The name of the sheet to read, and its columns."""
    parser = find_spec("python_calamine")
    if parser is None or parser.origin is None:
        raise InputError(
            f"{name} is a spreadsheet; pip install 'journeys[excel]', or save the sheet as CSV"
        )
    wanted = options.sheet if isinstance(options.sheet, str | None) else int(options.sheet)
    memory = _BASE_MEMORY + _MEMORY_A_BYTE * options.limits.most_bytes(len(content))
    program = [sheet_process.__file__, str(Path(parser.origin).parents[1]), str(memory)]
    try:
        done = subprocess.run(
            [sys.executable, "-I", *program],
            input=pickle.dumps((content, wanted)),
            capture_output=True,
            check=False,
        )
    except OSError as error:
        raise InputError(f"cannot read {name}: its parser did not start: {error}") from error
    answer = "its parser failed" if done.returncode else pickle.loads(done.stdout)
    too_sparse = isinstance(answer, str) and "limit exceeded" in answer
    if too_sparse or done.returncode < 0 or (done.returncode and b"emory" in done.stderr):
        raise LimitError(
            f"{name} needs more than {memory:,} bytes of memory, perhaps for a stray cell far from "
            "the table; if it is that large, raise the limit with max_size="
        )
    if isinstance(answer, str):
        raise InputError(f"{name} is no workbook, or is damaged or encrypted: {show_label(answer)}")
    names, columns = answer
    if columns is None:
        raise InputError(f"{name}: {_why_no_sheet(names, wanted)}")
    return names[0], columns


def _why_no_sheet(names: list[str], wanted: str | int | None) -> str:
    listed = ", ".join(map(repr, names[:20])) + ", ..." * (len(names) > 20)
    if wanted is not None:
        return f"there is no sheet {wanted!r} among {listed}"
    if not names:
        return "no sheet that is shown holds data"
    return f"several sheets hold data: {listed}; choose one with sheet="


def _as_cells(values: Sequence[Any]) -> pa.ChunkedArray:
    """The values of a column as a table of text would spell them."""
    text = pa.chunked_array([list(map(str, values))], pa.string())
    kinds = list(map(type, values))

    def are(kind: type) -> Any:
        return np.fromiter(map(is_, kinds, repeat(kind)), np.bool_, len(kinds))

    present = set(kinds)
    if float in present:  # A sheet has no integers.
        whole = pc.and_(pc.ends_with(text, ".0"), are(float))
        text = pc.if_else(whole, pc.utf8_slice_codeunits(text, 0, -2), text)
    if timedelta in present:
        text = cells.rewrite(text, pc.and_(pc.match_substring(text, ","), are(timedelta)), _hours)
    if present & {date, datetime}:
        early = pc.and_(pc.match_substring_regex(text, _EARLY_DATE), are(datetime) | are(date))
        # A column of real dates that far back has later ones too.
        if pc.any(pc.match_substring_regex(cells.blanked(text, early), r"^\d{4}-")).as_py():
            return one_line_cells(text)
        text = cells.rewrite(text, early, lambda one: _hours(str(_since_day_zero(one))))
    return one_line_cells(text)


def _since_day_zero(moment: str) -> timedelta:
    return datetime.fromisoformat(moment) - _DAY_ZERO


def _hours(span: str) -> str:
    """`1 day, 1:10:00` as `25:10:00`, which is both a span and a clock time."""
    found = re.fullmatch(r"(\d+) days?, (\d+)(:.*)", span)
    return f"{24 * int(found[1]) + int(found[2])}{found[3]}" if found else span
