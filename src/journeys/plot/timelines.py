"""Contacts over time, and a journey through them."""

from collections.abc import Hashable, Iterable
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from journeys.base.columns import Indexes
from journeys.base.errors import InputError, require_choice
from journeys.base.text import count_of
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph, labels_of
from journeys.model.journey import Journey
from journeys.plot import canvas
from journeys.plot.contacts import draw_bars, draw_crossings, link_bars, node_bars
from journeys.plot.legs import Course, draw_legs, draw_stops
from journeys.plot.names import name_of, name_rows
from journeys.plot.times import View, mark_times, positions, show_span
from journeys.plot.views import view_of
from journeys.times.ticks import Time


def timeline(
    graph: Graph,
    journey: Journey | None = None,
    *,
    rows: Literal["auto", "links", "nodes"] = "auto",
    nodes: Iterable[Hashable] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    ax: Axes | Figure | None = None,
) -> Axes:
    """Draw the contacts of a graph over time, and a journey over them.

    A journey has a row for each of its nodes, in order. Between two rows, bands show when that
    link can be crossed. On a row, thin bars show when the node has any contact at all. The links
    of a `TimeDependentGraph` are always there, so only its journey is drawn.

    Args:
        rows: Without a journey, a row for each link or each node. "auto" takes links if few.
        nodes: Only these nodes, or the links among them. Under a journey they are further rows.
        start, end: The times shown: by default the journey's, or else all, or one period.
    """
    labels = labels_of(graph)
    require_choice("rows", rows, ("auto", "links", "nodes"))
    if not isinstance(journey, Journey | None):
        given = type(journey).__name__
        raise InputError(f"expected one Journey, such as result[node], not {given}")
    if journey is not None and rows == "links":
        raise InputError("a journey is drawn over a row for each node, not for each link")
    chosen = None if nodes is None else labels.indexes(nodes, "nodes")
    view = view_of(graph, journey, start, end)
    if journey is not None:
        ax = _route(graph, journey, chosen, view, ax)
    else:
        ax = _overview(evolving_schedule(graph), rows, chosen, view, ax)
    ax.set_xlabel(mark_times(ax.xaxis, graph.dated, graph.zone))
    ax.set_xlim(view)
    return ax


def _overview(
    schedule: EvolvingSchedule,
    rows: str,
    chosen: Indexes | None,
    view: View,
    ax: Axes | Figure | None,
) -> Axes:
    names, clock = schedule.labels.nodes, schedule.clock
    if rows != "nodes":
        shown, bars = link_bars(schedule, chosen, view)
        rows = "links" if rows == "links" or 0 < len(shown) <= canvas.FEW_ROWS else "nodes"
    if rows == "nodes":
        nodes = np.arange(len(names)) if chosen is None else chosen
        shown, bars = nodes[:, None], node_bars(schedule, nodes, view)
    arrow = " → " if schedule.rules.directed else " \N{EN DASH} "

    ax = canvas.prepared(ax, canvas.height_for(len(shown)))
    # Bars on rows thinner than a pixel must neither be that thin nor be rounded away.
    style = {} if len(shown) <= canvas.FEW_ROWS else {"linewidth": 0.4, "snap": False}
    draw_bars(ax, bars, view, max(0.32, len(shown) / 1000), "_contacts", color=canvas.BLUE, **style)
    if not len(bars.owner):
        canvas.note(ax, "no contacts")
    name_rows(ax.yaxis, shown, lambda ends: arrow.join(name_of(names[node]) for node in ends))
    canvas.stack(ax, len(shown), 0.6 + len(shown) // 200)
    repeats = f", every {show_span(clock.span(clock.period))}" if clock.period else ""
    canvas.finish(ax, f"Contacts of {count_of(len(shown), rows[:-1])}{repeats}")
    return ax


def _route(
    graph: Graph, journey: Journey, chosen: Indexes | None, view: View, ax: Axes | Figure | None
) -> Axes:
    path = np.array(list(map(labels_of(graph).index, journey.nodes)))
    nodes = path if chosen is None else np.append(path, chosen[~np.isin(chosen, path)])
    ax = canvas.prepared(ax, canvas.height_for(len(nodes), 0.45))
    if isinstance(graph, EvolvingGraph):
        draw_crossings(ax, evolving_schedule(graph), path, view)
        bars, grey = (
            node_bars(evolving_schedule(graph), nodes, view),
            canvas.tint(ax, canvas.GREY, 0.4),
        )
        draw_bars(ax, bars, view, 0.03, "node has a contact", color=grey, zorder=2)
    course, stops = Course.of(journey.legs), np.arange(len(path))
    waits = ""
    if (course.ready < course.departure)[:1].any():
        waits = f"waits {show_span(journey.legs[0].wait)}, then "
    # Dashes cost time by their length, seen or not.
    course = course._replace(ready=np.maximum(course.ready, 2 * view[0] - view[1]))
    width = float(np.clip(60 / len(nodes), 0.8, 2.4))
    draw_legs(ax, course, stops[:-1], stops[1:], width)
    draw_stops(ax, np.append(positions([journey.departure]), course.arrival), stops, 2.6 * width)
    name_rows(ax.yaxis, nodes, lambda node: name_of(graph.nodes[node]))
    canvas.stack(ax, len(nodes), 0.4)
    ends = f"{name_of(journey.nodes[0])} to {name_of(journey.nodes[-1])}"
    hops = count_of(journey.hops, "hop")
    canvas.finish(ax, f"{ends}: {waits}takes {show_span(journey.duration)} in {hops}")
    return ax
