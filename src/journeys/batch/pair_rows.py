"""The rows of a list of pairs: the columns that users give, and the table that they get."""

from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from journeys.base.columns import (
    Array,
    Indexes,
    aligned_columns,
    as_row_column,
    is_single,
    objects,
    take,
)
from journeys.base.labels import Labels
from journeys.base.ordering import offsets_of, ranges
from journeys.batch.interface import Trips
from journeys.batch.options import aligned, positions
from journeys.times.clock import Clock
from journeys.times.ticks import UNREACHED

if TYPE_CHECKING:
    import pyarrow as pa

RowFinder = Callable[[Array, Array], Array | None]
"""From the senders of some legs, and the stops at which they end, to the rows that they used."""


def rereadable(given: Mapping[str, Any]) -> dict[str, Any]:
    """Values or columns by name, none of which is spent once it has been read."""
    return {name: list(one) if isinstance(one, Iterator) else one for name, one in given.items()}


def at_rows(given: Any, name: str, rows: Array, count: int) -> Any:
    """Some rows of a column of `count`, or the one value that serves all."""
    if is_single(given):
        return given
    column = aligned(given, name, count)
    return objects(column)[rows].tolist() if isinstance(column, list) else take(column, rows)


def ends_of(labels: Labels, sources: Any, targets: Any, others: Mapping[str, Any]) -> list[Indexes]:
    """The positions of the sources and the targets. One node is repeated as the columns need."""
    given = {"sources": sources, "targets": targets}
    columns = aligned_columns({k: one for k, one in given.items() if not _is_node(labels, one)})
    found = {name: positions(labels, column, name) for name, column in columns.items()}
    lengths = [len(one) for one in found.values()]
    lengths += [len(as_row_column(one, name)) for name, one in others.items() if not is_single(one)]
    rows = next(iter(lengths), 1)
    return [
        found[name] if name in found else np.full(rows, labels.index(one), np.int32)
        for name, one in given.items()
    ]


def _is_node(labels: Labels, given: Any) -> bool:
    """A tuple is one node if the graph has it, and does not have all its parts too."""
    if isinstance(given, tuple | frozenset):
        return labels.find(given) is not None and None in map(labels.find, given)
    return given is not None and is_single(given)


def table_of(
    trips: Trips,
    hops: Array,
    tails: Indexes,
    heads: Indexes,
    labels: Labels,
    clock: Clock,
    paths: bool,
    find_rows: RowFinder | None,
) -> "pa.Table":
    """What `routes` returns. With `find_rows` it has `leg_contacts`."""
    import pyarrow as pa

    durations = np.where(trips.hops < 0, UNREACHED, clock.gaps(trips.departure, trips.arrival))
    table = {
        "source": labels.to_arrow(tails),
        "target": labels.to_arrow(heads),
        "departure": clock.to_arrow(trips.departure),
        "arrival": clock.to_arrow(trips.arrival),
        "duration": clock.to_arrow(durations, spans=True),
        "hops": pa.array(hops, mask=trips.hops < 0),
    }
    if paths:
        table |= _path_columns(trips, labels, clock)
    if find_rows is not None:
        table["leg_contacts"] = _contact_column(trips, find_rows)
    return pa.table(table)


def _path_columns(trips: Trips, labels: Labels, clock: Clock) -> dict[str, "pa.Array"]:
    hops = trips.hops.clip(0)
    legs = trips.stops[leg_places(trips)]
    leg_clock = clock.for_rows(np.repeat(np.arange(len(hops)), hops))
    return {
        "path": _lists(trips, trips.hops + 1, labels.to_arrow(trips.stops["node"])),
        "leg_departures": _lists(trips, hops, leg_clock.to_arrow(legs["departure"])),
        "leg_arrivals": _lists(trips, hops, leg_clock.to_arrow(legs["arrival"])),
    }


def _contact_column(trips: Trips, find_rows: RowFinder) -> "pa.Array":
    places = leg_places(trips)
    legs, tails = trips.stops[places], trips.stops["node"][places - 1]
    rows = find_rows(tails, legs)
    if rows is None:
        return _lists(trips, np.zeros_like(trips.hops), np.empty(0, np.int64))
    return _lists(trips, trips.hops.clip(0), rows)


def leg_places(trips: Trips) -> Array:
    """Where among the stops a leg ends: everywhere but at the first stop of each journey."""
    return ranges(offsets_of(trips.hops + 1)[:-1] + 1, trips.hops.clip(0))


def _lists(trips: Trips, sizes: Array, values: "pa.Array | Array") -> "pa.Array":
    """A list for each pair, which is null without a journey."""
    import pyarrow as pa

    return pa.LargeListArray.from_arrays(offsets_of(sizes), values, mask=pa.array(trips.hops < 0))
