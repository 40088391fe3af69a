from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.traffic.gaps import GapIndex

@disjoint_base
class Detours:
    def __new__(
        cls,
        index: GapIndex,
        contacts: int,
        period: int,
        source: int,
        target: int,
        start: int,
        max_hops: int,
        by_nodes: bool,
    ) -> Self: ...
    @property
    def deadline(self) -> int: ...
    def extend(self, deadline: int, latest: NDArray[np.int64], is_final: bool) -> None: ...
    def is_spent(self) -> bool: ...
    def next(self) -> tuple[list[int], list[tuple[int, int]], list[int]] | None: ...
