"""The breakpoints of a graph as they were given."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from journeys.base.columns import (
    Array,
    Column,
    Indexes,
    aligned_columns,
    as_arrow,
    first_true,
    private_copy,
    sealed,
    take,
)
from journeys.base.errors import InputError, require_choice
from journeys.base.factorise import encode
from journeys.base.html import MOST_ROWS, Listing
from journeys.base.labels import Labels
from journeys.base.text import show_label, show_time
from journeys.times.float_clock import FloatClock
from journeys.times.keys import Floats, keys_of
from journeys.times.reading import UNIT_DIGITS, read_times
from journeys.times.ticks import LARGEST, Span

if TYPE_CHECKING:
    import pyarrow as pa

_COLUMNS = ("source", "target", "time", "delay")


@dataclass(frozen=True, eq=False)
class Rows:
    """In the order given, self-loops included. Times are finite and delays positive."""

    labels: Labels
    clock: FloatClock
    source: Indexes
    target: Indexes
    time: Floats
    delay: Floats
    attributes: dict[str, Column]

    def __post_init__(self) -> None:
        for name in _COLUMNS:
            object.__setattr__(self, name, sealed(getattr(self, name)))
        if (row := first_true(~(np.abs(self.time) <= LARGEST))) is not None:
            raise self.error(f"time must be finite, and at most {LARGEST:g} in size", row)
        if (row := first_true(~(self.delay <= LARGEST))) is not None:
            raise self.error(f"delay must be finite, and at most {LARGEST:g}", row)
        if (row := first_true(self.delay <= 0)) is not None:
            delay = show_time(self.clock.lengths(self.delay[[row]])[0])
            raise self.error(f"delay must be positive, but is {delay} at {self.when(row)}", row)

    def __reduce__(self) -> tuple[Any, ...]:
        return Rows, tuple(getattr(self, field.name) for field in fields(self))

    @classmethod
    def from_columns(
        cls,
        given: tuple[Any, Any, Any, Any],
        period: Span | None,
        nodes: Any,
        unit: str | None,
        attributes: Mapping[str, Any] | None,
    ) -> "Rows":
        """Check and convert the source, target, time and delay columns of any library."""
        if unit is not None:
            require_choice("unit", unit, UNIT_DIGITS)
        columns = aligned_columns(dict(zip(_COLUMNS, given, strict=True)), attributes, _COLUMNS)
        labels, source, target = number_nodes(columns.pop("source"), columns.pop("target"), nodes)
        try:
            time, delay = (read_times(columns.pop(name), name, unit) for name in _COLUMNS[2:])
            time.require_filled()
            delay.require_filled()
            clock = FloatClock.of(time, [delay], period, unit)
        except InputError as error:
            if (row := error.row) is None:
                raise
            link = show_link(labels, source[row], target[row])
            raise InputError(f"{error.cause}, on {link}", row) from None
        floats = clock.floats(time, clock.origin), clock.floats(delay)
        extras = {name: private_copy(column) for name, column in columns.items()}
        return cls(labels, clock, source, target, *floats, extras)

    def error(self, cause: str, row: int) -> InputError:
        """The error for a fault in one row, which names its link."""
        link = show_link(self.labels, self.source[row], self.target[row])
        return InputError(f"{cause}, on {link}", int(row))

    def when(self, row: int) -> str:
        """The time of a row, for messages."""
        return show_time(self.clock.moments(self.time[[row]])[0], self.clock.time_type.zone)

    def among(self, indexes: Array) -> "Rows":
        """The rows among some nodes, which keep their order, on the same clock."""
        kept = np.zeros(len(self.labels), bool)
        kept[indexes] = True
        renumbered = np.cumsum(kept, dtype=np.int32) - np.int32(1)
        chosen = self.take(np.flatnonzero(kept[self.source] & kept[self.target]))
        return replace(
            chosen,
            labels=self.labels.among(np.flatnonzero(kept)),
            source=renumbered[chosen.source],
            target=renumbered[chosen.target],
        )

    def take(self, rows: Array) -> "Rows":
        """The rows with these numbers, among the same nodes and on the same clock."""
        return Rows(
            self.labels,
            self.clock,
            self.source[rows],
            self.target[rows],
            self.time[rows],
            self.delay[rows],
            {name: take(column, rows) for name, column in self.attributes.items()},
        )

    def listing(self) -> Listing:
        """The first rows, for display."""
        shown = slice(MOST_ROWS)
        ends = (self.labels.among(nodes[shown]).nodes for nodes in (self.source, self.target))
        times = self.clock.moments(self.time[shown]), self.clock.lengths(self.delay[shown])
        rows = zip(*ends, *times, strict=True)
        return Listing(_COLUMNS, rows, len(self.time), self.clock.time_type.zone)

    def to_table(self) -> "pa.Table":
        """Source, target, time, delay and the attributes."""
        import pyarrow as pa

        columns = {
            "source": self.labels.to_arrow(self.source),
            "target": self.labels.to_arrow(self.target),
            "time": self.clock.to_arrow(keys_of(self.time)),
            "delay": self.clock.to_arrow(keys_of(self.delay), spans=True),
        }
        return pa.table(columns | {name: as_arrow(c) for name, c in self.attributes.items()})


def show_link(labels: Labels, tail: int, head: int) -> str:
    """A link, as messages name it."""
    return f"the link from {show_label(labels.nodes[tail])} to {show_label(labels.nodes[head])}"


def number_nodes(source: Column, target: Column, nodes: Any) -> tuple[Labels, Indexes, Indexes]:
    """The graph's labels, and two columns as positions among them."""
    sources, targets = encode(source, "source"), encode(target, "target")
    if nodes is None:
        labels, (tails, heads) = Labels.of([sources, targets])
        return labels, tails, heads
    labels = Labels.given(nodes)
    return labels, labels.listed(sources, "source"), labels.listed(targets, "target")
