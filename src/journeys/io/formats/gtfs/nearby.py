"""Straight distances between places on the Earth, and the pairs that are near each other."""

from collections.abc import Callable
from itertools import product

import numpy as np

from journeys.base.columns import Array
from journeys.base.ordering import ranges

_EARTH_RADIUS = 6_371_008.8
# The number of a cell then fits 63 bits.
_SMALLEST_CELL, _CELLS_A_SIDE = 8.0, 2**21


def in_space(latitude: Array, longitude: Array) -> Array:
    """A row of x, y and z, in metres, for each place."""
    north, east = np.radians(latitude), np.radians(longitude)
    axes = np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)
    return np.asarray(_EARTH_RADIUS * np.stack(axes, axis=1))


def metres(one: Array, other: Array) -> Array:
    """Along the surface, between the points of two arrays."""
    chord = np.linalg.norm(one - other, axis=1)
    return np.asarray(2 * _EARTH_RADIUS * np.arcsin(np.minimum(chord / (2 * _EARTH_RADIUS), 1)))


def near_pairs(points: Array, radius: float, check: Callable[[int], None]) -> tuple[Array, Array]:
    """Both ways round, the points within a radius. `check` is told how many will be compared."""
    cell = ((points + _EARTH_RADIUS) // max(radius, _SMALLEST_CELL)).astype(np.int64) + 1
    key = (cell[:, 0] * _CELLS_A_SIDE + cell[:, 1]) * _CELLS_A_SIDE + cell[:, 2]
    order = np.argsort(key)
    key = key[order]
    # Three cells that differ only in z are one range of the sorted points.
    steps = [(x * _CELLS_A_SIDE + y) * _CELLS_A_SIDE for x, y in product((-1, 0, 1), repeat=2)]
    middles = np.add.outer(steps, key).ravel()
    begins = key.searchsorted(middles - 1)
    sizes = key.searchsorted(middles + 1, "right") - begins
    check(int(sizes.sum()))
    one, other = np.repeat(np.tile(order, len(steps)), sizes), order[ranges(begins, sizes)]
    is_near = metres(points[one], points[other]) <= radius
    return one[is_near], other[is_near]
