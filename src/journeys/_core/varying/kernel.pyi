from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.varying.shifts import Shifter

_Legs: TypeAlias = list[tuple[int, int, float, float]]

@disjoint_base
class DelayKernel(Shifter):
    def pairs(
        self,
        sources: NDArray[np.int32],
        targets: NDArray[np.int32],
        starts: NDArray[np.int64],
        ends: NDArray[np.int64],
        max_hops: int,
        paths: bool,
        out: NDArray[Any],
    ) -> bytes: ...
    def explore(self, source: int, start: int, end: int, max_hops: int, target: int) -> None: ...
    def outline(self, out: NDArray[Any]) -> None: ...
    def legs_to(self, node: int) -> _Legs | None: ...
    def improvements(self, node: int) -> list[_Legs]: ...
    def branches(self, targets: NDArray[np.int32], out: NDArray[Any]) -> int: ...
