from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class ForemostTimeline(Kernel):
    def __new__(cls, index: TimelineIndex, /) -> Self: ...
