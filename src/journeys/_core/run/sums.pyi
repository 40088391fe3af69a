import numpy as np
from numpy.typing import NDArray

SUM_WORDS: int

def add_sums(totals: NDArray[np.uint64], parts: NDArray[np.uint64]) -> None: ...
def read_sums(totals: NDArray[np.uint64], out: NDArray[np.float64]) -> None: ...
