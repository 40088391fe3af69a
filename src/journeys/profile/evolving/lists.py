"""The search for one source's class lists."""

from contextlib import suppress
from typing import Any

import numpy as np

from journeys._core.run.farthest import lower_envelope, upper_envelope
from journeys._core.search.classes import ClassSearch
from journeys._core.sweep.timeline_classes import ClassTimeline
from journeys.base.columns import Indexes
from journeys.base.errors import InputError
from journeys.base.ordering import ranges
from journeys.base.records import WINDOW
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.model.index.intervals import moved
from journeys.profile.evolving.curve import Classes, Curve
from journeys.search.evolving.query import EvolvingQuery
from journeys.search.evolving.seeding import network_from, seeded
from journeys.search.interface import Seeds
from journeys.search.options import FOREMOST
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, MANY_HOPS, Ticks, Time


class ClassLists:
    """The lists of all nodes. `start` and `end` are as the user gave them."""

    def __init__(
        self,
        schedule: EvolvingSchedule,
        source: int,
        start: Time | None,
        end: Time | None,
        seeds: Seeds | None = None,
    ) -> None:
        self.source, self.start, self.end, self.seeds = source, start, end, seeds
        if end is not None:
            # Classes stop at the end, so the clock should hold it. One out of all reach is endless.
            with suppress(InputError):
                schedule, _, _ = schedule.anchor(end, "end")
        self.frame = frame = schedule.frame(start, end, backward=False)
        self.period = period = frame.schedule.period
        network = network_from(frame, source, seeds)
        # A default start only says where tables begin: endless rows serve earlier times too.
        self._earliest = -ENDLESS if start is None and not period else frame.start
        self._horizon = max(network.horizon, self._earliest + 2)
        # A periodic list has to repeat, so the bounds are applied to each answer instead.
        bounds = self._earliest, ENDLESS if period else frame.end
        search: ClassSearch | ClassTimeline
        lead = 0 if network.legend is None else network.legend.lead
        if period or network.are_instants:
            search = ClassSearch(network.arcs(False), self._horizon - lead, period, False)
        else:
            index = network.timeline(False)
            search = ClassTimeline(index, self._horizon - lead, keeps_classes=True)
        search.explained(network.legend, "span")
        if seeds is not None:
            seeded(search, network, "span", seeds)
        search.values(network.outlet(source), source, *bounds, MANY_HOPS, np.empty(1, np.int64))
        offsets, windows = search.all_classes(network.node_count)
        self._offsets = np.frombuffer(offsets, np.int64)
        self._windows = np.frombuffer(windows, WINDOW)
        if lead:  # The search began so much too early.
            self._windows["delay"] -= lead
            for edge in ("first", "last"):
                self._windows[edge] = moved(self._windows[edge], lead)
        self._reclocked: ClassLists | None = None

    def __reduce__(self) -> tuple[object, ...]:
        return ClassLists, (self.frame.schedule, self.source, self.start, self.end, self.seeds)

    def curve(self, nodes: Indexes, to_any: bool) -> Curve:
        """The arrival at whichever of these nodes is reached last, or first."""
        is_source = nodes == self.source if self.seeds is None else np.isin(nodes, self.seeds.nodes)
        others = nodes[~is_source]
        if is_source.any() if to_any else is_source.all():
            edges = (-ENDLESS, ENDLESS) if self.period else (self._earliest, self.frame.end)
            return Curve(Classes(*np.array([*edges, 0], np.int64)[:, None]))
        if to_any:
            begins = self._offsets[others]
            found = lower_envelope(
                self._windows[ranges(begins, self._offsets[others + 1] - begins)]
            )
        else:
            found = upper_envelope(self._offsets, self._windows, others)
        envelope = np.frombuffer(found, WINDOW)
        if self.period:
            return Curve.repeating(Classes.maximal(envelope), self.frame.start, self.period)
        return Curve.finite(Classes.maximal(envelope), self._horizon, self.frame.end)

    def anchors(self, given: Any, name: str) -> tuple["ClassLists", TickClock, Ticks]:
        """Times in half ticks, with lists and a clock that hold them.

        Times too fine or too far for the graph's clock cost a search on another.
        """
        times = self.frame.schedule.clock.read(given, name)
        for lists in (self, self._reclocked):
            if lists is not None and (placed := lists.frame.schedule.anchors(times, name)):
                return lists, *placed
        old = self.frame.schedule
        schedule = EvolvingSchedule(old.contacts.reclocked(times, name), old.rules)
        lists = self._reclocked = ClassLists(
            schedule, self.source, self.start, self.end, self.seeds
        )
        if placed := lists.frame.schedule.anchors(times, name):
            return lists, *placed
        raise InputError(f"{name} is too far from start for both to be held exactly")

    def frame_from(self, time: Time) -> EvolvingFrame:
        """The bounds of the journeys that leave from `time` on. Its end may precede its start."""
        schedule, clock, ready = self.frame.schedule.anchor(time, "t")
        if self.start is not None and ready < clock.cutoff(self.start, "start", up=True):
            return self.frame
        frame = schedule.frame(time, None, backward=False)
        if self.end is None:
            return frame
        return frame._replace(end=frame.clock.cutoff(self.end, "end", up=False))

    def foremost(self, frame: EvolvingFrame) -> EvolvingQuery:
        """The foremost query from the source."""
        return EvolvingQuery(FOREMOST, frame, self.source, self.seeds)
