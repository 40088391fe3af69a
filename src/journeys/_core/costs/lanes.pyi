from typing import Self

from typing_extensions import disjoint_base

from journeys._core.costs.indexes import StepCosts
from journeys._core.index.indexes import StepIndex
from journeys._core.lanes.lanes import Lanes

@disjoint_base
class CostLanes(Lanes):
    def __new__(cls, index: StepIndex, level: int, width: int, costs: StepCosts, /) -> Self: ...
    def extent(self) -> tuple[int, int]: ...
    def scale(self, numerator: float, denominator: float) -> bool: ...
