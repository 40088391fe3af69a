"""Parquet tables. Those written here keep the graph's options in their metadata."""

import json
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.options import ROLES, Options
from journeys.io.table import cells
from journeys.io.table.build import build_table
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph

_KEY = b"journeys"
_OPTIONS = ("directed", "crossing", "closed", "unit", "period", "nodes")
_BYTES_A_CELL = 8


def recognise(file: File) -> bool:
    """Whether the file opens with Parquet's signature."""
    return file.head.startswith(b"PAR1")


def read(file: File, options: Options) -> EvolvingGraph:
    """Read a table whose columns have names and types."""
    rows = read_rows(file, options)
    stored = (rows.table.schema.metadata or {}).get(_KEY)
    if stored is None or options.columns.keys() & {"source", "target"}:
        return build_table(rows, options)
    try:
        defaults, roles = _stored(stored)
        options = options.with_defaults(**defaults)
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError(rows.about("the description of the graph is damaged")) from None
    # Extra columns keep out of the roles, whatever they are called.
    columns = {role: role if role in roles else None for role in ROLES} | dict(options.columns)
    return build_table(replace(rows, labels=_labels_as_typed), replace(options, columns=columns))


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


def _stored(text: bytes) -> tuple[dict[str, Any], set[str]]:
    stored = json.loads(text)
    defaults = {name: stored[name] for name in _OPTIONS}
    if isinstance(defaults["period"], list):
        defaults["period"] = np.timedelta64(*defaults["period"])
    return defaults, set(stored["roles"])


def _labels_as_typed(rows: Rows, positions: Sequence[int]) -> list[pa.ChunkedArray]:
    return [rows.table[position] for position in positions]


def write(export: Export, out: IO[bytes]) -> None:
    """Write `to_table`, with the options that give its rows their meaning."""
    import pyarrow.parquet as pq

    export.note_presence()
    period: Any = export.graph.period
    if isinstance(period, np.timedelta64):
        period = [int(period.astype(np.int64)), np.datetime_data(period.dtype)[0]]
    stored = asdict(export.schedule.rules) | {
        "unit": export.schedule.clock.time_type.unit,
        "period": period,
        "nodes": export.nodes().to_pylist(),
    }
    stored = {name: stored[name] for name in _OPTIONS} | {
        "roles": ["source", "target", *export.times()]
    }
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
