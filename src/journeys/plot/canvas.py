"""What all pictures share: the axes, the colours, the title and the legend."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import ScaledTranslation

from journeys.base.errors import InputError
from journeys.plot.names import literal
from journeys.plot.times import Floats

# From the palette of Okabe and Ito, whose colours stay apart for colour-blind readers.
BLUE, ORANGE, RED, GREEN, GREY = "#0072b2", "#e69f00", "#d55e00", "#009e73", "#808080"

WIDTH = 8.0
"""Of a new figure, in inches."""

FEW_ROWS = 60
"""As many as a page can name."""

# The renderer slows down on a path with many more shapes.
_SHAPES_A_PATH = 500
# More shapes than this would make a vector file slow to open.
_MOST_VECTORS = 10_000


def prepared(ax: Axes | Figure | None, height: float, width: float = WIDTH) -> Axes:
    """The axes given, or new ones on a figure of this size."""
    if isinstance(ax, Axes):
        return ax
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure()
    if not isinstance(ax, Figure) or ax.axes:
        raise InputError(f"ax must be one Axes or an empty Figure, not {type(ax).__name__}")
    ax.set_size_inches(width, height)
    ax.set_layout_engine("constrained", w_pad=0.1, h_pad=0.1)
    axes = ax.add_subplot()
    axes.spines[["top", "right"]].set_visible(False)
    return axes


def height_for(rows: int, pitch: float = 0.2) -> float:
    """The inches that a figure needs for its rows, as far as a page allows."""
    return min(max(1.5 + rows * pitch, 2.6), 10.0)


def stack(ax: Axes, rows: int, margin: float) -> None:
    """Show rows from the top down, each on a faint line if they are few."""
    ax.set_ylim(max(rows, 1) - 1 + margin, -margin)
    if rows <= FEW_ROWS:
        ax.grid(axis="y", color=tint(ax, GREY, 0.2), linewidth=0.6)
        ax.set_axisbelow(True)


def dashes(width: float) -> Any:
    """A line style that is as plainly dashed on a thin line as on a thick one."""
    return 0, (5 / width, 3 / width)


def tint(ax: Axes, colour: str, strength: float) -> Any:
    """A colour faded into the background. Unlike a transparent one, it hides overlaps."""
    mixed = strength * np.array(to_rgb(colour)) + (1 - strength) * np.array(ax.get_facecolor())[:3]
    return tuple(mixed.tolist())


def add_lines(ax: Axes, x: Floats, y: Floats, label: str, **style: Any) -> None:
    """One collection with a line for each row of `x` and `y`, which are two wide."""
    gaps = [np.pad(part, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan) for part in _parts(x, y)]
    lines = LineCollection([part.reshape(-1, 2) for part in gaps], label=label, **style)
    _add(ax, lines, len(x))


def add_polygons(ax: Axes, x: Floats, y: Floats, label: str, **style: Any) -> None:
    """One collection with a polygon for each row of `x` and `y`."""
    paths: list[Any] = [Path.make_compound_path_from_polys(part) for part in _parts(x, y)]
    polygons = PolyCollection([], label=label, **style)
    polygons.set_verts_and_codes([path.vertices for path in paths], [path.codes for path in paths])
    _add(ax, polygons, len(x))


def _parts(x: Floats, y: Floats) -> list[Floats]:
    """Shapes share paths, since matplotlib would make an object for each one in Python."""
    corners = np.stack(np.broadcast_arrays(x, y), axis=-1)
    return np.split(corners, range(_SHAPES_A_PATH, len(corners), _SHAPES_A_PATH))


def _add(ax: Axes, shapes: Collection, count: int) -> None:
    if count:
        shapes.set_rasterized(count > _MOST_VECTORS)
        ax.add_collection(shapes, autolim=False)


def add_boxes(ax: Axes, first: Floats, last: Floats, y: Floats, label: str, **style: Any) -> None:
    """Boxes between the two heights in `y`. Their outline keeps even an instant visible."""
    x = np.column_stack([first, last, last, first])
    add_polygons(
        ax, x, np.repeat(y, 2, axis=-1), label, **{"linewidth": 0.8, "snap": True, **style}
    )


def note(ax: Axes, text: str) -> None:
    """Say why there is nothing to see."""
    ax.text(0.5, 0.5, text, transform=ax.transAxes, ha="center", va="center", color=GREY)


def finish(ax: Axes, title: str) -> None:
    """Add the title, and the legend below the axes, where it hides nothing."""
    inches = ax.bbox.width / ax.figure.dpi
    lines = textwrap.wrap(title, max(int(inches * 12), 20))
    ax.set_title(literal("\n".join(lines)), usetex=False)
    drawn, labels = ax.get_legend_handles_labels()
    entries = dict(zip(labels, drawn, strict=True))
    if not entries:
        return
    drop = ScaledTranslation(0, -3.3 * rcParams["font.size"] / 72, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        entries.values(),
        entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + drop,
        ncols=max(int(inches / 1.2), 1),
        frameon=False,
        fontsize="small",
        borderpad=0,
    )
    for text in legend.get_texts():
        text.set_usetex(False)
