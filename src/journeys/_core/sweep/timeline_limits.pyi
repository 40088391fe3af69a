from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.sweep.timeline_classes import ClassTimeline

@disjoint_base
class LimitedTimeline(ClassTimeline):
    def __new__(cls, index: TimelineIndex, horizon: int, /) -> Self: ...
