import numpy as np
from numpy.typing import NDArray

def join_runs(
    first: NDArray[np.int64], last: NDArray[np.int64], opens: NDArray[np.uint8]
) -> None: ...
def search_groups(
    values: NDArray[np.int64],
    group_begin: NDArray[np.int64],
    groups: NDArray[np.int32],
    bounds: NDArray[np.int64],
    out: NDArray[np.int64],
) -> None: ...
def first_come(
    first: NDArray[np.int64], last: NDArray[np.int64], taken: NDArray[np.uint8]
) -> None: ...
