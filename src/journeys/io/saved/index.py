"""The index that a saved graph carries, so that its first query need not build one.

It is only a cache. A release whose indexes have another layout ignores it.
"""

from typing import Any

import numpy as np

from journeys._core.index.indexes import ArcIndex, StepIndex
from journeys._core.index.step_check import steps_are_sound
from journeys._core.index.timeline_index import TimelineIndex
from journeys.base.ordering import is_sorted
from journeys.base.records import ARC
from journeys.io.saved.clock import require_delays
from journeys.io.saved.container import Arrays, Container, field, require, within
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.network import MOST_WINDOWS
from journeys.model.index.steps import bind_steps
from journeys.model.index.timeline import bind_timeline
from journeys.model.index.windows import Shape, Windows
from journeys.search.evolving.query import kernel_for
from journeys.search.options import FOREMOST
from journeys.times.ticks import ENDLESS, Ticks

# A number changes whenever the arrays of its indexes change their form or meaning.
_ARCS_OR_STEPS, _TIMELINE = 1, 2
_WINDOW_COLUMNS = ("tail", "head", "first", "last", "delay")


def index_parts(schedule: EvolvingSchedule) -> tuple[dict[str, Any] | None, Arrays]:
    """The record and the arrays of the index for foremost journeys."""
    network = schedule.network
    if schedule.unrolling is not None or _has_open_stays(schedule) or network.legend is not None:
        return None, {}
    index = kernel_for(FOREMOST, schedule, network).index
    record = {"layout": _ARCS_OR_STEPS, **network.shape._asdict()}
    if isinstance(index, TimelineIndex):
        columns = zip(_WINDOW_COLUMNS, index.parts, strict=False)
        return record | {"layout": _TIMELINE}, {f"index.{name}": part for name, part in columns}
    if isinstance(index, StepIndex):
        steps, times, cycles, origin, grain, uses, _ = index.parts
        record |= {"origin": origin, "grain": grain, "cells": uses.shape[1]}
        return record, {"index.steps": steps, "index.times": times, "index.cycles": cycles}
    first_arc, arcs, first, last, delay = index.parts
    return record, {
        "index.first_arc": first_arc,
        "index.last_departure": arcs["last_departure"],
        "index.head": arcs["head"],
        "index.first_window": arcs["first_window"],
        "index.first": first,
        "index.last": last,
        "index.delay": delay,
    }


def _has_open_stays(schedule: EvolvingSchedule) -> bool:
    """The first release's index for such a graph lacks some legs that arrive as a stay ends."""
    return schedule.stays is not None and schedule.rules.closed == "left"


def adopt_index(container: Container, schedule: EvolvingSchedule) -> None:
    """Check the stored index, and give it to the schedule."""
    record = field(container.header, "index", dict, None)
    if record is None or record.get("layout") not in (_ARCS_OR_STEPS, _TIMELINE):
        return
    if _has_open_stays(schedule) or schedule.network.legend is not None:
        return
    kinds = dict.fromkeys(Shape._fields, int) | {"are_instants": bool}
    shape = Shape(*(field(record, name, kind) for name, kind in kinds.items()))
    edges = shape.first_edge, shape.last_edge, shape.last_arrival
    require(all(abs(edge) < ENDLESS - 2 and edge % 2 == 0 for edge in edges), "index")
    require(max(edges) - min(edges) < ENDLESS, "index")
    if record["layout"] == _TIMELINE:
        schedule.network.adopt(shape, _read_timeline(container, schedule))
    elif "index.steps" in container:
        schedule.network.adopt(shape, _read_steps(container, record, schedule))
    else:
        schedule.network.adopt(shape, _read_arcs(container, schedule))


def _read_steps(
    container: Container, record: dict[str, Any], schedule: EvolvingSchedule
) -> StepIndex:
    nodes = schedule.network.inner_count
    origin, grain, cells = (field(record, name, int) for name in ("origin", "grain", "cells"))
    steps = container.array("index.steps", np.int32, None, 2)
    require(nodes <= cells <= min(nodes + len(steps), 2**31 - 1), "cells")
    times = container.array("index.times", np.uint8, len(steps), None)
    require(times.shape[1] in (8, 16), "index.times")
    require(steps_are_sound(steps, times, nodes, cells), "index.steps")
    span = int(times.view(f"i{times.shape[1] // 2}")[-1, 1]) if len(steps) else 0
    require(0 < grain < ENDLESS and -ENDLESS < origin <= origin + span * grain < ENDLESS, "origin")
    cycles = container.array("index.cycles", np.int32, None, 2)
    bounds = cycles.reshape(-1)
    require(within(bounds, 0, len(steps)) and (np.diff(bounds) >= 0).all(), "index.cycles")
    require((cycles[:, 0] < cycles[:, 1]).all(), "index.cycles")
    return bind_steps(steps, times, cycles, origin, grain, nodes, cells, backward=False)


def _read_times(container: Container, schedule: EvolvingSchedule) -> tuple[Ticks, Ticks, Ticks]:
    first = container.array("index.first", np.int64, None)
    last = container.array("index.last", np.int64, len(first))
    delay = container.array("index.delay", np.int64, None)
    require(len(delay) in (1, len(first) or 1), "index.delay")
    require_delays(delay, schedule.clock, "index.delay")
    require(
        within(first, -ENDLESS, ENDLESS - 1) and within(last, 1 - ENDLESS, ENDLESS), "index.last"
    )
    require((first <= last).all(), "index.first")
    return first, last, delay


def _read_timeline(container: Container, schedule: EvolvingSchedule) -> TimelineIndex:
    nodes = schedule.network.inner_count
    first, last, delay = _read_times(container, schedule)
    require(not schedule.period and len(first) <= MOST_WINDOWS and is_sorted(first), "index.first")
    tail, head = (container.array(f"index.{end}", np.int32, len(first)) for end in ("tail", "head"))
    require(within(tail, 0, nodes - 1) and within(head, 0, nodes - 1), "index.head")
    return bind_timeline(Windows(tail, head, first, last, delay), nodes, backward=False)


def _read_arcs(container: Container, schedule: EvolvingSchedule) -> ArcIndex:
    nodes, period = schedule.network.inner_count, schedule.period
    first, last, delay = _read_times(container, schedule)
    begins = container.array("index.first_window", np.int32, None)
    require(len(begins) and within(begins, 0, len(first)), "index.first_window")
    require(begins[0] == 0 and begins[-1] == len(first), "index.first_window")
    require((np.diff(begins) > 0).all(), "index.first_window")
    arcs = np.empty(len(begins), ARC)
    arcs["first_window"] = begins
    arcs["head"] = head = container.array("index.head", np.int32, len(arcs))
    arcs["last_departure"] = container.array("index.last_departure", np.int64, len(arcs))
    require(within(head[:-1], 0, nodes - 1), "index.head")
    closing = ENDLESS if period else last[begins[1:] - 1]
    require((arcs["last_departure"][:-1] == closing).all(), "index.last_departure")
    require(_are_envelopes(first, last, delay, begins, period), "index.first")
    first_arc = container.array("index.first_arc", np.int32, nodes + 1)
    require(within(first_arc, 0, len(arcs) - 1) and (np.diff(first_arc) >= 0).all(), "first_arc")
    return ArcIndex(first_arc, arcs, first, last, delay, int(delay.min()), period, False)


def _are_envelopes(first: Ticks, last: Ticks, delay: Ticks, begins: Any, period: int) -> bool:
    """Whether each arc's windows follow one another, in departure and in arrival."""
    delay = np.broadcast_to(delay, len(first))
    opening, closing = begins[:-1], begins[1:] - 1
    follows = last[:-1] < first[1:]
    if delay.strides[0]:
        follows &= last[:-1] + delay[:-1] < first[1:] + delay[1:]
    follows[closing[:-1]] = True
    if not follows.all():
        return False
    if not period:
        return True
    permanent = (first[opening] == -ENDLESS) & (last[opening] == ENDLESS)
    again = first[opening] + period
    wraps = (last[opening] >= 0) & (last[closing] < period) & (last[closing] < again)
    wraps &= last[closing] + delay[closing] < again + delay[opening]
    return bool((permanent | wraps).all())
