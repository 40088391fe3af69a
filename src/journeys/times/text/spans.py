"""Columns of spans from text, and exact sums and changes of unit on columns of times."""

import datetime
import re
from collections.abc import Sequence
from functools import reduce

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys._core.base.decimals import floats_to_ticks
from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.times.grids import common_grid, is_decimal
from journeys.times.text import units
from journeys.times.ticks import Span

EXACT = pa.decimal128(28, 9)
"""Holds Unix times to the nanosecond, which a float does not."""

_MOST_DECIMALS = 15
_NUMBER = r"[0-9]+(?:\.[0-9]+)?"
_SPELLINGS = (
    r"^(?:(?P<D>\d+) days?,? )?(?P<h>\d+):(?P<m>[0-5]\d):(?P<s>[0-5]\d(?:\.\d+)?)$",
    "^"
    + "".join(
        rf"(?:(?P<{unit}>{_NUMBER}) ?(?:{words.replace(' ', '|')}) ?)?"
        for unit, words in units.WORDS.items()
    )
    + "$",
    rf"^P(?:(?P<D>\d+)D)?(?:T(?:(?P<h>\d+)H)?(?:(?P<m>\d+)M)?(?:(?P<s>{_NUMBER})S)?)?$",
)


def is_span(cell: str) -> bool:
    """Whether a cell is a span with its unit, such as `0:05:00`, `1h 30min` or `PT90S`."""
    found = (re.fullmatch(spelling, cell, re.ASCII) for spelling in _SPELLINGS)
    return any(match and any(match.groups()) for match in found)


def from_text(column: pa.ChunkedArray, role: str) -> pa.ChunkedArray:
    """Cells of which `is_span` holds, as timedeltas."""
    readings = []
    for spelling in _SPELLINGS:
        found = pc.extract_regex(column, spelling)
        terms = [
            as_timedeltas(pc.utf8_lpad(digits, 1, "0").cast(pa.float64()), unit.name)
            for unit, digits in zip(found.type, found.flatten(), strict=True)
        ]
        readings.append(reduce(pc.add_checked, terms))
    spans = pc.if_else(pc.match_substring_regex(column, r"\d"), pc.coalesce(*readings), None)
    cells.refuse(
        pc.and_(spans.is_null(), column.is_valid()),
        column,
        role,
        "is not a span, as the first one is",
    )
    return spans


def repeat(span: Span, count: int) -> pa.ChunkedArray:
    """A column that holds one span in every row."""
    if isinstance(span, datetime.timedelta):
        # A pandas Timedelta may hold nanoseconds, which NumPy's constructor would cut off.
        span = getattr(span, "asm8", np.timedelta64(span))
    if isinstance(span, np.timedelta64):
        span = span + np.timedelta64(0, "s")  # Arrow has no unit coarser than a second.
    elif not (abs(span) < 2**63 and span == int(span)):
        span = float(span)
    else:
        span = int(span)
    return pa.chunked_array([np.full(count, span)])


def in_unit(column: pa.ChunkedArray, unit: str, wanted: str) -> pa.ChunkedArray:
    """Numbers that count one NumPy time unit, as counts of another."""
    old, new = _nanoseconds(unit), _nanoseconds(wanted)
    if old == new or not is_numeric(column):
        return column
    if (unit in units.CALENDAR_WORDS) != (wanted in units.CALENDAR_WORDS):
        raise InputError(
            f"months and years have no fixed length, so {units.name_of(unit)} cannot be counted "
            f"in {units.name_of(wanted)}; give all the times in one unit"
        )
    if old > new and pa.types.is_integer(column.type):
        return pc.multiply_checked(column, old // new)
    floats = _as_floats(column)
    if old > new:
        return _rounded_like(pc.multiply(floats, old // new), floats)
    return pc.divide(floats, new // old)


def as_timedeltas(column: pa.ChunkedArray, unit: str) -> pa.ChunkedArray:
    """Numbers that count a NumPy time unit, as timedeltas."""
    longest = 2.0**63 / _nanoseconds(unit)
    row = cells.first_row(pc.greater_equal(pc.abs(column.cast(pa.float64(), safe=False)), longest))
    if row >= 0:
        raise InputError("a span beside dates must be finite, and at most 292 years", row)
    return pc.round(in_unit(column, unit, "ns")).cast(pa.int64()).cast(pa.duration("ns"))


def as_counts(column: pa.ChunkedArray, unit: str) -> pa.ChunkedArray:
    """Timedeltas as numbers that count a NumPy time unit."""
    return in_unit(column.cast(pa.int64()), column.type.unit, unit)


def is_numeric(column: pa.ChunkedArray) -> bool:
    """Whether a column holds plain numbers."""
    kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    return any(is_kind(column.type) for is_kind in kinds)


def _as_floats(column: pa.ChunkedArray) -> pa.ChunkedArray:
    # By way of text, since Arrow does not round a decimal to the nearest float.
    return (column.cast(pa.string()) if pa.types.is_decimal(column.type) else column).cast(
        pa.float64()
    )


def combine(
    operation: str, left: pa.ChunkedArray, right: pa.ChunkedArray, names: str
) -> pa.ChunkedArray:
    """ "add" or "subtract" two columns as their decimals read, so that 0.3 - 0.1 is 0.2."""
    if is_numeric(left) != is_numeric(right):
        raise InputError(f"{names} mix plain numbers with datetimes or timedeltas")
    exact = EXACT in (left.type, right.type)
    floats = not exact and any(pa.types.is_floating(column.type) for column in (left, right))
    if is_numeric(left):
        # Narrow and unsigned integers would overflow where the answer is small.
        wide = EXACT if exact else pa.float64() if floats else pa.int64()
        left, right = left.cast(wide), right.cast(wide)
    result = pc.call_function(f"{operation}_checked", [left, right])
    return _rounded_like(result, left, right) if floats else result


def _rounded_like(result: pa.ChunkedArray, *operands: pa.ChunkedArray) -> pa.ChunkedArray:
    """Floats rounded to the fractions or the decimals that the operands are, if those are short."""
    values = _finite_values(operands)
    largest = float(np.abs(values).max(initial=0))
    grid = common_grid([values], largest)
    if grid is not None and not is_decimal(grid, largest):
        with np.errstate(over="ignore"):
            rounded = np.rint(result.to_numpy() * grid) / grid
        return pc.if_else(pc.less(pc.abs(result), 2**52 / grid), rounded, result)
    for decimals in range(_MOST_DECIMALS + 1):
        values = values[np.round(values, decimals) != values]
        if not values.size:
            with np.errstate(over="ignore"):
                rounded = np.round(result.to_numpy(), decimals)
            return pc.if_else(pc.less(pc.abs(result), float(2**53)), rounded, result)
    return result


def _finite_values(columns: Sequence[pa.ChunkedArray]) -> Array:
    values = np.concatenate([column.to_numpy() for column in columns])
    finite: Array = values[np.abs(values) < 2**53]
    return finite


def travel_times(arrival: pa.ChunkedArray, departure: pa.ChunkedArray) -> pa.ChunkedArray:
    """The delays that lead from each departure to its arrival, even once all three are ticks."""
    delay = combine("subtract", arrival, departure, "departures and arrivals")
    if not all(column.type == pa.float64() for column in (arrival, departure)):
        return delay
    values = _finite_values([arrival, departure])
    if common_grid([values], float(np.abs(values).max(initial=0))) is not None:
        return delay
    counts = np.empty((2, len(delay)), np.int64)
    usual = pc.and_(pc.less(pc.abs(delay), 1e6), pc.less(pc.abs(departure), 2.0**53))
    for column, ticks in zip((arrival, departure), counts, strict=True):
        floats_to_ticks(pc.if_else(usual.fill_null(False), column, 0.0).to_numpy(), 9, ticks)
    rounded = (counts[0] - counts[1]) / 1e9
    # A delay that would be lost is left for the graph to refuse.
    return pc.if_else(pc.and_(usual, rounded != 0), rounded, delay)


def _nanoseconds(unit: str) -> int:
    return int(np.ones(1, f"timedelta64[{unit}]").astype("timedelta64[ns]").view(np.int64)[0])
