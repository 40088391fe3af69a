"""The rows of a graph as an Arrow table."""

from typing import TYPE_CHECKING

import numpy as np

from journeys.base.columns import as_arrow
from journeys.base.html import MOST_ROWS, Listing
from journeys.base.text import CLOCK_TIMES
from journeys.model.evolving.contacts import Contacts
from journeys.times.ticks import ENDLESS, INSTANT, Ticks

if TYPE_CHECKING:
    import pyarrow as pa

BLANK_IS_INSTANT = {b"journeys": b"a null is an instant"}
"""The metadata of the column `end`, which spares a reader the doubt."""

HOLDS_CLOCK_TIMES = {b"journeys": b"clock times"}
"""That of the column `start`, if its dates mean nothing."""


def contacts_table(contacts: Contacts) -> "pa.Table":
    """The input rows: source, target, start, end if any row has one, delay, and the attributes.

    An instant has a null end. A timestamp cannot be infinite, so such an edge is null too, and
    true in a column `endless_start` or `endless_end` that is there only when needed.
    """
    import pyarrow as pa

    labels, clock = contacts.labels, contacts.clock
    columns = {
        "source": labels.to_arrow(contacts.source),
        "target": labels.to_arrow(contacts.target),
        "start": clock.to_arrow(contacts.start),
    }
    endless = {"endless_start": contacts.start == -ENDLESS}
    if contacts.end is not None:
        columns["end"] = clock.to_arrow(contacts.end)
        endless["endless_end"] = contacts.end == ENDLESS
    delay = np.broadcast_to(contacts.delay, len(contacts.start))
    columns["delay"] = clock.to_arrow(delay, spans=True)
    if clock.dated:
        columns |= {name: pa.array(mask) for name, mask in endless.items() if mask.any()}
    if contacts.service is not None:
        columns |= contacts.service.columns()
    for name, column in contacts.attributes.items():
        while name in columns:
            name += "_"
        columns[name] = as_arrow(column)
    of_clock = clock.time_type.zone == CLOCK_TIMES
    notes = {"start": HOLDS_CLOCK_TIMES if of_clock else None, "end": BLANK_IS_INSTANT}
    fields = [pa.field(name, one.type, metadata=notes.get(name)) for name, one in columns.items()]
    return pa.table(columns, pa.schema(fields))


def contacts_listing(contacts: Contacts) -> Listing:
    """The first input rows, for a display."""
    clock, count = contacts.clock, len(contacts.start)
    words = {INSTANT: "-", ENDLESS: "inf", -ENDLESS: "-inf"}

    def times(ticks: Ticks) -> list[object]:
        return [words.get(tick) or clock.time(tick) for tick in ticks[:MOST_ROWS].tolist()]

    columns = {
        "source": contacts.labels.among(contacts.source[:MOST_ROWS]).nodes,
        "target": contacts.labels.among(contacts.target[:MOST_ROWS]).nodes,
        "start": times(contacts.start),
        **({} if contacts.end is None else {"end": times(contacts.end)}),
        "delay": clock.spans(np.broadcast_to(contacts.delay, count)[:MOST_ROWS]),
    }
    return Listing(list(columns), zip(*columns.values(), strict=True), count, clock.time_type.zone)
