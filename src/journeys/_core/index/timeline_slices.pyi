import numpy as np
from numpy.typing import NDArray

def list_slices(
    tail: NDArray[np.int32],
    first: NDArray[np.int64],
    last: NDArray[np.int64],
    nodes: int,
    slice_bits: int,
    first_listed: NDArray[np.int32],
    listed: NDArray[np.int32],
) -> int: ...
def find_last_uses(
    tail: NDArray[np.int32],
    head: NDArray[np.int32],
    first: NDArray[np.int64],
    last_opening: NDArray[np.int64],
    last_entry: NDArray[np.int32],
) -> None: ...
