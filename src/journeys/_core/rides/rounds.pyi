from typing import Self, final

from journeys._core.rides.routes import RouteIndex
from journeys._core.run.kernel import Kernel

@final
class RideRounds(Kernel):
    def __new__(cls, index: RouteIndex, arrival_first: bool, /) -> Self: ...
