"""Square tables of packed bits, low bit first."""

import numpy as np
from numpy.typing import NDArray

from journeys._core.base.bit_tables import count_rows, transpose
from journeys.base.columns import Mask
from journeys.batch.interface import Bits
from journeys.batch.run.machine import allocate


def row_counts(bits: Bits) -> NDArray[np.int64]:
    """The ones in each row."""
    counts = np.empty(len(bits), np.int64)
    count_rows(bits, counts)
    return counts


def unpacked(bits: Bits, count: int) -> Mask:
    """The first bits of a row, or of each of some rows."""
    return np.unpackbits(bits, axis=-1, count=count, bitorder="little").view(bool)


def both_ways(bits: Bits) -> Bits:
    """The bits of a square table whose mirror images are set too."""
    both = transposed(bits, *bits.shape)
    both &= bits
    return both


def transposed(bits: Bits, columns: int, width: int) -> Bits:
    """A row of `width` bytes for each of the first columns."""
    out = table(columns, width)
    out.fill(0)
    transpose(bits, out)
    return out


def table(rows: int, width: int) -> Bits:
    """Room for rows of `width` bytes."""
    what = f"a table of reachability for {rows:,} nodes"
    return allocate((rows, width), np.dtype(np.uint8), "C", what, "use a subgraph")
