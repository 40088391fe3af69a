from typing import Any, Self, final

import numpy as np
from numpy.typing import NDArray

from journeys._core.traffic.gaps import GapIndex

@final
class Bookings:
    @property
    def outlasted_clock(self) -> bool: ...
    def __new__(cls, index: GapIndex, scale: int) -> Self: ...
    def send(
        self,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        sizes: NDArray[np.float64],
        starts: NDArray[np.int64],
        ends: NDArray[np.int64],
        hops: NDArray[np.int32],
    ) -> bytes: ...
    def replay(self, legs: NDArray[Any]) -> None: ...
    def would_fit(self, source: int, target: int, size: float, start: int, end: int) -> bool: ...
