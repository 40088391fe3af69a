"""The temporal distance, or the eccentricity, against the departure time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from journeys.analysis.broadcast import Broadcast
from journeys.base.columns import Mask
from journeys.base.errors import InputError
from journeys.plot import canvas
from journeys.plot.names import literal, name_of
from journeys.plot.times import (
    Floats,
    is_dated,
    lengths,
    mark_spans,
    mark_times,
    padded,
    positions,
    span_text,
)
from journeys.profile.interface import goal_of

# Delays that vary with the clock are interpolated, so equal distances may differ by rounding.
_TOLERANCE = 1e-12


def profile(
    curve: Any,
    *,
    best: bool = True,
    log: bool = False,
    label: object = None,
    ax: Axes | Figure | None = None,
    **style: Any,
) -> Axes:
    """Draw a `Profile`, or the eccentricity of a `Broadcast`, against the departure time.

    Args:
        best: Shade the best windows, and the times without a journey. Turn it off to compare
            several curves on one `ax`.
        log: Use a logarithmic axis, which shows light times beside waits of hours.
        label: The curve's name in the legend.
        style: Keywords of `Axes.plot`, such as `color`.
    """
    curve = curve.eccentricity if isinstance(curve, Broadcast) else curve
    if not hasattr(curve, "breakpoints"):
        raise InputError(
            "expected a Broadcast or one Profile, such as profiles[node] or "
            f"profiles.eccentricity(), not {type(curve).__name__}"
        )
    times, distances = curve.breakpoints
    dated = is_dated(times)
    x, y = _bounded(positions(times), lengths(distances), curve.period is not None, dated)
    reached = np.isfinite(y)

    ax = canvas.prepared(ax, 3.6)
    ax.set_xlabel(f"departure {mark_times(ax.xaxis, dated, curve.zone)}")
    log = log and bool((y > 0).any())
    name = "_distance" if label is None else literal(name_of(label))
    # A legend leaves out the names that begin with an underscore.
    name = f" {name}" if label is not None and name.startswith("_") else name
    (line,) = ax.plot(*(_bent(x, y) if log else (x, y)), label=name, **{"zorder": 3, **style})
    lone = _alone(reached)
    if lone.any():
        ax.plot(x[lone], y[lone], "o", color=line.get_color(), markersize=3, zorder=3)
    if best:
        _shade_best(ax, x, y, dated)
    if not reached.any():
        canvas.note(ax, "no journey")
    if log and (y == 0).any():
        ax.set_yscale("symlog", linthresh=y[y > 0].min(), linscale=0.3)
    elif log:
        ax.set_yscale("log")
    else:
        ax.update_datalim([(x[0], 0)])
    ax.update_datalim([(x[0], 0), (x[-1], 0)], updatey=False)
    ax.margins(x=0)
    ax.autoscale_view()
    mark_spans(ax.yaxis, dated)
    ax.set_ylabel("time until arrival")
    targets = curve.targets
    goal = name_of(targets[0]) if len(targets) == 1 else goal_of(curve)
    canvas.finish(ax, f"From {name_of(curve.source)} to {goal}")
    return ax


def _bounded(x: Floats, y: Floats, periodic: bool, dated: bool) -> tuple[Floats, Floats]:
    """Finite corners, with NaN for no journey, and a stretch of what holds for ever after."""
    y = np.where(np.isfinite(y), y, np.nan)
    finite = np.isfinite(x)
    x, y = (x[finite], y[finite]) if finite.any() else (np.zeros(1), y[-1:])
    if periodic and np.isfinite(y[-1]):
        return x, y
    return np.append(x, padded(x[0], x[-1], dated)[1]), np.append(y, y[-1])


def _bent(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """With points between the corners, since a slope is not straight on a logarithmic axis."""
    # Closest together at the lower end, where it bends most.
    shares = np.append(0, np.geomspace(1e-6, 1, 48))
    shares = np.where((y[1:] < y[:-1])[:, None], 1 - shares[::-1], shares)
    x, y = (edge[:-1, None] * (1 - shares) + edge[1:, None] * shares for edge in (x, y))
    return x.ravel(), y.ravel()


def _alone(reached: Mask) -> Mask:
    """The corners that no line leads to or from."""
    joined = reached[:-1] & reached[1:]
    alone: Mask = reached & ~np.append(False, joined) & ~np.append(joined, False)
    return alone


def _shade_best(ax: Axes, x: Floats, y: Floats, dated: bool) -> None:
    whole: dict[str, Any] = {"y": np.array([0.0, 1.0]), "transform": ax.get_xaxis_transform()}
    first, last = _runs(x, np.isnan(y))
    lasts, grey = first < last, canvas.tint(ax, canvas.GREY, 0.18)
    canvas.add_boxes(ax, first[lasts], last[lasts], label="no journey", color=grey, **whole)
    if np.isnan(y).all():
        return
    least = float(np.nanmin(y))
    first, last = _runs(x, y <= least * (1 + _TOLERANCE))
    label = f"best: {span_text(least, dated)}"
    green = canvas.tint(ax, canvas.GREEN, 0.3)
    canvas.add_boxes(ax, first, last, label=label, color=green, linewidth=1.5, **whole)
    edges = np.union1d(first, last)
    ax.plot(edges, np.full(len(edges), least), "o", color=canvas.GREEN, markersize=4, zorder=4)


def _runs(x: Floats, holds: Mask) -> tuple[Floats, Floats]:
    """The first and last time of each run of corners at which something holds."""
    changes = np.flatnonzero(np.diff(holds, prepend=False, append=False))
    return x[changes[::2]], x[changes[1::2] - 1]
