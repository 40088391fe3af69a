from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class LargestClique:
    def __new__(cls, rows: NDArray[np.uint64], /) -> Self: ...
    @property
    def best(self) -> bytes: ...
    @property
    def upper_bound(self) -> int: ...
    def advance(self) -> bool: ...
