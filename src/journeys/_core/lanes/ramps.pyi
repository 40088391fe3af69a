from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.lanes.fastest import DepartureLanes
from journeys._core.sweep.timeline_classes import ClassTimeline

@disjoint_base
class RampLanes(DepartureLanes):
    def __new__(
        cls,
        index: TimelineIndex,
        level: int,
        width: int,
        timed: bool,
        direct: ClassTimeline,
        origin: int,
        grain: int,
        longest: int,
        /,
    ) -> Self: ...
