"""Legs between the rows of their nodes: dashed while they wait, and solid while they travel."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from journeys.base.ordering import Integers
from journeys.model.journey import Leg
from journeys.plot.canvas import ORANGE, RED, add_lines, dashes
from journeys.plot.times import DAY, Floats, is_dated, lengths, positions
from journeys.times.ticks import Time


class Course(NamedTuple):
    """The positions at which legs begin to wait, leave and arrive."""

    ready: Floats
    departure: Floats
    arrival: Floats

    @classmethod
    def of(cls, legs: Sequence[Leg], since: Time = None) -> "Course":
        """As times, or as the spans `since` one. A wait that has no beginning is left out."""
        waits = np.array([leg.wait for leg in legs])
        waited = lengths(waits) / (DAY if is_dated(waits) and since is None else 1)
        times = np.array([(leg.departure, leg.arrival) for leg in legs]).reshape(-1, 2)
        departure, arrival = (
            positions(times) if since is None or not legs else lengths(times - since)
        ).T
        return cls(departure - np.where(np.isfinite(waited), waited, 0), departure, arrival)


def draw_legs(
    ax: Axes, course: Course, senders: Integers, receivers: Integers, width: float, alpha: float = 1
) -> None:
    """Draw each leg from the row of its sender to the row of its receiver."""
    ready, departure, arrival = course
    # The waits at one row begin together, and dashes on top of each other would look solid.
    order = np.lexsort((-departure, senders))
    longest = order[np.unique(senders[order], return_index=True)[1]]
    longest = longest[ready[longest] < departure[longest]]
    waits = np.column_stack([ready, departure])[longest]
    style = {"linewidth": width, "alpha": alpha, "zorder": 3}
    rows = senders[longest, None].astype(float)
    add_lines(ax, waits, rows, "waiting", color=ORANGE, linestyle=[dashes(width)], **style)
    ends = np.column_stack([senders, receivers]).astype(float)
    times = np.column_stack([departure, arrival])
    add_lines(ax, times, ends, "travelling", color=RED, capstyle="round", **style)


def draw_stops(
    ax: Axes, times: Floats, rows: Integers, size: float, label: str = "", hollow: bool = False
) -> None:
    """Mark where nodes receive the message."""
    if len(times):
        face = ax.get_facecolor() if hollow else RED
        style: dict[str, Any] = {"color": RED, "markerfacecolor": face, "markersize": size}
        ax.plot(times, rows, "o", label=label, zorder=4, markeredgewidth=size / 5, **style)
