"""What the readers of JSON share: the limit on nesting, Arrow's parser and Python's."""

import json
import re
from collections import Counter
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.json

from journeys.base.errors import InputError, LimitError
from journeys.io.files.file import File
from journeys.io.files.limits import Limits
from journeys.io.files.text import Text

_NOT_MARKS = bytes(set(range(256)) - set(b'[]{}"'))
_LARGEST_BLOCK = 2**31 - 1
# Arrow's parser cannot be interrupted, so it gets about a tenth of a second's worth at a time.
PIECE = 2**23
_BETWEEN_RECORDS = re.compile(rb"\}\s*+,(?=\s*+\{)")
# It can crash the process on a null that is outside any object.
_STRAY_NULL = re.compile(rb"\}\s*+null")


def opened(file: File, limits: Limits) -> Text:
    """All the text of a file, unless its opening alone shows that it nests too deeply."""
    check_nesting(file.name, file.opening.encode(), limits)
    return file.text(lines=False)


def check_nesting(name: str, data: bytes, limits: Limits) -> None:
    """Refuse JSON that is deeper than the limit."""
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    depth = quotes = 0
    for first in range(0, len(data), PIECE):
        # Whether a bracket is inside a string depends only on the parity of the quotes before it.
        marks = data[first : first + PIECE].translate(None, _NOT_MARKS).replace(b'""', b"")
        block = np.frombuffer(marks + b" ", np.uint8)
        passed = quotes + np.cumsum(block == ord('"'))
        steps = np.isin(block, list(b"[{")).astype(np.int8) - np.isin(block, list(b"]}"))
        depths = depth + np.cumsum(np.where(passed % 2, 0, steps))
        limits.check_depth(name, int(depths.max()))
        depth, quotes = int(depths[-1]), int(passed[-1])


def _arrow_objects(data: bytes, schema: pa.Schema) -> pa.Table | None:
    """A row for each object in a text, or None if Arrow cannot read it."""
    if len(data) > _LARGEST_BLOCK or not re.match(rb"\s*+\{", data):
        return None
    if b"null" in data and _STRAY_NULL.search(data):
        return None
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(data)),
            pyarrow.json.ParseOptions(
                schema, newlines_in_values=True, unexpected_field_behavior="ignore"
            ),
        )
        table.validate(full=True)
    except (pa.ArrowException, UnicodeError):
        return None
    return table


def arrow_records(data: bytes, key: str, record: pa.DataType) -> list[pa.Table] | None:
    """The list of records under a key of one object, in pieces; or None if Arrow cannot read it."""
    schema, tables = pa.schema({key: pa.list_(record)}), []
    for piece in _pieces(data, key):
        table = _arrow_objects(piece, schema)
        if table is None or len(table) != 1:
            return None
        records = table[key].combine_chunks().flatten()
        if not len(records) or records.null_count:
            return None
        tables.append(pa.Table.from_struct_array(records))
    return tables


def _pieces(data: bytes, key: str) -> Iterator[bytes]:
    """Objects that each hold some of the list. A cut in a wrong place gives invalid JSON."""
    quoted = json.dumps(key).encode()
    opening = re.search(re.escape(quoted) + rb"\s*+:\s*+\[", data)
    first, head = 0, b""
    if opening:
        last = data.find(b"]", opening.end())
        while cut := _BETWEEN_RECORDS.search(data, max(first, opening.end()) + PIECE, max(last, 0)):
            yield b"".join([head, data[first : cut.start()], b"}]}"])
            first, head = cut.end(), b"{%b:[" % quoted
    yield head + data[first:] if first else data


def decoder(
    text: Text,
    unique: Container[str] | None,
    integer: Callable[[str], str] = str,
    constant: Callable[[str], Any] = str,
) -> json.JSONDecoder:
    """One that keeps numbers as they were written, and refuses repeats of the `unique` keys.

    None stands for all keys.
    """

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            for key, count in Counter(key for key, _ in pairs).items():
                if count > 1 and (unique is None or key in unique):
                    raise text.error(f"one object has the key {key!r} more than once")
        return found

    return json.JSONDecoder(
        parse_int=integer, parse_float=str, parse_constant=constant, object_pairs_hook=as_dict
    )


def column_of(values: Sequence[Any], role: str, expected: str) -> pa.ChunkedArray:
    """What `decoder` made of numbers, strings and nulls, as text. Anything else is refused."""
    try:
        return pa.chunked_array([values], pa.string())
    except (pa.ArrowException, UnicodeError):
        readable = (v is None or (isinstance(v, str) and v.isprintable()) for v in values)
        raise InputError(f"the {role} is not {expected}", list(readable).index(False)) from None


@contextmanager
def locating_faults(text: Text) -> Iterator[None]:
    """Turn the errors of Python's parser into ours."""
    try:
        yield
    except json.JSONDecodeError as error:
        place = f"{text.name}, line {error.lineno}, column {error.colno}"
        found = error.doc[error.pos : error.pos + 20].partition("\n")[0]
        hint = "; JSON has no comments, and no comma after a last item" * found.startswith(
            ("/", "]", "}")
        )
        raise InputError(f"{place}: not valid JSON at {found!r}: {error.msg}{hint}") from None
    except RecursionError:
        raise LimitError(f"{text.name} is nested more deeply than Python can read") from None
