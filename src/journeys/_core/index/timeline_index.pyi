import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.indexes import Index

@disjoint_base
class TimelineIndex(Index):
    def __init__(
        self,
        tail: NDArray[np.int32],
        head: NDArray[np.int32],
        first: NDArray[np.int64],
        last: NDArray[np.int64],
        delay: NDArray[np.int64],
        least_delay: int,
        greatest_delay: int,
        slice_bits: int,
        slice_start: NDArray[np.int64],
        first_listed: NDArray[np.int32],
        listed: NDArray[np.int32],
        last_opening: NDArray[np.int64],
        last_entry: NDArray[np.int32],
        by_last_entry: NDArray[np.int32],
        backward: bool,
        lasting: TimelineIndex | None,
    ) -> None: ...
    @property
    def lasting(self) -> TimelineIndex | None: ...
    def count_open(self, time: int) -> tuple[int, int, int]: ...
