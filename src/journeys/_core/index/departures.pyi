from typing import Any

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index

@disjoint_base
class DepartureIndex(Index):
    def __init__(
        self, first_window: NDArray[np.int32], windows: NDArray[Any], backward: bool
    ) -> None: ...
