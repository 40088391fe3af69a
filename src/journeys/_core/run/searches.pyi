import numpy as np
from numpy.typing import NDArray

from journeys._core.run.kernel import Kernel

def search_each(
    kernel: Kernel,
    sources: NDArray[np.int32],
    homes: NDArray[np.int32],
    start: int,
    end: int,
    max_hops: int,
    nodes: NDArray[np.int32],
    out: NDArray[np.int64],
) -> None: ...
