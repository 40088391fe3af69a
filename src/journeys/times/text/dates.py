"""Cells as datetimes. Other spellings are rewritten as ISO 8601, which Arrow reads and checks.

Arrow's `strptime` would not do: it takes 30 February for 1 March, and has no fractions.
"""

import re
from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError

_Parts = dict[str, pa.Array]

_MONTHS = "january february march april may june july august september october november december"
_MONTH_OF = {
    spelling: f"{number:02}"
    for number, name in enumerate(_MONTHS.split(), 1)
    for spelling in (name, name[:3], name[:4], str(number), f"{number:02}")
}
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_MONTH_NAME = r"(?P<month>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*)\.?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_FRACTION = r"(?:[.,](?P<fraction>\d{1,9}))?"
_ZONE = r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[+-])(?P<east>\d\d?):?(?P<east_minutes>\d\d)?)?"
_CLOCK = (
    rf"(?P<hour>\d\d?)(?::(?P<minute>\d\d)(?::(?P<second>\d\d){_FRACTION})?)?"
    rf"(?: ?(?P<half>[ap])\.?m\.?)?{_ZONE}"
)
_TIME = rf"(?:(?:,? +(?:at )?|[t_:-]){_CLOCK})?"
_LAYOUTS = [
    rf"^{_WEEKDAY}{layout}$"
    for layout in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
        rf"(?P<day>\d\d?)(?P<between>[-/.])(?P<month>\d\d?)[-/.]{_YEAR}{_TIME}",
        rf"{_DAY}[-/. ]*{_MONTH_NAME}[-/, ]*{_YEAR}{_TIME}",
        rf"{_MONTH_NAME}[-/ ]+{_DAY}[-/, ]+{_YEAR}{_TIME}",
        rf"(?P<year>\d{{4}})[-/ ]{_MONTH_NAME}[-/ ]{_DAY}{_TIME}",
        rf"{_MONTH_NAME} +{_DAY} {_CLOCK} (?P<year>\d{{4}})",
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)"
        rf"t(?P<hour>\d\d)(?P<minute>\d\d)(?P<second>\d\d)?{_FRACTION}{_ZONE}",
    )
]
_PARTS = {part for layout in _LAYOUTS for part in re.compile(layout).groupindex}
# The year, the month and the day of a date in digits alone, by where it was first taken to be.
_ORDERS = {
    "dmy": ("year", "month", "day"),
    "mdy": ("year", "day", "month"),
    "ymd": ("day", "month", "year"),
}
_ORDINAL = r"^(?P<year>\d{4})[-/:](?P<day>\d{3})(?P<time>[tT _:-]\d.*|)$"
_START = re.compile(
    rf"{_WEEKDAY}(\d+[-/.]\d+[-/.]\d|\d{{8}}t\d|(\d+[a-z]{{0,2}}[-/. ]*)?{_MONTH_NAME}[-/, ]*\d)"
)


def is_date(cell: str) -> bool:
    """Whether a cell starts like a date. `1.200.000` is a number."""
    grouped = re.match(r"\d{1,3}\.\d{3}", cell)
    return not grouped and bool(_START.match(cell.lower()) or re.match(_ORDINAL, cell))


def may_be_code(cell: str) -> bool:
    """Whether a date is as likely a serial number: 2026-045, without a time."""
    return (found := re.match(_ORDINAL, cell)) is not None and not found["time"]


def to_dates(
    columns: Mapping[str, pa.ChunkedArray], order: str | None
) -> dict[str, pa.ChunkedArray]:
    """Columns by role, in which all have a zone or none has, and day and month keep one order."""
    everything = cells.joined(list(columns.values()))
    first = everything.drop_null()[0].as_py()
    kind = _timestamps(everything, zoned=re.search(r"[T ].*[Z+-]", first) is not None)
    quick = {role: cells.cast(column, kind) for role, column in columns.items()}
    if all(column is not None for column in quick.values()):
        return quick
    distinct = everything.unique().drop_null()
    try:
        moments = _read(distinct, order)
    except InputError as error:
        cell = distinct[error.row].as_py()
        rows = {role: cells.first_row(pc.equal(column, cell)) for role, column in columns.items()}
        role = next(role for role, row in rows.items() if row >= 0)
        raise cells.bad_cell(columns[role], rows[role], role, error.cause) from None
    return {
        role: moments.take(pc.index_in(column.cast(pa.string()), distinct))
        for role, column in columns.items()
    }


def _timestamps(texts: pa.Array, *, zoned: bool) -> pa.DataType:
    # Microseconds reach every year; nanoseconds only those from 1678 to 2261.
    fine = pc.any(pc.match_substring_regex(texts, r"\.\d{7}")).as_py()
    return pa.timestamp("ns" if fine else "us", "UTC" if zoned else None)


def _read(texts: pa.Array, order: str | None) -> pa.Array:
    parts = _split(texts)
    zones = pc.not_equal(_join(parts["utc"], parts["sign"]), "")
    zoned = zones[0].as_py()
    _refuse(pc.not_equal(zones, zoned), f"has {'no' if zoned else 'a'} zone, unlike the first date")
    clock = _clock(parts, zoned)
    kind = _timestamps(clock, zoned=zoned)
    spelled = {one: _join(_date(parts, one), clock) for one in _orders(parts, order)}
    readings = {one: cells.cast(iso, kind) for one, iso in spelled.items()}
    readings = {one: moments for one, moments in readings.items() if moments is not None}
    if not readings:
        misfits = {one: cells.first_misfit(iso, kind) for one, iso in spelled.items()}
        best = max(misfits, key=misfits.__getitem__)
        read_as = f" in the order {best}" * bool(parts["between"][misfits[best]].as_py())
        raise InputError(f"is not a date and time that exists{read_as}", misfits[best])
    first, *others = readings.values()
    choices = " or ".join(f'date_order="{one}"' for one in readings)
    for other in others:
        complaint = f"does not show which number is the day and which the month; give {choices}"
        _refuse(pc.not_equal(first, other), complaint)
    return first


def _split(texts: pa.Array) -> _Parts:
    """The parts of each date, empty where it has none."""
    texts = _with_months(pc.replace_substring_regex(pc.ascii_lower(texts), r"\pZ+", " "))
    parts = dict.fromkeys(_PARTS, pa.repeat("", len(texts)))
    for layout in _LAYOUTS:
        found = pc.extract_regex(texts, layout)
        for part, values in zip(found.type, found.flatten(), strict=True):
            parts[part.name] = pc.coalesce(values, parts[part.name])
        texts = cells.blanked(texts, found.is_valid())
    complaint = "is not a date such as 2024-05-01 08:30, with Z, UTC or +02:00 for any zone"
    _refuse(texts.is_valid(), complaint)
    return parts


def _with_months(texts: pa.Array) -> pa.Array:
    """The dates, of which those by the day of the year now have a month and a day."""
    found = pc.extract_regex(texts, _ORDINAL)
    if found.null_count == len(found):
        return texts
    year, day, time = found.flatten()
    years = (year.cast(pa.int64()).fill_null(1970).to_numpy() - 1970).astype("M8[Y]")
    days = years + (day.cast(pa.int64()).fill_null(1).to_numpy() - 1).astype("m8[D]")
    _refuse(pa.array(days.astype(years.dtype) != years), "has a day that its year does not")
    return pc.coalesce(_join(pa.array(days).cast(pa.string()), time), texts)


def _orders(parts: _Parts, order: str | None) -> list[str]:
    """The orders that the dates in digits alone may have."""
    between = set(parts["between"].unique().to_pylist()) - {""}
    if order or between <= {"."}:  # No country writes the month first with points.
        return [order or "dmy"]
    doubtful = pc.not_equal(parts["between"], "")
    short = all(
        cells.all_match(parts[part].filter(doubtful), r"^\d\d$") for part in ("day", "year")
    )
    return list(_ORDERS) if short else ["dmy", "mdy"]


def _date(parts: _Parts, order: str) -> pa.Array:
    doubtful = pc.not_equal(parts["between"], "")
    year, month, day = (
        pc.if_else(doubtful, parts[chosen], parts[usual])
        for chosen, usual in zip(_ORDERS[order], _ORDERS["dmy"], strict=True)
    )
    century = pc.if_else(pc.less(year, "69"), "20", "19")  # As POSIX has it.
    year = pc.if_else(pc.equal(pc.binary_length(year), 2), _join(century, year), year)
    month = pa.array(_MONTH_OF.values()).take(pc.index_in(month, pa.array(_MONTH_OF.keys())))
    return _join(year, "-", month.fill_null("00"), "-", _two(day))


def _clock(parts: _Parts, zoned: bool) -> pa.Array:
    hour, half = _two(parts["hour"]).cast(pa.int64()), parts["half"]
    twelve_hours = pc.not_equal(half, "")
    _refuse(pc.and_(twelve_hours, pc.greater(hour, 12)), "has an hour past 12 with AM or PM")
    hour = pc.if_else(pc.and_(twelve_hours, pc.equal(hour, 12)), 0, hour)
    hour = pc.add(hour, pc.if_else(pc.equal(half, "p"), 12, 0)).cast(pa.string())
    fraction = pc.utf8_rpad(parts["fraction"], 1, "0")
    clock = _join(
        "T", _two(hour), ":", _two(parts["minute"]), ":", _two(parts["second"]), ".", fraction
    )
    if not zoned:
        return clock
    sign = pc.utf8_lpad(parts["sign"], 1, "+")
    return _join(clock, sign, _two(parts["east"]), _two(parts["east_minutes"]))


def _two(digits: pa.Array) -> pa.Array:
    return pc.utf8_lpad(digits, 2, "0")


def _join(*texts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*texts, "")


def _refuse(mask: pa.Array, complaint: str) -> None:
    if (position := cells.first_row(mask)) >= 0:
        raise InputError(complaint, position)
