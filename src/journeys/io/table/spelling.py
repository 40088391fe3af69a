"""Columns as text, for the writers."""

from collections.abc import Sequence
from decimal import Decimal
from typing import IO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import as_text
from journeys.base.text import CLOCK_TIMES
from journeys.times.reading import UNIT_DIGITS
from journeys.times.text import clock_times
from journeys.times.text.units import YEAR_10000

_ROWS_AT_ONCE = 2**16
_YEAR_0 = -62_167_219_200


def spelled(column: pa.ChunkedArray, zone: str | None = None) -> pa.ChunkedArray:
    """Values as text that reads back the same: no exponents, ISO dates, and spans in seconds."""
    column = cells.plain(column)
    kind = column.type
    if pa.types.is_duration(kind):
        return _seconds(column)
    if pa.types.is_timestamp(kind) and zone == CLOCK_TIMES:
        return clock_times.spelled(column)
    if pa.types.is_timestamp(kind):
        naive = column.cast(pa.timestamp(kind.unit))
        if has_odd_years(naive):  # Arrow prints a complaint in place of such a date.
            spellings = np.datetime_as_string(naive.to_numpy())
            text = pa.chunked_array([pa.array(spellings, mask=naive.is_null().to_numpy())])
        else:
            text = naive.cast(pa.string())
        text = pc.replace_substring(_without_idle_zeros(text), " ", "T")
        return pc.binary_join_element_wise(text, "Z", "") if kind.tz else text
    if pa.types.is_floating(kind):
        column = column.cast(pa.float64())
        whole = pc.and_(pc.equal(pc.trunc(column), column), pc.less(pc.abs(column), 2.0**63))
        integers = pc.if_else(whole, column, None).cast(pa.int64()).cast(pa.string())
        text = pc.coalesce(integers, pc.if_else(whole, None, column).cast(pa.string()))
        return cells.rewrite(text, pc.match_substring(text, "e"), _positional)
    if pa.types.is_decimal(kind):
        text = column.cast(pa.string())
        text = cells.rewrite(text, pc.match_substring(text, "E"), lambda one: f"{Decimal(one):f}")
        return _without_idle_zeros(text)
    try:
        return column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return pa.chunked_array([as_text(column.to_pylist())])


def has_odd_years(column: pa.ChunkedArray) -> bool:
    """Whether a column holds a date whose year is not one of four digits."""
    if not pa.types.is_timestamp(column.type) or column.null_count == len(column):
        return False
    edges = pc.min_max(column.cast(pa.int64())).as_py().values()
    second = 10 ** UNIT_DIGITS[column.type.unit]
    return not all(_YEAR_0 <= edge // second < YEAR_10000 for edge in edges)


def _without_idle_zeros(text: pa.ChunkedArray) -> pa.ChunkedArray:
    trimmed = pc.ascii_rtrim(pc.ascii_rtrim(text, "0"), ".")
    return pc.if_else(pc.match_substring(text, "."), trimmed, text)


def _positional(number: str) -> str:
    return np.format_float_positional(float(number), trim="-")


def _seconds(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """By way of the digits, since a float does not hold years to the nanosecond."""
    counts, digits = column.cast(pa.int64()), UNIT_DIGITS[column.type.unit]
    text = pc.utf8_lpad(pc.abs(counts).cast(pa.string()), digits + 1, "0")
    text = pc.replace_substring_regex(text, rf"^(\d+)(\d{{{digits}}})$", r"\1.\2")
    text = _without_idle_zeros(text)
    return pc.binary_join_element_wise(pc.if_else(pc.less(counts, 0), "-", ""), text, "")


def write_lines(out: IO[bytes], pieces: Sequence[pa.ChunkedArray | str], between: str) -> None:
    """Write one line a row, made of columns of text and of words that every line has."""
    count = min(len(piece) for piece in pieces if not isinstance(piece, str))
    for first in range(0, count, _ROWS_AT_ONCE):
        block = [
            piece if isinstance(piece, str) else piece[first : first + _ROWS_AT_ONCE].fill_null("")
            for piece in pieces
        ]
        lines = pc.binary_join_element_wise(*block, between).combine_chunks()
        text = pc.binary_join(pa.ListArray.from_arrays([0, len(lines)], lines), "\n")[0]
        out.write(text.as_buffer().to_pybytes() + b"\n")
