"""The nodes' logs in the user's labels and on the graph's clock."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple, TypeAlias

from journeys.base.errors import LimitError
from journeys.base.text import show_label, show_time
from journeys.tclocks.node.port import EventKind, Note
from journeys.tclocks.node.tables import Segment
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import Span, Time

Row: TypeAlias = tuple[Time, Span, str]


class Event(NamedTuple):
    """Something that one node saw or did. Fields that its kind does not use are None.

    Attributes:
        time: On the graph's clock, like `date` and `row`, whatever the node's own clock shows.
        source: The node that a view is of, or the emitter.
        neighbour: The other end of a link, the proxy of a view, or the parent in a flood.
        level: The hops of the direct journeys that now carry the view, or infinity.
        date: The latest emission time that could have reached the node.
        row: A new (emission time, distance, trend) of Algorithm 1.
    """

    time: Time
    node: Hashable
    kind: EventKind
    source: Hashable | None = None
    neighbour: Hashable | None = None
    level: float | None = None
    date: Time | None = None
    row: Row | None = None

    def __str__(self) -> str:
        details = {
            name: show_label(show_time(value))
            for name, value in zip(self._fields[3:-1], self[3:-1], strict=True)
            if value is not None
        }
        words = [f"{name}={text}" for name, text in details.items()]
        words += map(show_time, self.row or ())
        return " ".join([show_time(self.time), show_label(self.node), self.kind, *words])


Listener: TypeAlias = Callable[[Event], object]


def row_of(segment: Segment, time: Time, clock: TickClock) -> Row:
    """A segment that starts at `time`, as users see it."""
    return time, clock.span(segment.distance), "slope" if segment.slope else "flat"


@dataclass
class Log:
    """Notes as they were made. Each becomes an `Event` only when it is asked for."""

    nodes: Sequence[Hashable]
    clock: TickClock
    offsets: Sequence[int]
    entries: list[tuple[int, int, Note]] = field(default_factory=list)

    def add(self, listeners: Mapping[str, Listener], time: int, name: int, note: Note) -> None:
        """Keep a note, and tell the listener for its kind."""
        self.entries.append((time, name, note))
        if note.kind in listeners:
            listeners[note.kind](self.event(time, name, note))

    def event(self, time: int, name: int, note: Note) -> Event:
        """One entry in the user's terms."""
        nodes, offset, row = self.nodes, self.offsets[name], note.row
        return Event(
            self.time(time),
            nodes[name],
            note.kind,
            None if note.source is None else nodes[note.source],
            None if note.neighbour is None else nodes[note.neighbour],
            (note.level or inf) if note.kind == "level_changed" else None,
            None if note.date is None else self.time(note.date - offset),
            None if row is None else row_of(row, self.time(row.time - offset), self.clock),
        )

    def time(self, time: int) -> Time:
        """A moment of the run, which may last longer than any journey that the clock allows for."""
        clock = self.clock
        if time < clock.period:
            return clock.time(time)
        origin = clock.origin + time // 2
        if clock.dated and origin >= 2**63:
            raise LimitError(
                "the simulation runs past the last datetime that the graph's ticks can hold; "
                "build the graph with a coarser resolution="
            )
        return replace(clock, origin=origin).time(0)
