"""stop_times.txt: the calls of each trip, in order and with every time filled in."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from journeys.base.columns import Array, Indexes, Mask
from journeys.base.ordering import group_bounds, group_openings, sort_order
from journeys.base.text import count_of
from journeys.io.formats.gtfs.tables import BLANK, Table

_FORBIDDEN, _LAST_TYPE = 1, 3
_ON_DEMAND = (
    "location_id",
    "location_group_id",
    "start_pickup_drop_off_window",
    "end_pickup_drop_off_window",
)


class Calls(NamedTuple):
    """Trip by trip. Times are seconds of the service day.

    Attributes:
        begin: Where each trip's calls begin, and where the last one's end.
        faults: For each way in which times can be unusable, the trips that have it.
    """

    begin: Array
    stop: Indexes
    arrival: Array
    departure: Array
    board: Mask
    alight: Mask
    headsign: pa.ChunkedArray | None
    faults: dict[str, Mask]

    @property
    def usable(self) -> Mask:
        """Which trips lead somewhere, with sound times."""
        return np.asarray((np.diff(self.begin) > 1) & ~np.any(list(self.faults.values()), axis=0))


def read_calls(table: Table, trips: Table, stops: Table, unheeded: list[str]) -> Calls:
    """The calls at fixed stops and times. The others are counted in `unheeded`."""
    if (on_demand := table.has(*_ON_DEMAND)).any():
        unheeded.append(count_of(int(on_demand.sum()), "on-demand row"))
        table = table.where(~on_demand)
    table.require("trip_id", "stop_id", "stop_sequence")
    trip = table.positions("trip_id", trips["trip_id"], "trips.txt")
    stop = table.positions("stop_id", stops["stop_id"], "stops.txt")
    arrival = departure = table.seconds("arrival_time")
    if not table["departure_time"].equals(table["arrival_time"]):
        departure = table.seconds("departure_time")
    row = _in_order(table, trip, stop, arrival, departure)
    trip, arrival, departure = trip[row], arrival[row], departure[row]
    arrival = np.where(arrival == BLANK, departure, arrival)
    departure = np.where(departure == BLANK, arrival, departure)
    is_first = group_openings(trip)
    open_ended = (arrival == BLANK) & (is_first | np.roll(is_first, -1))
    _fill_blanks(arrival, departure, (arrival != BLANK) | open_ended)
    backwards = (departure < arrival) | (~is_first & (arrival < np.roll(departure, 1)))
    untimed, reversing = (
        np.bincount(trip[calls], minlength=len(trips)) > 0 for calls in (open_ended, backwards)
    )
    board, alight = (
        (table.whole(column, 0, _LAST_TYPE) != _FORBIDDEN)[row]
        for column in ("pickup_type", "drop_off_type")
    )
    return Calls(
        group_bounds(trip, len(trips)),
        stop[row],
        arrival,
        departure,
        board,
        alight,
        table["stop_headsign"].take(row) if table.has("stop_headsign").any() else None,
        {
            "whose times run backwards": reversing & ~untimed,
            "whose first or last stop has no time": untimed,
        },
    )


def _in_order(table: Table, trip: Indexes, *others: Array) -> Array:
    """The rows by trip and sequence, without those that repeat the one before."""
    sequence = table.whole("stop_sequence", 0, 2**53)
    row = sort_order(trip, sequence)
    is_new = group_openings(trip[row], sequence[row])
    if is_new.all():
        return row
    clashes = np.zeros(len(row), np.bool_)
    clashes[row] = ~is_new & group_openings(*(column[row] for column in others))
    table.refuse(clashes, "stop_sequence", "is that of another call of the same trip")
    return np.asarray(row[is_new])


def _fill_blanks(arrival: Array, departure: Array, is_fixed: Mask) -> None:
    """Spread the other calls evenly between the fixed ones, rounded down."""
    fixed, blank = np.flatnonzero(is_fixed), np.flatnonzero(~is_fixed)
    place = fixed.searchsorted(blank)
    before, after = fixed[place - 1], fixed[place]
    passed = (arrival[after] - departure[before]) * (blank - before) // (after - before)
    arrival[blank] = departure[blank] = departure[before] + passed
