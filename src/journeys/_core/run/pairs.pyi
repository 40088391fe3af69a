from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.run.kernel import Kernel

@disjoint_base
class PairSearch:
    targeted: bool
    def __new__(
        cls, kernel: Kernel, max_hops: int, longest_wait: int, at_once: bool, paths: bool, /
    ) -> Self: ...
    @property
    def home(self) -> int: ...
    @property
    def searches(self) -> int: ...
    def run(
        self,
        sources: NDArray[np.int32],
        homes: NDArray[np.int32],
        targets: NDArray[np.int32],
        starts: NDArray[np.int64],
        ends: NDArray[np.int64],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        hops: NDArray[np.int32],
    ) -> bytes: ...
