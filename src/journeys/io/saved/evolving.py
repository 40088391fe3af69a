"""An EvolvingGraph in a saved file: its rows, and the index that its first query would build."""

from dataclasses import asdict
from typing import Any

import numpy as np

from journeys.base.columns import Indexes
from journeys.io.saved.clock import clock_record, read_clock, require_delays, require_times
from journeys.io.saved.container import Arrays, Container, field, require, within
from journeys.io.saved.index import adopt_index, index_parts
from journeys.io.saved.labels import attribute_arrays, label_arrays, read_attributes, read_labels
from journeys.io.saved.service import service_arrays, with_service
from journeys.model.evolving.contacts import Contacts, Presence
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule, graph_of
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.evolving.timetable import require_sound_timetable
from journeys.model.interface import Graph
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, INSTANT, Ticks


def parts_of(graph: Graph) -> tuple[dict[str, Any], Arrays]:
    """The header and the arrays to store."""
    schedule = evolving_schedule(graph)
    contacts = schedule.contacts
    arrays = {**label_arrays(contacts.labels), **attribute_arrays(contacts.attributes)}
    arrays |= service_arrays(contacts)
    for name in ("source", "target", "start", "end", "delay"):
        if getattr(contacts, name) is not None:
            arrays[name] = getattr(contacts, name)
    if contacts.presence is not None:
        arrays |= {f"presence.{name}": rows for name, rows in contacts.presence._asdict().items()}
    index, index_arrays = index_parts(schedule)
    header = {
        "rules": asdict(schedule.rules),
        "clock": clock_record(contacts.clock),
        "index": index,
    }
    return header, {**arrays, **index_arrays}


def read_graph(container: Container) -> EvolvingGraph:
    """The graph that `parts_of` stored, with all that kernels rely on checked."""
    record = field(container.header, "rules", dict)
    rules = Rules.check(
        field(record, "directed", bool),
        field(record, "crossing", str),
        field(record, "closed", str),
        field(record, "volatile", bool),
    )
    clock, labels = read_clock(field(container.header, "clock", dict)), read_labels(container)
    source = _read_nodes(container, "source", len(labels), None)
    rows = len(source)
    target = _read_nodes(container, "target", len(labels), rows)
    start, end = _read_edges(container, "", clock, rows)
    delay = container.array("delay", np.int64, None)
    require(len(delay) in (1, rows or 1), "delay")
    require_delays(delay, clock, "delay")
    presence = None
    if "presence.node" in container:
        node = _read_nodes(container, "presence.node", len(labels), None)
        arrives, leaves = _read_edges(container, "presence.", clock, len(node))
        require(leaves is not None, "presence.end")
        assert leaves is not None
        presence = Presence(node, arrives, leaves)
    attributes = read_attributes(container, rows)
    contacts = Contacts(labels, clock, source, target, start, end, delay, presence, attributes)
    contacts = with_service(container, contacts)
    require_sound_timetable(contacts, rules)
    schedule = EvolvingSchedule(contacts, rules)
    adopt_index(container, schedule)
    return graph_of(schedule)


def _read_nodes(container: Container, name: str, count: int, rows: int | None) -> Indexes:
    nodes = container.array(name, np.int32, rows)
    require(within(nodes, 0, count - 1), name)
    return nodes


def _read_edges(
    container: Container, prefix: str, clock: TickClock, rows: int
) -> tuple[Ticks, Ticks | None]:
    start_name, end_name = f"{prefix}start", f"{prefix}end"
    start = container.array(start_name, np.int64, rows)
    if end_name not in container:
        require_times(start, clock, start_name)
        return start, None
    end = container.array(end_name, np.int64, rows)
    require_times(start, clock, start_name, -ENDLESS)
    require_times(end, clock, end_name, ENDLESS, INSTANT)
    require(((end >= start) | ((end == INSTANT) & (start > -ENDLESS))).all(), end_name)
    return start, end
