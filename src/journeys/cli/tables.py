"""Answers of millions of rows, written a column at a time and spelled as in `output`."""

import sys
from collections.abc import Hashable, Iterable, Sequence
from io import BytesIO
from itertools import chain, islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.cells import is_text
from journeys.base.labels import Labels
from journeys.cli import output
from journeys.io.table.guarding import csv_cells
from journeys.io.table.spelling import spelled, write_lines


def cells(values: pa.Array, zone: str | None = None) -> pa.ChunkedArray:
    """Values as cells of CSV that a spreadsheet does not run."""
    column = pa.chunked_array([values])
    text = spelled(column, zone)
    return csv_cells(text) if is_text(column) else text


def label_cells(labels: Sequence[Hashable]) -> pa.ChunkedArray:
    """`cells` of some nodes."""
    return cells(Labels(labels).to_arrow(np.arange(len(labels))))


def as_cells(rows: pa.RecordBatch, zone: str | None) -> pa.Table:
    """`cells` of each column."""
    return pa.table([cells(column, zone) for column in rows.columns], rows.schema.names)


def write_csv(header: Sequence[str], tables: Iterable[pa.Table]) -> None:
    """Print tables of `cells` under one header, and nothing at all if the first one fails."""
    tables = iter(tables)
    first = list(islice(tables, 1))
    output.write_csv(header, [])
    for table in chain(first, tables):
        lines = BytesIO()
        write_lines(lines, table.columns, ",")
        sys.stdout.write(lines.getvalue().decode())


def flattened(routes: pa.Table) -> pa.Table:
    """Routes without lists: a path becomes text, and the times of its legs are left out."""
    if "path" not in routes.column_names:
        return routes
    path = pc.binary_join(routes["path"].cast(pa.list_(pa.string())), " > ")
    return routes.drop_columns(["path", "leg_departures", "leg_arrivals"]).append_column(
        "path", path
    )


def records(table: pa.Table) -> list[dict[str, Any]]:
    """The rows by name, with the times in lists as `output.rows_of` gives other times."""
    columns = map(_values, table.columns)
    return [dict(zip(table.column_names, row, strict=True)) for row in zip(*columns, strict=True)]


def _values(column: pa.ChunkedArray) -> list[Any]:
    if not pa.types.is_large_list(column.type):
        return [value for (value,) in output.rows_of(pa.table([column], ["value"]))]
    items, sizes = iter(_values(pc.list_flatten(column))), pc.list_value_length(column)
    return [None if size is None else list(islice(items, size)) for size in sizes.to_pylist()]
