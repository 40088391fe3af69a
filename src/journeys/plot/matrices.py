"""A matrix as a heat map."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.ticker import MaxNLocator

from journeys.analysis.connectivity import Reachability
from journeys.base.columns import Mask
from journeys.base.errors import InputError
from journeys.batch.matrices import Matrix
from journeys.plot import canvas
from journeys.plot.names import name_of, name_rows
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
from journeys.search.kinds import KINDS

_MOST_CELLS = 2000
_MOST_WRITTEN = 16
_LETTER = 0.08  # Inches.
_FAR_SHARE, _CRAMPED = 0.05, 0.125


def heatmap(
    matrix: Any, *, log: bool = False, cmap: Any = "viridis", ax: Axes | Figure | None = None
) -> Axes:
    """Draw a `Matrix` or a `Reachability`, with a row for each source. No journey is grey.

    A small matrix has its numbers written in. Of more than 2,000 rows or columns, evenly spaced
    ones are drawn, and the title says so.

    Args:
        log: Spread the colours of durations or hops logarithmically.
        cmap: A matplotlib colour map, or its name.
    """
    if isinstance(matrix, Reachability):
        sources, targets, kind = matrix.nodes, matrix.nodes, "reachability"
        title, has_sizes = "Who reaches whom", False
    elif isinstance(matrix, Matrix):
        sources, targets, kind = matrix.sources, matrix.targets, matrix.kind
        title, has_sizes = KINDS[kind].title.capitalize(), KINDS[kind].unit != "time"
    else:
        raise InputError(f"expected a Matrix or a Reachability, not {type(matrix).__name__}")
    if log and not has_sizes:
        raise InputError(f"a logarithmic scale is for durations or hops, not for a {kind} matrix")
    down, across = (-(-max(len(side), 1) // _MOST_CELLS) for side in (sources, targets))
    cells = _cells(matrix, down, across)
    left, below = (
        max(map(len, map(name_of, side[:_MOST_CELLS])), default=0) for side in (sources, targets)
    )

    height = min(2.4 + 0.3 * len(sources), 6.6) + _LETTER * below
    ax = canvas.prepared(ax, height, min(4.2 + 0.3 * len(targets), 8) + _LETTER * left)
    name_rows(ax.yaxis, sources)
    name_rows(ax.xaxis, targets)
    if len(targets) > 20 or below > 2:
        ax.tick_params(axis="x", labelrotation=90)
    if cells.size:
        extent = (-0.5, cells.shape[1] * across - 0.5, cells.shape[0] * down - 0.5, -0.5)
        colours = colormaps.get_cmap(cmap).with_extremes(bad=canvas.tint(ax, canvas.GREY, 0.22))
        image = ax.imshow(cells, colours, aspect="auto", interpolation="nearest", extent=extent)
        if isinstance(matrix, Reachability):
            image.set_clim(0, 3)
        elif cells.count():
            is_trip = np.not_equal.outer(*_numbered(sources[::down], targets[::across]))
            _explain(ax, image, matrix, log, is_trip)
    else:
        canvas.note(ax, "no pairs")
    ax.set(xlim=(-0.5, max(len(targets), 1) - 0.5), ylim=(max(len(sources), 1) - 0.5, -0.5))
    ax.set(xlabel="target", ylabel="source")
    remarks = [
        *["grey: no journey"] * bool(cells.count() < cells.size),
        *[f"1 row in {down}"] * (down > 1),
        *[f"1 column in {across}"] * (across > 1),
    ]
    canvas.finish(ax, title + (f" ({'; '.join(remarks)})" if remarks else ""))
    return ax


def _cells(matrix: Matrix | Reachability, down: int, across: int) -> Any:
    """Numbers, masked without a journey. The endless time of a query takes the nearest colour."""
    if isinstance(matrix, Reachability):
        columns = np.arange(0, len(matrix.nodes), across)
        return np.ma.masked_equal(matrix.bits[::down, columns // 8] >> columns % 8 & 1, 0)
    values, kind = matrix.values[::down, ::across], KINDS[matrix.kind]
    cells = lengths(values) if kind.is_amount else positions(values)
    known = (cells != kind.unreached) & ~np.isnan(cells)
    finite = cells[known & np.isfinite(cells)]
    low, high = (finite.min(), finite.max()) if len(finite) else (0, 0)
    return np.ma.masked_array(cells.clip(low, high), ~known)


def _numbered(*sides: Sequence[Hashable]) -> list[list[int]]:
    """Labels as numbers, which NumPy can compare."""
    numbers: dict[Hashable, int] = {}
    return [[numbers.setdefault(node, len(numbers)) for node in side] for side in sides]


def _bulk(cells: Any, is_trip: Mask) -> tuple[float, float]:
    """The range of the times, without a few far ones that would leave the rest one colour.

    A node's own cell is only the bound of the query, which may be long before anything happens.
    """
    times = cells[is_trip].compressed()
    if len(np.unique(times)) < 2:
        times = cells.compressed()
    inner = np.quantile(times, [_FAR_SHARE, 1 - _FAR_SHARE], method="nearest")
    low, high = (
        inner if 0 < np.ptp(inner) < _CRAMPED * np.ptp(times) else (times.min(), times.max())
    )
    if high - low >= (cells.max() - cells.min()) / 2:
        return float(cells.min()), float(cells.max())
    return float(low), float(high)


def _explain(ax: Axes, image: AxesImage, matrix: Matrix, log: bool, is_trip: Mask) -> None:
    """Scale the colours, and add their bar and the numbers."""
    cells: Any = image.get_array()
    low, high, dated = float(cells.min()), float(cells.max()), is_dated(matrix.values)
    unit = KINDS[matrix.kind].unit
    timed = unit == "time"
    if log and high > 0:
        image.set_norm(SymLogNorm(cells[cells > 0].min(), 0.3, vmin=low, vmax=high))
    elif unit == "count":
        image.set_cmap(image.cmap.resampled(int(high - low) + 1))
        image.set_clim(low - 0.5, high + 0.5)
    elif low == high:
        image.set_clim(low, padded(low, high, dated and timed)[1])
    elif timed:
        image.set_clim(*_bulk(cells, is_trip))
    least, most = image.get_clim()
    beyond = [["neither", "max"], ["min", "both"]][bool(low < least)][bool(high > most)]
    bar = ax.figure.colorbar(image, ax=ax, aspect=30, extend=beyond)
    bar.outline.set_visible(False)
    if timed:
        bar.set_label(mark_times(bar.ax.yaxis, dated, matrix.zone) + _common_part(bar.ax.yaxis))
    elif unit == "count" and not log:
        bar.ax.yaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    else:
        mark_spans(bar.ax.yaxis, dated)
    if max(cells.shape) <= _MOST_WRITTEN and not (timed and dated):
        _write(ax, image, lengths(matrix.values), dated)


def _common_part(axis: Axis) -> str:
    """What all ticks share, such as the day, taken from where it would run into the title."""
    formatter = axis.get_major_formatter()
    formatter.format_ticks(list(axis.get_majorticklocs()))
    axis.offsetText.set_visible(False)
    return f", {formatter.get_offset()}" if formatter.get_offset() else ""


def _write(ax: Axes, image: AxesImage, numbers: Floats, dated: bool) -> None:
    """Write each number in its cell, if all fit."""
    cells: Any = image.get_array()
    places = np.argwhere(~np.ma.getmaskarray(cells)).tolist()
    texts = [span_text(numbers[row, column], dated) for row, column in places]
    width, height = np.array(ax.bbox.size) * 72 / ax.figure.dpi / cells.shape[::-1]
    size = min(width / (0.68 * max(map(len, texts))), height * 0.7, 9)
    if size < 5.5:
        return
    light = image.to_rgba(cells)[..., :3] @ [0.3, 0.59, 0.11] > 0.5
    for (row, column), text in zip(places, texts, strict=True):
        colour = "black" if light[row, column] else "white"
        ax.text(column, row, text, ha="center", va="center", size=size, color=colour)
