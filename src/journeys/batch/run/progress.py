"""A bar for long jobs, where somebody is watching."""

import sys
import time
from importlib.util import find_spec
from typing import Any

from journeys.base.errors import require_flag

PATIENCE = 2.0
"""The seconds after which a job counts as long."""


class Progress:
    """`wanted` forces the bar on or off. tqdm is not even imported until there is one to show."""

    def __init__(self, wanted: bool | None, unit: str) -> None:
        if wanted is not None:
            require_flag("progress", wanted)
        self._shown = _is_watched() if wanted is None else wanted
        self._due = time.monotonic() + (0 if wanted else PATIENCE)
        self._unit = unit
        self._bar: Any = None
        self._done = 0
        self.total = 0

    def advance(self, count: int) -> None:
        """Count finished work."""
        self._done += count
        if self._bar is not None:
            self._bar.update(count)
        elif self._shown and time.monotonic() >= self._due:
            self._bar = _bar(total=self.total, initial=self._done, unit=self._unit, unit_scale=True)

    def close(self) -> None:
        """Leave the bar as it stands."""
        if self._bar is not None:
            self._bar.close()


def _in_notebook() -> bool:
    shell = "IPython" in sys.modules and sys.modules["IPython"].get_ipython()
    return hasattr(shell, "kernel")


def _is_watched() -> bool:
    try:
        return _in_notebook() or sys.stderr.isatty()
    except (AttributeError, ValueError):  # There is no such stream, or it is closed.
        return False


def _bar(**options: Any) -> Any:
    # Without widgets, the notebook's bar would warn, and the plain one works there too.
    if _in_notebook() and find_spec("ipywidgets"):
        from tqdm.notebook import tqdm as widget

        return widget(**options)
    from tqdm import tqdm

    return tqdm(**options)
