"""Which times a timeline shows."""

import numpy as np

from journeys.base.errors import InputError
from journeys.base.text import show_time
from journeys.model.evolving.graph import evolving_schedule
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.model.varying.graph import TimeDependentGraph, varying_schedule
from journeys.plot.legs import Course
from journeys.plot.stretches import placed
from journeys.plot.times import View, padded, positions
from journeys.times.ticks import ENDLESS, Time

# A first wait this many times as long as the journey would squeeze it into one line.
_LONGEST_WAIT = 10
_CLEARANCE = 0.04


def view_of(graph: Graph, journey: Journey | None, start: Time | None, end: Time | None) -> View:
    """The edges that were given, and in place of the others those of the journey or the graph."""
    low, high = _edge(graph, start, "start"), _edge(graph, end, "end")
    if journey is not None and _edge(graph, journey.departure, "the departure") is not None:
        first, last = padded(*_span(journey), graph.dated, 0.12)
    elif isinstance(graph, TimeDependentGraph):
        raise InputError("a TimeDependentGraph has no contacts, so its timeline needs a journey")
    else:
        first, last = _extent(evolving_schedule(graph))
    if low is not None and high is not None and high < low:
        raise InputError(f"end={show_time(end)} is before start={show_time(start)}")
    if journey is not None:
        low, high = _clear_of(journey, low, high, (first, last))
    if low is not None and high is not None:
        return (low, high) if low < high else padded(low, high, graph.dated)
    if low is not None:
        return low, last if last > low and not _slides(graph, journey) else low + last - first
    if high is not None:
        return first if first < high and not _slides(graph, journey) else high - last + first, high
    return first, last


def _clear_of(
    journey: Journey, low: float | None, high: float | None, own: View
) -> tuple[float | None, float | None]:
    """The edges, moved out where they would cut through the mark at an end of the journey."""
    leaves, arrives = positions([journey.departure, journey.arrival]).tolist()
    margin = _CLEARANCE * ((own[1] if high is None else high) - (own[0] if low is None else low))
    if low is not None and low <= leaves:
        low = min(low, leaves - abs(margin))
    if high is not None and high >= arrives:
        high = max(high, arrives + abs(margin))
    return low, high


def _slides(graph: Graph, journey: Journey | None) -> bool:
    """One period may begin anywhere."""
    return journey is None and graph.period is not None


def _extent(schedule: EvolvingSchedule) -> View:
    """One period, or all finite edges with a margin in which endless rows run on."""
    clock, contacts = schedule.clock, schedule.contacts
    edges = np.append(contacts.start, contacts.start[:0] if contacts.end is None else contacts.end)
    edges = edges[(edges > -ENDLESS) & (edges < ENDLESS)]
    first, last = (int(edges.min()), int(edges.max())) if len(edges) else (0, 0)
    if clock.period:
        # The period that begins at 0 would be one of 1970.
        first = first - first % clock.period if clock.dated else 0
        last = first + clock.period
    low, high = placed(clock, np.array([first, last])).tolist()
    return (low, high) if clock.period else padded(low, high, clock.dated, 0.02)


def _span(journey: Journey) -> View:
    low, high = positions([journey.departure, journey.arrival]).tolist()
    ready = float(Course.of(journey.legs[:1]).ready.min(initial=low))
    return ready if low == high or low - ready <= _LONGEST_WAIT * (high - low) else low, high


def _edge(graph: Graph, time: Time | None, name: str) -> float | None:
    """The position of a time in the graph's terms, unless it is missing or endless."""
    if time is None or (isinstance(time, np.datetime64) and np.isnat(time)):
        return None
    if isinstance(graph, TimeDependentGraph):
        scale = varying_schedule(graph).clock
        moment = scale.moments(np.array([scale.place(time, name)]))[0]
    else:
        _, clock, tick = evolving_schedule(graph).anchor(time, name)
        moment = clock.time(tick)
    position = float(positions(moment))
    return position if np.isfinite(position) else None
