"""Labels along an axis: as plain text, and only as many as fit."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib import rcParams
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator
from numpy.typing import NDArray

from journeys.base.text import shortened, show_label

Rows = Sequence[Any] | NDArray[Any]

_LONGEST = 28


def literal(text: str) -> str:
    """Text in which matplotlib finds no formula."""
    return text.replace("$", r"\$") if rcParams["text.parse_math"] else text


def name_of(label: object) -> str:
    """A label that is short enough for a margin."""
    return shortened(show_label(label), _LONGEST)


def name_rows(axis: Axis, rows: Rows, name: Callable[[Any], str] = name_of) -> None:
    """Name the positions 0, 1, ... of an axis. Zooming in shows the names that did not fit."""
    axis.set_major_locator(_Rows(len(rows)))
    axis.set_major_formatter(_Names(rows, name))
    axis.set_tick_params(length=0, labelsize="medium" if len(rows) <= 20 else "small")
    # Ticks that are made later copy the first. With LaTeX on, a label would run as its source.
    for tick in axis.majorTicks:
        tick.label1.set_usetex(False)
        tick.label2.set_usetex(False)


class _Rows(Locator):
    def __init__(self, count: int) -> None:
        self._count = count

    def __call__(self) -> Sequence[float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        first, last = max(math.ceil(low), 0), min(math.floor(high), self._count - 1)
        pixels = axis.axes.bbox.width if axis.axis_name == "x" else axis.axes.bbox.height
        line = 1.15 * axis.majorTicks[0].label1.get_size() * axis.figure.dpi / 72
        step = max(math.ceil((high - low) * line / max(pixels, 1)), 1)
        # Where most names are left out anyway, a wall of them would help nobody.
        return list(range(first, last + 1, step if step < 3 else 2 * step))


class _Names(Formatter):
    def __init__(self, rows: Rows, name: Callable[[Any], str]) -> None:
        self._rows, self._name = rows, name

    def __call__(self, x: float, pos: int | None = None) -> str:
        row = round(x)
        return literal(self._name(self._rows[row])) if 0 <= row < len(self._rows) else ""
