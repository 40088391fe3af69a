"""Which fractions some floats stand for: 40/60 is two thirds, and no decimal."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from journeys._core.base.decimals import next_grid
from journeys.times.keys import Floats

_DECIMAL = {10**digits for digits in range(10)}
_DIVISORS = [2**a * 3**b * 5**c for a in range(8) for b in range(4) for c in range(3)]
_GRIDS = sorted({math.lcm(divisor, power) for divisor in _DIVISORS for power in _DECIMAL})
_GRID_ARRAY = np.array(_GRIDS, np.int64)
_ARE_DECIMAL = np.isin(_GRID_ARRAY, list(_DECIMAL))

# A spreadsheet saves 15 digits. Nothing is moved as far as a decimal tick would move it.
_RELATIVE_NOISE, _MOST_NOISE = 5e-15, 2e-10
_TEN_PLACES = 1.1e-10  # As pandas writes JSON; a difference has the errors of two.
# The chance that any one float lies on a grid by accident.
_COINCIDENCE = 1e-3
_LARGEST_DENOMINATOR = 10**6
_SAMPLE = 16


def common_grid(columns: Sequence[Floats], largest: float) -> int | None:
    """The fewest steps to a unit that hold all values: decimals, or divisors of 86,400, or both.

    None of the values is larger in size than `largest`.

    >>> common_grid([np.array([40 / 60, 0.25])], 1), common_grid([np.array([1 / 7])], 1)
    (12, None)
    """
    count = max(bisect_right(_GRIDS, 2**51 / max(largest, 1)), 1)
    for noise in dict.fromkeys([_noise(largest), max(_noise(largest), _TEN_PLACES)]):
        credible = _ARE_DECIMAL | (_finest_credible(largest, noise) >= _GRID_ARRAY)
        if grid := _first_grid(columns, _GRID_ARRAY[:count][credible[:count]], noise):
            return grid
    return None


def rounded_fractions(columns: Sequence[Floats], noise: float) -> int | None:
    """The grid of thirds that the values would lie on, had they been rounded by up to `noise`.

    >>> rounded_fractions([np.array([0.666667, 1.083333])], 1e-6)
    12
    """
    grids = sorted(grid for grid in _DIVISORS if grid * noise <= 10 * _COINCIDENCE)
    grid = _first_grid(columns, np.array(grids, np.int64), noise)
    return grid if grid and grid % 3 == 0 else None


def _first_grid(columns: Sequence[Floats], grids: NDArray[np.int64], noise: float) -> int | None:
    before, place = -1, 0
    while before < place < len(grids):  # A later grid need not hold what an earlier one did.
        before = place
        for values in columns:
            place = next_grid(values, grids, place, noise)
    return int(grids[place]) if place < len(grids) else None


def is_decimal(grid: int, largest: float) -> bool:
    """Whether floats up to `largest` spell the steps of this grid out as decimals."""
    powers = (power for power in _DECIMAL if power % grid == 0)
    return grid in _DECIMAL or min(powers, default=math.inf) * max(largest, 1) <= 2**51


def any_denominator(columns: Sequence[Floats], largest: float) -> int | None:
    """A small denominator of any kind that all the values share.

    >>> any_denominator([np.array([1 / 7, 3.5])], 4), any_denominator([np.array([2**0.5])], 2)
    (14, None)
    """
    most = int(min(_finest_credible(largest, _noise(largest)), _LARGEST_DENOMINATOR)) or 1
    sample = [value for values in columns for value in values[values % 1 > 0][:_SAMPLE].tolist()]
    grid = math.lcm(*(Fraction(value).limit_denominator(most).denominator for value in sample))
    if grid > most:
        return None
    grids, noise = np.array([grid], np.int64), _noise(largest)
    if any(next_grid(values, grids, 0, noise) for values in columns):
        return None
    # Some fraction with a denominator of q is always within 1 / q**2.
    distinct = len({value % 1 for value in sample})
    return grid if distinct > 2 or grid**2 * noise <= _COINCIDENCE else None


def _noise(largest: float) -> float:
    return min(_RELATIVE_NOISE * largest, _MOST_NOISE)


def _finest_credible(largest: float, noise: float) -> float:
    return _COINCIDENCE / max(noise, math.ulp(max(largest, 1)))
