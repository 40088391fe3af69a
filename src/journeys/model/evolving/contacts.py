"""The rows of a graph, checked and in half ticks."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from journeys.base.columns import (
    Array,
    Column,
    Indexes,
    aligned_columns,
    as_column,
    is_single,
    private_copy,
    sealed,
    take,
)
from journeys.base.errors import InputError, require_choice
from journeys.base.factorise import encode
from journeys.base.labels import Labels
from journeys.model.contact_rows import columns_of, presence_columns
from journeys.model.evolving.service import Service
from journeys.times.columns import wrapped
from journeys.times.reading import UNIT_DIGITS, read_span, read_times, span_of
from journeys.times.tick_clock import DATED_DIGITS, TickClock
from journeys.times.ticks import ENDLESS, Span, Ticks
from journeys.times.time_range import TimeRange
from journeys.times.timing import (
    Intervals,
    Rounding,
    Timing,
    coarser_digits,
    require_safe_integers,
    shared_delay,
    tick_text,
)

__all__ = ["Contacts", "Presence", "columns_of"]

_COLUMNS = ("source", "target", "start", "end", "delay")
_PRESENCE = "node_presence"


class Presence(NamedTuple):
    """When nodes are present. A node without a row always is."""

    node: Indexes
    start: Ticks
    end: Ticks


@dataclass(frozen=True, eq=False)
class Contacts:
    """Rows in the order given, self-loops and duplicates included. No array can be written to."""

    labels: Labels
    clock: TickClock
    source: Indexes
    target: Indexes
    start: Ticks
    """-ENDLESS for a row that has always been there."""
    end: Ticks | None
    """INSTANT for a row without an end, ENDLESS for inf; None if no row has an end."""
    delay: Ticks
    """One a row, or a single one if no two differ."""
    presence: Presence | None
    attributes: dict[str, Column]
    waits: Ticks | None = None
    """Each node's `min_wait`, with ENDLESS for inf; None if all are 0."""
    service: Service | None = None

    def __post_init__(self) -> None:
        for name in ("source", "target", "start", "end", "delay", "waits"):
            object.__setattr__(self, name, sealed(getattr(self, name)))
        if self.presence is not None:
            object.__setattr__(self, "presence", Presence(*map(sealed, self.presence)))
        self.attributes.update({name: sealed(each) for name, each in self.attributes.items()})

    def __reduce__(self) -> tuple[Any, ...]:
        # Unpickled arrays are writeable again unless they pass through the constructor.
        return Contacts, tuple(getattr(self, field.name) for field in fields(self))

    @classmethod
    def from_columns(
        cls,
        source: Any,
        target: Any,
        start: Any,
        end: Any = None,
        delay: Any = 0,
        *,
        period: Span | None = None,
        node_presence: Any = None,
        nodes: Any = None,
        unit: str | None = None,
        resolution: Span | None = None,
        attributes: Mapping[str, Any] | None = None,
        on_rounding: "Callable[[Contacts, Rounding], None] | None" = None,
    ) -> "Contacts":
        """Check and convert columns of any library. Everything past here trusts the result."""
        if unit is not None:
            require_choice("unit", unit, UNIT_DIGITS)
        given = {"source": source, "target": target, "start": start}
        if end is not None:
            given["end"] = end
        if not is_single(delay):
            given["delay"] = delay
        columns = aligned_columns(given, attributes, _COLUMNS)
        contacts = Intervals(
            read_times(columns["start"], "start", unit),
            None if end is None else read_times(columns["end"], "end", unit),
        )
        present, schedule = _read_presence(node_presence, unit)
        labels, indexes = _number_nodes(columns["source"], columns["target"], present, nodes)
        delays = read_times(columns.get("delay", span_of(delay, "delay")), "delay", unit)
        timing = Timing(
            contacts,
            schedule,
            delays,
            None if period is None else read_span(period, "period", unit),
            None if resolution is None else read_span(resolution, "resolution", unit),
            unit,
            len(labels),
        )
        presence = None
        if schedule is not None:
            arrives, leaves = timing.intervals(schedule)
            presence = None if leaves is None else Presence(indexes[2], arrives, leaves)
        starts, ends = timing.intervals(contacts)
        lags = timing.delays(delays)
        timing.warn_of_rounding()
        extras = {name: private_copy(columns[name]) for name in attributes or ()}
        rows = cls(
            labels, timing.clock, indexes[0], indexes[1], starts, ends, lags, presence, extras
        )
        if on_rounding is not None and (rounding := timing.rounding()) is not None:
            on_rounding(rows, rounding)
        return rows

    def among(self, indexes: Array) -> "Contacts":
        """The rows among some nodes, which keep their order, on the same clock."""
        kept = np.zeros(len(self.labels), bool)
        kept[indexes] = True
        renumbered = np.cumsum(kept, dtype=np.int32) - np.int32(1)
        rows = np.flatnonzero(kept[self.source] & kept[self.target])
        presence = None
        if self.presence is not None and kept[self.presence.node].any():
            node, start, end = self.presence
            stays = kept[node]
            presence = Presence(renumbered[node[stays]], start[stays], end[stays])
        chosen = self.take(rows)
        return replace(
            chosen,
            labels=self.labels.among(np.flatnonzero(kept)),
            source=renumbered[chosen.source],
            target=renumbered[chosen.target],
            presence=presence,
            waits=None if self.waits is None or not self.waits[kept].any() else self.waits[kept],
        )

    def take(self, rows: Array) -> "Contacts":
        """The rows with these numbers, among the same nodes and on the same clock."""
        ends = None if self.end is None else self.end[rows]
        return replace(
            self,
            source=self.source[rows],
            target=self.target[rows],
            start=self.start[rows],
            end=ends if ends is not None and (ends > -ENDLESS).any() else None,
            delay=self.delay if len(self.delay) == 1 else shared_delay(self.delay[rows]),
            attributes={name: take(column, rows) for name, column in self.attributes.items()},
            service=self.service and self.service.take(rows, len(self.source)),
        )

    @property
    def is_timetable(self) -> bool:
        """Whether some row is on a trip, is a walk, or may not be boarded or left."""
        return self.service is not None and not self.service.is_idle

    def reclocked(self, value_or_column: Any, name: str) -> "Contacts":
        """The same rows, to the tick, on a clock that can also anchor the given times."""
        old = self.clock
        times = old.read(value_or_column, name)
        if not old.dated and not old.period:
            require_safe_integers(times)
        time_range = old.time_range if old.period else old.time_range.including(times.bounds())
        moved = self._fitted(time_range, lambda clock: clock.anchors(times, name) is not None)
        if moved is None:
            raise InputError(
                f"{name} is too far from the graph's times, or too fine for their range, to be "
                f"held exactly with ticks of {tick_text(old)}; give a nearer or rounder "
                f"{name}, leave it out, or build the graph with a coarser resolution="
            )
        return moved

    def with_slack(self, more: Fraction, suits: Callable[[TickClock], bool]) -> "Contacts":
        """The same rows on a clock that `suits`, and lets journeys wait so much longer."""
        time_range = self.clock.time_range
        moved = self._fitted(replace(time_range, slack=time_range.slack + more), suits)
        if moved is None:
            raise InputError(
                "min_wait is too long, or too fine, for the times to be held exactly; inf makes a "
                "node that never relays"
            )
        return moved

    def _fitted(
        self, time_range: TimeRange, suits: Callable[[TickClock], bool]
    ) -> "Contacts | None":
        old = self.clock
        choices = coarser_digits(DATED_DIGITS if old.dated else old.digits, old.dated)
        # Keeping the tick where possible keeps the type of the results.
        for digits in sorted(choices, key=lambda digits: digits != old.digits):
            period, lost = divmod(old.period // 2 * 10**digits, 10**old.digits)
            clock = TickClock.covering(old.time_type, time_range, digits, 2 * period, old.parts)
            if not lost and clock is not None and suits(clock):
                with suppress(_InexactError):
                    return self._on(clock)
        return None

    def _on(self, clock: TickClock) -> "Contacts":
        """The rows on another clock."""
        shift = clock.digits - self.clock.digits
        if not shift and clock.origin == self.clock.origin:
            return replace(self, clock=clock)

        def moved(ticks: Ticks) -> Ticks:
            return _rescaled(ticks, self.clock.origin, shift, clock.origin)

        presence = self.presence
        return replace(
            self,
            clock=clock,
            start=moved(self.start),
            end=None if self.end is None else moved(self.end),
            delay=_rescaled(self.delay, 0, shift, 0),
            waits=None if self.waits is None else _rescaled(self.waits, 0, shift, 0),
            presence=presence
            and Presence(presence.node, moved(presence.start), moved(presence.end)),
        )


class _InexactError(Exception):
    """A time lies between two ticks of the new clock."""


def _rescaled(ticks: Ticks, old_origin: int, shift: int, new_origin: int) -> Ticks:
    """Half ticks on a clock with `shift` more digits and another origin."""
    finite = (ticks > -ENDLESS) & (ticks < ENDLESS)
    # An origin may be of any size. Sums wrap around, and those that matter come out small again.
    if shift >= 0:
        counts, origin = (ticks >> 1) * 10**shift, old_origin * 10**shift
    else:
        origin, rest = divmod(old_origin, 10**-shift)
        counts, lost = np.divmod((ticks >> 1) + rest, np.int64(10**-shift))
        if lost[finite].any():
            raise _InexactError
    return np.where(finite, (counts + wrapped(origin - new_origin)) << 1, ticks)


@contextmanager
def _in_presence() -> Iterator[None]:
    """Keep the faults of node_presence from passing for those of a contact."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{_PRESENCE}{':' if error.row is None else ''} {error}") from None


def _read_presence(rows: Any, unit: str | None) -> tuple[Column, Intervals | None]:
    if rows is None:
        return [], None
    with _in_presence():
        node, start, end = presence_columns(rows)
    schedule = Intervals(
        read_times(start, "start", unit, _PRESENCE), read_times(end, "end", unit, _PRESENCE)
    )
    for column in schedule.columns():
        column.require_filled()
    return as_column(node, _PRESENCE), schedule


def _number_nodes(
    source: Column, target: Column, present: Column, nodes: Any
) -> tuple[Labels, list[Indexes]]:
    """The graph's labels, and the three columns as positions among them."""
    sources, targets = encode(source, "source"), encode(target, "target")
    with _in_presence():
        scheduled = encode(present, "node")
    if nodes is None:
        return Labels.of([sources, targets, scheduled])
    labels = Labels.given(nodes)
    indexes = [labels.listed(sources, "source"), labels.listed(targets, "target")]
    with _in_presence():
        return labels, [*indexes, labels.listed(scheduled, "node")]
