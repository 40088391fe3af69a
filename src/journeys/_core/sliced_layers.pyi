from typing import Self

from typing_extensions import disjoint_base

from journeys._core.arc_slices import ArcSlices
from journeys._core.indexes import ArcIndex
from journeys._core.layers import Layers

@disjoint_base
class SlicedLayers(Layers):
    def __new__(cls, index: ArcIndex, arrival_first: bool, slices: ArcSlices, /) -> Self: ...
