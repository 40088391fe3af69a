"""The pairs of satellites that may link."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from journeys.base.columns import Array, is_single
from journeys.base.errors import InputError, UnknownNodeError
from journeys.base.labels import Labels
from journeys.model.contact_rows import transpose
from journeys.orbits.satellites import Satellite

Crosslinks = bool | Iterable[Sequence[str | int]] | None


class Pairs:
    """Numbered from 0. All the pairs of a large constellation are too many to hold at once."""

    def __init__(self, given: Crosslinks, satellites: Sequence[Satellite]) -> None:
        is_flag = isinstance(given, bool | np.bool_) or given is None
        self._listed = None if is_flag else _listed(given, satellites)
        sizes = np.arange(len(satellites))[::-1] * (is_flag and bool(given))
        self._row_ends = sizes.cumsum()
        self.count = int(sizes.sum()) if self._listed is None else self._listed.shape[1]

    def take(self, numbers: Array) -> Array:
        """Two rows of positions among the satellites."""
        if self._listed is not None:
            return self._listed[:, numbers]
        one = self._row_ends.searchsorted(numbers, "right")
        return np.stack([one, len(self._row_ends) + numbers - self._row_ends[one]])

    def sample(self, random: np.random.Generator, among: Array, size: int) -> Array:
        """Random pairs that need few tracks: those `among` some satellites, or fewer of a list."""
        if self._listed is not None:
            return self._listed[:, random.permutation(self.count)[: len(among)]]
        pairs = random.choice(among, (2, size))
        return pairs[:, pairs[0] != pairs[1]]


def _listed(given: Any, satellites: Sequence[Satellite]) -> Array:
    if is_single(given):
        raise InputError(f"crosslinks must be True, or pairs of satellites, not {given!r}")
    labels = Labels([one.label for one in satellites])
    known: dict[Any, int] = {}
    for place, one in enumerate(satellites):
        if one.number is not None:
            known[one.number] = known[str(one.number)] = place
    known |= {one.label: place for place, one in enumerate(satellites)}

    def place_of(row: int, name: Any) -> int:
        name = name.as_py() if hasattr(name, "as_py") else name
        try:
            is_known = isinstance(name, str | int | np.integer) and name in known
            return known[name] if is_known else labels.index(name)
        except UnknownNodeError as error:
            raise InputError(f"a crosslink joins two satellites, and {error}", row) from None

    ends = transpose(given, (2,), "two satellites for each crosslink", 0)[:2]
    pairs = np.array([[place_of(*cell) for cell in enumerate(end)] for end in ends], np.int32)
    for row in np.flatnonzero(pairs[0] == pairs[1])[:1].tolist():
        raise InputError(f"a crosslink joins {labels.nodes[pairs[0, row]]!r} to itself", row)
    return np.unique(np.sort(pairs, axis=0), axis=1)
