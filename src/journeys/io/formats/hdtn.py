"""The JSON contact plans of NASA's HDTN."""

import json
import re
from collections import Counter
from operator import methodcaller
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.json

from journeys.base.errors import InputError, LimitError
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.formats.plan_rows import PlanRows, text_of
from journeys.io.options import Options
from journeys.io.table import spans
from journeys.io.table.numbers import to_attribute, to_numbers
from journeys.io.table.rows import Rows
from journeys.io.table.spelling import spelled, write_lines
from journeys.io.table.split import LARGEST_BLOCK
from journeys.model.evolving.graph import EvolvingGraph

_KEYS = {
    "source": "source",
    "target": "dest",
    "start": "startTime",
    "end": "endTime",
    "delay": "owlt",
    "rate": "rateBitsPerSec",
    "megabits": "rate",
}
_POSITIONS = {role: position for position, role in enumerate(_KEYS)}
_NAMES = "nodeNames"
_NAMES_FIRST = f'{{"{_NAMES}": '.encode()
_START = re.compile(r'\s*+(?://.*+\s*+)*+(?:\{\s*["}]|\[\s*[\[{])')
_NOT_MARKS = bytes(set(range(256)) - set(b'[]{}"'))
_MARKS_AT_ONCE = 2**20
_EDGE = 4096


def recognise(file: File) -> bool:
    """Whether the file opens like JSON."""
    return _START.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `{"contacts": [...]}`. A contact without `owlt` has delay 0."""
    # Most of a file that nests too deeply need not be loaded to show it.
    _scan_nesting(file.name, file.opening.encode(), options)
    text = file.text(lines=False)
    is_one_object = _scan_nesting(file.name, text.data, options)
    rows = Rows(file.name, pa.table({key: [] for key in _KEYS.values()}), "contacts[{}]".format)
    # Arrow's parser can crash the process on a null that is outside any object.
    plain = _plain_plan(text) if is_one_object else None
    given, names = plain or _any_plan(text, rows)
    with rows.locating_errors(_POSITIONS):
        for role in ("source", "target"):
            if pc.any(pc.match_substring(given[role], ".")).as_py():
                given[role] = pc.replace_substring_regex(given[role], r"^(\d+)\.0+$", r"\1")
        for role in ("start", "end", "delay"):
            given[role] = to_numbers(given[role], role)
        rate = _rates(given.pop("rate"), given.pop("megabits"))
    columns = {_KEYS[role]: column for role, column in given.items()}
    rows = rows.with_columns(columns | plans.rate_columns(rate, plans.BITS))
    rows, options = plans.named(rows, options, _names(names, text))
    return plans.build_plan(rows, plans.ROLES, options, default_delay=0)


def _scan_nesting(name: str, data: bytes, options: Options) -> bool:
    """Check the depth, and tell whether one pair of braces encloses everything."""
    braced = data[:_EDGE].lstrip().startswith(b"{") and data[-_EDGE:].rstrip().endswith(b"}")
    if b"\\" in data:
        data = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    # Whether a bracket is inside a string depends only on the parity of the quotes before it.
    marks = np.frombuffer(data.translate(None, _NOT_MARKS).replace(b'""', b""), np.uint8)
    depth = quotes = outside = 0
    for first in range(0, len(marks), _MARKS_AT_ONCE):
        block = marks[first : first + _MARKS_AT_ONCE]
        passed = quotes + np.cumsum(block == ord('"'))
        steps = np.isin(block, list(b"[{")).astype(np.int8) - np.isin(block, list(b"]}"))
        depths = depth + np.cumsum(np.where(passed % 2, 0, steps))
        options.limits.check_depth(name, int(depths.max()))
        depth, quotes = int(depths[-1]), int(passed[-1])
        outside += int(np.count_nonzero(depths <= 0))
    return braced and depth == 0 and outside == 1


class _Plan(NamedTuple):
    """The contacts as text by role, and the value of the key for names."""

    cells: dict[str, pa.ChunkedArray]
    names: Any


def _plain_plan(text: Text) -> _Plan | None:
    """The fast path, through Arrow: a sound plan of numbers that floats hold exactly."""
    named = _NAMES.encode() in text.data
    if len(text.data) > LARGEST_BLOCK or (named and not text.data.startswith(_NAMES_FIRST)):
        return None
    contact = pa.struct(dict.fromkeys(_KEYS.values(), pa.float64()))
    try:
        table = pyarrow.json.read_json(
            pa.BufferReader(text.data),
            pyarrow.json.ReadOptions(use_threads=False, block_size=len(text.data)),
            pyarrow.json.ParseOptions(
                pa.schema({"contacts": pa.list_(contact)}),
                newlines_in_values=True,
                unexpected_field_behavior="ignore",
            ),
        )
        table.validate(full=True)
        names = _decoder(text).raw_decode(text.data.decode(), len(_NAMES_FIRST))[0] if named else {}
    except (pa.ArrowException, ValueError, RecursionError):
        return None
    contacts = pc.list_flatten(table[0])
    if len(table) != 1 or not len(contacts) or contacts.null_count:
        return None
    columns = dict(zip(_KEYS, contacts.flatten(), strict=True))
    if not all(pc.all(pc.less(pc.abs(c), 2.0**53), min_count=0).as_py() for c in columns.values()):
        return None
    return _Plan({role: spelled(column) for role, column in columns.items()}, names)


def _any_plan(text: Text, rows: Rows) -> _Plan:
    """Python's parser keeps every digit, takes numbers in quotes, and says where a fault is."""
    plan = _parse(text)
    contacts = plan.get("contacts") if isinstance(plan, dict) else None
    if not isinstance(contacts, list) or not set(map(type, contacts)) <= {dict}:
        raise text.error('this JSON is not an HDTN plan, which is {"contacts": [{...}, ...]}')
    with rows.locating_errors(_POSITIONS):
        return _Plan({role: _column(contacts, role) for role in _KEYS}, plan.get(_NAMES, {}))


class _Number(str):
    """A number as it was written, so that no digit of it is lost before it is checked."""

    __slots__ = ()


def _decoder(text: Text) -> json.JSONDecoder:
    # Only among names does 7 differ from "7", and plain text is faster to make.
    integer = _Number if _NAMES.encode() in text.data else str

    def as_dict(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            counts = Counter(key for key, _ in pairs)
            if twice := [key for key in ("contacts", *_KEYS.values()) if counts[key] > 1]:
                raise text.error(f"one object has the key {twice[0]!r} more than once")
        return found

    return json.JSONDecoder(
        parse_int=integer, parse_float=str, parse_constant=str, object_pairs_hook=as_dict
    )


def _parse(text: Text) -> Any:
    try:
        return _decoder(text).decode(text.data.decode())
    except json.JSONDecodeError as error:
        place = f"{text.name}, line {error.lineno}, column {error.colno}"
        found = error.doc[error.pos : error.pos + 20].partition("\n")[0]
        hint = "; JSON has no comments, and no comma after a last item" * found.startswith(
            ("/", "]", "}")
        )
        raise InputError(f"{place}: not valid JSON at {found!r}: {error.msg}{hint}") from None
    except RecursionError:
        raise LimitError(f"{text.name} is nested more deeply than Python can read") from None


def _column(contacts: list[dict[str, Any]], role: str) -> pa.ChunkedArray:
    values = list(map(methodcaller("get", _KEYS[role]), contacts))
    try:
        return pa.chunked_array([values], pa.string())
    except (pa.ArrowException, UnicodeError):
        readable = (v is None or (isinstance(v, str) and v.isprintable()) for v in values)
        raise InputError(f"the {role} is not a number", list(readable).index(False)) from None


def _rates(bits: pa.ChunkedArray, megabits: pa.ChunkedArray) -> pa.ChunkedArray:
    """Bits a second. Older plans give megabits, which HDTN falls back on."""
    older = pc.if_else(bits.is_null(), megabits, None)
    if older.null_count == len(older):
        return to_attribute(bits, None)
    stated, scaled = to_numbers(bits, "rate"), to_numbers(older, "megabits")
    return pc.coalesce(stated.cast(pa.float64()), pc.round(pc.multiply(scaled, 1e6)))


def _names(names: Any, text: Text) -> dict[str, Any]:
    if not isinstance(names, dict):
        raise text.error(f"{_NAMES} must map the numbers of nodes to their names")
    return {
        key: int(name[:30]) if isinstance(name, _Number) else name for key, name in names.items()
    }


def write(export: Export, out: IO[bytes]) -> None:
    """Write one contact a line. Dates become Unix times."""
    plan = PlanRows.of(export, plans.BITS, least_node=0)
    edges = [pa.chunked_array([edge]) for edge in (plan.start, plan.end)]
    if plan.origin is not None:
        export.note('dates (they are Unix times, which unit="s" reads as dates again)')
        origin = spans.repeat(plan.origin, len(plan.row))
        edges = [
            spans.combine("add", edge.cast(spans.EXACT), origin, "the times") for edge in edges
        ]
    values = {
        "contact": text_of(np.arange(len(plan.row))),
        "source": text_of(plan.source),
        "dest": text_of(plan.target),
        "startTime": spelled(edges[0]),
        "endTime": spelled(edges[1]),
        "rateBitsPerSec": spelled(plan.rate),
        "owlt": text_of(plan.delay),
    }
    pieces = [piece for key, column in values.items() for piece in (f', "{key}": ', column)]
    pieces[0] = '  {"contact": '
    last = np.arange(len(plan.row)) == len(plan.row) - 1
    names = f'"{_NAMES}": {json.dumps(plan.names)},\n' if plan.names else ""
    out.write(f'{{{names}"contacts": [\n'.encode())
    write_lines(out, [*pieces, pa.chunked_array([pc.if_else(last, "}", "},")])], "")
    out.write(b"]}\n")
