from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Cover:
    def __new__(cls, nodes: int, /) -> Self: ...
    def add(self, members: NDArray[np.int32], settled: bool) -> None: ...
    def pop(self) -> bytes: ...
