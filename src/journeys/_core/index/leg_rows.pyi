import numpy as np
from numpy.typing import NDArray

def carry_longest(
    opens: NDArray[np.uint8], last: NDArray[np.int64], row: NDArray[np.int64]
) -> None: ...
def last_begun(
    tail_begin: NDArray[np.int64],
    head: NDArray[np.int32],
    key: NDArray[np.int64],
    first: NDArray[np.int64],
    leg_tail: NDArray[np.int32],
    leg_head: NDArray[np.int32],
    leg_key: NDArray[np.int64],
    leg_time: NDArray[np.int64],
    out: NDArray[np.int64],
) -> None: ...
