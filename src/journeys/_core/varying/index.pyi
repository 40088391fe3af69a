import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index

@disjoint_base
class DelayIndex(Index):
    def __init__(
        self,
        first_arc: NDArray[np.int64],
        head: NDArray[np.int32],
        link: NDArray[np.int32],
        first_point: NDArray[np.int64],
        points: NDArray[np.float64],
        first_searched: NDArray[np.int64],
        searched: NDArray[np.float64],
        rises_at: NDArray[np.float64],
        period: float,
        scale: float,
        least_delay: float,
        mirrored: bool,
    ) -> None: ...
