"""Runs the protocol, and reads the results off the nodes."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import get_args

import numpy as np

from journeys.analysis.trees import Tree
from journeys.base.errors import InputError, require_count
from journeys.base.once import cached_property
from journeys.base.records import BRANCH
from journeys.base.text import count_of, show_label, show_time
from journeys.generators.arguments import Seed, seeded
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.evolving.schedule import EvolvingFrame, EvolvingSchedule
from journeys.tclocks.events import Event, Listener, Log, Row, row_of
from journeys.tclocks.node.port import MessageKind
from journeys.tclocks.node.tables import Table, minima, shifted
from journeys.tclocks.spells import latency_of, require_connected, require_supported, spells_of
from journeys.tclocks.world import World
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, Span, Time

_MOST_OFFSET = 1000
"""In periods."""


class Simulation:
    """What the nodes found out, and what it cost them. All times are on the graph's clock.

    Attributes:
        emitter: The node that broadcast.
        tables: For each node, the table that it recorded, in the form of `Profile.table()`.
        eccentricity: The table that the emitter aggregated from them.
        duration: The least eccentricity.
        windows: The (first, last) emission times that attain it.
        tree: What the broadcast built, moved back by whole periods to start in one of `windows`.
        emitted: When the emitter sent the broadcast.
        finished: When it knew that every node had it.
        messages: How many messages of each kind were sent, repeats included.
        lost: How many of those were lost.
        offsets: How far each node's clock was ahead.
    """

    def __init__(self, schedule: EvolvingSchedule, emitter: int, world: World, log: Log) -> None:
        self._log = log
        nodes, clock, period = schedule.labels.nodes, schedule.clock, schedule.period
        root, offset = world.nodes[emitter], world.offsets[emitter]
        eccentricity = shifted(root.farthest, -offset, period)
        least, windows = minima(eccentricity, period)
        self.emitter: Hashable = nodes[emitter]
        self.tables: dict[Hashable, list[Row]] = {
            label: _rows(shifted(node.table, -ahead, period), clock)
            for label, node, ahead in zip(nodes, world.nodes, world.offsets, strict=True)
        }
        self.eccentricity: list[Row] = _rows(eccentricity, clock)
        self.duration: Span = clock.span(least)
        self.windows: list[tuple[Time, Time]] = [
            (clock.time(first), clock.time(last)) for first, last in windows
        ]
        self.tree: Tree = _tree(schedule, emitter, world)
        self.emitted: Time = log.time(root.broadcast.reached - offset)
        self.finished: Time = log.time(world.now)
        kinds = get_args(MessageKind)
        self.messages: dict[str, int] = {kind: world.sent[kind] for kind in kinds}
        self.lost: dict[str, int] = {kind: world.lost[kind] for kind in kinds}
        self.offsets: dict[Hashable, Span] = dict(
            zip(nodes, map(clock.span, world.offsets), strict=True)
        )

    @cached_property
    def events(self) -> list[Event]:
        """All that happened, by time, then by node, then in the order in which it was handled."""
        return [self._log.event(*entry) for entry in self._log.entries]

    def __repr__(self) -> str:
        return (
            f"<Simulation from {show_label(self.emitter)}: takes {show_time(self.duration)}, "
            f"{count_of(len(self.windows), 'window')}, "
            f"{count_of(sum(self.messages.values()), 'message')}>"
        )


def simulate(
    graph: EvolvingGraph,
    emitter: Hashable,
    *,
    start: Time | None = None,
    sources: Iterable[Hashable] | None = None,
    on_level_changed: Listener | None = None,
    on_date_improved: Listener | None = None,
    seed: Seed = 0,
    max_events: int = 2_000_000,
) -> Simulation:
    """Let the nodes find the fastest broadcast from `emitter` by themselves, and make it.

    This is the protocol of Casteigts, Flocchini, Mans and Santoro. A node knows the period and the
    latency, sees its own links come and go, and reads the messages that reach it.

    Args:
        graph: Undirected, periodic and connected, with intervals and one positive delay.
        start: When the emitter begins; 0 by default. T-CLOCKS runs from the start of that period.
        sources: The nodes, besides the emitter, of which views are kept; all by default.
        on_level_changed, on_date_improved: Called with each `Event` of that kind, as it happens.
        seed: Chooses the offsets of the nodes' clocks, on which nothing else depends.
        max_events: The most log entries, messages and alarms, in all, before a LimitError.

    >>> import journeys as jn
    >>> rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, period=100)
    >>> jn.tclocks.simulate(graph, "a").windows
    [(20.0, 29.0)]
    """
    schedule = evolving_schedule(graph)
    root, count = schedule.labels.index(emitter), len(schedule.labels)
    max_events = require_count("max_events", max_events, 1)
    listeners = _listeners(level_changed=on_level_changed, date_improved=on_date_improved)
    tracked = set(range(count) if sources is None else schedule.labels.indexes(sources, "sources"))
    require_supported(schedule)
    clock, begin = schedule.clock, 0
    if start is not None:
        schedule, clock, begin = schedule.anchor(start, "start")
    latency, spells = latency_of(schedule), spells_of(schedule)
    require_connected(schedule, spells, latency, root)

    most = min(_MOST_OFFSET * schedule.period, ENDLESS) // 2
    offsets = (2 * seeded(seed).integers(1 - most, most, count)).tolist()
    is_source = [name == root or name in tracked for name in range(count)]
    world = World(spells, schedule.period, latency, offsets, is_source)
    log = Log(schedule.labels.nodes, clock, offsets)
    world.run(root, begin, max_events, partial(log.add, listeners))
    return Simulation(schedule, root, world, log)


def _listeners(**given: Listener | None) -> dict[str, Listener]:
    for kind, listener in given.items():
        if listener is not None and not callable(listener):
            raise InputError(f"on_{kind} must be a function of one event, not {listener!r}")
    return {kind: listener for kind, listener in given.items() if listener is not None}


def _rows(table: Table, clock: TickClock) -> list[Row]:
    return [row_of(segment, clock.time(segment.time), clock) for segment in table]


def _tree(schedule: EvolvingSchedule, emitter: int, world: World) -> Tree:
    """The parents that the nodes noted, in the order in which the broadcast reached them."""
    floods = [node.broadcast for node in world.nodes]
    reached = [flood.reached - ahead for flood, ahead in zip(floods, world.offsets, strict=True)]
    start = reached[emitter] % world.period
    places: dict[int | None, int] = {emitter: -1}
    branches: list[tuple[int, int, int, int]] = []
    for name in sorted(range(len(floods)), key=reached.__getitem__)[1:]:
        arrival = start + reached[name] - reached[emitter]
        places[name] = len(branches)
        branches.append((arrival - world.latency, arrival, name, places[floods[name].parent]))
    frame = EvolvingFrame(schedule, schedule.clock, start, ENDLESS, backward=False)
    return Tree(frame, emitter, np.arange(len(floods), dtype=np.int32), np.array(branches, BRANCH))
