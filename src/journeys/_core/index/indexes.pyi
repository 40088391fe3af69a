from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Index:
    @property
    def nodes(self) -> int: ...
    @property
    def backward(self) -> bool: ...
    @property
    def parts(self) -> tuple[Any, ...]: ...

@disjoint_base
class ArcIndex(Index):
    def __init__(
        self,
        first_arc: NDArray[np.int32],
        arcs: NDArray[Any],
        first: NDArray[np.int64],
        last: NDArray[np.int64],
        delay: NDArray[np.int64],
        least_delay: int,
        period: int,
        backward: bool,
    ) -> None: ...

@disjoint_base
class StepIndex(Index):
    def __init__(
        self,
        steps: NDArray[np.int32],
        times: NDArray[np.uint8],
        cycles: NDArray[np.int32],
        origin: int,
        grain: int,
        uses: NDArray[np.int32],
        by_last_write: NDArray[np.int32],
        backward: bool,
    ) -> None: ...
    @property
    def longest_cycle(self) -> int: ...
