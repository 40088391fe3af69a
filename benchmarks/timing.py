"""Two calls side by side: on the same inputs, in turns, with their answers compared."""

import gc
import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

Call = Callable[[Any], Any]


@dataclass(frozen=True)
class Peer:
    """Only `call` is timed. `translate(result, input)` gives the result in our terms."""

    call: Call
    translate: Callable[[Any, Any], Any]


@dataclass(frozen=True)
class Race:
    """Median seconds for one input."""

    ours: float
    theirs: float
    void: bool

    @property
    def speedup(self) -> float:
        return self.theirs / self.ours


def race(
    ours: Call, peer: Peer, inputs: Sequence[Any], repeats: int, *, yardstick: bool = False
) -> Race:
    """Time both. A yardstick answers a different question, so its answers are not compared."""
    # This pass also builds the indexes, which have a table of their own.
    agreed = [np.array_equal(ours(each), peer.translate(peer.call(each), each)) for each in inputs]
    turns = [(seconds(ours, inputs), seconds(peer.call, inputs)) for _ in range(repeats)]
    our_time, their_time = map(median, zip(*turns, strict=True))
    return Race(our_time, their_time, void=not (yardstick or all(agreed)))


def seconds(call: Call, inputs: Sequence[Any]) -> float:
    """The mean time of one call, with the garbage collector off as under `timeit`."""
    gc.disable()
    try:
        begun = perf_counter()
        for each in inputs:
            call(each)
        return (perf_counter() - begun) / len(inputs)
    finally:
        gc.enable()


def peak_bytes(job: Callable[[], Any]) -> int:
    """The most resident memory of a new process that does a job, on Linux."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_peak_after, job).result()


def _peak_after(job: Callable[[], Any]) -> int:
    job()
    # `getrusage` would count the parent's peak too.
    status = Path("/proc/self/status").read_text()
    return 1024 * int(status.partition("VmHWM:")[2].split()[0])
