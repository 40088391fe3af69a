from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.indexes import ArcIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class ClassSearch(Kernel):
    def __new__(cls, index: ArcIndex, horizon: int, period: int, fewest_hops: bool, /) -> Self: ...
    def classes(self, node: int) -> bytes: ...
    def all_classes(self, count: int) -> tuple[bytearray, bytearray]: ...
