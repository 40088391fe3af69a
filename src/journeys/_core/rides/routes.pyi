import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import ArcIndex, Index

@disjoint_base
class RouteIndex(Index):
    def __init__(
        self,
        calls: NDArray[np.int32],
        departure: NDArray[np.int64],
        arrival: NDArray[np.int64],
        trip_begin: NDArray[np.int64],
        order: NDArray[np.int64],
        digest: NDArray[np.int64],
        links: ArcIndex,
        walks: ArcIndex,
        waits: NDArray[np.int64],
    ) -> None: ...
    @property
    def route_count(self) -> int: ...
