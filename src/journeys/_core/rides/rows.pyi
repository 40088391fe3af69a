import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class RideIndex:
    def __init__(
        self,
        first_boarding: NDArray[np.int64],
        boardings: NDArray[np.int64],
        head: NDArray[np.int32],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        alight: NDArray[np.uint8],
        goes_on: NDArray[np.uint8],
        row: NDArray[np.int64],
    ) -> None: ...
    def find(
        self,
        tail: NDArray[np.int32],
        head: NDArray[np.int32],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        out: NDArray[np.int64],
    ) -> None: ...
