"""Float times as keys: integers in the same order, where that of -t is minus that of t.

Keys let these graphs share heaps, labels and arrays of values with those that count ticks.
`UNREACHED` reads as infinity.
"""

import math
import struct
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from journeys.times.ticks import Ticks

Floats: TypeAlias = NDArray[np.float64]

_FLOAT, _INTEGER = struct.Struct("d"), struct.Struct("q")


def key_of(time: float) -> int:
    """The key of one time."""
    bits: int = _INTEGER.unpack(_FLOAT.pack(abs(time)))[0]
    return -bits if time < 0 else bits


FOREVER = key_of(math.inf)


def time_of(key: int) -> float:
    """The time of one key."""
    size: float = _FLOAT.unpack(_INTEGER.pack(min(abs(key), FOREVER)))[0]
    return -size if key < 0 else size


def keys_of(times: ArrayLike) -> Ticks:
    """The keys of an array of times."""
    floats = np.asarray(times, np.float64)
    keys: Ticks = np.abs(floats).view(np.int64)
    return np.negative(keys, out=keys, where=floats < 0)


def times_of(keys: Ticks, overwrite: bool = False) -> Floats:
    """The times of an array of keys, which with `overwrite` take its place."""
    negative = keys < 0
    bits = np.abs(keys, out=keys if overwrite else None)
    times = np.minimum(bits, FOREVER, out=bits).view(np.float64)
    return np.negative(times, out=times, where=negative)
