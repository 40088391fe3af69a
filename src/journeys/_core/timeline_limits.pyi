from typing import Self

from typing_extensions import disjoint_base

from journeys._core.timeline_classes import ClassTimeline
from journeys._core.timeline_index import TimelineIndex

@disjoint_base
class LimitedTimeline(ClassTimeline):
    def __new__(cls, index: TimelineIndex, horizon: int, /) -> Self: ...
