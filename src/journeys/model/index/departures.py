"""Builds the index for limited waiting (see src/_core/index/departures.pyx)."""

import numpy as np

from journeys._core.index.departures import DepartureIndex
from journeys._core.index.intervals import search_groups
from journeys.base.ordering import group_bounds, sort_order
from journeys.base.records import DEPARTURE
from journeys.model.index.windows import Windows


def build_departures(windows: Windows, node_count: int, backward: bool) -> DepartureIndex:
    """The index of windows that do not repeat, and already run in the direction of the search."""
    windows = windows.take(sort_order(windows.tail, windows.first))
    bounds = group_bounds(windows.tail, node_count)
    onward = np.empty(len(windows), np.int64)
    search_groups(windows.first, bounds, windows.head, windows.first + windows.delay, onward)
    rows = np.empty(len(windows), DEPARTURE)
    rows["first"], rows["last"], rows["delay"] = windows.first, windows.last, windows.delays()
    rows["head"], rows["onward"] = windows.head, onward
    return DepartureIndex(bounds.astype(np.int32), rows, backward)
