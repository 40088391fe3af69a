"""A broadcast or multicast tree over time."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from journeys.analysis.trees import Tree
from journeys.base.errors import InputError
from journeys.base.ordering import Integers
from journeys.base.text import count_of
from journeys.plot import canvas
from journeys.plot.legs import Course, draw_legs, draw_stops
from journeys.plot.names import name_of, name_rows
from journeys.plot.times import (
    Floats,
    is_dated,
    mark_spans,
    mark_times,
    padded,
    positions,
    show_span,
)


def broadcast(tree: Any, *, log: bool = False, ax: Axes | Figure | None = None) -> Axes:
    """Draw a `Tree`, or that of a `Broadcast` or a simulation, with a row for each node.

    Helpers are hollow, and a volatile node that is entered twice has two rows. A tree with too
    many nodes to name is in order of arrival, so its outline counts the nodes reached.

    Args:
        log: Show the time since the start on a logarithmic axis, which opens up a quick beginning.
    """
    tree = getattr(tree, "tree", tree)
    if not isinstance(tree, Tree):
        raise InputError(
            f"expected a Broadcast or a Tree, as from multicast_tree, not {type(tree).__name__}"
        )
    entered = [tree.root, *(leg.target for leg in tree.legs)]
    start = float(positions(tree.start))
    if log and not np.isfinite(start):
        raise InputError("a logarithmic scale needs a tree with a finite start")
    course = Course.of(tree.legs, since=tree.start if log else None)
    times = np.append(0 if log else start, course.arrival)
    parents, few = _parents(tree), len(entered) <= canvas.FEW_ROWS
    rows = (
        _rows(parents)
        if few
        else np.nan_to_num(times, nan=-np.inf).argsort(kind="stable").argsort()
    )
    helps = np.array([node in tree.helpers for node in entered])

    ax = canvas.prepared(ax, canvas.height_for(len(rows), 0.25) if few else 6)
    width = float(np.clip(60 / len(rows), 0.5, 1.8))
    draw_legs(ax, course, rows[parents], rows[1:], width, 1 if few else 0.6, bowed=few)
    size = max(3.4 * width, 2.5)
    draw_stops(ax, times[~helps], rows[~helps], size, "has the message")
    draw_stops(ax, times[helps], rows[helps], size, "helper", hollow=True)
    canvas.stack(ax, len(rows), 0.6 + len(rows) / 100)
    if few:
        name_rows(ax.yaxis, [entered[entry] for entry in np.argsort(rows).tolist()])
        _name_senders(ax, tree, rows)
    else:
        ax.set_ylabel("nodes reached")
    _mark_axis(ax, np.append(times, course.departure), tree, log)
    title = f"From {name_of(tree.root)} to {count_of(len(set(entered)) - 1, 'node')}"
    took = f" in {show_span(tree.arrival - tree.start)}" if np.isfinite(start) else ""
    canvas.finish(ax, title + took)
    return ax


def _name_senders(ax: Axes, tree: Tree, rows: Integers) -> None:
    """Legs that are quick beside the waits fall on one line, so say where each comes from."""
    senders = dict(zip(rows[1:].tolist(), (leg.source for leg in tree.legs), strict=True))
    margin = ax.secondary_yaxis("right")
    name_rows(
        margin.yaxis, range(len(rows)), lambda row: f"from {name_of(senders[row])}" if row else ""
    )
    margin.tick_params(labelcolor=canvas.GREY)
    margin.spines["right"].set_visible(False)


def _mark_axis(ax: Axes, times: Floats, tree: Tree, log: bool) -> None:
    times, dated = times[np.isfinite(times)], is_dated(tree.start)
    low, high = (times.min(), times.max()) if len(times) else (0, 0)
    if not log:
        ax.set_xlabel(mark_times(ax.xaxis, dated, tree.zone))
        ax.set_xlim(padded(low, high, dated))
        return
    least = times[times > 0].min(initial=high or 1)
    ax.set_xscale("symlog", linthresh=least, linscale=0.3)
    ax.set_xlim(-least / 3, 1.3 * max(high, least))
    mark_spans(ax.xaxis, dated)
    ax.set_xlabel("time since the start")


def _parents(tree: Tree) -> Integers:
    """The entry that each leg leaves from: 0 for the root's, or one more than a leg's number."""
    entries: dict[Hashable, list[int]] = {tree.root: [0]}
    parents, legs = [], tree.legs
    for number, leg in enumerate(legs, 1):
        held = [e for e in entries[leg.source] if not e or legs[e - 1].arrival <= leg.departure]
        parents.append(max(held, key=lambda e: legs[e - 1].arrival if e else tree.start))
        entries.setdefault(leg.target, []).append(number)
    return np.array(parents, np.int64)


def _rows(parents: Integers) -> Integers:
    """A row for each entry, with its subtree right below it.

    The child that is sent to last comes first, so an earlier leg passes to the left of it.
    """
    links = list(enumerate(parents.tolist(), 1))
    sizes = [1] * (len(links) + 1)
    for entry, parent in reversed(links):
        sizes[parent] += sizes[entry]
    rows, bottoms = [0] * len(sizes), sizes[:1] * len(sizes)
    for entry, parent in links:
        bottoms[entry] = bottoms[parent]
        bottoms[parent] = rows[entry] = bottoms[parent] - sizes[entry]
    return np.array(rows, np.int64)
