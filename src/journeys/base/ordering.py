"""Sorting rows by several integer columns, faster than `numpy.lexsort` does."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Mask

Integers = NDArray[np.integer[Any]]
Order = NDArray[np.int64]

_SAMPLE = 256


class Scale(NamedTuple):
    """Values that are all `origin` plus at most `span` whole grains."""

    origin: int
    grain: int
    span: int


def in_grains(values: Integers, multiple: int = 0) -> tuple[NDArray[np.uint64], Scale]:
    """The values as the smallest whole numbers that keep their proportions.

    The grain also divides `multiple`.
    """
    if not len(values):
        return np.zeros(0, np.uint64), Scale(0, 1, 0)
    origin = int(values.min())
    offsets = np.subtract(values, origin, dtype=np.int64).view(np.uint64)
    # The divisor of a sample is nearly always that of the whole, and dividing beats Euclid.
    grain = int(np.gcd.reduce(offsets[:: len(offsets) // _SAMPLE + 1], initial=multiple))
    grain = grain or int(offsets.max()) or 1
    while grain > 1:
        grains = offsets // np.uint64(grain)
        misfits = offsets[grains * np.uint64(grain) != offsets]
        if not len(misfits):
            offsets = grains
            break
        grain = int(np.gcd.reduce(misfits[:_SAMPLE], initial=grain))
    return offsets, Scale(origin, grain, int(offsets.max()))


def sort_order(*keys: Integers) -> Order:
    """The stable order by the first key, then by the second, and so on.

    NumPy sorts plain integers with vector instructions, so as many bits of the keys as fit are
    packed above each row's position, least significant first.

    >>> sort_order(np.array([2, 1, 2]), np.array([7, 9, 3])).tolist()
    [1, 2, 0]
    """
    count = len(keys[0])
    position_bits = max(count - 1, 0).bit_length()
    order: Order | None = None
    packed, used = np.arange(count, dtype=np.uint64), position_bits
    while keys and is_sorted(keys[-1]):  # A stable sort keeps that order anyway.
        keys = keys[:-1]
    for key in reversed(keys):
        digits, scale = in_grains(key if order is None else key[order])
        bits = scale.span.bit_length()
        while used + bits > 64:
            if used < 64:
                packed |= digits << np.uint64(used)
                digits >>= np.uint64(64 - used)
                bits -= 64 - used
            step = _unpack_sorted(packed, position_bits)
            order, digits = step if order is None else order[step], digits[step]
            packed, used = np.arange(count, dtype=np.uint64), position_bits
        if bits:
            packed |= np.left_shift(digits, np.uint64(used), out=digits)
            used += bits
    step = _unpack_sorted(packed, position_bits) if keys else packed.view(np.int64)
    return step if order is None else order[step]


def is_sorted(values: Integers) -> bool:
    """Whether the values never fall."""
    return bool((values[1:] >= values[:-1]).all())


def group_openings(*keys: Integers) -> Mask:
    """Which rows differ from the row before in some key."""
    opens = np.zeros(len(keys[0]), np.bool_)
    opens[:1] = True
    for key in keys:
        opens[1:] |= key[1:] != key[:-1]
    return opens


def group_bounds(groups: Integers, count: int) -> Order:
    """Where each of `count` groups would begin if the rows were sorted, and where the last ends."""
    return offsets_of(np.bincount(groups, minlength=count))


def offsets_of(sizes: Integers) -> Order:
    """Where blocks of these sizes begin, and where the last ends."""
    offsets = np.zeros(len(sizes) + 1, np.int64)
    np.cumsum(sizes, out=offsets[1:])
    return offsets


def ranges(begins: Integers, sizes: Integers) -> Order:
    """The positions in several ranges, one range after another.

    >>> ranges(np.array([5, 0]), np.array([2, 3])).tolist()
    [5, 6, 0, 1, 2]
    """
    offsets = offsets_of(sizes)
    return np.repeat(begins - offsets[:-1], sizes) + np.arange(offsets[-1])


def _unpack_sorted(packed: NDArray[np.uint64], position_bits: int) -> Order:
    packed.sort()
    packed &= np.uint64((1 << position_bits) - 1)
    return packed.view(np.int64)


def ranks(*columns: NDArray[Any]) -> NDArray[Any]:
    """For each row, its place among the distinct rows in order."""
    order = sort_order(*map(as_integers, columns))
    places = np.empty(len(order), np.int64)
    places[order] = np.cumsum(group_openings(*(column[order] for column in columns))) - 1
    return places


def as_integers(column: NDArray[Any]) -> NDArray[Any]:
    """Integers in the same order. A float's bits are, once those of negatives are turned over."""
    if column.dtype.kind != "f":
        return column
    if (
        np.abs(column).max(initial=0) < 2**53
        and ((whole := column.astype(np.int64)) == column).all()
    ):
        return np.asarray(whole)  # They have fewer bits to sort by.
    bits = np.add(column, 0.0, dtype=np.float64).view(np.int64)  # Adding makes -0.0 into 0.0.
    return np.asarray(np.where(bits < 0, ~bits + np.iinfo(np.int64).min, bits))
