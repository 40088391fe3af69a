"""Breakpoints from Python functions, by halving each stretch until it is straight enough."""

import math
from collections.abc import Callable, Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np

from journeys.base.columns import is_single
from journeys.base.errors import InputError, require_choice, require_count
from journeys.base.text import show_time
from journeys.model.varying.curves import TOLERANCE
from journeys.model.varying.rows import Rows, number_nodes, show_link
from journeys.times.float_clock import FloatClock
from journeys.times.reading import UNIT_DIGITS, read_value
from journeys.times.ticks import LARGEST, Span, Time

Point = tuple[float, float]

# Besides the middle: two places out of step with any wave that the halving might keep time with.
_PROBES = (0.2360679775, 0.7071067812)


def sample(
    functions: Any,
    window: tuple[Time | None, Time | None],
    tolerance: Span,
    samples: int,
    max_breakpoints: int,
    period: Span | None,
    nodes: Any,
    unit: str | None,
) -> Rows:
    """See `TimeDependentGraph.from_functions`."""
    if unit is not None:
        require_choice("unit", unit, UNIT_DIGITS)
    links = _links(functions)
    labels, source, target = number_nodes([u for u, *_ in links], [v for _, v, _ in links], nodes)
    sampler = _Sampler(window, tolerance, samples, max_breakpoints, period, unit)
    curves = []
    for tail, head, (*_, function) in zip(source.tolist(), target.tolist(), links, strict=True):
        try:
            curves.append(sampler.curve(function))
        except InputError as error:
            link = show_link(labels, tail, head)
            raise InputError(f"the function of {link} {error}") from error.__cause__
    sizes = np.array(list(map(len, curves)), np.intp)
    time, delay = np.concatenate([np.empty((0, 2)), *curves]).T.copy()
    return Rows(labels, sampler.clock, source.repeat(sizes), target.repeat(sizes), time, delay, {})


def _links(functions: Any) -> list[tuple[Any, ...]]:
    form = "a mapping from (u, v) to a function, or rows (u, v, function)"
    if is_single(functions):
        raise InputError(f"functions must be {form}")
    if isinstance(functions, Mapping):
        functions = [(*k, f) if isinstance(k, tuple) else (k, f) for k, f in functions.items()]
    links = list(functions)
    for row, link in enumerate(links):
        if not (isinstance(link, tuple | list) and len(link) == 3 and callable(link[2])):
            raise InputError(f"functions must be {form}, but this is {link!r}", row)
    return links


class _Sampler:
    def __init__(
        self,
        window: tuple[Time | None, Time | None],
        tolerance: Span,
        samples: int,
        most: int,
        period: Span | None,
        unit: str | None,
    ) -> None:
        start, end = window
        if (end is None) == (period is None):
            raise InputError("give either end= or period=, to say how far to sample")
        self._start = start = 0 if start is None else start
        self.clock = clock = FloatClock.of(read_value(start, "start", unit), [], period, unit)
        self._first = clock.place(start, "start")
        self._last = self._first + clock.period if end is None else clock.place(end, "end")
        if not -LARGEST <= self._first < self._last <= LARGEST:
            raise InputError("start and end must be finite, with start before end")
        self._tolerance = clock.length(tolerance, "tolerance")
        self._samples = require_count("samples", samples)
        self._most = require_count("max_breakpoints", most)
        if not 0 < self._tolerance < math.inf or not 0 < self._samples < self._most:
            raise InputError(
                "tolerance must be positive and finite, and samples from 1 to below max_breakpoints"
            )
        size = max(abs(self._first), abs(self._last))
        self._finest = max(TOLERANCE / 16 * size, 1.5 * clock.grain)

    def curve(self, function: Callable[[Any], Any]) -> list[Point]:
        """The breakpoints of one function."""
        grid = np.linspace(self._first, self._last, self._samples + 1).tolist()
        ahead = [self._point(function, time) for time in grid[::-1]]
        left = ahead.pop()
        points, passed = [left], 0
        while ahead:
            right = ahead[-1]
            if passed + len(ahead) >= self._most:
                raise InputError(
                    f"needs more than {self._most:,} breakpoints by {self._shown(left[0])}; "
                    "raise tolerance= or max_breakpoints="
                )
            if right[0] - left[0] <= self._finest:
                self._add_jump(points, left, right)
            else:
                middle = self._point(function, (left[0] + right[0]) / 2)
                if not self._is_straight(function, left, middle, right):
                    ahead.append(middle)
                    continue
                _extend(points, right)
            left, passed = ahead.pop(), passed + 1
        if self.clock.period:
            _close(points, self._tolerance)
        return points

    def _is_straight(
        self, function: Callable[[Any], Any], left: Point, middle: Point, right: Point
    ) -> bool:
        # One corner or one jump is off the line by at most twice what the middle shows.
        run, near = right[0] - left[0], self._tolerance / 2
        others = (self._point(function, left[0] + share * run) for share in _PROBES)
        return _off(left, middle, right) <= near and all(
            _off(left, other, right) <= near for other in others
        )

    def _add_jump(self, points: list[Point], left: Point, right: Point) -> None:
        """Put it at the roundest time between two that are as close as can be told apart."""
        middle = (left[0] + right[0]) / 2
        rounded = (round(middle, digits) + 0.0 for digits in range(-16, 20))
        near = self.clock.grain / 4
        time = next((t for t in rounded if left[0] - near <= t <= right[0] + near), middle)
        time = min(max(time, points[-1][0]), self._last)
        _extend(points, (time, left[1]))
        _extend(points, (time, right[1]))

    def _point(self, function: Callable[[Any], Any], time: float) -> Point:
        if self.clock.dated:
            time = round(time, 9 if self.clock.nanoseconds else 6)
        try:
            value = function(self._argument(time))
        except Exception as error:
            raise InputError(f"raised {error!r} at {self._shown(time)}") from error
        try:
            delay = self.clock.length(value, "its delay")
        except InputError as error:
            raise InputError(f"gave {value!r} at {self._shown(time)}: {error}") from None
        if not 0 < delay <= LARGEST:
            raise InputError(
                f"gave {value!r} at {self._shown(time)}: its delay must be positive and finite"
            )
        return time, delay

    def _argument(self, time: float) -> Any:
        """A time of the same kind as `start`."""
        if not self.clock.dated:
            return time
        if self.clock.time_type.unit and isinstance(self._start, int | float | np.number):
            return (self.clock.origin / 1e9 + time) * 10 ** UNIT_DIGITS[self.clock.time_type.unit]
        moment = self.clock.moments(np.array([time]))[0]
        if not isinstance(self._start, datetime):
            return moment
        plain, zone = moment.astype("datetime64[us]").item(), getattr(self._start, "tzinfo", None)
        return plain.replace(tzinfo=UTC).astimezone(zone) if zone else plain

    def _shown(self, time: float) -> str:
        return show_time(self.clock.moments(np.array([time]))[0], self.clock.time_type.zone)


def _off(left: Point, point: Point, right: Point) -> float:
    """How far a point is from the line between two others."""
    share = (point[0] - left[0]) / (right[0] - left[0])
    return abs(left[1] + share * (right[1] - left[1]) - point[1])


def _extend(points: list[Point], point: Point) -> None:
    """Append a point, in place of the last if that is no corner."""
    if point == points[-1]:
        return
    if len(points) > 1:
        before, last = points[-2:]
        if before[0] == point[0] or (
            before[0] < last[0] and _off(before, last, point) <= math.ulp(last[1])
        ):
            points.pop()
    points.append(point)


def _close(points: list[Point], tolerance: float) -> None:
    """Leave at most one jump at the edge of the period, and none that is only rounding."""
    if points[0][0] == points[1][0]:
        del points[0]
    if points[-1][0] == points[-2][0]:
        del points[-1]
    if abs(points[-1][1] - points[0][1]) <= tolerance / 2**10:
        points[-1] = points[-1][0], points[0][1]
