import numpy as np
from numpy.typing import NDArray

def steps_are_sound(
    steps: NDArray[np.int32], times: NDArray[np.uint8], nodes: int, cells: int
) -> bool: ...
