"""Running out of memory is a MemoryError, and queries give back all that they take."""

import ctypes
import gc
import os
import subprocess
import sys

import pytest

import journeys as jn

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's accounts of memory"),
    pytest.mark.skipif("ASAN_OPTIONS" in os.environ, reason="the sanitizer has its own allocator"),
]

# Raises the cap until the query fits, so that one allocation after another is the one to fail.
UNDER_A_CAP = """
import resource, sys
import numpy as np
import numpy.ma  # NumPy loads it on first use, and an import under the cap fails in other ways.
import journeys as jn
import journeys.profile, journeys.batch

random = np.random.default_rng(1)
source, target, start = random.integers(20_000, size=(3, 50_000))
instants = lambda: jn.EvolvingGraph(source, target, start, delay=start % 3)
intervals = lambda: jn.EvolvingGraph(source, target, start, start + 2000, start % 3)
mesh = lambda: jn.EvolvingGraph(source % 99, target % 97, start, start + 300, 1 + start % 9)
query = lambda: eval(sys.argv[1])

failures = 0
while True:
    size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (size + failures * 2**18, -1))
    try:
        answer = query()
        break
    except (MemoryError, jn.LimitError):  # A matrix sees the cap and refuses at once.
        pass
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
    failures += 1
np.testing.assert_equal(answer, query())
print(failures)
"""


@pytest.mark.parametrize(
    "query",
    [
        "jn.foremost(instants(), 1).hops",
        "jn.shortest(instants(), 1).arrival",
        "jn.fastest(instants(), 1, max_wait=5000).hops",
        "jn.latest(intervals(), 1, fewest_hops=True).hops",
        "jn.fastest(intervals(), 1).hops",
        "jn.fastest(intervals(), 1, method='search').hops",
        "jn.shortest(intervals(), 1, method='sweep').arrival",
        "jn.fastest(mesh(), 1).hops",
        "jn.shortest(mesh(), 1).arrival",
        "jn.matrix(intervals(), range(1, 9), kind='fastest', workers=1).values",
        "jn.matrix(intervals(), range(1, 17), workers=1).values",
        "jn.foremost(intervals(), 1, max_wait=10).hops",
        "jn.fastest(intervals(), 1, max_wait=10).hops",
        "len(jn.profiles(intervals(), 1))",
        "jn.matrix(instants(), range(1, 9), kind='fastest', workers=1).values",
    ],
)
def test_every_failed_allocation_is_a_memory_error(query):
    # Without a fixed threshold, freed memory stays with the process and escapes the cap.
    environment = {**os.environ, "MALLOC_MMAP_THRESHOLD_": "65536"}
    run = subprocess.run(
        [sys.executable, "-c", UNDER_A_CAP, query], capture_output=True, text=True, env=environment
    )
    assert (run.returncode, run.stderr) == (0, "")
    assert int(run.stdout) >= 3


class MallocAccount(ctypes.Structure):
    _fields_ = (("counts", ctypes.c_size_t * 10),)


def held():
    """Bytes in use by malloc, and blocks in use by Python."""
    gc.collect()
    account = getattr(ctypes.CDLL(None), "mallinfo2", None) or pytest.skip("needs glibc 2.33")
    account.restype = MallocAccount
    counts = account().counts
    return counts[4] + counts[7], sys.getallocatedblocks()


def test_100_000_queries_leak_nothing():
    rows = [(0, 1, 1), (1, 2, 3), (2, 0, 3), (0, 2, 7), (3, 0, 0)]
    instants = jn.EvolvingGraph.from_contacts(rows)
    intervals = jn.EvolvingGraph.from_contacts([(*row, row[2] + 2) for row in rows], delay=1)

    def ask(rounds):
        for _ in range(rounds):
            for graph in instants, intervals:
                for query in jn.foremost, jn.shortest, jn.fastest, jn.latest:
                    query(graph, 0, method="sweep")
                    query(graph, 0, method="search")
                jn.foremost(graph, 0, max_wait=1)
                jn.fastest(instants, 0, max_wait=1)
                jn.profiles(graph, 0)
                for kind in "foremost", "shortest", "fastest":
                    jn.route(graph, 0, 2, kind=kind)
            if _ % 50 == 0:
                with pytest.raises(jn.NoJourneyError):
                    jn.route(intervals, 0, 3)
                jn.matrix(jn.EvolvingGraph.from_contacts(rows), kind="fastest")
                for kind in "foremost", "shortest", "fastest":
                    jn.matrix(intervals, [0, 1] * 20, kind=kind, method="sweep", workers=1)

    ask(100)
    before = held()
    ask(5000)
    # The least leak of one query in twenty would be 5,000 blocks, or 160,000 bytes.
    size, blocks = (after - first for first, after in zip(before, held(), strict=True))
    assert size < 80_000
    assert blocks < 1000
