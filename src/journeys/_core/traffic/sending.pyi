import numpy as np
from numpy.typing import NDArray

def sending_times(
    size: float, rates: NDArray[np.float64], scale: int, out: NDArray[np.int64]
) -> None: ...
