from typing import Self

from typing_extensions import disjoint_base

from journeys._core.kernel import Kernel
from journeys._core.timeline_index import TimelineIndex

@disjoint_base
class ForemostTimeline(Kernel):
    def __new__(cls, index: TimelineIndex, /) -> Self: ...
