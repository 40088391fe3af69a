"""Labels and times as short, harmless text."""

from collections.abc import Sequence
from contextvars import ContextVar
from datetime import MAXYEAR, MINYEAR, UTC, datetime, timedelta
from typing import Literal

import numpy as np

from journeys.base.zones import zone_named

CLOCK_TIMES = ""
"""In place of a zone, for times without a date. They are held as times on 1 January 1970."""

SHOWS_LOCAL_TIMES = ContextVar("shows_local_times", default=False)
"""The command sets it for a timetable, so that its answers and its errors agree."""

_LAST_CLOCK_DAY = 9999
_UNITS = {"d": np.timedelta64(1, "D"), "h": np.timedelta64(1, "h"), "min": np.timedelta64(1, "m")}


def show_label(label: object) -> str:
    """A label as text in which no control character can reach a terminal."""
    text = str(label)
    return text if text.isprintable() and text else repr(text)


def shortened(text: str, longest: int) -> str:
    """Text with its middle left out if it is too long, since labels often differ at the end.

    >>> shortened("ground-station-12", 12)
    'groun...n-12'
    """
    tail = (longest - 3) // 2
    return text if len(text) <= longest else f"{text[: longest - 3 - tail]}...{text[-tail:]}"


def show_time(value: object, zone: str | None = None) -> str:
    """A time or a span without trailing zeros. NumPy holds the times of a `zone` in UTC.

    >>> show_time(np.timedelta64(5430, "s")), show_time(np.datetime64(1465, "m"), CLOCK_TIMES)
    ('1 h 30 min 30 s', '00:25+1d')
    """
    if zone and zone != "UTC" and SHOWS_LOCAL_TIMES.get() and (local := local_time(value, zone)):
        return local.isoformat()
    if isinstance(value, np.datetime64):
        whole_seconds = value == value.astype("datetime64[s]")
        mark: Literal["UTC", "naive"] = "UTC" if zone else "naive"
        text = str(np.datetime_as_string(value, "s" if whole_seconds else "auto", mark))
        return _clock_time(value, text) if zone == CLOCK_TIMES else text
    if isinstance(value, timedelta):
        value = np.timedelta64(value)
    if isinstance(value, np.timedelta64):
        return "NaT" if np.isnat(value) else _in_units(value)
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return str(value)


def local_time(value: object, zone: str) -> datetime | None:
    """A moment as the clocks of a zone show it, if it is one that Python's datetimes can hold."""
    if isinstance(value, np.datetime64) and value == value.astype("datetime64[us]"):
        value = value.astype("datetime64[us]").item()
    if not isinstance(value, datetime) or not MINYEAR < value.year < MAXYEAR:
        return None
    return value.replace(tzinfo=value.tzinfo or UTC).astimezone(zone_named(zone))


def _clock_time(moment: np.datetime64, text: str) -> str:
    day = int(moment.astype("datetime64[D]").astype(np.int64))
    if abs(day) > _LAST_CLOCK_DAY:
        return text
    return text.partition("T")[2].removesuffix(":00") + f"{day:+}d" * bool(day)


def _in_units(span: np.timedelta64) -> str:
    if np.datetime_data(span.dtype)[0] in ("Y", "M"):
        return str(span)
    words, rest = [], abs(span)
    for word, unit in _UNITS.items():
        if count := int(rest // unit):
            words.append(f"{count} {word}")
            rest = rest % unit
    if rest or not words:
        words.append(_in_seconds(rest))
    return "-" * bool(span < np.timedelta64(0, "s")) + " ".join(words)


def _in_seconds(span: np.timedelta64) -> str:
    return f"{show_time(span / np.timedelta64(1, 's'))} s"


def show_cell(value: object, zone: str | None) -> str:
    """A value in a result. Spans between dates are all in seconds, so that they compare."""
    if isinstance(value, np.timedelta64) and zone != CLOCK_TIMES and not np.isnat(value):
        return _in_seconds(value)
    return show_label(show_time(value, zone))


def count_of(count: int, noun: str) -> str:
    """'1 hop', '1,200 hops'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def align(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines in which the cells of each column start at the same place."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
