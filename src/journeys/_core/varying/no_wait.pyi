from typing import Self

from typing_extensions import disjoint_base

from journeys._core.varying.index import DelayIndex
from journeys._core.varying.search import DelayLayers

class Unproven(Exception): ...

@disjoint_base
class NoWaitSearch(DelayLayers):
    def __new__(
        cls,
        index: DelayIndex,
        max_wait: float,
        budget: int,
        may_fail: bool,
        arrival_first: bool,
        fewest_hops: bool,
        backward: DelayIndex,
        /,
    ) -> Self: ...
