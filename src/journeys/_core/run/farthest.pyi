from typing import Any

import numpy as np
from numpy.typing import NDArray

def upper_envelope(
    offsets: NDArray[np.int64], classes: NDArray[Any], nodes: NDArray[np.int32]
) -> bytes: ...
def lower_envelope(classes: NDArray[Any]) -> bytes: ...
