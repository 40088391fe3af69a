"""The profile of a node of an evolving graph, from its class list."""

from collections.abc import Callable
from typing import Any

import numpy as np

from journeys.base.columns import Indexes, rows_of
from journeys.base.errors import InputError, NoJourneyError
from journeys.base.text import show_time
from journeys.model.index.intervals import moved
from journeys.model.journey import Journey
from journeys.profile.evolving.bounded import Bounded
from journeys.profile.evolving.lists import ClassLists
from journeys.profile.interface import Breakpoints, Emission, Profile, Trend, like
from journeys.profile.statistics import Stretches
from journeys.search.no_journey import no_journey
from journeys.times.reading import read_value
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import UNREACHED, Span, Ticks, Time


class EvolvingProfile(Profile):
    """A `Profile` whose distance is flat, or falls as fast as time passes."""

    def __init__(self, lists: ClassLists, nodes: Indexes, to_any: bool) -> None:
        super().__init__(lists.frame, lists.source, lists.seeds, nodes, to_any)
        self.bounded = Bounded.of(lists, nodes, to_any)
        self._lists = lists

    def arrival(self, t: Any) -> Any:
        bounded, clock, ready = self._placed(t)
        leave, delay = bounded.trips(ready, clock)
        return like(t, clock.times(moved(leave, np.where(delay == UNREACHED, 0, delay))))

    def distance(self, t: Any) -> Any:
        bounded, clock, ready = self._placed(t)
        return like(t, clock.spans(bounded.distances(ready, clock)))

    def view(self, t: Any) -> Any:
        bounded, clock, due = self._placed(t)
        return like(t, clock.times(bounded.view(due, clock)))

    def wait(self, t: Any) -> Any:
        bounded, clock, ready = self._placed(t)
        leave, _ = bounded.trips(ready, clock)
        return like(t, clock.spans(np.where(leave == UNREACHED, leave, (leave - ready + 1) & ~1)))

    def journey(self, t: Time) -> Journey:
        query = self._lists.foremost(self._lists.frame_from(t))
        if query.frame.end < query.frame.start:
            raise self._too_late(t, self._lists.end)
        node = self._deciding(query)
        journey = query.journey(node)
        if journey is None:
            raise no_journey(query, node)
        return journey

    def _require_journey(self) -> None:
        frame = self._lists.frame
        if frame.end < frame.start:
            opens = frame.clock.show(frame.start)
            raise NoJourneyError(f"end={show_time(self._lists.end)} is before the start, {opens}")
        if self.bounded.opening() == UNREACHED and not len(self.bounded.listed().first):
            raise self._unreached(self._lists.foremost(frame))

    def _best_emission(self) -> Emission:
        frame, classes = self._lists.frame, self.bounded.listed()
        least = int(classes.delay.min())
        best = classes.take(classes.delay == least)
        first, last, _ = best.in_whole_ticks()
        return Emission(
            duration=frame.clock.span(least),
            windows=rows_of(frame.clock.times(first), frame.clock.times(last)),
            attained=least % 2 == 0,
            frame=frame._replace(start=int(best.first[0])),
        )

    @property
    def classes(self) -> list[tuple[Time, Time, Span]]:
        first, last, delay = self.bounded.listed().in_whole_ticks()
        clock = self._lists.frame.clock
        return rows_of(clock.times(first), clock.times(last), clock.spans(delay))

    def table(self) -> list[tuple[Time, Span, Trend]]:
        outline, opening = self.bounded.outline(), self.bounded.opening()
        times, distances, sloped = outline.begin, outline.distances(outline.begin), outline.sloped
        if not self._lists.period and opening != distances[0]:
            times, distances = np.append(times[0], times), np.append(opening, distances)
            sloped = np.append(False, sloped)
        clock = self._lists.frame.clock
        return rows_of(
            clock.times(times), clock.spans(distances), np.where(sloped, "slope", "flat")
        )

    @property
    def breakpoints(self) -> Breakpoints:
        times, distances = self.bounded.outline().corners(self.bounded.opening())
        clock = self._lists.frame.clock
        return Breakpoints(clock.times(times), clock.spans(distances))

    def _size(self) -> str:
        count = len(self.bounded.curve.classes.first)
        return "1 class" if count == 1 else f"{count:,} classes"

    def _placed(self, given: Any, name: str = "t") -> tuple[Bounded, TickClock, Ticks]:
        lists, clock, ticks = self._lists.anchors(given, name)
        bounded = (
            self.bounded if lists is self._lists else Bounded.of(lists, self._nodes, self._to_any)
        )
        return bounded, clock, ticks

    def _figures(
        self, start: Time | None, end: Time | None, measure: Callable[[Stretches], list[float]]
    ) -> list[Span]:
        given = {name: time for name, time in (("start", start), ("end", end)) if time is not None}
        time_type = self._lists.frame.clock.time_type
        for name, time in given.items():
            time_type.require_times(read_value(time, name, time_type.unit))
        bounded, edges = self.bounded, {}
        if given:
            bounded, clock, ticks = self._placed(list(given.values()), " or ".join(given))
            edges = dict(zip(given, bounded.positions(ticks, clock), strict=True))
        low, high = bounded.window(edges.get("start"), edges.get("end"))
        if high < low:
            raise InputError(f"end={show_time(end)} is before the start of the window")
        clock = bounded.lists.frame.clock
        spread = bounded.spread(low, high)
        return spread.spans(measure(spread.stretches), clock)
