from typing import Self, final

from journeys._core.rides.rows import RideIndex
from journeys._core.traffic.detours import Detours
from journeys._core.traffic.gaps import GapIndex

@final
class RideDetours(Detours):
    def __new__(
        cls,
        links: GapIndex,
        contacts: int,
        period: int,
        source: int,
        target: int,
        start: int,
        max_hops: int,
        by_nodes: bool,
        walks: GapIndex,
        rides: RideIndex,
        /,
    ) -> Self: ...
