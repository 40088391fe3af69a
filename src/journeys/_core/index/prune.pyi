import numpy as np
from numpy.typing import NDArray

def prune(
    first_window: NDArray[np.int64],
    first: NDArray[np.int64],
    last: NDArray[np.int64],
    delay: NDArray[np.int64],
) -> bytes: ...
