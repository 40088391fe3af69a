from typing import Self, final

from journeys._core.costs.indexes import CostIndex
from journeys._core.run.kernel import Kernel

@final
class CostSearch(Kernel):
    def __new__(
        cls,
        index: CostIndex,
        answers: int,
        budget: int,
        fewest_hops: bool,
        whole_front: bool,
        lasting: bool,
        /,
    ) -> Self: ...
