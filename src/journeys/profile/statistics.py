"""The mean and the quantiles of a function made of straight stretches, whatever their slopes."""

import math
from bisect import bisect_left
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from journeys.base.errors import InputError, as_float

Floats = NDArray[np.float64]


class Stretches(NamedTuple):
    """For a time of `length` each, the function runs evenly between `low` and `high`.

    Both are infinite where there is no journey. The order of the stretches does not matter.
    """

    length: Floats
    low: Floats
    high: Floats

    def mean(self) -> float:
        """The average over time.

        >>> Stretches(np.array([2.0, 2.0]), np.array([1.0, 1.0]), np.array([1.0, 3.0])).mean()
        1.5
        """
        mean = math.fsum(self.length * (self.low + self.high)) / (2 * math.fsum(self.length))
        # Rounding must not carry it past the values themselves.
        return min(max(mean, float(self.low.min())), float(self.high.max()))

    def quantile(self, share: float) -> float:
        """The least value that the function stays at or below for this share of the time."""
        values = np.unique(np.concatenate([self.low, self.high]))
        total = self._time_within(math.inf)
        place = bisect_left(values, share, key=lambda value: self._time_within(value) / total)
        above = float(values[place])
        if place == 0 or above == math.inf:
            return above
        below = float(values[place - 1])
        across = (self.low <= below) & (self.high >= above)
        rate = float(np.sum(self.length[across] / (self.high[across] - self.low[across])))
        missing = share * total - self._time_within(below)
        return min(below + max(missing, 0) / rate, above) if rate else above

    def _time_within(self, value: float) -> float:
        partly = (self.low < value) & (value < self.high)
        length, low, high = self.length[partly], self.low[partly], self.high[partly]
        whole = np.sum(self.length, where=self.high <= value)
        return float(whole + np.sum((value - low) * (length / (high - low))))


def checked_shares(given: Any) -> list[float]:
    """One quantile's share, or several, as a list."""
    shares = np.asarray(given, object)
    if shares.ndim > 1 or not all(0 <= as_float(q) <= 1 for q in shares.flat):
        raise InputError(f"q must be a number from 0 to 1, or a list of them, not {given!r}")
    return [float(share) for share in shares.flat]
