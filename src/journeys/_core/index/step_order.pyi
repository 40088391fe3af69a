from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Compiler:
    def __new__(
        cls,
        node_count: int,
        tail: NDArray[np.int32],
        head: NDArray[np.int32],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        wide: bool,
        returns: bool,
        /,
    ) -> Self: ...
    def compile(
        self,
        by_departure: NDArray[np.int64] | None,
        steps: NDArray[np.int32],
        times: NDArray[np.uint8],
        cycles: NDArray[np.int32],
        step_legs: NDArray[np.int32] | None,
    ) -> tuple[int, int, int]: ...

def find_uses(steps: NDArray[np.int32], uses: NDArray[np.int32]) -> None: ...
