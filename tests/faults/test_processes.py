"""Forks, and a system that is short of threads or memory."""

import subprocess
import sys
import threading

import numpy as np
import pytest

import journeys as jn

FORK_DURING_A_BUILD = """
import os, signal, threading, warnings
import journeys as jn
from journeys.model.index import network

graph = jn.EvolvingGraph([0, 1], [1, 2], [1, 2])
parent, building, forked = os.getpid(), threading.Event(), threading.Event()
once = network.Network.once

def slowly(self, key, build):
    def held_up():
        if os.getpid() == parent:
            building.set()
            forked.wait()
        return build()
    return once(self, key, held_up)

network.Network.once = slowly
threading.Thread(target=jn.foremost, args=(graph, 0)).start()
building.wait()
warnings.simplefilter("ignore")
if not (child := os.fork()):
    signal.alarm(30)
    os._exit(int(jn.route(graph, 0, 2).arrival))
forked.set()
print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""

# No stack of that size fits under the cap, or just one does.
SHORT_OF_THREADS = """
import resource, sys, threading
import numpy as np
import journeys as jn

graph = jn.generators.random_intervals(200, 40_000, horizon=1000, length=(100, 200), seed=1)
def answers(workers):
    trees = jn.multicast_trees(graph, workers=workers)
    values = jn.matrix(graph, kind="fastest", workers=workers).values
    return values.tolist(), [tree.arrival for tree in trees.values()]

expected = answers(1)
threading.stack_size(2**30)
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (size + int(sys.argv[1]) * 2**30 + 2**29, -1))
print(answers(4) == expected)
"""


def output_of(script, *arguments):
    return subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).strip()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_child_builds_the_index_that_its_parent_was_building():
    assert output_of(FORK_DURING_A_BUILD) == "2"


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's accounts of memory")
@pytest.mark.parametrize("threads", ["0", "1"])
def test_fewer_threads_do_the_work_if_more_cannot_start(threads):
    assert output_of(SHORT_OF_THREADS, threads) == "True"


def test_no_thread_is_left_behind():
    before = threading.active_count()
    graph = jn.generators.random_intervals(200, 40_000, horizon=1000, length=(100, 200), seed=1)
    jn.matrix(graph, kind="fastest", workers=3)
    assert threading.active_count() == before


@pytest.mark.parametrize("options", [{}, {"volatile": True}, {"period": 10**6}])
def test_many_links_on_a_node_with_many_stays_are_refused_before_the_work(options):
    others = np.arange(1, 100_001)
    stays = [(0, 2 * k, 2 * k + 1) for k in range(100_000)]
    with pytest.raises(jn.LimitError, match="stays of the nodes would cut 100,000 windows"):
        jn.EvolvingGraph(
            others, 0 * others, 0 * others, 0 * others + 10**6 - 5, node_presence=stays, **options
        )
