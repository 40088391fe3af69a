"""Parquet tables, and folders of them. Those written here keep the graph's options as metadata."""

import json
import math
import re
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.base.ordering import offsets_of
from journeys.base.text import CLOCK_TIMES, show_label
from journeys.io.export import Export
from journeys.io.files.file import File, opened
from journeys.io.options import ROLES, Options
from journeys.io.table.breakpoints import build_any
from journeys.io.table.rows import Rows, labels_as_typed
from journeys.model.evolving.waits import min_wait_of
from journeys.model.interface import Graph

_KEY = b"journeys"
_OPTIONS = ("directed", "crossing", "closed", "unit", "period", "nodes")
_BYTES_A_CELL = 8
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


def recognise(file: File) -> bool:
    """Whether the file opens with Parquet's signature."""
    return file.head.startswith(b"PAR1")


def read(file: File, options: Options) -> Graph:
    """Read a table whose columns have names and types."""
    return _build(read_rows(file, options), options)


def _build(rows: Rows, options: Options) -> Graph:
    stored = (rows.table.schema.metadata or {}).get(_KEY)
    if stored is None or options.columns.keys() & {"source", "target"}:
        return build_any(rows, options)
    try:
        defaults, roles, of_clock = _stored(stored)
        options = options.with_defaults(**defaults)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError(rows.about("the description of the graph is damaged")) from None
    # Extra columns keep out of the roles, whatever they are called.
    columns = {role: role if role in roles else None for role in ROLES} | dict(options.columns)
    settled = {"blank_end": "instant", "case": "keep", "times": "numbers"}
    chosen: dict[str, Any] = {
        name: getattr(options, name) or value for name, value in settled.items()
    }
    rows = replace(rows, labels=labels_as_typed, of_clock=of_clock)
    return build_any(rows, replace(options, columns=columns, **chosen))


def read_folder(folder: Path, options: Options) -> Graph:
    """Read the parts in a folder as one table. A folder called `key=value` adds a column."""
    name, paths, size = show_label(folder), _parts_in(folder), 0
    tables: list[pa.Table] = []
    for path in paths:
        with opened(path, options.limits) as file:
            if not recognise(file):
                raise InputError(f"{file.name} is not Parquet, and a folder must hold nothing else")
            table = read_rows(file, options).table
        for key, _, value in (part.partition("=") for part in path.relative_to(folder).parts[:-1]):
            if value and key not in table.column_names:
                cell = pa.scalar(None if value == _NO_VALUE else unquote(value), pa.string())
                table = table.append_column(key, pa.repeat(cell, len(table)))
        if tables and sorted(table.column_names) != sorted(tables[0].column_names):
            raise InputError(f"{file.name} has other columns than {show_label(paths[0])}")
        options.limits.check_size(name, size := size + table.nbytes)
        tables.append(table)
    firsts = offsets_of(np.array(list(map(len, tables))))

    def place(row: int) -> str:
        part = int(firsts.searchsorted(row, "right")) - 1
        return f"{show_label(paths[part].relative_to(folder))}, row {row - firsts[part]}"

    rows = Rows(name, tables[0], place)
    with rows.locating_errors():
        whole = pa.concat_tables(tables, promote_options="permissive")
        metadata = _shared_metadata(tables)
    return _build(replace(rows, table=whole.replace_schema_metadata(metadata)), options)


def _parts_in(folder: Path) -> list[Path]:
    """In the order of their names, with numbers by their size. Writers hide their own notes."""

    def numbered(path: Path) -> list[str]:
        return [
            word.zfill(20) if word.isdecimal() else word for word in re.split(r"(\d+)", str(path))
        ]

    paths = [
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not any(p.startswith(("_", ".")) for p in path.relative_to(folder).parts)
    ]
    if not paths:
        raise InputError(f"cannot read {show_label(folder)}: the folder has no Parquet files")
    return sorted(paths, key=numbered)


def _shared_metadata(tables: Sequence[pa.Table]) -> dict[bytes, bytes]:
    """Parts that `write` made each list their own nodes, and must agree in all else."""
    notes = [(table.schema.metadata or {}).get(_KEY) for table in tables]
    if len(set(notes)) == 1:
        return dict(tables[0].schema.metadata or {})
    try:
        described = [json.loads(note or b"") for note in notes]
        nodes = sorted({node for one in described for node in one.pop("nodes")})
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        described = []
    if not described or any(one != described[0] for one in described):
        raise InputError("the parts were written from graphs with different options")
    return {_KEY: json.dumps(described[0] | {"nodes": nodes}).encode()}


def read_rows(file: File, options: Options) -> Rows:
    """The cells of a table, in plain types."""
    try:
        table = _table(file.content(), file.name, options)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        cause = "this is not Parquet, or it is cut short or damaged"
        raise InputError(f"{file.name}: {cause}") from error
    columns = list(map(cells.plain, table.columns))
    return Rows(file.name, pa.table(columns, table.column_names, metadata=table.schema.metadata))


def _table(data: bytes, name: str, options: Options) -> pa.Table:
    """The table, with its size checked before each step that makes it grow."""
    import pyarrow.parquet as pq  # Slow to import, and no other format needs it.

    metadata = pq.read_metadata(pa.BufferReader(data))
    groups = map(metadata.row_group, range(metadata.num_row_groups))
    size = metadata.num_rows * metadata.num_columns * _BYTES_A_CELL
    stated = sum(group.total_byte_size for group in groups)
    options.limits.check_size(name, max(size, stated), len(data))
    texts = [field.name for field in metadata.schema.to_arrow_schema() if cells.is_text(field)]
    table = pq.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read()
    table.validate(full=True)
    for chunk in (chunk for column in table.columns for chunk in column.chunks):
        if pa.types.is_dictionary(chunk.type) and cells.is_text(chunk.dictionary):
            lengths = pc.binary_length(chunk.dictionary).take(chunk.indices)
            size += pc.sum(lengths, min_count=0).as_py()
    options.limits.check_size(name, size, len(data))
    return table


def _stored(text: bytes) -> tuple[dict[str, Any], set[str], bool]:
    stored = json.loads(text)
    defaults = {name: stored[name] for name in _OPTIONS}
    defaults["period"] = _read_span(defaults["period"])
    if "min_wait" in stored:
        defaults["min_wait"] = _read_span(stored["min_wait"])
    elif "min_waits" in stored:
        defaults["min_wait"] = {node: _read_span(span) for node, span in stored["min_waits"]}
    return defaults, set(stored["roles"]), bool(stored.get("clock_times"))


def _span_record(span: Any) -> Any:
    """A span as JSON."""
    if isinstance(span, np.timedelta64):
        return [int(span.astype(np.int64)), np.datetime_data(span.dtype)[0]]
    return "inf" if span == math.inf else span


def _read_span(record: Any) -> Any:
    if isinstance(record, list):
        return np.timedelta64(*record)
    return math.inf if record == "inf" else record


def _waits_record(export: Export) -> dict[str, Any]:
    waits = min_wait_of(export.schedule.contacts)
    if not isinstance(waits, dict):
        return {} if waits is None else {"min_wait": _span_record(waits)}
    written = dict(zip(export.graph.nodes, export.nodes().to_pylist(), strict=True))
    return {"min_waits": [[written[node], _span_record(span)] for node, span in waits.items()]}


def write(export: Export, out: IO[bytes]) -> None:
    """Write `to_table`, with the options that give its rows their meaning."""
    import pyarrow.parquet as pq

    export.note_presence()
    stored = asdict(export.schedule.rules) | {
        "unit": export.schedule.clock.time_type.unit,
        "period": _span_record(export.graph.period),
        "nodes": export.nodes().to_pylist(),
    }
    stored = {name: stored[name] for name in _OPTIONS} | {
        "roles": ["source", "target", *export.times(), *export.service],
        **_waits_record(export),
    }
    if export.graph.zone == CLOCK_TIMES:
        stored["clock_times"] = True
    table = export.table
    for position, column in enumerate(export.labels()):
        table = table.set_column(position, table.column_names[position], column)
    # Parquet asks its stream where it is, which a pipe or a zip cannot say.
    buffer = pa.BufferOutputStream()
    try:
        table = _without_seconds(table)
        pq.write_table(table.replace_schema_metadata({_KEY: json.dumps(stored)}), buffer)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        raise InputError(f"Parquet cannot hold a column of this graph: {error}") from None
    out.write(memoryview(buffer.getvalue()))


def _without_seconds(table: pa.Table) -> pa.Table:
    """Parquet has no timestamps in seconds, and older writers overflow silently in converting."""
    for position, field in enumerate(table.schema):
        if pa.types.is_timestamp(field.type) and field.type.unit == "s":
            column = table.column(position).cast(pa.timestamp("ms", field.type.tz))
            table = table.set_column(position, field.name, column)
    return table
