import numpy as np
from numpy.typing import NDArray

def survey(
    first: NDArray[np.int64],
    points: NDArray[np.float64],
    period: float,
    scale: float,
    rises_at: NDArray[np.float64],
) -> bool: ...
def add_waiting(
    first: NDArray[np.int64],
    points: NDArray[np.float64],
    period: float,
    out_first: NDArray[np.int64],
    out: NDArray[np.float64],
) -> None: ...
def reverse(
    first: NDArray[np.int64],
    points: NDArray[np.float64],
    period: float,
    by_arrival: bool,
    out: NDArray[np.float64],
) -> None: ...
def evaluate(
    points: NDArray[np.float64],
    period: float,
    scale: float,
    arrivals: bool,
    times: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None: ...
