"""What the writers of contact plans share: a graph as one-way contacts between numbered nodes."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pyarrow as pa

from journeys.base.columns import Array
from journeys.base.errors import InputError
from journeys.base.text import CLOCK_TIMES, count_of
from journeys.io.export import Export
from journeys.io.table.spelling import spelled
from journeys.model.evolving.rates import BITS, BYTES, has_units, rate_column, units_of
from journeys.model.evolving.timetable import TIMETABLE
from journeys.times.text import spans
from journeys.times.ticks import ENDLESS, INSTANT, Ticks

LAST_UNIX_TIME = 2**31 - 2
"""The last second that ION takes, in January 2038. HDTN's own plans end about there too."""

_BITS_IN = {BITS: 1, BYTES: 8}


@dataclass(frozen=True)
class PlanRows:
    """Columns with one contact a row. Times and delays are numbers, in seconds if dated.

    Attributes:
        end: Infinite for a contact without one, until `ending_by`.
        rate: NaN for a contact without one.
        row: The graph's row that each contact comes from.
        origin: The Unix time that the times of a dated graph count from.
        names: The label of each node by its number, unless the labels are those numbers.
    """

    source: Array
    target: Array
    start: Array
    end: Array
    delay: Array
    rate: Array
    row: Array
    origin: int | None
    names: dict[int, Any]

    @classmethod
    def of(cls, export: Export, rate_unit: str, *, least_node: int, also: str = "") -> Self:
        """The contacts of a graph, with its losses noted. The format `also` holds one attribute."""
        export.note_rules("departure", "left", direction=False)
        contacts = export.schedule.contacts
        if contacts.is_timetable:
            export.note(f"{TIMETABLE} (each row is now a contact like any other)")
        row, source, target = np.arange(len(contacts.source)), contacts.source, contacts.target
        if not export.graph.directed:
            back = np.flatnonzero(source != target)
            row = np.concatenate([row, back])
            source, target = np.append(source, target[back]), np.append(target, source[back])
        numbers, names = _numbered(export, least_node)
        start, end, delay, origin = _times(export)
        rate, held = _rates(export, rate_unit)
        extras = [*(() if contacts.is_timetable else export.service), *export.attributes]
        if lost := [name for name in extras if name not in (*held, also)]:
            export.note(f"the column{'s' * (len(lost) > 1)} {', '.join(map(repr, lost))}")
        times = start[row], end[row], delay[row]
        return cls(numbers[source], numbers[target], *times, rate[row], row, origin, names)

    def take(self, rows: Array) -> Self:
        """The contacts at some positions."""
        columns = ("source", "target", "start", "end", "delay", "rate", "row")
        return replace(self, **{name: getattr(self, name)[rows] for name in columns})

    def ending_by(self, last: float, export: Export) -> Self:
        """The contacts, of which none that starts before `last` ends after it."""
        cut = (self.end > last) & ((self.start < last) | (self.end == np.inf))
        if cut.any():
            shown = (
                f"{last:.0f}"
                if self.origin is None
                else np.datetime64(self.origin + int(last), "s")
            )
            kind = (
                "endless contacts"
                if (self.end[cut] == np.inf).all()
                else "contacts that end so late"
            )
            export.note(f"{kind} ({cut.sum():,} now end at {shown})")
        return replace(
            self, end=np.where(cut, np.maximum(last, np.floor(self.start) + 1), self.end)
        )

    def with_length(self, export: Export) -> Self:
        """The contacts, each of which now reaches into a second whole second."""
        short = np.floor(self.end) <= np.floor(self.start)
        if short.any():
            count = count_of(int(short.sum()), "contact")
            export.note(f"instants, or less than a whole second ({count} lengthened to one)")
        return replace(self, end=np.where(short, np.floor(self.start) + 1, self.end))


def text_of(numbers: Array) -> pa.ChunkedArray:
    """Numbers as text."""
    return spelled(pa.chunked_array([numbers]))


def _numbered(export: Export, least: int) -> tuple[Array, dict[int, Any]]:
    nodes = export.nodes()
    if pa.types.is_integer(nodes.type) and ((numbers := nodes.to_numpy()) >= least).all():
        export.note_isolated_nodes()
        return numbers, {}
    export.note(
        f"labels other than numbers from {least} of up to 64 bits (the nodes are numbered, and "
        "their labels listed where only this library looks)"
    )
    return np.arange(1, len(nodes) + 1), dict(enumerate(nodes.to_pylist(), 1))


def _times(export: Export) -> tuple[Array, Array, Array, int | None]:
    contacts, clock = export.schedule.contacts, export.schedule.clock
    start: Ticks = contacts.start
    end: Ticks = (
        start if contacts.end is None else np.where(contacts.end == INSTANT, start, contacts.end)
    )
    edges, origin = np.stack([start, end]), None
    if clock.dated:
        finite, second = edges[np.abs(edges) < ENDLESS], clock.scale
        if clock.time_type.zone == CLOCK_TIMES:
            export.note("clock times (they are now seconds from midnight)")
        else:
            origin = ((int(finite.min()) >> 1) + clock.origin) // second if finite.size else 0
        shift = 2 * ((origin or 0) * second - clock.origin)
        seconds = clock.seconds(np.where(np.abs(edges) < ENDLESS, edges - shift, edges))
    else:
        seconds = clock.times(edges)
    first = seconds[np.isfinite(seconds)].min(initial=0)
    if first < 0:
        raise InputError("a contact plan has no times below 0; shift the graph's times first")
    if "start" in export.endless:
        export.note("endless contacts that have always been there (they now start with the plan)")
    delay = clock.seconds(np.broadcast_to(contacts.delay, len(start)))
    return np.maximum(seconds[0], 0), seconds[1], delay, origin


def _bytes_in_units(attributes: Mapping[str, Any], name: str) -> tuple[Any, Any] | None:
    """`units_of`, if the rates have units that are known."""
    with suppress(InputError):
        return units_of(attributes, name) if has_units(attributes) else None
    return None


def _rates(export: Export, wanted: str) -> tuple[Array, tuple[str, ...]]:
    """The rate of each row in the format's unit, and the attributes that it stands for."""
    count, attributes = len(export.table), export.attributes
    name = rate_column(attributes)
    held: tuple[str, ...] = ()
    rates = np.full(count, np.nan)
    if name is not None and spans.is_numeric(attributes[name]):
        rates, held = attributes[name].cast(pa.float64(), safe=False).to_numpy(), (name,)
        if (factors := _bytes_in_units(attributes, name)) is None:
            export.note(f"a rate without a unit (it is taken to be in {wanted})")
        else:
            size, is_hdtn = factors
            rates, held = rates * (size * _BITS_IN[BYTES] / _BITS_IN[wanted]), (name, "rate_unit")
            idle = (rates == 0) & ~np.asarray(is_hdtn)
            if wanted == BITS and export.rate is None and idle.any():
                export.note(f"a rate of 0, which to HDTN is no limit ({idle.sum():,} now have 1)")
                rates[idle] = 1
    rates = np.where((rates >= 0) & (rates < np.inf), rates, np.nan)
    if export.rate is not None:  # To HDTN a rate of 0 is no limit, and so no rate.
        rates[~(rates > 0)] = export.rate * _BITS_IN[BYTES] / _BITS_IN[wanted]
    whole = np.where(rates > 0, np.maximum(np.rint(rates), 1), rates)
    if changed := int((np.abs(whole - rates) > 0).sum()):
        export.note(f"fractions in a rate ({changed:,} rounded)")
    return whole, held
