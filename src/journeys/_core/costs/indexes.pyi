import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index

@disjoint_base
class StepCosts:
    def __init__(self, costs: NDArray[np.uint8], wide: bool, grain: int, most: int) -> None: ...
    @property
    def wide(self) -> bool: ...
    @property
    def grain(self) -> int: ...
    @property
    def most(self) -> int: ...

@disjoint_base
class CostIndex(Index):
    def __init__(
        self,
        first_window: NDArray[np.int64],
        head: NDArray[np.int32],
        first: NDArray[np.int64],
        last: NDArray[np.int64],
        delay: NDArray[np.int64],
        cost: NDArray[np.int64],
        reach: NDArray[np.int64],
        period: int,
    ) -> None: ...
    def find_cheapest(
        self,
        tail: NDArray[np.int32],
        head: NDArray[np.int32],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        out: NDArray[np.int64],
    ) -> None: ...
