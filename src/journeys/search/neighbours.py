"""Keeps a round journey on an undirected graph from coming back the way that it left."""

from collections.abc import Iterator

import numpy as np

from journeys.base.columns import Indexes, Mask


def ways_out_and_back(tail: Indexes, head: Indexes, home: int) -> Iterator[Mask]:
    """Arcs among which each neighbour is a way out or a way back, for each bit of its number."""
    leaves, enters = tail == home, head == home
    neighbour = np.where(leaves, head, tail)
    neighbours = np.unique(neighbour[leaves | enters])
    number = neighbours.searchsorted(neighbour)
    for bit in range(max(len(neighbours) - 1, 0).bit_length()):
        for side in (0, 1):
            kept = np.where((number >> bit) & 1 == side, ~enters, ~leaves)
            if (kept & leaves).any() and (kept & enters).any():
                yield kept
