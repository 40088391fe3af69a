from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.indexes import StepIndex
from journeys._core.sweep.instants import Sweep

@disjoint_base
class ForemostSweep(Sweep):
    def __new__(cls, index: StepIndex, /) -> Self: ...
