from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index
from journeys._core.run.legend import Legend

class Cancelled(Exception): ...

@disjoint_base
class Kernel:
    cancelled: bool
    @property
    def index(self) -> Index: ...
    def explained(self, legend: Legend | None, unit: str) -> Self: ...
    def from_any(
        self, nodes: NDArray[np.int32], homes: NDArray[np.int32], starts: NDArray[np.int64]
    ) -> Self: ...
    def values(
        self, source: int, home: int, start: int, end: int, max_hops: int, out: NDArray[np.int64]
    ) -> None: ...
    def trace(
        self, source: int, home: int, start: int, end: int, max_hops: int, target: int
    ) -> tuple[bytes, bytes, bytes]: ...
