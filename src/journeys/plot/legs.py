"""Legs between the rows of their nodes: dashed while they wait, and solid while they travel."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch

from journeys.base.columns import Mask
from journeys.base.ordering import Integers
from journeys.model.journey import Leg
from journeys.plot.canvas import ORANGE, RED, add_lines, dashes
from journeys.plot.times import DAY, Floats, is_dated, lengths, positions
from journeys.times.ticks import Time

_BEND, _WIDEST_BEND = 0.4, 0.7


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
    ax: Axes,
    course: Course,
    senders: Integers,
    receivers: Integers,
    width: float,
    alpha: float = 1,
    bowed: bool = False,
) -> None:
    """Draw each leg from the row of its sender to the row of its receiver.

    With `bowed`, a leg that takes no time goes round the rows between, and not through their nodes.
    """
    ready, departure, arrival = course
    # The waits at one row begin together, and dashes on top of each other would look solid.
    order = np.lexsort((-departure, senders))
    longest = order[np.unique(senders[order], return_index=True)[1]]
    longest = longest[ready[longest] < departure[longest]]
    waits = np.column_stack([ready, departure])[longest]
    style: dict[str, Any] = {"linewidth": width, "alpha": alpha, "zorder": 3}
    rows = senders[longest, None].astype(float)
    add_lines(ax, waits, rows, "waiting", color=ORANGE, linestyle=[dashes(width)], **style)
    ends = np.column_stack([senders, receivers]).astype(float)
    times = np.column_stack([departure, arrival])
    is_bow = _pass_through_nodes(course, senders, receivers) if bowed else np.zeros(len(ends), bool)
    add_lines(ax, times[~is_bow], ends[~is_bow], "travelling", color=RED, capstyle="round", **style)
    for time, (sender, receiver) in zip(departure[is_bow], ends[is_bow], strict=True):
        # Towards the middle of the picture, where there is room.
        inward = 1 if 2 * time <= np.nanmin(ready) + np.nanmax(arrival) else -1
        bend = min(_BEND, _WIDEST_BEND / np.sqrt(abs(receiver - sender)))
        bend *= inward * np.sign(sender - receiver)
        shape: dict[str, Any] = {"connectionstyle": f"arc3,rad={bend}", "shrinkA": 0, "shrinkB": 0}
        tail, head = (time, sender), (time, receiver)
        ax.add_patch(FancyArrowPatch(tail, head, arrowstyle="-", color=RED, **shape, **style))


def _pass_through_nodes(course: Course, senders: Integers, receivers: Integers) -> Mask:
    """Which legs take no time, and cross a row at the moment at which its node is marked."""
    top, bottom = np.minimum(senders, receivers)[:, None], np.maximum(senders, receivers)[:, None]
    crossed = (
        (top < receivers) & (receivers < bottom) & (course.departure[:, None] == course.arrival)
    )
    passing: Mask = (course.departure == course.arrival) & crossed.any(axis=1)
    return passing


def draw_stops(
    ax: Axes, times: Floats, rows: Integers, size: float, label: str = "", hollow: bool = False
) -> None:
    """Mark where nodes receive the message."""
    if len(times):
        face = ax.get_facecolor() if hollow else RED
        style: dict[str, Any] = {"color": RED, "markerfacecolor": face, "markersize": size}
        ax.plot(times, rows, "o", label=label, zorder=4, markeredgewidth=size / 5, **style)
