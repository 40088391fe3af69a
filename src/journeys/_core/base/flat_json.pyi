import numpy as np
from numpy.typing import NDArray

def scan(
    data: bytes, at: int, keys: NDArray[np.int64], commas: bool, spans: NDArray[np.int64]
) -> tuple[int, int, bool]: ...
def gather(
    data: bytes, spans: NDArray[np.int64], offsets: NDArray[np.int32], out: NDArray[np.uint8]
) -> None: ...
