from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.departures import DepartureIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class LegSearch(Kernel):
    def __new__(cls, index: DepartureIndex, unit: str, max_wait: int, at_once: bool, /) -> Self: ...
