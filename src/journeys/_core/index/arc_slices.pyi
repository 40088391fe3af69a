from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import ArcIndex

@disjoint_base
class ArcSlices:
    def __new__(cls, index: ArcIndex, starts: NDArray[np.int64], most: int, /) -> Self: ...
    @property
    def complete(self) -> bool: ...
