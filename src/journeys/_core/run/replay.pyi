from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys._core.run.kernel import Kernel
from journeys._core.run.legend import Legend

def summarise(
    labels: NDArray[Any],
    best: NDArray[np.int32],
    leave: NDArray[np.int64],
    backward: bool,
    departure: NDArray[np.int64],
    arrival: NDArray[np.int64],
    hops: NDArray[np.int32],
    next_hop: NDArray[np.int32],
    legend: Legend | None,
    longest_wait: int = ...,
) -> None: ...
def replay(
    labels: NDArray[Any],
    label: int,
    time: int,
    backward: bool,
    legend: Legend | None,
    longest_wait: int = ...,
) -> tuple[list[int], list[tuple[int, int]]]: ...
def route(
    kernel: Kernel,
    source: int,
    home: int,
    start: int,
    end: int,
    max_hops: int,
    target: int,
    longest_wait: int,
) -> tuple[tuple[list[int], list[tuple[int, int]]], int] | None: ...
def nearest(
    kernel: Kernel,
    source: int,
    home: int,
    start: int,
    end: int,
    max_hops: int,
    targets: NDArray[np.int32],
    longest_wait: int,
) -> list[tuple[tuple[list[int], list[tuple[int, int]]], int]]: ...
