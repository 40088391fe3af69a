"""What stands behind a time-dependent graph: its curves, their indexes and a query's bounds."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from journeys._core.varying import curves as curve_kernels
from journeys._core.varying.index import DelayIndex
from journeys.base.columns import Indexes, rows_of
from journeys.base.errors import InputError, require_choice, require_flag
from journeys.base.once import BuildsOnce, cached_property
from journeys.base.ordering import group_bounds, sort_order
from journeys.base.text import show_time
from journeys.model.journey import Journey, Leg
from journeys.model.varying.curves import Curves, Links, slack
from journeys.model.varying.rows import Rows
from journeys.times.float_clock import FloatClock
from journeys.times.keys import FOREVER, Floats, key_of
from journeys.times.ticks import Ticks, Time


class VaryingFrame(NamedTuple):
    """A `Frame` in keys. `end` includes the tolerance."""

    schedule: "VaryingSchedule"
    clock: FloatClock
    start: int
    end: int
    backward: bool

    def journey(self, nodes: list[int], times: Sequence[tuple[int, int]], ready: int) -> Journey:
        """The journey whose legs leave and arrive then. Its first wait counts from `ready`."""
        names, clock = self.schedule.labels.nodes, self.clock
        path = [names[node] for node in nodes]
        # An empty journey leaves and arrives when it is ready.
        leaves, arrives = np.array(times or [(ready, ready)], np.int64).T.copy()
        waits = np.maximum(clock.gaps(np.append(ready, arrives[:-1]), leaves), 0)
        rows = rows_of(clock.times(leaves), clock.times(arrives), clock.spans(waits))
        return Journey(
            nodes=tuple(path),
            legs=tuple(Leg(*link, *row) for link, row in zip(pairwise(path), rows, strict=False)),
            departure=rows[0][0],
            arrival=rows[-1][1],
            duration=clock.span(int(clock.gaps(leaves[:1], arrives[-1:])[0])),
            zone=clock.time_type.zone,
        )


class Arcs(NamedTuple):
    """Each way in which a link can be crossed."""

    tail: Indexes
    head: Indexes
    link: Indexes


class VaryingSchedule(BuildsOnce):
    """Indexes are built on first use, once, whichever threads ask."""

    def __init__(self, rows: Rows, directed: bool, link: str) -> None:
        require_flag("directed", directed)
        require_choice("link", link, ("frozen", "elastic"))
        self.rows, self.directed, self.link = rows, bool(directed), link
        self.labels, self.clock, self.period = rows.labels, rows.clock, rows.clock.period
        self.tail, self.head, curves, self.scale = Links.of(rows, self.directed)
        self.curves = curves.frozen() if link == "elastic" else curves
        self.rises_at = np.empty(len(self.tail))
        """By link: a time at which its delay jumps upward, or else inf."""
        self.overtakes = curve_kernels.survey(*self.curves, self.scale, self.rises_at)
        super().__init__()

    def __reduce__(self) -> tuple[Any, ...]:
        return VaryingSchedule, (self.rows, self.directed, self.link)

    @property
    def size(self) -> int:
        """The number of links."""
        return len(self.tail)

    @cached_property
    def rises(self) -> bool:
        """Whether some delay jumps upward."""
        return bool((self.rises_at < np.inf).any())

    @cached_property
    def default_start(self) -> float:
        """The first breakpoint."""
        return 0.0 if self.period or not len(self.rows.time) else float(self.rows.time.min())

    @cached_property
    def default_end(self) -> float:
        """The latest arrival from a breakpoint."""
        if self.period or not len(self.tail):
            return self.period or self.default_start
        return float(np.add(*self.curves.points.T).max())

    @cached_property
    def horizon(self) -> float:
        """A departure after which nothing changes any more, if there is no period."""
        return float(self.curves.points[:, 0].max(initial=self.default_start))

    @cached_property
    def dawn(self) -> float:
        """A departure before which nothing changes: every path is done before a delay does."""
        time, delay = self._searched(False).points[self._searched(False).first[:-1]].T
        longest = np.sort(delay)[::-1][: len(self.labels)].sum()
        return float(time.min(initial=self.default_start) - longest)

    @cached_property
    def least_delay(self) -> float:
        """Of any link at any time."""
        return float(self.curves.points[:, 1].min()) if len(self.tail) else self.scale

    def rows_of_legs(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> None:
        """None: a leg's delay lies between breakpoints, and belongs to no one row."""

    @property
    def walk_finder(self) -> None:
        """None: every leg is a hop."""

    def arcs(self) -> Arcs:
        """In no order."""
        link = np.arange(len(self.tail), dtype=np.int32)
        if self.directed:
            return Arcs(self.tail, self.head, link)
        return Arcs(np.r_[self.tail, self.head], np.r_[self.head, self.tail], np.r_[link, link])

    def index(self, backward: bool) -> DelayIndex:
        """What the kernels search."""
        return self.once(
            ("index", backward), lambda: self.index_of(self.arcs(), len(self.labels), backward)
        )

    def index_of(self, arcs: Arcs, node_count: int, backward: bool) -> DelayIndex:
        """An index of any arcs over the graph's links."""
        tail, head = (arcs.head, arcs.tail) if backward else (arcs.tail, arcs.head)
        order = sort_order(tail, head)
        return DelayIndex(
            group_bounds(tail, node_count),
            head[order],
            arcs.link[order],
            *self.curves[:2],
            *self._searched(backward)[:2],
            self.rises_at,
            self.period,
            self.scale,
            self.least_delay,
            backward,
        )

    def curve(self, tail: int, head: int) -> Floats | None:
        """The frozen points of the link between two nodes, if there is one."""
        if not self.directed:
            tail, head = sorted((tail, head))
        begin, end = self.tail.searchsorted(np.array([tail, tail + 1], np.int32)).tolist()
        link = begin + int(self.head[begin:end].searchsorted(head))
        return self.curves.of_link(link) if link < end and self.head[link] == head else None

    def frame(self, start: Time | None, end: Time | None, backward: bool) -> VaryingFrame:
        """Check the bounds of a query, and fill in those left out."""
        near, far = (end, start) if backward else (start, end)
        near_name, far_name = ("end", "start") if backward else ("start", "end")
        sign = -1 if backward else 1
        if near is None:
            clock, first = self.clock, self.default_end if backward else self.default_start
            if backward and far is not None and 0 < self.period < self.clock.place(far, far_name):
                clock, _ = self.clock.anchor(far, far_name)  # The period that holds the start.
        else:
            clock, first = self.clock.anchor(near, near_name)
        if far is None:
            return VaryingFrame(self, clock, key_of(sign * first), FOREVER, backward)
        last = float(self.padded(sign * clock.place(far, far_name)))
        if near is not None and last < sign * first:
            raise InputError(f"end={show_time(end)} is before start={show_time(start)}")
        return VaryingFrame(self, clock, key_of(sign * first), key_of(last), backward)

    def holding(self, starts: Any) -> "VaryingSchedule":
        """A schedule whose clock can count from each of these, as floats always can."""
        return self

    def padded(self, bounds: Any) -> Any:
        """Upper bounds that rounding cannot carry a time past."""
        return bounds + slack(self.scale, np.where(np.abs(bounds) < math.inf, bounds, 0))

    def _searched(self, backward: bool) -> Curves:
        """The delays with the best wait."""
        if backward:
            return self.once("mirrored", lambda: self._searched(False).mirrored(by_arrival=True))
        return self.once("waited", self.curves.with_waiting) if self.overtakes else self.curves
