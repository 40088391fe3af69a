from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.indexes import ArcIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class HeapSearch(Kernel):
    def __new__(cls, index: ArcIndex, /) -> Self: ...
