"""Builds the timeline that the sweeps over intervals read (see src/_core/index/timeline.pxd)."""

import numpy as np

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.index.timeline_slices import find_last_uses, list_slices
from journeys.base.columns import Indexes
from journeys.base.ordering import Scale, in_grains, sort_order
from journeys.model.index.arcs import unbeaten
from journeys.model.index.crowding import Crowding
from journeys.model.index.windows import Windows
from journeys.times.ticks import ENDLESS

# Slices are made as short as this allows. A window is listed in each slice that it overlaps.
_LISTINGS_PER_WINDOW = 3
_SHORTEST_SLICE = 64
_SAMPLE = 1024
# An arrival tries every open window, so with so many to an arc those of no use are worth removing.
_OPEN_PER_ARC = 1.5


def build_timeline(windows: Windows, node_count: int, backward: bool) -> TimelineIndex:
    """The timeline of windows that already run in the direction of the search."""
    timeline = bind_timeline(windows.in_order(), node_count, backward)
    if Crowding.of(timeline).open_per_arc < _OPEN_PER_ARC:
        return timeline
    return bind_timeline(unbeaten(windows).in_order(), node_count, backward)


def bind_timeline(windows: Windows, node_count: int, backward: bool) -> TimelineIndex:
    """The index of windows that are in the order in which they open."""
    bits, first_listed, listed = _slices(windows, node_count)
    slice_start = windows.first[:: 1 << bits].copy() if len(windows) else np.zeros(1, np.int64)
    last_opening, last_entry = np.empty(node_count, np.int64), np.empty(node_count, np.int32)
    find_last_uses(windows.tail, windows.head, windows.first, last_opening, last_entry)
    return TimelineIndex(
        windows.tail,
        windows.head,
        windows.first,
        windows.last,
        windows.delay,
        int(windows.delay.min()) if len(windows) else 0,
        int(windows.delay.max(initial=0)),
        bits,
        slice_start,
        first_listed,
        listed,
        last_opening,
        last_entry,
        sort_order(-last_entry).astype(np.int32),
        backward,
        _lasting(windows, node_count, backward),
    )


def scale_of(timeline: TimelineIndex) -> Scale:
    """Grains for its delays and finite edges, open ones rounded. No journey exceeds `span`."""
    _, _, first, last, delay = timeline.parts[:5]
    edges = np.concatenate([first[first > -ENDLESS] & ~1, (last[last < ENDLESS] + 1) & ~1])
    _, delays = in_grains(np.append(delay, 0))
    _, scale = in_grains(edges, delays.grain * bool(delays.span))
    grain = scale.grain if scale.span else max(delays.grain, 2)
    # A journey may cross every node both before the first edge and after the last.
    crossings = min(timeline.nodes, len(first)) * int(delay.max(initial=0))
    return Scale(scale.origin, grain, scale.span + 2 * min(crossings, ENDLESS) // grain + 1)


def _lasting(windows: Windows, node_count: int, backward: bool) -> TimelineIndex | None:
    """The timeline less its single moments, unless they are too few to be worth a copy."""
    lasts = windows.last > windows.first
    if 2 * np.count_nonzero(lasts) >= len(windows):
        return None
    return bind_timeline(windows.take(lasts), node_count, backward)


def _slices(windows: Windows, node_count: int) -> tuple[int, Indexes, Indexes]:
    """The bits of a slice's length, where each list begins, and the lists."""
    count = len(windows)
    sample = np.arange(0, count, count // _SAMPLE + 1)
    outlived = windows.first.searchsorted(windows.last[sample], "right") - sample
    usually_open = int(outlived.sum()) // max(len(sample), 1)
    bits = (max(node_count, usually_open // 2, _SHORTEST_SLICE) - 1).bit_length()
    # Pages that are never written cost nothing.
    listed = np.empty(_LISTINGS_PER_WINDOW * count + 1, np.int32)
    while True:
        slices = (max(count - 1, 0) >> bits) + 1
        first_listed = np.empty(slices * node_count + 1, np.int32)
        used = list_slices(
            windows.tail, windows.first, windows.last, node_count, bits, first_listed, listed
        )
        if used >= 0:
            listed.resize(used + 1, refcheck=False)
            return bits, first_listed, listed
        bits += 1
