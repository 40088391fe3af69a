"""A graph's contacts as bars, and its windows as bands."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from journeys.base.ordering import Integers, ranges
from journeys.model.evolving.crossing import one_way, presence_of
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.plot import canvas
from journeys.plot.stretches import MOST_EXACT, Stretches, in_view, thinned, widths
from journeys.plot.times import View

# The most rows of bars, and the most slants of bands, that the eye can tell apart.
_DISTINCT = 500


def link_bars(
    schedule: EvolvingSchedule, among: Integers | None, view: View
) -> tuple[Integers, Stretches]:
    """The two ends of each link among some nodes, and its contacts by its place in that list."""
    rows = one_way(presence_of(schedule.contacts, schedule.rules), schedule.rules)
    if among is not None:
        rows = rows.take(np.isin(rows.tail, among) & np.isin(rows.head, among))
    count = np.int64(len(schedule.labels))
    links, link = np.unique(rows.tail * count + rows.head, return_inverse=True)
    bars = in_view(schedule.clock, rows.first, rows.last, *view)
    return np.column_stack(np.divmod(links, count)), bars._replace(owner=link[bars.owner])


def node_bars(schedule: EvolvingSchedule, nodes: Integers, view: View) -> Stretches:
    """The contacts of each of `nodes`, which may repeat, by its place among them."""
    rows = presence_of(schedule.contacts, schedule.rules)
    rows = rows.take(np.isin(rows.tail, nodes) | np.isin(rows.head, nodes))
    owner, first, last = in_view(schedule.clock, rows.first, rows.last, *view)
    found, place = _matches(np.append(rows.tail[owner], rows.head[owner]), nodes)
    return Stretches(place, np.tile(first, 2)[found], np.tile(last, 2)[found])


def draw_bars(
    ax: Axes, bars: Stretches, view: View, reach: float, label: str, **style: Any
) -> None:
    """Bars that stand out from their row by `reach`. Of very many, near rows share one."""
    depth = 1
    if len(bars.owner) > MOST_EXACT:
        depth = int(bars.owner.max()) // _DISTINCT + 1
        bars = thinned(bars._replace(owner=bars.owner // depth * depth), *view)
    heights = bars.owner[:, None] + np.array([-reach, depth - 1 + reach])
    canvas.add_boxes(ax, bars.first, bars.last, heights, label, **style)


def draw_crossings(ax: Axes, schedule: EvolvingSchedule, path: Integers, view: View) -> None:
    """Each window as the band that its legs sweep out, from one row to the next."""
    windows, count = schedule.windows, np.int64(len(schedule.labels))
    found, row = _matches(windows.tail * count + windows.head, path[:-1] * count + path[1:])
    delay = widths(schedule.clock, windows.delays()[found])
    low = view[0] - delay.max(initial=0)
    bands = in_view(schedule.clock, windows.first[found], windows.last[found], low, view[1])
    row, delay = row[bands.owner], delay[bands.owner]
    if len(row) > MOST_EXACT:
        # Only bands that lean alike can be joined.
        step = (view[1] - view[0]) / _DISTINCT
        slants, slant = np.unique(np.rint(delay / step) * step, return_inverse=True)
        bands = thinned(bands._replace(owner=row * len(slants) + slant), *view)
        row, delay = bands.owner // len(slants), slants[bands.owner % len(slants)]
    x = np.column_stack([bands.first, bands.last, bands.last + delay, bands.first + delay])
    y = row[:, None] + np.array([0.0, 0.0, 1.0, 1.0])
    colour = canvas.tint(ax, canvas.BLUE, 0.27)
    canvas.add_polygons(ax, x, y, "link can be crossed", color=colour, linewidth=0.9)


def _matches(keys: Integers, wanted: Integers) -> tuple[Integers, Integers]:
    """The positions in both of every pair of equal values."""
    order = np.argsort(wanted, kind="stable")
    begins = wanted[order].searchsorted(keys)
    sizes = wanted[order].searchsorted(keys, "right") - begins
    return np.repeat(np.arange(len(keys)), sizes), order[ranges(begins, sizes)]
