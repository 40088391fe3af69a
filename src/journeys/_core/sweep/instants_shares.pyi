from typing import final

import numpy as np
from numpy.typing import NDArray

from journeys._core.index.indexes import StepIndex
from journeys._core.run.kernel import Kernel

class TooManyJourneys(Exception): ...

@final
class ShareSweep(Kernel):
    def __new__(
        cls, index: StepIndex, moments: NDArray[np.int64], by_arrival: bool, by_departure: bool
    ) -> ShareSweep: ...
    def add_shares(
        self,
        sources: NDArray[np.int32],
        homes: NDArray[np.int32],
        start: int,
        end: int,
        sums: NDArray[np.uint64],
    ) -> None: ...
