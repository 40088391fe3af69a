"""Times and spans as positions, and the ticks that name them."""

from collections.abc import Sequence
from datetime import UTC, tzinfo
from typing import Any, TypeAlias

import numpy as np
from matplotlib import dates
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator, NullLocator, ScalarFormatter
from numpy.typing import NDArray

from journeys.base.text import CLOCK_TIMES, show_time
from journeys.times.ticks import Span

Floats: TypeAlias = NDArray[np.float64]
View: TypeAlias = tuple[float, float]

DAY = 86_400
_WIDEST_STEPS = {"SECONDLY": [60], "MINUTELY": [60], "HOURLY": [24], "DAILY": [31]}
_UNITS = {"d": DAY, "h": 3600, "min": 60, "s": 1, "ms": 1e-3, "µs": 1e-6, "ns": 1e-9}


def is_dated(values: Any) -> bool:
    """Whether these are datetimes or timedeltas."""
    return np.asarray(values).dtype.kind in "mM"


def positions(times: Any) -> Floats:
    """Times as matplotlib counts them: numbers as they are, datetimes in days, NaT as NaN."""
    if is_dated(times):
        days = dates.date2num(np.ravel(times))  # type: ignore[no-untyped-call]
        times = np.reshape(days, np.shape(times))
    return np.array(times, np.float64)


def lengths(spans: Any) -> Floats:
    """Spans as numbers: timedeltas in seconds, NaT as NaN."""
    spans = np.asarray(spans)
    return np.asarray(spans / np.timedelta64(1, "s") if is_dated(spans) else spans, np.float64)


def padded(low: float, high: float, dated: bool, share: float = 0.04) -> View:
    """A range with a margin, which gives even a single moment some width."""
    margin = (high - low) * share or (1 / DAY if dated else 1.0)
    margin = max(margin, 1e-13 * max(abs(low), abs(high)))
    return low - margin, high + margin


def mark_times(axis: Axis, dated: bool, zone: str | None) -> str:
    """Tick an axis with dates in their own zone, or with numbers in full. Returns its name."""
    if not dated:
        numbers = ScalarFormatter(useOffset=False)
        numbers.set_powerlimits((-6, 16))
        axis.set_major_locator(_Numbers())
        axis.set_major_formatter(numbers)
        return "time"
    tz = _zone_of(zone or None)
    calendar: Any = dates
    axis.axis_date(tz)
    locator = calendar.AutoDateLocator(tz, minticks=3, maxticks=9)
    # The default steps leave gaps between these bounds, which it would warn of.
    for frequency in (calendar.MINUTELY, calendar.SECONDLY):
        locator.intervald[frequency] = [1, 2, 5, 10, 15, 30]
    if zone == CLOCK_TIMES:  # Their labels are long, so there are few, and the steps must be many.
        locator.maxticks = dict.fromkeys(locator.maxticks, 5)
        for frequency, widest in _WIDEST_STEPS.items():
            locator.intervald[getattr(calendar, frequency)] += widest
    axis.set_major_locator(locator)
    if zone == CLOCK_TIMES:
        axis.set_major_formatter(FuncFormatter(lambda position, _: _clock_text(position)))
        return "time"
    formatter = calendar.ConciseDateFormatter(locator, tz, usetex=False)
    # A day's number alone would pass for an hour.
    formatter.formats[2] = formatter.zero_formats[2] = "%b-%d"
    formatter.offset_formats[2] = "%Y"
    axis.set_major_formatter(formatter)
    return "time" if zone is None else f"time ({zone})"


def _clock_text(position: float) -> str:
    since = position - float(positions(np.datetime64(0, "s")))
    return show_time(np.datetime64(round(since * DAY * 1e6), "us"), CLOCK_TIMES)


def mark_spans(axis: Axis, dated: bool) -> None:
    """Tick an axis of seconds with round minutes, hours or days, or one of numbers in full."""
    if axis.get_scale() != "linear":
        axis.set_major_locator(_Magnitudes(dated))
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter(FuncFormatter(lambda value, _: span_text(value, dated)))
    elif dated:
        axis.set_major_locator(_Seconds())
        axis.set_major_formatter(FuncFormatter(lambda value, _: _tick_text(value, axis)))
    else:
        mark_times(axis, False, None)


def show_span(span: Span) -> str:
    """A span to a few digits.

    >>> show_span(np.timedelta64(9000, "s")), show_span(12345.678), show_span(0.18712)
    ('2.5 h', '12346', '0.1871')
    """
    return span_text(float(lengths(span)), is_dated(span))


def span_text(length: float, dated: bool) -> str:
    """`show_span` for one of `lengths`."""
    unit = _unit_for(length) if dated and length else ""
    value = length / _UNITS.get(unit, 1)
    digits = 3 if dated else 4
    text = f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"
    return f"{text} {unit}".rstrip()


def _unit_for(seconds: float, least: int = 1) -> str:
    fitting = (unit for unit, size in _UNITS.items() if seconds >= size * least)
    return next(fitting, "ns")


def _tick_text(seconds: float, axis: Axis) -> str:
    unit = _unit_for(max(axis.get_view_interval()), 3)
    return f"{seconds / _UNITS[unit]:g} {unit}" if seconds else "0"


def _zone_of(zone: str | None) -> tzinfo:
    """Without a zone, datetimes are shown as they were given, whatever matplotlib is set to."""
    if zone is None:
        return UTC
    import pyarrow as pa

    tz: tzinfo = pa.scalar(0, pa.timestamp("s", zone)).as_py().tzinfo
    return tz


class _Numbers(Locator):
    """Round numbers, fewer where they are long."""

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        room = axis.get_tick_space()
        if axis.axis_name == "x":
            digits = np.log10(max(-low, high, 1)) + max(1.5 - np.log10(high - low), 0)
            room = int(room * 4.5 / (digits + 4))
        steps = MaxNLocator(min(max(room, 2), 9), steps=[1, 2, 5, 10])
        return steps.tick_values(low, high)


class _Magnitudes(Locator):
    """Round spans for a logarithmic axis, as many as keep their distance."""

    def __init__(self, dated: bool) -> None:
        tens = 10.0 ** np.arange(-9, 19)
        clock = [60, 600, 3600, 6 * 3600]
        self._rounds = np.concatenate([tens[:11], clock, DAY * tens[9:15]]) if dated else tens

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        rounds = np.append(0, self._rounds)
        rounds = rounds[(rounds >= low) & (rounds <= high)]
        if np.count_nonzero(rounds) < 2:
            return MaxNLocator(4).tick_values(low, high)
        bottom, top, *places = axis.get_transform().transform(np.append([low, high], rounds))
        ticks, taken = [], -np.inf
        for span, place in zip(rounds.tolist(), places, strict=True):
            if place - taken >= (top - bottom) / 12:
                ticks.append(span)
                taken = place
        return ticks


class _Seconds(Locator):
    """Round numbers of the unit that suits the longest span in view."""

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        size = _UNITS[_unit_for(high, 3)]
        ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low / size, high / size)
        return [tick * size for tick in ticks]
