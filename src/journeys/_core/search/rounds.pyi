from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import ArcIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class RoundSearch(Kernel):
    def __new__(cls, index: ArcIndex, owner: NDArray[np.int32], undirected: bool, /) -> Self: ...
    @property
    def returned(self) -> int: ...
    @property
    def arrival(self) -> int: ...
