"""Builds the CSR index of arcs that the graph kernels search (see src/_core/index/windows.pxd)."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys._core.index.arc_slices import ArcSlices
from journeys._core.index.indexes import ArcIndex
from journeys._core.index.prune import prune
from journeys.base.ordering import group_bounds, group_openings, offsets_of, ranges, sort_order
from journeys.base.records import ARC, WINDOW
from journeys.model.index.intervals import folded, in_first_turn, neighbouring_turns
from journeys.model.index.windows import Windows
from journeys.times.ticks import ENDLESS

_WINDOWS_PER_ARC = 2
_WINDOWS_PER_LIST = 32
_SAMPLES_PER_SLICE = 64


def build_arcs(windows: Windows, node_count: int, period: int, backward: bool) -> ArcIndex:
    """The index of windows that already run in the direction of the search."""
    windows = _envelopes(windows, period).compacted()
    begins = np.flatnonzero(group_openings(windows.tail, windows.head))
    sizes = np.diff(begins, append=len(windows))
    last_departure = np.full(len(begins), ENDLESS) if period else windows.last[begins + sizes - 1]
    tails = windows.tail[begins]
    order = sort_order(tails, -last_departure)
    arcs = np.zeros(len(order) + 1, ARC)
    arcs["last_departure"][:-1] = last_departure[order]
    arcs["head"][:-1] = windows.head[begins[order]]
    arcs["first_window"] = offsets_of(sizes[order])
    windows = windows.take(ranges(begins[order], sizes[order]))
    first_arc = group_bounds(tails, node_count).astype(np.int32)
    least_delay = int(windows.delay.min())
    return ArcIndex(
        first_arc, arcs, windows.first, windows.last, windows.delay, least_delay, period, backward
    )


def slice_arcs(index: ArcIndex) -> ArcSlices | None:
    """The arcs of an index without a period by slices of time, if that can spare a search work."""
    _, arcs, first, _, _ = index.parts
    if len(first) < _WINDOWS_PER_ARC * len(arcs):
        return None
    count = max(len(first) // (_WINDOWS_PER_LIST * index.nodes), 1)
    sample = np.sort(first[:: len(first) // (_SAMPLES_PER_SLICE * count) + 1])
    while True:
        starts = np.unique(np.append(-ENDLESS, sample[np.arange(1, count) * len(sample) // count]))
        # An arc is listed in every slice that it is open in, so long windows need long slices.
        slices = ArcSlices(index, starts, len(first))
        if slices.complete:
            return slices
        count //= 2


def unbeaten(windows: Windows) -> Windows:
    """The windows that are the best of their arc for some departure. None of them is cut."""
    windows = _sorted(windows)
    return windows.take(np.unique(_envelope_parts(windows)["label"]))


def _envelopes(windows: Windows, period: int) -> Windows:
    """Sorted by arc and time, without the parts that are repeated or overtaken."""
    if windows.have_one_delay:
        if period:
            times = folded(windows.first, windows.last, period)
            windows = Windows(windows.tail, windows.head, *times, windows.delay)
        windows = _sorted(windows)
        return windows.take(group_openings(windows.tail, windows.head, windows.first))
    if not period:
        return _pruned(_sorted(windows))
    windows = _pruned(
        _sorted(windows.over(neighbouring_turns(windows.first, windows.last, period)))
    )
    return windows.take(in_first_turn(windows.first, windows.last, period))


def _sorted(windows: Windows) -> Windows:
    return windows.take(sort_order(windows.tail, windows.head, windows.first))


def _pruned(windows: Windows) -> Windows:
    left = _envelope_parts(windows)
    row = left["label"]
    return Windows(windows.tail[row], windows.head[row], left["first"], left["last"], left["delay"])


def _envelope_parts(windows: Windows) -> NDArray[Any]:
    """What is not overtaken of windows that are sorted by arc and time."""
    begins = np.flatnonzero(group_openings(windows.tail, windows.head))
    bounds = np.append(begins, len(windows))
    delay = np.ascontiguousarray(windows.delays())
    return np.frombuffer(prune(bounds, windows.first, windows.last, delay), WINDOW)
