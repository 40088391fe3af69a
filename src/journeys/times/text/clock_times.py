"""Cells such as 22:30 as timestamps, which count from midnight on 1 January 1970."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.text import CLOCK_TIMES, show_time

MOMENT = pa.timestamp("ns")
DAY = 86_400 * 10**9

_CLOCK = (
    r"(?i)^(?P<hour>\d{1,4})(?::(?P<minute>[0-5]\d)(?::(?P<second>[0-5]\d)"
    r"(?:[.,](?P<fraction>\d{1,9}))?)?)?(?:\pZ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?\(?(?:\+(?P<next>\d)|(?P<sign>[+-])(?P<days>\d{1,4}) ?d(?:ays?)?)\)?)?$"
)
_NANOSECONDS = {"minute": 60 * 10**9, "second": 10**9, "next": DAY}
_WIDTHS = {"hhmm": 4, "hhmmss": 6}
PACKINGS = tuple(_WIDTHS)
"""The ways to write a clock time in digits alone."""


def is_clock_time(cell: str) -> bool:
    """Whether a cell starts like 08:30, or is like 8 pm."""
    return re.match(r"(?i)\d{1,4}:\d\d|\d\d?\s?[ap]\.?m\.?$", cell) is not None


def are_plain(column: pa.ChunkedArray) -> bool:
    """Whether `from_text` would know every cell. It knows no zones."""
    return cells.all_match(column, _CLOCK)


def from_text(column: pa.ChunkedArray, role: str) -> pa.ChunkedArray:
    """`8:30`, `8:30:15.5 pm`, and for the next day `25:10`, `01:10+1` or `01:10+1d`."""
    distinct = column.unique()
    place = pc.index_in(column, distinct)
    found = pc.extract_regex(distinct, _CLOCK)
    text = {
        part.name: values.fill_null("")
        for part, values in zip(found.type, found.flatten(), strict=True)
    }

    def number(part: str) -> Array:
        return np.asarray(pc.utf8_lpad(text[part], 1, "0").cast(pa.int64()))

    def says(part: str, word: str) -> Array:
        return np.asarray(pc.equal(pc.ascii_lower(text[part]), word))

    hour, halved = number("hour"), ~says("half", "")
    odd = np.where(halved, hour > 12, says("minute", "")) & np.asarray(distinct.is_valid())
    complaint = "is not a clock time such as 08:30 or 25:10:00; a zone needs a date"
    cells.refuse(pa.array(odd).take(place), column, role, complaint)
    counts = np.where(halved, hour % 12 + 12 * says("half", "p"), hour) * 3600 * 10**9
    counts += sum(number(part) * size for part, size in _NANOSECONDS.items())
    counts += np.where(says("sign", "-"), -DAY, DAY) * number("days")
    counts += np.asarray(pc.utf8_rpad(text["fraction"], 9, "0").cast(pa.int64()))
    return pa.array(counts, MOMENT, mask=np.asarray(distinct.is_null())).take(place)


def unpacked(column: pa.ChunkedArray, role: str, packing: str) -> pa.ChunkedArray:
    """0850, 850 or 8.50 as the text 08:50."""
    text, width = column.cast(pa.string()), _WIDTHS[packing]
    # pandas writes 850.0 in a column with gaps, and a sheet holds 8.30 as 8.3.
    text = pc.replace_substring_regex(text, r"^(\d{3,})\.0$", r"\1")
    if (
        packing == "hhmm"
        and pc.any(pc.match_substring_regex(text, r"^\d\d?\.\d*[1-9]|\.00$")).as_py()
    ):
        for pattern, full in ((r"^(\d\d?)$", r"\1.00"), (r"^(\d\d?\.\d)$", r"\10")):
            text = pc.replace_substring_regex(text, pattern, full)
        text = pc.replace_substring(text, ".", "")
    text = pc.replace_substring_regex(text, r"\.0$", "")
    sound = pc.match_substring_regex(text, rf"^(\d{{1,{width}}}|[+-]?inf)$")
    cells.refuse(pc.invert(sound), text, role, f"is not a clock time as {packing}")
    pairs = pc.replace_substring_regex(pc.utf8_lpad(text, width, "0"), r"(\d\d)", r":\1")
    return pc.if_else(pc.ends_with(text, "inf"), text, pc.utf8_slice_codeunits(pairs, 1))


def from_typed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Arrow's times of day, or its spans since midnight."""
    finest = pa.time64("ns") if pa.types.is_time(column.type) else pa.duration("ns")
    return column.cast(finest).cast(pa.int64()).cast(MOMENT)


def not_before(later: pa.ChunkedArray, earlier: pa.ChunkedArray) -> pa.ChunkedArray:
    """Clock times moved to the next day, or as many days as it takes, if they precede others."""
    counts, least = (column.cast(pa.int64()) for column in (later, earlier))
    on_first_day = pc.and_(pc.greater_equal(counts, 0), pc.less(counts, DAY))
    # One that names its day is taken at its word.
    early = pc.and_(on_first_day, pc.less(counts, least)).fill_null(False)
    days = pc.divide(pc.add(pc.subtract(least, counts), DAY - 1), DAY)
    return pc.if_else(early, pc.add(counts, pc.multiply(days, DAY)), counts).cast(MOMENT)


def spelled(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Timestamps as text that `from_text` reads, once for each distinct one."""
    distinct = column.unique().drop_null()
    texts = [show_time(moment, CLOCK_TIMES) for moment in distinct.to_numpy()]
    return pa.array(texts, pa.string()).take(pc.index_in(column, distinct))
