from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.arc_slices import ArcSlices
from journeys._core.index.indexes import ArcIndex
from journeys._core.search.layers import Layers

@disjoint_base
class SlicedLayers(Layers):
    def __new__(cls, index: ArcIndex, arrival_first: bool, slices: ArcSlices, /) -> Self: ...
