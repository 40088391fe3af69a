from typing import Self

from typing_extensions import disjoint_base

from journeys._core.costs.indexes import StepCosts
from journeys._core.index.indexes import StepIndex
from journeys._core.sweep.instants import Sweep

@disjoint_base
class CostSweep(Sweep):
    def __new__(cls, index: StepIndex, costs: StepCosts, /) -> Self: ...
