"""The NumPy records that mirror structs of the kernels. A test compares the two."""

from typing import Any

import numpy as np


def _record(**fields: type[np.number[Any]]) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()))


ARC = _record(last_departure=np.int64, head=np.int32, first_window=np.int32)
"""An arc of the index by arcs."""

WINDOW = _record(first=np.int64, last=np.int64, delay=np.int64, label=np.int32, fresh=np.int32)
"""A window, or a class of journeys."""

DEPARTURE = _record(first=np.int64, last=np.int64, delay=np.int64, head=np.int32, onward=np.int32)
"""A window of the index for limited waiting."""

LABEL = _record(first=np.int64, delay=np.int64, node=np.int32, parent=np.int32)
"""The last leg of a journey, which continues that of the label `parent`."""

FIGURES = _record(departure=np.int64, arrival=np.int64, hops=np.int32, next_hop=np.int32)
"""The main figures of a journey."""

STOP = _record(departure=np.int64, arrival=np.int64, node=np.int64)
"""A node of a journey, and the leg that leads there."""

BRANCH = _record(departure=np.int64, arrival=np.int64, node=np.int32, parent=np.int32)
"""A leg of a tree. `parent` is the earlier branch that leads to its sender, or -1."""

BOOKING = _record(
    departure=np.int64,
    arrival=np.int64,
    gap_first=np.int64,
    size=np.float64,
    window=np.int32,
    link=np.int32,
)
"""A leg of a message, and the gap that it was booked in."""

SIGHTING = _record(one=np.int32, other=np.int32, start=np.float64, end=np.float64, value=np.float64)
"""Two bodies in sight of each other, with a light time or an elevation."""
