from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index
from journeys._core.lanes.lanes import Lanes

@disjoint_base
class ReachLanes(Lanes):
    def __new__(cls, index: Index, level: int, width: int, /) -> Self: ...
    def pack(self, nodes: int, out: NDArray[np.uint8]) -> None: ...

@disjoint_base
class ForemostLanes(ReachLanes):
    def arrivals(self) -> bytearray: ...
    def recode(self, codes: NDArray[np.int64]) -> None: ...

@disjoint_base
class LimitedLanes(ForemostLanes):
    def __new__(cls, index: Index, level: int, width: int, max_hops: int, /) -> Self: ...
