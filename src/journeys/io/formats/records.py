"""Tables as JSON: a list of records, or one record a line."""

import json
import re
from collections.abc import Iterator
from itertools import chain, islice
from operator import methodcaller
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys._core.base import flat_json
from journeys.base import cells
from journeys.base.columns import Array, as_text
from journeys.base.errors import LimitError
from journeys.base.ordering import offsets_of
from journeys.io.files import json_text
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.options import Options
from journeys.io.table.breakpoints import build_any
from journeys.io.table.header import WIDEST
from journeys.io.table.roles import names_required
from journeys.io.table.rows import Rows
from journeys.model.interface import Graph
from journeys.times.text.numbers import to_attribute

_LIST = re.compile(r"\s*+\[\s*+[{\]]")
_PLAN_KEY = re.compile(r'"(?:contacts|nodeNames)"\s*+:\s*+[\[{]')
_SPACE = re.compile(r"[\s,]*+(?=\{)|\s*+")
_OPENING = 2**16
# Python writes a gap in a column of floats as NaN, which is null here.
_CONSTANTS = {"Infinity": "inf", "-Infinity": "-inf"}
_BYTES_A_CELL = 4
_FIRST_RECORD = re.compile(rb"\s*+\[?\s*+(?=\{)")
_STRING = re.compile(rb'"((?:[^"\\]++|\\.)*+)"(\s*+:)?')
_MOST_FLAT_KEYS = 256
_CELLS_AT_ONCE = 2**17


def recognise(file: File) -> bool:
    """Whether the file opens like a list of objects, or like an object that is no contact plan."""
    opening = file.opening
    if _LIST.match(opening):
        return True
    # A list of records, a second record, or one that is flat.
    has_records = re.search(r"[\[}]\s*+\{", opening) or not re.search(r":\s*+[\[{]", opening)
    return bool(re.match(r'\s*+\{\s*+"', opening) and has_records and not _PLAN_KEY.search(opening))


def read(file: File, options: Options) -> Graph:
    """Read the keys as headers. The list may be the value of a key of one object."""
    text = json_text.opened(file, options.limits)
    is_list = text.data[:_OPENING].lstrip().startswith(b"[")
    table = _flat_table(text, is_list, options)
    may_have_padding = table is None or b" " in text.data or b"\\" in text.data
    if table is None:
        json_text.check_nesting(text.name, text.data, options.limits)
        table, is_list = _any_table(text, options)
    if not len(table):
        raise text.error("there are no records")

    def place(row: int) -> str:
        if is_list:
            return f"record {row + 1}"
        document = text.data.decode()
        offset, _ = next(islice(_values(text, document), row, None))
        return "line {}".format(document.count("\n", 0, offset) + 1)

    if may_have_padding:
        table = pa.table(list(map(cells.trimmed, table.columns)), table.column_names)
    return build_any(Rows(file.name, table, place, texts=_as_attribute), options)


def _as_attribute(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if column.null_count < len(column) and cells.all_match(column, "^(true|false)$"):
        return pc.equal(column, "true")
    return to_attribute(column, None)


def _flat_table(text: Text, is_list: bool, options: Options) -> pa.Table | None:
    """The fast path: flat records, all of whose keys show early in the file."""
    data, first = text.data, _FIRST_RECORD.match(text.data)
    strings = _STRING.finditer(data, 0, _OPENING)
    found = {string[1]: string.span(1) for string in strings if string[2]}
    if not (first and 0 < len(found) <= _MOST_FLAT_KEYS) or b"\\" in b"".join(found):
        return None
    keys, at = np.array(list(found.values()), np.int64), first.end()
    spans = np.empty((_CELLS_AT_ONCE // len(keys), len(keys), 2), np.int64)
    chunks: list[list[pa.Array]] = [[] for _ in found]
    goes_on, size = True, 0
    while goes_on:
        count, after, goes_on = flat_json.scan(data, at, keys, is_list, spans)
        if after - at >= 2**31:
            return None
        at, size = after, size + _BYTES_A_CELL * count * len(keys)
        options.limits.check_size(text.name, size, len(data))
        for position, column in enumerate(chunks):
            column.append(_texts(data, spans[:count, position]))
    if not size or not re.compile(rb"\]\s*+" if is_list else b"").fullmatch(data, at):
        return None
    columns = list(map(pa.chunked_array, chunks))
    if b"\\" in data:
        try:
            columns = [
                cells.rewrite(one, pc.match_substring(one, "\\"), _unescaped) for one in columns
            ]
        except ValueError:
            return None
    return pa.table(columns, [key.decode() for key in found])


def _texts(data: bytes, spans: Array) -> pa.Array:
    sizes = spans[:, 1] - spans[:, 0]
    offsets = offsets_of(sizes).astype(np.int32)
    letters = np.empty(offsets[-1] + 1, np.uint8)
    flat_json.gather(data, spans, offsets, letters)
    filled = np.packbits(sizes > 0, bitorder="little")
    buffers = list(map(pa.py_buffer, (filled, offsets, letters)))
    return pa.Array.from_buffers(pa.string(), len(spans), buffers)


def _unescaped(raw: str) -> str:
    text: str = json.loads(f'"{raw}"')
    return text


def _values(text: Text, document: str) -> Iterator[tuple[int, Any]]:
    """Each value at the top level, after its offset."""
    decode, end = json_text.decoder(text, None, constant=_CONSTANTS.get).raw_decode, 0
    while (offset := _skip_space(document, end)) < len(document):
        value, end = decode(document, offset)
        yield offset, value


def _skip_space(document: str, offset: int) -> int:
    found = _SPACE.match(document, offset)
    return found.end() if found else offset


def _any_table(text: Text, options: Options) -> tuple[pa.Table, bool]:
    """Python's parser takes any mix of types, and says where a fault is. Also, if it was a list."""
    with json_text.locating_faults(text):
        records = [value for _, value in _values(text, text.data.decode())]
    listed = _listed(records[0], text) if len(records) == 1 else None
    records = records if listed is None else listed
    if not set(map(type, records)) <= {dict}:
        odd = [isinstance(record, dict) for record in records].index(False)
        raise text.error(f'item {odd + 1} is not a record such as {{"from": ..., "to": ...}}')
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) > WIDEST:
        raise LimitError(f"{text.name} has more than {WIDEST:,} different keys")
    options.limits.check_size(text.name, _BYTES_A_CELL * len(keys) * len(records), len(text.data))
    columns = [_column(list(map(methodcaller("get", key), records))) for key in keys]
    return pa.table(columns, as_text(keys).to_pylist()), listed is not None


def _listed(value: Any, text: Text) -> list[Any] | None:
    """The records, unless the value is one itself."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else None
    lists = {
        k: one for k, one in value.items() if isinstance(one, list) and one and type(one[0]) is dict
    }
    if not lists or names_required(list(value)):
        return None
    fitting = [one for one in lists.values() if names_required(list(one[0]))]
    if len(found := fitting or list(lists.values())) > 1:
        keys = ", ".join(map(repr, islice(lists, 5)))
        raise text.error(f"several keys hold records: {keys}; keep one list in the file")
    return found[0]


def _column(values: list[Any]) -> pa.ChunkedArray:
    if not set(map(type, values)) <= {str, type(None)}:
        values = [one if isinstance(one, str | None) else json.dumps(one) for one in values]
    try:
        return pa.chunked_array([values], pa.string())
    except UnicodeError:
        return pa.chunked_array([as_text(values)])
