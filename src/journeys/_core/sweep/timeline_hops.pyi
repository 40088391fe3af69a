from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.sweep.timeline_sweep import TimelineSweep

@disjoint_base
class HopTimeline(TimelineSweep):
    def __new__(cls, index: TimelineIndex, arrival_first: bool, /) -> Self: ...
