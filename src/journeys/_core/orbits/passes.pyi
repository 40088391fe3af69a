from collections.abc import Iterable
from typing import final

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

FEWEST_KNOTS: int

@disjoint_base
class Track:
    def __init__(
        self,
        knots: NDArray[np.float64],
        first: float = 0,
        spacing: float = 0,
        up: NDArray[np.float64] = ...,
        sine: float = 0,
    ) -> None: ...

@disjoint_base
class Sky:
    def __init__(
        self, tracks: Iterable[Track], horizon: float, max_range: float, clearance: float
    ) -> None: ...
    def rows(
        self,
        one: NDArray[np.int32],
        other: NDArray[np.int32],
        elevations: bool,
        step: float,
        on_steps: bool,
    ) -> bytearray: ...

@final
class Scan: ...
