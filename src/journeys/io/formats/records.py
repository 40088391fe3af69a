"""Tables as JSON: a list of records, or one record a line."""

import json
import re
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice
from operator import methodcaller
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys._core.base import flat_json
from journeys.base import cells
from journeys.base.columns import Array, Column, as_text
from journeys.base.errors import LimitError
from journeys.base.ordering import offsets_of
from journeys.io.files import json_text
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.options import Options
from journeys.io.table.breakpoints import build_any
from journeys.io.table.header import WIDEST
from journeys.io.table.labels import to_labels
from journeys.io.table.passes import names_passes
from journeys.io.table.roles import may_be, names_required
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
_NESTED = {b"values": b"nested"}
_CELLS_AT_ONCE = 2**17


def recognise(file: File) -> bool:
    """Whether the file opens like a list of objects, or like an object that is no contact plan."""
    opening = file.opening
    if _LIST.match(opening):
        return True
    if not re.match(r'\s*+\{\s*+"', opening):
        return False
    keys = list(
        {
            string[1].decode(errors="ignore")
            for string in _STRING.finditer(opening.encode())
            if string[2]
        }
    )
    if _PLAN_KEY.search(opening):
        return not {"startTime", "endTime", "nodeNames"} & {*keys} and _are_headers(keys)
    # A list of records, a second record, one that is flat, or columns.
    has_records = re.search(r"[\[}]\s*+\{", opening) or not re.search(r":\s*+[\[{]", opening)
    return bool(has_records or any(may_be("source", key) for key in keys) or _are_headers(keys))


def _are_headers(keys: list[str]) -> bool:
    return names_required(keys) or names_passes(keys, {})


def read(file: File, options: Options) -> Graph:
    """Read the keys as headers. A list that NetworkX wrote gives its direction and nodes too."""
    rows, defaults = _rows(file, options)
    return build_any(rows, options.with_defaults(**defaults))


def read_rows(file: File, options: Options) -> Rows:
    """The values of the records, as text."""
    return _rows(file, options)[0]


def _rows(file: File, options: Options) -> tuple[Rows, dict[str, Any]]:
    text = json_text.opened(file, options.limits)
    is_list = text.data[:_OPENING].lstrip().startswith(b"[")
    table, around = _flat_table(text, is_list, options), None
    is_flat = table is not None
    if table is None:
        json_text.check_nesting(text.name, text.data, options.limits)
        table, around = _any_table(text, options)
    if not len(table):
        raise text.error("there are no records")

    def place(row: int) -> str:
        if is_list or around is not None:
            return f"record {row + 1}"
        document = text.data.decode()
        offset, _ = next(islice(_values(text, document), row, None))
        return "line {}".format(document.count("\n", 0, offset) + 1)

    nested = [field.metadata == _NESTED for field in table.schema]
    if not is_flat or b" " in text.data or b"\\" in text.data:
        table = pa.table(list(map(cells.trimmed, table.columns)), table.column_names)
    rows = Rows(file.name, table, place, labels=partial(_labels, nested), texts=_as_attribute)
    return rows, _graph_options(around) if isinstance(around, dict) else {}


def _labels(nested: list[bool], rows: Rows, positions: Sequence[int]) -> Sequence[Column]:
    ends = [rows.table[position] for position in positions]
    for role, position, column in zip(("source", "target"), positions, ends, strict=True):
        if nested[position]:
            is_nested = pc.match_substring_regex(column, r"^[\[{]")
            cells.refuse(is_nested, column, role, "is not one label; give each link its own record")
    return to_labels(ends)


def _graph_options(around: dict[str, Any]) -> dict[str, Any]:
    options = {"directed": around["directed"]} if type(around.get("directed")) is bool else {}
    nodes = around.get("nodes")
    if isinstance(nodes, list) and nodes and set(map(type, nodes)) == {dict}:
        ids = list(map(methodcaller("get", "id"), nodes))
        if set(map(type, ids)) == {str}:
            options["nodes"] = set(to_labels([cells.trimmed(_column(ids))])[0].to_pylist())
    return options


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


def _any_table(text: Text, options: Options) -> tuple[pa.Table, Any]:
    """Python's parser takes any nesting, and says where a fault is. Also, what held the records."""
    with json_text.locating_faults(text):
        records = [value for _, value in _values(text, text.data.decode())]
    listed = _listed(records[0], text) if len(records) == 1 else None
    around, records = (None, records) if listed is None else (records[0], listed)
    if not set(map(type, records)) <= {dict}:
        odd = [isinstance(record, dict) for record in records].index(False)
        raise text.error(f'item {odd + 1} is not a record such as {{"from": ..., "to": ...}}')
    keys = list(dict.fromkeys(chain.from_iterable(records)))
    if len(keys) > WIDEST:
        raise LimitError(f"{text.name} has more than {WIDEST:,} different keys")
    options.limits.check_size(text.name, _BYTES_A_CELL * len(keys) * len(records), len(text.data))
    values = [list(map(methodcaller("get", key), records)) for key in keys]
    fields = [
        pa.field(
            name, pa.string(), metadata=_NESTED if {dict, list} & {*map(type, column)} else None
        )
        for name, column in zip(as_text(keys).to_pylist(), values, strict=True)
    ]
    return pa.table(list(map(_column, values)), schema=pa.schema(fields)), around


def _listed(value: Any, text: Text) -> list[Any] | None:
    """The records, unless the value is one itself."""
    if not isinstance(value, dict):
        return value if isinstance(value, list) else None
    if (
        len(value) > 2
        and set(map(type, value.values())) in ({dict}, {list})
        and _are_headers(list(value))
    ):
        return _from_columns(value)
    lists = {
        k: one for k, one in value.items() if isinstance(one, list) and one and type(one[0]) is dict
    }
    if not lists or _are_headers(list(value)):
        return None
    fitting = [one for one in lists.values() if _are_headers(list(one[0]))]
    if len(found := fitting or list(lists.values())) > 1:
        keys = ", ".join(map(repr, islice(lists, 5)))
        raise text.error(f"several keys hold records: {keys}; keep one list in the file")
    return found[0]


def _from_columns(columns: dict[str, Any]) -> list[Any]:
    """Records from lists of values, or from values by the name of their row as pandas writes."""
    named = [dict(enumerate(one)) if isinstance(one, list) else one for one in columns.values()]
    names = dict.fromkeys(chain.from_iterable(named))
    rows = zip(*(map(column.get, names) for column in named), strict=True)
    return list(map(dict, map(partial(zip, columns), rows)))


def _column(values: list[Any]) -> pa.ChunkedArray:
    if not set(map(type, values)) <= {str, type(None)}:
        values = [one if isinstance(one, str | None) else json.dumps(one) for one in values]
    try:
        return pa.chunked_array([values], pa.string())
    except UnicodeError:
        return pa.chunked_array([as_text(values)])
