"""Tables as JSON: a list of records, or one record a line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from operator import methodcaller
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import as_text
from journeys.base.errors import LimitError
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
_BYTES_A_CELL = 8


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
    text = json_text.json_text(file, options.limits)
    is_list = text.data[:_OPENING].lstrip().startswith(b"[")
    table = _plain_table(text, is_list, options)
    untyped = table is None
    if table is None:
        table, is_list = _any_table(text, options)
    if not len(table):
        raise text.error("there are no records")

    def place(row: int) -> str:
        if is_list:
            return f"record {row + 1}"
        document = text.data.decode()
        offset, _ = next(islice(_values(text, document), row, None))
        return "line {}".format(document.count("\n", 0, offset) + 1)

    columns = [cells.trimmed(one) if cells.is_text(one) else one for one in table.columns]
    rows = Rows(file.name, pa.table(columns, table.column_names), place)
    if untyped:
        rows = replace(rows, texts=lambda column: to_attribute(column, None))
    return build_any(rows, options)


def _plain_table(text: Text, is_list: bool, options: Options) -> pa.Table | None:
    """The fast path, through Arrow: flat records in which each key keeps one type."""
    opening = text.data[:_OPENING].decode(errors="ignore")
    try:
        first, _ = json.JSONDecoder().raw_decode(opening, opening.index("{"))
    except (ValueError, RecursionError):
        return None
    if not first or any(isinstance(value, dict | list) for value in first.values()):
        return None
    # Arrow would make a column for each new key, however many, and take some text for dates.
    kinds = {key: _kind_of(value, options) for key, value in first.items()}
    if None in kinds.values() or not all(map(str.isprintable, kinds)):
        return None
    pieces: list[Any] | None
    if is_list:
        pieces = json_text.arrow_records(b'{"":%b}' % text.data, "", pa.struct(kinds), "error")
    else:
        schema = pa.schema(kinds)
        pieces = [json_text.arrow_objects(lines, schema, "error") for lines in _pieces(text.data)]
    if pieces is None or None in pieces:
        return None
    table = pa.concat_tables(pieces)
    columns = list(map(_narrowed, table.columns))
    return None if None in columns else pa.table(columns, table.column_names)


def _kind_of(value: Any, options: Options) -> pa.DataType | None:
    if isinstance(value, str):
        return pa.string()
    if isinstance(value, bool):
        return pa.bool_()
    if isinstance(value, int) and abs(value) >= 2**53:
        return pa.int64()
    # A Unix time may have more digits than a float.
    return None if isinstance(value, float) and options.graph.get("unit") else pa.float64()


def _narrowed(column: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """Floats as integers if all are; None if a digit may have been lost."""
    if not pa.types.is_floating(column.type):
        return column
    if pc.any(pc.and_(pc.greater_equal(pc.abs(column), 2.0**53), pc.is_finite(column))).as_py():
        return None
    column = pc.if_else(pc.is_nan(column), None, column)
    return whole if (whole := cells.cast(column, pa.int64())) is not None else column


def _pieces(data: bytes) -> Iterator[bytes]:
    first = 0
    while first < len(data):
        last = data.find(b"\n{", first + json_text.PIECE) + 1 or len(data)
        yield data[first:last]
        first = last


def _values(text: Text, document: str) -> Iterator[tuple[int, Any]]:
    """Each value at the top level, after its offset."""
    decode, end = json_text.decoder(text, None).raw_decode, 0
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
    kinds = set(map(type, values))
    if kinds <= {bool, type(None)}:
        return pa.chunked_array([values], pa.bool_() if bool in kinds else pa.string())
    if kinds & {dict, list, bool}:
        values = [one if isinstance(one, str | None) else json.dumps(one) for one in values]
    try:
        text = pa.chunked_array([values], pa.string())
    except UnicodeError:
        return pa.chunked_array([as_text(values)])
    # Python writes a gap in a column of floats so.
    return pc.if_else(pc.equal(text, "NaN"), None, text)
