"""The moves and the walks of a feed as the rows of a graph."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array, Column
from journeys.base.errors import InputError
from journeys.base.labels import Labels
from journeys.io.formats.gtfs.calls import Calls
from journeys.io.formats.gtfs.runs import Moves
from journeys.io.formats.gtfs.stops import Stops
from journeys.io.formats.gtfs.tables import Table
from journeys.io.formats.gtfs.transfers import Transfers
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.service import Service
from journeys.times.reading import UNIT_DIGITS
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, INSTANT
from journeys.times.time_range import TimeRange
from journeys.times.time_type import TimeType
from journeys.times.timing import coarser_digits, shared_delay

_LONGEST_WALK = 2**52


def contacts_of(stops: Stops, calls: Calls, moves: Moves, walks: Transfers, zone: str) -> Contacts:
    """The rows of the trips, in the order in which they are ridden, and then the walks."""
    rides, count = len(moves.call), len(moves.call) + len(walks.source)

    def column(by_call: Array, by_walk: Array | int) -> Array:
        whole = np.empty(count, by_call.dtype)
        by_call.take(moves.call, out=whole[:rides], mode="clip")
        whole[rides:] = by_walk
        return whole

    node = stops.node[calls.stop].astype(np.int32)
    riding = np.roll(calls.arrival, -1) - calls.departure
    delay = column(riding, walks.seconds.clip(0, _LONGEST_WALK))
    clock = _clock(moves.start, int(delay.max(initial=0)), len(stops.labels), zone)
    delay *= 2 * clock.scale
    start, end = np.full(count, -ENDLESS), None
    start[:rides] = 2 * (moves.start * clock.scale - clock.origin)
    if count > rides:
        end = np.repeat([INSTANT, ENDLESS], [rides, count - rides])
    flags = {
        "board": column(calls.board, True),
        "alight": column(np.roll(calls.alight, -1), True),
        "walk": np.repeat([False, True], [rides, count - rides]),
    }
    trip = np.concatenate([moves.run, np.full(count - rides, -1, np.int32)])
    names = pa.array(np.arange(trip.max(initial=0) + 1))
    return Contacts(
        Labels(stops.labels.to_pylist()),
        clock,
        column(node, walks.source),
        column(np.roll(node, -1), walks.target),
        start,
        end,
        shared_delay(delay),
        presence=None,
        attributes={},
        service=Service(trip, names, flags, np.arange(rides)),
    )


def _clock(starts: Array, longest: int, nodes: int, zone: str) -> TickClock:
    """One with room for a walk to every node, after the last ride."""
    first, last = (int(starts.min()), int(starts.max())) if len(starts) else (0, 0)
    time_range = TimeRange(Fraction(first), Fraction(last), Fraction(longest * (nodes + 2)))
    for digits in coarser_digits(UNIT_DIGITS["us"], dated=True):
        if clock := TickClock.covering(TimeType(dated=True, zone=zone), time_range, digits, 0):
            return clock
    raise InputError("the walks are too long for the times to be held exactly")


def with_names(
    contacts: Contacts, trips: Table, routes: Table, calls: Calls, moves: Moves
) -> Contacts:
    """The rows with `trip_id`, `route` and `headsign`. Each text is held once; walks have none."""
    walks = pa.nulls(len(contacts.start) - len(moves.call), pa.int32())
    trip = np.repeat(np.arange(len(trips)), np.diff(calls.begin))

    def spread(texts: pa.ChunkedArray, of_call: Array) -> Column:
        coded = texts.combine_chunks().dictionary_encode()
        codes = pa.concat_arrays([coded.indices.take(of_call).take(moves.call), walks])
        return pa.chunked_array(
            [pa.DictionaryArray.from_arrays(codes, coded.dictionary, safe=False)]
        )

    trips.require("route_id")
    route = trips.positions("route_id", routes["route_id"], "routes.txt")
    names = pc.coalesce(routes["route_short_name"], routes["route_long_name"], routes["route_id"])
    headsign, of_call = trips["trip_headsign"], trip
    if calls.headsign is not None:
        headsign, of_call = pc.coalesce(calls.headsign, headsign.take(trip)), np.arange(len(trip))
    attributes = {
        "trip_id": spread(trips["trip_id"], trip),
        "route": spread(names.take(route), trip),
        "headsign": spread(headsign, of_call),
    }
    return replace(contacts, attributes=attributes)
