import numpy as np
from numpy.typing import NDArray

def add_inverses(
    costs: NDArray[np.float64], offset: float, sums: NDArray[np.float64], level: int
) -> None: ...
