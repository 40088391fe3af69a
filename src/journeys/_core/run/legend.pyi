import numpy as np
from numpy.typing import NDArray
from typing_extensions import disjoint_base

@disjoint_base
class Legend:
    def __init__(self, waits: NDArray[np.int64], lead: int, stops: int) -> None: ...
    @property
    def lead(self) -> int: ...
    @property
    def stops(self) -> int: ...
