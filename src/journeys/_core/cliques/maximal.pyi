from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class CliqueStream:
    def __new__(
        cls, rows: NDArray[np.uint64], first: NDArray[np.int32], min_size: int, /
    ) -> Self: ...
    @property
    def finished(self) -> bool: ...
    def advance(self) -> bytes: ...
