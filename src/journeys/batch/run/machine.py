"""The cores and the memory that this process may use."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import numpy as np

from journeys.base.columns import Array
from journeys.base.errors import LimitError

# Below this, asking the system would take longer than the work.
_SURELY_FITS = 1 << 26


def usable_cores() -> int:
    """The cores that affinity and a container's quota allow."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    quota = re.fullmatch(r"(\d+) (\d+)\s*", _text("/sys/fs/cgroup/cpu.max"))
    return min(cores or 1, math.ceil(int(quota[1]) / int(quota[2]))) if quota else cores or 1


def usable_memory() -> float:
    """The bytes that can be had without swapping, or inf if the system does not say."""
    limits = [math.inf]
    if available := re.search(r"MemAvailable:\s*(\d+) kB", _text("/proc/meminfo")):
        limits.append(1024 * int(available[1]))
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(ValueError):
            limits.append(int(_text(f"/sys/fs/cgroup/{name}")))
    cap = re.search(r"Max address space\s+(\d+)", _text("/proc/self/limits"))
    if cap and (mapped := re.search(r"VmSize:\s*(\d+) kB", _text("/proc/self/status"))):
        limits.append(int(cap[1]) - 1024 * int(mapped[1]))
    return min(limits)


def allocate(
    shape: tuple[int, int], dtype: np.dtype[Any], order: Literal["C", "F"], what: str, advice: str
) -> Array:
    """An empty array, or a LimitError. The system would promise memory that it does not have."""
    size = shape[0] * shape[1] * dtype.itemsize
    if size < _SURELY_FITS or size <= usable_memory():
        with suppress(MemoryError):
            return np.empty(shape, dtype, order)
    raise LimitError(
        f"{what} needs {size / 1e9:,.1f} GB, which is more memory than is available; {advice}"
    )


def _text(path: str) -> str:
    try:
        return Path(path).read_text()
    except OSError:
        return ""
