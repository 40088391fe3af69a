"""The JSON contact plans of NASA's HDTN."""

import json
import re
from dataclasses import replace
from operator import methodcaller
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.io.export import Export
from journeys.io.files import json_text
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.formats.plan_rows import LAST_UNIX_TIME, PlanRows, text_of
from journeys.io.options import Options
from journeys.io.table.rows import Rows
from journeys.io.table.spelling import spelled, write_lines
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.rates import BITS
from journeys.times.text.numbers import to_attribute, to_numbers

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


def recognise(file: File) -> bool:
    """Whether the file opens like JSON."""
    return _START.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `{"contacts": [...]}`. A contact without `owlt` has delay 0."""
    text = json_text.opened(file, options.limits)
    json_text.check_nesting(text.name, text.data, options.limits)
    rows = Rows(file.name, pa.table({key: [] for key in _KEYS.values()}), "contacts[{}]".format)
    given, names = _plain_plan(text) or _any_plan(text, rows)
    with rows.locating_errors(_POSITIONS):
        for role in ("source", "target"):
            if pc.any(pc.match_substring(given[role], ".")).as_py():
                given[role] = pc.replace_substring_regex(given[role], r"^(\d+)\.0+$", r"\1")
        for role in ("start", "end", "delay"):
            given[role] = to_numbers(given[role], role)
        rate = _rates(given.pop("rate"), given.pop("megabits"))
    columns = {_KEYS[role]: column for role, column in given.items()}
    rows = rows.with_columns(columns | plans.rate_columns(rate, BITS))
    rows, options = plans.named(rows, options, _names(names, text))
    return plans.build_plan(rows, plans.ROLES, options, default_delay=0)


class _Plan(NamedTuple):
    """The contacts as text by role, and the value of the key for names."""

    cells: dict[str, pa.ChunkedArray]
    names: Any


def _plain_plan(text: Text) -> _Plan | None:
    """The fast path, through Arrow: a sound plan of numbers that floats hold exactly."""
    named = _NAMES.encode() in text.data
    if named and not text.data.startswith(_NAMES_FIRST):
        return None
    contact = pa.struct(dict.fromkeys(_KEYS.values(), pa.float64()))
    if (pieces := json_text.arrow_records(text.data, "contacts", contact)) is None:
        return None
    try:
        names = _decoder(text).raw_decode(text.data.decode(), len(_NAMES_FIRST))[0] if named else {}
    except (ValueError, RecursionError):
        return None
    columns = dict(zip(_KEYS, pa.concat_tables(pieces).columns, strict=True))
    if not all(pc.all(pc.less(pc.abs(c), 2.0**53), min_count=0).as_py() for c in columns.values()):
        return None
    return _Plan({role: spelled(column) for role, column in columns.items()}, names)


def _any_plan(text: Text, rows: Rows) -> _Plan:
    """Python's parser keeps every digit, takes numbers in quotes, and says where a fault is."""
    with json_text.locating_faults(text):
        plan = _decoder(text).decode(text.data.decode())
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
    return json_text.decoder(
        text, {"contacts", *_KEYS.values()}, _Number if _NAMES.encode() in text.data else str
    )


def _column(contacts: list[dict[str, Any]], role: str) -> pa.ChunkedArray:
    values = list(map(methodcaller("get", _KEYS[role]), contacts))
    return json_text.column_of(values, role, "a number")


def _rates(bits: pa.ChunkedArray, megabits: pa.ChunkedArray) -> pa.ChunkedArray:
    """Bits a second. Older plans give megabits, which HDTN falls back on."""
    older = cells.blanked(megabits, bits.is_valid())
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
    """Write one contact a line, in whole numbers. Dates become Unix times."""
    plan = _in_whole_seconds(PlanRows.of(export, BITS, least_node=0), export)
    if plan.origin is not None:
        export.note('dates (they are Unix times, which unit="s" reads as dates again)')
        if plan.origin < 0:
            raise InputError(
                "a contact plan has no times before 1970; shift the graph's times first"
            )
    if lacking := int(np.isnan(plan.rate).sum()):
        export.note(f"contacts without a rate ({lacking:,} have 0, for no limit; rate= gives one)")
    values = {
        "contact": text_of(np.arange(len(plan.row))),
        "source": text_of(plan.source),
        "dest": text_of(plan.target),
        "startTime": text_of(plan.start + (plan.origin or 0)),
        "endTime": text_of(plan.end + (plan.origin or 0)),
        "rateBitsPerSec": text_of(np.nan_to_num(plan.rate)),
        "owlt": text_of(plan.delay),
    }
    pieces = [piece for key, column in values.items() for piece in (f', "{key}": ', column)]
    pieces[0] = '  {"contact": '
    last = np.arange(len(plan.row)) == len(plan.row) - 1
    names = f'"{_NAMES}": {json.dumps(plan.names)},\n' if plan.names else ""
    out.write(f'{{{names}"contacts": [\n'.encode())
    write_lines(out, [*pieces, pa.chunked_array([pc.if_else(last, "}", "},")])], "")
    out.write(b"]}\n")


def _in_whole_seconds(plan: PlanRows, export: Export) -> PlanRows:
    """Rounded so that a route in the plan is one in the graph too, wherever a second is left."""
    edges = np.append(plan.start, plan.end[plan.end < np.inf])
    last = max(LAST_UNIX_TIME - (plan.origin or 0), 2 * np.ceil(edges.max(initial=0)))
    if (plan.end == np.inf).any():
        plan = plan.ending_by(last, export)
    if any((times % 1).any() for times in (plan.start, plan.end, plan.delay)):
        export.note("fractions of a second (starts and delays are rounded up, and ends down)")
    start, end = np.ceil(plan.start), np.floor(plan.end)
    start = np.where(start < end, start, np.floor(plan.start))
    return replace(plan, start=start, end=end, delay=np.ceil(plan.delay)).with_length(export)
