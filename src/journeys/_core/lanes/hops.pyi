from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index
from journeys._core.lanes.lanes import Lanes

@disjoint_base
class HopLanes(Lanes):
    def __new__(cls, index: Index, level: int, width: int, max_hops: int, /) -> Self: ...
