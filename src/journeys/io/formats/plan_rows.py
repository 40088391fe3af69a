"""What the writers of contact plans share: a graph as one-way contacts between numbered nodes."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.io.export import Export
from journeys.io.formats.plans import BITS, BYTES, NODE_DIGITS
from journeys.io.table import spans
from journeys.io.table.spelling import spelled
from journeys.times.ticks import ENDLESS, INSTANT, Ticks

_BITS_IN = {BITS: 1, BYTES: 8}
_FAR_SECONDS = 2**31 - 1


@dataclass(frozen=True)
class PlanRows:
    """Columns with one contact a row. Times and delays are numbers, in seconds if dated.

    Attributes:
        row: The graph's row that each contact comes from.
        origin: The Unix time that the times of a dated graph count from.
        names: The label of each node by its number, unless the labels are those numbers.
    """

    source: Array
    target: Array
    start: Array
    end: Array
    delay: Array
    rate: pa.ChunkedArray
    row: Array
    origin: int | None
    names: dict[int, Any]

    @classmethod
    def of(cls, export: Export, rate_unit: str, *, least_node: int, also: str = "") -> Self:
        """The contacts of a graph, with its losses noted. The format `also` holds one attribute."""
        export.note_rules("departure", "left", direction=False)
        contacts = export.schedule.contacts
        row, source, target = np.arange(len(contacts.source)), contacts.source, contacts.target
        if not export.graph.directed:
            back = np.flatnonzero(source != target)
            row = np.concatenate([row, back])
            source, target = np.append(source, target[back]), np.append(target, source[back])
        numbers, names = _numbered(export, least_node)
        start, end, delay, origin = _times(export)
        rate, held = _rates(export, rate_unit)
        if lost := [name for name in export.attributes if name not in (*held, also)]:
            export.note(f"the column{'s' * (len(lost) > 1)} {', '.join(map(repr, lost))}")
        times = start[row], end[row], delay[row]
        return cls(numbers[source], numbers[target], *times, rate.take(row), row, origin, names)


def text_of(numbers: Array) -> pa.ChunkedArray:
    """Numbers as text."""
    return spelled(pa.chunked_array([numbers]))


def _numbered(export: Export, least: int) -> tuple[Array, dict[int, Any]]:
    nodes = export.nodes()
    if pa.types.is_integer(nodes.type):
        numbers = nodes.to_numpy()
        if ((least <= numbers) & (numbers < 10**NODE_DIGITS)).all():
            export.note_isolated_nodes()
            return numbers, {}
    export.note(
        f"labels other than numbers from {least} of up to {NODE_DIGITS} digits (the nodes are "
        "numbered, and their labels listed where only this library looks)"
    )
    return np.arange(1, len(nodes) + 1), dict(enumerate(nodes.to_pylist(), 1))


def _times(export: Export) -> tuple[Array, Array, Array, int | None]:
    contacts, clock = export.schedule.contacts, export.schedule.clock
    start: Ticks = contacts.start
    end: Ticks = (
        start if contacts.end is None else np.where(contacts.end == INSTANT, start, contacts.end)
    )
    if (start == end).any():
        export.note("instants (they are contacts of no length, which other programs do not use)")
    edges, origin = np.stack([start, end]), None
    if clock.dated:
        second = 10**clock.digits
        finite = edges[np.abs(edges) < ENDLESS]
        origin = ((int(finite.min()) >> 1) + clock.origin) // second if finite.size else 0
        shift = 2 * (origin * second - clock.origin)
        seconds = clock.seconds(np.where(np.abs(edges) < ENDLESS, edges - shift, edges))
    else:
        seconds = clock.times(edges)
    known = seconds[np.isfinite(seconds)]
    if export.endless:
        near, far = (
            known.min(initial=0),
            max(np.ceil(known.max(initial=0)) * 2, _FAR_SECONDS - (origin or 0)),
        )
        seconds = np.clip(seconds, near, far)
        first, last = (
            f"{edge:.0f}" if origin is None else np.datetime64(origin + int(edge), "s")
            for edge in (near, far)
        )
        export.note(f"endless contacts (they now keep between {first} and {last})")
    delay = clock.seconds(np.broadcast_to(contacts.delay, len(start)))
    if (known % 1).any() or (delay % 1).any():
        export.note("fractions of a second (they are written, but only this library keeps them)")
    return seconds[0], seconds[1], delay, origin


def _rates(export: Export, wanted: str) -> tuple[pa.ChunkedArray, tuple[str, ...]]:
    """The rate of each row in the format's unit, and the attributes that it stands for."""
    count, attributes = len(export.table), export.attributes
    rate = attributes.get("rate")
    held: tuple[str, ...]
    if rate is None or not spans.is_numeric(rate):
        rate, held = pa.chunked_array([pa.nulls(count, pa.float64())]), ()
    else:
        rate, held = rate.cast(pa.float64(), safe=False), ("rate",)
    unit = spelled(attributes["rate_unit"]) if "rate_unit" in attributes else None
    if held and unit is not None and set(unit.unique().to_pylist()) <= set(_BITS_IN):
        bits = pc.if_else(pc.equal(unit, BYTES), _BITS_IN[BYTES], _BITS_IN[BITS])
        rate, held = pc.divide(pc.multiply(rate, bits), _BITS_IN[wanted]), (*held, "rate_unit")
    elif held:
        export.note(f"a rate without a unit (it is taken to be in {wanted})")
    rate = pc.if_else(pc.is_finite(rate), rate, None)
    if rate.null_count:
        export.note("contacts without a rate (theirs is 0)")
    return rate.fill_null(0), held
