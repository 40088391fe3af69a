from typing import Self

from typing_extensions import disjoint_base

from journeys._core.varying.index import DelayIndex
from journeys._core.varying.kernel import DelayKernel

@disjoint_base
class DelaySearch(DelayKernel):
    def __new__(
        cls, index: DelayIndex, max_wait: float, budget: int, may_fail: bool, /
    ) -> Self: ...

@disjoint_base
class DelayLayers(DelaySearch):
    def __new__(
        cls,
        index: DelayIndex,
        max_wait: float,
        budget: int,
        may_fail: bool,
        arrival_first: bool,
        fewest_hops: bool,
        /,
    ) -> Self: ...
