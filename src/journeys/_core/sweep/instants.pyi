from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.indexes import StepIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class Sweep(Kernel):
    def __new__(cls, index: StepIndex, /) -> Self: ...
