"""The clock of a saved graph."""

from collections.abc import Mapping
from dataclasses import asdict
from fractions import Fraction
from typing import Any

import numpy as np
import pyarrow as pa

from journeys.io.saved.container import field, require, within
from journeys.times.reading import UNIT_DIGITS
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Ticks
from journeys.times.time_range import TimeRange
from journeys.times.time_type import TimeType

_TIME_RANGE = ("low", "high", "slack")
_MOST_DIGITS = 18


def clock_record(clock: TickClock) -> dict[str, Any]:
    """The clock as JSON."""
    time_range = {name: getattr(clock.time_range, name).as_integer_ratio() for name in _TIME_RANGE}
    ticks = {"digits": clock.digits, "origin": clock.origin, "period": clock.period}
    ticks |= {"parts": clock.parts} if clock.parts > 1 else {}
    return {**asdict(clock.time_type), **ticks, **time_range}


def read_time_type(record: Mapping[str, Any]) -> TimeType:
    """The type of time in the record of a clock."""
    time_type = TimeType(
        field(record, "dated", bool),
        field(record, "unit", str, None),
        field(record, "zone", str, None),
        field(record, "naive", bool),
    )
    require(time_type.unit is None or (time_type.dated and time_type.unit in UNIT_DIGITS), "unit")
    require(time_type.zone is None or _is_zone(time_type.zone), "zone")
    return time_type


def read_clock(record: Mapping[str, Any]) -> TickClock:
    """The clock that `clock_record` described."""
    time_type = read_time_type(record)
    digits, period = field(record, "digits", int), field(record, "period", int)
    require(
        digits in (UNIT_DIGITS.values() if time_type.dated else range(_MOST_DIGITS + 1)), "digits"
    )
    parts = field(record, "parts", int) if "parts" in record else 1
    scale = parts * 10**digits
    require(parts == 1 or (0 < scale <= 10**_MOST_DIGITS and not time_type.dated), "parts")
    time_range = TimeRange(*(_fraction(record, name) for name in _TIME_RANGE))
    require(time_range.low <= time_range.high and time_range.slack >= 0, "slack")
    require(0 <= period <= time_range.slack * scale and period % 2 == 0, "period")
    clock = TickClock.covering(time_type, time_range, digits, period, parts)
    require(clock is not None and clock.origin == field(record, "origin", int), "origin")
    assert clock is not None
    return clock


def require_times(times: Ticks, clock: TickClock, name: str, *marks: int) -> None:
    """Refuse times that are neither whole ticks in the clock's range nor one of `marks`."""
    first, last = (2 * edge for edge in clock.time_range.anchor_range(clock.scale, clock.origin))
    if not within(times, first, last):
        require(np.isin(times[(times < first) | (times > last)], marks).all(), name)
    require(np.bitwise_or.reduce(times) % 2 == 0, name)


def require_delays(delay: Ticks, clock: TickClock, name: str) -> None:
    """Refuse delays that the clock has left no room for."""
    longest = min(int(2 * clock.time_range.slack * clock.scale) + 2, ENDLESS - 1)
    require(within(delay, 0, longest) and np.bitwise_or.reduce(delay) % 2 == 0, name)


def _fraction(record: Mapping[str, Any], name: str) -> Fraction:
    ratio = field(record, name, list)
    require(list(map(type, ratio)) == [int, int] and ratio[1] > 0, name)
    return Fraction(*ratio)


def _is_zone(zone: str) -> bool:
    try:
        pa.timestamp("s", zone)
    except (pa.ArrowException, ValueError):
        return False
    return True
