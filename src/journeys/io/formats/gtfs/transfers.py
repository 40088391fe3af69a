"""transfers.txt, as rules between nodes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import group_bounds, group_openings, ranges
from journeys.base.text import count_of
from journeys.io.formats.gtfs.stops import Stops
from journeys.io.formats.gtfs.tables import BLANK, Table

_TIMED, _IMPOSSIBLE, _SEATED, _NOT_SEATED = 1, 3, 4, 5
_LIMITING = ("from_route_id", "to_route_id", "from_trip_id", "to_trip_id")


class Transfers(NamedTuple):
    """Each pair of nodes once, with its seconds: inf if forbidden, and NaN if not stated."""

    source: Array
    target: Array
    seconds: Array


class _Meanings(NamedTuple):
    """The nodes that each row of stops.txt stands for: a station, for those of its platforms."""

    begin: Array
    node: Array
    is_whole: Array
    """Whether the row stands for all of that node."""


def read_transfers(
    table: Table, stops: Stops, unheeded: list[str], check: Callable[[int], None]
) -> Transfers:
    """The rules that hold for all trips. The others are counted in `unheeded`."""
    kind = table.whole("transfer_type", 0, _NOT_SEATED)
    is_limited = table.has(*_LIMITING) & (kind < _SEATED)
    _note(unheeded, is_limited.sum(), "limited to routes or trips")
    _note(unheeded, (kind == _SEATED).sum(), "by staying seated from one trip to the next")
    is_general = ~is_limited & (kind < _SEATED)
    table, kind = table.where(is_general), kind[is_general]
    table.require("from_stop_id", "to_stop_id")
    first, second = stops.rows_of(table, "from_stop_id"), stops.rows_of(table, "to_stop_id")
    stated = table.whole("min_transfer_time")

    meanings = _meanings(stops)
    counts = np.diff(meanings.begin)
    sizes = counts[first] * counts[second]
    _note(unheeded, (sizes == 0).sum(), "at an entrance or another place without vehicles")
    check(int(sizes.sum()))
    row = np.repeat(np.arange(len(sizes)), sizes)
    first, second, kind, stated = first[row], second[row], kind[row], stated[row]
    one, other = np.divmod(ranges(np.zeros_like(sizes), sizes), counts[second])
    one, other = one + meanings.begin[first], other + meanings.begin[second]
    source, target = meanings.node[one], meanings.node[other]

    seconds = np.where(stated == BLANK, np.nan, stated)
    seconds[(kind == _TIMED) & ((source == target) | (stated == BLANK))] = 0
    seconds[kind == _IMPOSSIBLE] = np.inf
    # What is forbidden at one platform must not close a whole station.
    overreaches = (kind == _IMPOSSIBLE) & ~(meanings.is_whole[one] & meanings.is_whole[other])
    complaint = 'forbidden for only a part of a node, which stops="stop" keeps apart'
    _note(unheeded, len(np.unique(row[overreaches])), complaint)
    exact_ends = np.add(
        meanings.is_whole[one] & (counts[first] == 1),
        meanings.is_whole[other] & (counts[second] == 1),
        dtype=np.int64,
    )
    # Of rivals, a row that states a time holds, then one that names just these nodes, then the
    # longest.
    order = np.lexsort((-seconds, -exact_ends, np.isnan(seconds), target, source))
    order = order[~overreaches[order]]
    order = order[group_openings(source[order], target[order])]
    return Transfers(source[order], target[order], seconds[order])


def _meanings(stops: Stops) -> _Meanings:
    platform, nodes = np.flatnonzero(stops.is_platform), len(stops.labels)
    child = platform[stops.station[platform] != platform]
    empty = np.setdiff1d(np.flatnonzero(stops.node != BLANK), [*platform, *stops.station[child]])
    named = np.concatenate([platform, stops.station[child], empty])
    meant = stops.node[np.concatenate([platform, child, empty])]
    pairs, platforms = np.unique(named * nodes + meant, return_counts=True)
    named, meant = np.divmod(pairs, nodes)
    is_whole = platforms >= np.bincount(stops.node[platform], minlength=nodes)[meant]
    return _Meanings(group_bounds(named, len(stops.node)), meant, is_whole)


def _note(unheeded: list[str], count: int | np.integer, which: str) -> None:
    if count:
        unheeded.append(f"{count_of(int(count), 'transfer')} {which}")
