"""A kernel's values as the arrays that users get."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.search.evolving.goal import Kind
from journeys.times.float_clock import FloatClock
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import Ticks


def optimised_field(
    kind: Kind, values: Ticks, clock: TickClock | FloatClock, overwrite: bool = False
) -> NDArray[Any]:
    """Arrivals, hops, durations or departures. With `overwrite`, they may replace `values`."""
    if kind == "shortest":
        return values.astype(np.int32)  # The low half of UNREACHED is -1.
    if kind == "fastest":
        return clock.spans(values, overwrite)
    return clock.times(-values, True) if kind == "latest" else clock.times(values, overwrite)


def rows_of(*columns: NDArray[Any]) -> list[Any]:
    """Columns as rows of plain values, in which datetimes stay those of NumPy."""
    plain = (list(column) if column.dtype.kind in "mM" else column.tolist() for column in columns)
    return list(zip(*plain, strict=True))
