from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys._core.run.legend import Legend

def prune_tree(
    labels: NDArray[Any],
    best: NDArray[np.int32],
    owner: NDArray[np.int32],
    targets: NDArray[np.int32],
    start: int,
    legend: Legend | None,
) -> bytes: ...
