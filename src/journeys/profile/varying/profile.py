"""The profile of a node of a time-dependent graph."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, NoReturn

import numpy as np

from journeys.base.columns import Indexes, rows_of
from journeys.base.errors import InputError, NoJourneyError
from journeys.base.once import cached_property
from journeys.base.records import FIGURES
from journeys.base.text import count_of, show_time
from journeys.model.journey import Journey
from journeys.model.varying.curves import slack
from journeys.model.varying.rows import show_link
from journeys.profile.interface import Breakpoints, Emission, Profile, like
from journeys.profile.statistics import Stretches
from journeys.profile.varying.distances import Distance, Distances
from journeys.search.interface import Seeds
from journeys.search.no_journey import no_journey
from journeys.search.options import FOREMOST
from journeys.search.sides import query_from
from journeys.search.varying.kernels import journey_kernel, may_fail
from journeys.search.varying.query import VaryingQuery
from journeys.search.varying.refusals import in_user_terms
from journeys.times.float_clock import FloatClock
from journeys.times.keys import Floats, key_of, keys_of, time_of
from journeys.times.ticks import Span, Time

# In tolerances: a profile has been through several roundings.
_LEVEL = 4


class _Placed(NamedTuple):
    """Some times with the bounds of the query, on a clock that may have an origin for each."""

    clock: FloatClock
    times: Floats
    start: Floats
    end: Floats


class VaryingProfile(Profile):
    """A `Profile` whose distance is straight between breakpoints, at any slope."""

    def __init__(self, distances: Distances, nodes: Indexes, to_any: bool) -> None:
        super().__init__(distances.frame, distances.source, distances.seeds, nodes, to_any)
        self._distances = distances
        self._delays = distances.frame.schedule
        self._clock = distances.frame.clock
        self._start = time_of(distances.frame.start)

    def arrival(self, t: Any) -> Any:
        placed = self._placed(t)
        return like(t, placed.clock.moments(self._trips(placed)[0]))

    def distance(self, t: Any) -> Any:
        placed = self._placed(t)
        return like(t, placed.clock.lengths(self._trips(placed)[1]))

    def view(self, t: Any) -> Any:
        placed = self._placed(t)
        departure = self._view(np.minimum(placed.times, placed.end), placed.start)
        self._require_kept(departure[departure > -math.inf])
        return like(t, placed.clock.moments(departure))

    def wait(self, t: Any) -> Any:
        placed = self._placed(t)
        arrival, _ = self._trips(placed)
        found = arrival < math.inf
        waits = self._view(np.where(found, arrival, placed.times), placed.start) - placed.times
        waits[self._delays.padded(placed.times) >= placed.times + waits] = 0
        return like(t, placed.clock.lengths(np.where(found, waits, math.inf)))

    def journey(self, t: Time) -> Journey:
        distances, (clock, ready) = self._distances, self._delays.clock.anchor(t, "t")
        early = distances.start is not None and ready < clock.place(distances.start, "start")
        frame = self._delays.frame(distances.start if early else t, None, backward=False)
        if distances.end is not None:
            end = self._delays.padded(frame.clock.place(distances.end, "end"))
            frame = frame._replace(end=key_of(end))
        if frame.end < frame.start:
            raise self._too_late(t, distances.end)
        node = self._deciding(VaryingQuery(FOREMOST, frame, self._source, self._seeds))
        seeds = self._seeds or Seeds.together(np.array([self._source], np.int32))
        query = query_from(distances.options, frame, seeds)
        journey = query.journey(node)
        if journey is None:
            raise no_journey(query, node)
        return journey

    def _require_journey(self) -> None:
        frame = self._distances.frame
        if frame.end < frame.start:
            end, opens = show_time(self._distances.end), frame.clock.show(frame.start)
            raise NoJourneyError(f"end={end} is before the start, {opens}")
        if self._last_departure == -math.inf:
            raise self._unreached(VaryingQuery(FOREMOST, frame, self._source, self._seeds))

    def _best_emission(self) -> Emission:
        frame = self._distances.frame
        times, spans = self.corners.T
        least, period = spans.min(), frame.schedule.period
        best = spans <= least + _LEVEL * slack(frame.schedule.scale, np.abs(times) + least)
        edges = np.flatnonzero(np.diff(best, prepend=False, append=False))
        first, last = times[edges[::2]], times[edges[1::2] - 1]
        if best[-1] and not period:
            last[-1] = np.inf
        elif best[-1] and best[0] and len(first) > 1:
            # The last window goes on into the first, unless it is only the first's own beginning.
            last[-1] = last[0] + period
            kept = slice(-1) if first[-1] == times[-1] else slice(1, None)
            first, last = first[kept], last[kept]
        return Emission(
            duration=frame.clock.span(key_of(least)),
            windows=rows_of(frame.clock.moments(first), frame.clock.moments(last)),
            attained=True,
            frame=frame._replace(start=key_of(first[0])),
        )

    @property
    def classes(self) -> NoReturn:
        raise _only_evolving("classes belong")

    def table(self) -> NoReturn:
        raise _only_evolving("a table of flats and slopes belongs")

    @property
    def breakpoints(self) -> Breakpoints:
        times, distances = self.corners.T
        return Breakpoints(self._clock.moments(times.copy()), self._clock.lengths(distances.copy()))

    @cached_property
    def corners(self) -> Floats:
        """`breakpoints` as rows of floats."""
        self._require_always_kept()
        start, period, last = self._start, self._delays.period, self._last_departure
        if last == -math.inf:
            return np.array([[start, math.inf], [start + period, math.inf]][: 1 + bool(period)])
        if last < math.inf:
            points = self._whole.between(start, last)
            return np.concatenate([points, [[last, math.inf]]])
        points = self._whole.points
        return points if period or points[-1, 1] != points[-2, 1] else points[:-1]

    def _size(self) -> str:
        return count_of(len(self._whole.points), "breakpoint")

    def _figures(
        self, start: Time | None, end: Time | None, measure: Callable[[Stretches], list[float]]
    ) -> list[Span]:
        self._require_always_kept()
        low, high = (
            None if time is None else self._finite(time, name)
            for name, time in (("start", start), ("end", end))
        )
        low = self._start if low is None else low
        if high is None and math.isfinite(self._last_departure):
            high = max(low, self._last_departure)
        elif high is None:
            period = self._delays.period
            high = low + period if period else max(low, self.corners[-1, 0])
        if high < low:
            raise InputError(f"end={show_time(end)} is before the start of the window")
        return [self._clock.span(key_of(figure)) for figure in measure(self._stretches(low, high))]

    def _finite(self, time: Time, name: str) -> float:
        self._clock.anchor(time, name)
        return self._clock.place(time, name)

    def _stretches(self, low: float, high: float) -> Stretches:
        """Over the departures in [low, high]. Whole periods are only counted."""
        period, opens = self._delays.period, self._opens(self._clock)
        distance = self._distances.to(self._nodes, self._to_any, low)
        last = self._view(self._closes(self._clock), opens, distance)[0]
        # The last departure comes from a subtraction, and may miss `high` by a rounding.
        last = max(last, min(high, float(self._delays.padded(last))))
        first = max(low, opens[0])
        value = distance.at(np.array([first]))[0] if first <= last else math.inf
        if low == high or value == math.inf:
            constant = np.array([value + first - low])
            return Stretches(np.ones(1), constant, constant)
        waits = min(first, high) - low
        parts = [np.array([[waits], [value + first - low - waits], [value + first - low]])]
        parts.append(np.array([[max(high - last, 0)], [math.inf], [math.inf]]))
        span = max(min(high, last) - first, 0)
        turns, rest = divmod(span, period) if period else (0, span)
        for length, count in ((period, turns), (rest, 1)):
            times, values = distance.between(first, first + length).T
            sides = np.sort([values[:-1], values[1:]], axis=0)
            parts.append(np.array([np.diff(times) * count, *sides]))
        columns = np.concatenate(parts, axis=1)
        return Stretches(*columns[:, columns[0] > 0])

    @cached_property
    def _whole(self) -> Distance:
        return self._distances.to(self._nodes, self._to_any)

    @cached_property
    def _last_departure(self) -> float:
        """From the start on, that arrives by the end: -inf if none does, and inf if all do."""
        closes = self._closes(self._clock)
        return float(self._view(closes, np.array([self._start]), self._whole)[0])

    def _opens(self, clock: FloatClock) -> Floats:
        start = self._distances.start
        return np.array([-math.inf]) if start is None else clock.places(start, "start")

    def _closes(self, clock: FloatClock) -> Floats:
        end = self._distances.end
        return np.array([math.inf]) if end is None else clock.places(end, "end")

    def _placed(self, given: Any) -> _Placed:
        clock, times = self._delays.clock.anchors(self._delays.clock.read(given, "t"))
        return _Placed(clock, times, self._opens(clock), self._closes(clock))

    def _covering(self, times: Floats) -> Distance:
        earliest = times.min(initial=math.inf)
        return (
            self._distances.to(self._nodes, self._to_any, earliest)
            if earliest < self._start
            else self._whole
        )

    def _trips(self, placed: _Placed) -> tuple[Floats, Floats]:
        """The arrivals and the distances."""
        ready = np.maximum(placed.times, placed.start)
        distance = self._covering(ready)
        arrival = distance.at(ready, arrivals=True)
        found = (arrival <= self._delays.padded(placed.end)) & (arrival < math.inf)
        self._require_kept(ready[found])
        spans = distance.at(ready) + (ready - placed.times)
        return np.where(found, arrival, math.inf), np.where(found, spans, math.inf)

    def _view(self, due: Floats, start: Floats, distance: Distance | None = None) -> Floats:
        finite = np.isfinite(due)
        times = np.where(finite, due, self._start)
        found = (distance or self._whole).view(times)
        if distance is None and (wider := self._covering(found)) is not self._whole:
            found = wider.view(times)
        found = np.where(finite | (found == -math.inf), found, due)
        return np.where(self._delays.padded(found) >= start, np.maximum(found, start), -math.inf)

    def _require_kept(self, times: Floats) -> None:
        """Refuse departures from which the waiting rule cannot reach the arrival."""
        options, frame = self._distances.options, self._distances.frame
        if not may_fail(options, self._delays):
            return
        targets, starts = np.tile(self._nodes, len(times)), keys_of(times).repeat(len(self._nodes))
        sources, ends = np.full_like(targets, self._source), np.full_like(starts, key_of(math.inf))
        with in_user_terms(options, frame):
            journey_kernel(options, self._delays).pairs(
                sources,
                targets,
                starts,
                ends,
                options.max_hops,
                False,
                np.empty(len(ends), FIGURES),
            )

    def _require_always_kept(self) -> None:
        schedule, options = self._delays, self._distances.options
        if may_fail(options, schedule):
            link = int(schedule.rises_at.argmin())
            raise InputError(
                f"{options.waiting_rule} can be checked only for given departures, since the delay "
                f"of {show_link(schedule.labels, schedule.tail[link], schedule.head[link])} jumps "
                f"upward at {schedule.clock.show(key_of(schedule.rises_at[link]))}; "
                'waiting="relaxed" serves all at once'
            )


def _only_evolving(subject: str) -> InputError:
    return InputError(
        f"{subject} to an EvolvingGraph; the profile of a TimeDependentGraph has breakpoints"
    )
