from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.sweep.timeline_sweep import TimelineSweep

@disjoint_base
class ClassTimeline(TimelineSweep):
    def __new__(
        cls,
        index: TimelineIndex,
        horizon: int,
        keeps_classes: bool = ...,
        direct_only: bool = ...,
    ) -> Self: ...
    def all_classes(self, count: int) -> tuple[bytearray, bytearray]: ...
