from typing import Self

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.varying.index import DelayIndex
from journeys._core.varying.search import DelayLayers

class TooLarge(Exception): ...

@disjoint_base
class ProfileSearch(DelayLayers):
    def __new__(
        cls,
        index: DelayIndex,
        max_wait: float,
        budget: int,
        may_fail: bool,
        arrival_first: bool,
        fewest_hops: bool,
        horizon: float,
        most_points: int,
        /,
    ) -> Self: ...
    def envelope_of(self, nodes: NDArray[np.int32], to_any: bool) -> bytes: ...
