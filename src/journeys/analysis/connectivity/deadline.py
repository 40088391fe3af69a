"""A limit on the time that a search may take."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic

from journeys.base.errors import InputError, as_float


class OutOfTime(Exception):
    """The deadline has passed."""


class Deadline:
    """Counts seconds from now."""

    def __init__(self, time_limit: object) -> None:
        self.seconds = math.inf if time_limit is None else as_float(time_limit)
        if not self.seconds >= 0:
            raise InputError(
                f"time_limit must be a number of seconds, 0 or more, not {time_limit!r}"
            )
        self.restart()

    def restart(self) -> None:
        """Count from now again."""
        self._due = monotonic() + self.seconds

    def check(self) -> None:
        """Raise OutOfTime if the time is up."""
        if monotonic() >= self._due:
            raise OutOfTime

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time inside uncounted."""
        begun = monotonic()
        yield
        self._due += monotonic() - begun
