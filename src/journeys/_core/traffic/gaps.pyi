from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class GapIndex:
    def __new__(
        cls,
        first_link: NDArray[np.int64],
        head: NDArray[np.int32],
        first_window: NDArray[np.int64],
        first: NDArray[np.int64],
        last: NDArray[np.int64],
        delay: NDArray[np.int64],
        rate: NDArray[np.float64],
        contact: NDArray[np.int32],
        waits: NDArray[np.int64],
    ) -> Self: ...
    @property
    def nodes(self) -> int: ...
