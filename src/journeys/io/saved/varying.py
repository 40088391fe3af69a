"""A TimeDependentGraph in a saved file: its rows, from which all else is built again."""

from dataclasses import asdict
from typing import Any

import numpy as np

from journeys.base.errors import InputError, LimitError
from journeys.io.saved.clock import read_time_type
from journeys.io.saved.container import Arrays, Container, field, require, within
from journeys.io.saved.labels import attribute_arrays, label_arrays, read_attributes, read_labels
from journeys.model.varying.graph import TimeDependentGraph, graph_of, varying_schedule
from journeys.model.varying.rows import Rows
from journeys.model.varying.schedule import VaryingSchedule
from journeys.times.float_clock import FloatClock
from journeys.times.ticks import LARGEST

_ROWS = {"source": np.int32, "target": np.int32, "time": np.float64, "delay": np.float64}


def parts_of(graph: TimeDependentGraph) -> tuple[dict[str, Any], Arrays]:
    """The header and the arrays to store."""
    schedule = varying_schedule(graph)
    rows, clock = schedule.rows, schedule.clock
    scale = {"nanoseconds": clock.nanoseconds, "period": clock.cycle, "origin": clock.origin}
    header = {
        "rules": {"directed": schedule.directed, "link": schedule.link},
        "clock": asdict(clock.time_type) | scale,
    }
    arrays = {name: getattr(rows, name) for name in _ROWS}
    return header, {**label_arrays(rows.labels), **attribute_arrays(rows.attributes), **arrays}


def read_graph(container: Container) -> TimeDependentGraph:
    """The graph that `parts_of` stored."""
    rules = field(container.header, "rules", dict)
    clock, labels = _read_clock(field(container.header, "clock", dict)), read_labels(container)
    count = len(container.array("source", np.int32, None))
    source, target, time, delay = (container.array(*column, count) for column in _ROWS.items())
    require(within(source, 0, len(labels) - 1), "source")
    require(within(target, 0, len(labels) - 1), "target")
    directed, link = field(rules, "directed", bool), field(rules, "link", str)
    attributes = read_attributes(container, count)
    try:
        rows = Rows(labels, clock, source, target, time, delay, attributes)
        return graph_of(VaryingSchedule(rows, directed, link))
    except (InputError, LimitError) as error:
        raise InputError(f"it was not written by `save`, or was altered: {error}") from None


def _read_clock(record: dict[str, Any]) -> FloatClock:
    time_type, fine = read_time_type(record), field(record, "nanoseconds", bool)
    period, origin = field(record, "period", int, float), field(record, "origin", int)
    require(0 <= period <= LARGEST and (type(period) is int or not time_type.dated), "period")
    if time_type.dated:
        require(abs(origin) < 2**63 * (1 if fine else 1000), "origin")
        require(origin % (period or 1) == 0, "origin")
    else:
        require(origin == 0, "origin")
    return FloatClock(time_type, fine, period, origin)
