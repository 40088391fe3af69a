"""Answers as aligned text, CSV and JSON."""

import io
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa

from journeys.base.text import align, show_cell, show_time
from journeys.io.table.guarding import csv_cell

Row = Sequence[object]


def rows_of(table: pa.Table) -> list[Row]:
    """The rows of a table, with the same kinds of times as a Journey has."""
    columns = [
        column.to_numpy() if pa.types.is_temporal(column.type) else column.to_pylist()
        for column in table.columns
    ]
    return list(zip(*columns, strict=True))


def write_text(rows: Iterable[Row], zone: str | None = None) -> None:
    """Print rows in aligned columns."""
    cells = [
        ["-" if _plain(cell, zone) is None else show_cell(cell, zone) for cell in row]
        for row in rows
    ]
    print("\n".join(align(cells)))


def write_csv(header: Sequence[str], rows: Iterable[Row], zone: str | None = None) -> None:
    """Print rows as CSV that a spreadsheet does not run. Spans between dates are in seconds."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # An escaped label would be another label.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    for row in chain([header], rows):
        print(",".join(_csv_value(_plain(cell, zone)) for cell in row))


def _csv_value(plain: object) -> str:
    if plain is None:
        return ""
    return str(plain) if isinstance(plain, int | float) else csv_cell(str(plain))


def write_json(answer: Mapping[str, object], zone: str | None = None) -> None:
    """Print an answer as JSON, in which an infinite time is null."""
    print(json.dumps(_jsonable(answer, zone), indent=2, allow_nan=False, default=str))


def _plain(value: Any, zone: str | None) -> Any:
    """A value as text, a number or None, with whole floats as integers."""
    if isinstance(value, np.datetime64):
        return None if np.isnat(value) else show_time(value, zone and "UTC")
    if isinstance(value, np.timedelta64):
        return None if np.isnat(value) else _plain(value / np.timedelta64(1, "s"), zone)
    if isinstance(value, np.generic):
        value = value.item()
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _jsonable(value: object, zone: str | None) -> object:
    if isinstance(value, Mapping):
        return {key: _jsonable(item, zone) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item, zone) for item in value]
    plain = _plain(value, zone)
    return None if isinstance(plain, float) and not math.isfinite(plain) else plain
