"""The contacts of a ledger over time, shaded by how full they are."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from journeys.base.ordering import ranks
from journeys.base.sizes import show_size
from journeys.base.text import count_of
from journeys.plot import canvas
from journeys.plot.names import name_of, name_rows
from journeys.plot.stretches import MOST_EXACT, Stretches, in_view, thinned
from journeys.plot.times import mark_times
from journeys.plot.views import view_of
from journeys.times.ticks import Time
from journeys.traffic.ledger import Ledger, usage_of

_SHADES = 10


def usage(
    ledger: Ledger,
    *,
    nodes: Iterable[Hashable] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    cmap: Any = "YlOrRd",
    ax: Axes | Figure | None = None,
) -> Axes:
    """Draw each contact as a bar, in a row for its link and direction. An unused one is grey.

    Of more than 60 links, only those with bookings are drawn, and of those the 60 fullest.

    Args:
        nodes: Only the links among these.
        start, end: The times shown; by default all.
        cmap: A matplotlib colour map, or its name.
    """
    used, graph = usage_of(ledger), ledger.graph
    view, clock = view_of(graph, None, start, end), used.schedule.clock
    bars = in_view(clock, used.start, used.end, *view)
    if nodes is not None:
        chosen = used.schedule.labels.indexes(nodes, "nodes")
        bars = _among(bars, np.isin(used.tail, chosen) & np.isin(used.head, chosen))
    link = ranks(used.tail, used.head)
    links = np.unique(link[bars.owner])
    # By shade: 0 for nothing booked, and then in tenths. What has no limit is never full.
    shade = np.where(used.booked > 0, np.ceil(used.share * _SHADES - 1e-9).clip(1, _SHADES), 0)
    shown = _fullest(links, link[bars.owner], shade[bars.owner] + used.share[bars.owner])
    bars = _among(bars, np.isin(link, shown))

    ax = canvas.prepared(ax, canvas.height_for(len(shown)))
    colours = colormaps.get_cmap(cmap)(np.linspace(0.2, 1, _SHADES))
    for level in np.unique(shade[bars.owner]).astype(int).tolist():  # The fullest go on top.
        part = _among(bars, shade == level)
        part = part._replace(owner=shown.searchsorted(link[part.owner]))
        row, first, last = thinned(part, *view) if len(part.owner) > MOST_EXACT else part
        colour = colours[level - 1] if level else canvas.tint(ax, canvas.GREY, 0.3)
        heights = row[:, None] + np.array([-0.32, 0.32])
        canvas.add_boxes(ax, first, last, heights, f"_{level} tenths", color=colour)
    if not len(bars.owner):
        canvas.note(ax, "no contacts")
    example = np.zeros(len(link), np.int64)
    example[link] = np.arange(len(link))
    ends = np.column_stack([used.tail, used.head])[example[shown]]
    name_rows(ax.yaxis, ends, lambda pair: " → ".join(name_of(graph.nodes[node]) for node in pair))
    canvas.stack(ax, len(shown), 0.6)
    ax.set_xlabel(mark_times(ax.xaxis, graph.dated, graph.zone))
    ax.set_xlim(view)
    scale = ScalarMappable(
        BoundaryNorm(np.linspace(0, 1, _SHADES + 1), _SHADES), ListedColormap(colours)
    )
    bar = ax.figure.colorbar(scale, ax=ax, aspect=30, format=PercentFormatter(1), label="full")
    bar.outline.set_visible(False)
    rows = count_of(len(links), "link")
    rows = rows if len(shown) == len(links) else f"the fullest {len(shown):,} of {rows}"
    booked = show_size(float(used.booked[bars.owner].sum()))
    canvas.finish(ax, f"{booked} booked on {rows} (grey: nothing)")
    return ax


def _among(bars: Stretches, kept: Any) -> Stretches:
    """The bars of the contacts under a mask."""
    return Stretches(*(column[kept[bars.owner]] for column in bars))


def _fullest(links: Any, link_of_bar: Any, fullness: Any) -> Any:
    """In order, as many of the links as a page can name."""
    if len(links) <= canvas.FEW_ROWS:
        return links
    peak = np.zeros(len(links))
    np.maximum.at(peak, links.searchsorted(link_of_bar), fullness)
    best = np.argsort(-peak, kind="stable")[: canvas.FEW_ROWS]
    return np.sort(links[best[peak[best] > 0] if peak.any() else best])
