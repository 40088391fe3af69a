"""Long kernels let signals in while they run, and leave the graph usable."""

import signal
import subprocess
import sys
from collections import Counter
from functools import partial
from time import process_time

import numpy as np
import pytest

import journeys as jn

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")


def interrupt_inside_kernel(call):
    """Interrupt the third time that one call into C lets a signal in. Its end counts as once.

    Returns the longest stretch of processor time in which none got in.
    """
    heard, moments = Counter(), [process_time()]

    def handle(_, frame):
        moments.append(process_time())
        heard[frame, frame.f_lasti] += 1
        if heard[frame, frame.f_lasti] == 3:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, handle)
    try:
        signal.setitimer(signal.ITIMER_REAL, 1e-3, 1e-3)
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    return np.diff(moments).max()


def chain():
    step = np.arange(1_500_000)
    return jn.EvolvingGraph(step, step + 1, step, delay=1)


def shortcuts():
    """Each further hop reaches the rest of a chain sooner, so every layer improves all of it."""
    step = np.arange(1, 4000)
    source, target = np.append(step, 0 * step), np.append(step + 1, step)
    return jn.EvolvingGraph(source, target, np.append(0 * step, step), np.full(len(source), 9000))


def busy_chain():
    """Each of many departures is a class of its own at every node."""
    step = np.arange(1, 3000)
    source, target = np.append(step, 0 * step), np.append(step + 1, 0 * step + 1)
    return jn.EvolvingGraph(
        source, target, np.append(0 * step, step), np.append(0 * step + 9000, step)
    )


def echo():
    """A message that may not wait goes back and forth until the way out opens."""
    return jn.EvolvingGraph.from_contacts(
        [(0, 1, 0, 0), (1, 2, 0, 1e6), (2, 1, 0, 1e6), (1, 3, 1e6 + 0.5, 1e6 + 0.5)],
        delay=1,
        crossing="departure",
    )


@pytest.mark.parametrize(
    ("shape", "query", "options"),
    [
        (chain, jn.foremost, {"method": "search"}),
        (chain, jn.foremost, {"max_wait": 1, "method": "search"}),
        (shortcuts, jn.foremost, {"max_hops": 9000}),
        (shortcuts, jn.shortest, {"method": "sweep"}),
        (busy_chain, jn.fastest, {"method": "search"}),
        (busy_chain, jn.fastest, {}),
        (busy_chain, jn.profiles, {}),
        (echo, jn.foremost, {"max_wait": 0, "budget": 10**7}),
        (echo, jn.shortest, {"max_wait": 0, "budget": 10**7}),
    ],
)
def test_a_search_is_interrupted(shape, query, options, second):
    graph = shape()
    query(graph, 0, end=1, **options)  # Builds the index.
    assert interrupt_inside_kernel(lambda: query(graph, 0, **options)) < second
    assert 1 in query(graph, 0, end=1, **options)


def mesh():
    return jn.generators.walker_constellation(600, 20, altitude=1200, horizon=40_000)


def crowd():
    return jn.generators.random_intervals(
        20_000, 800_000, horizon=400_000, length=(50, 900), seed=1
    )


@pytest.mark.parametrize(
    ("shape", "kind", "sources"),
    [
        (mesh, "fastest", 1),
        (crowd, "foremost", 512),
        (crowd, "shortest", 256),
        (crowd, "fastest", 64),
    ],
)
def test_one_pass_of_a_matrix_of_intervals_is_interrupted(shape, kind, sources, second):
    graph = shape()
    query = partial(jn.matrix, graph, graph.nodes[:sources], kind=kind, workers=1)
    expected = query().values
    assert interrupt_inside_kernel(query) < second
    np.testing.assert_array_equal(query().values, expected)


@pytest.mark.parametrize("delay", [0, 1])
def test_betweenness_is_interrupted_within_one_source(delay, second):
    step = np.arange(1_500_000)
    graph = jn.EvolvingGraph(step, (step + 1) % len(step), step * delay, delay=delay)
    query = partial(jn.betweenness, graph, sources=[0], workers=1)
    expected = query()
    assert interrupt_inside_kernel(query) < second
    np.testing.assert_array_equal(query(), expected)


def test_an_interrupted_index_is_built_again(second):
    step = np.arange(500_000)
    graph = jn.EvolvingGraph(step, (step + 1) % len(step), 0 * step)
    assert interrupt_inside_kernel(lambda: jn.foremost(graph, 7, method="sweep")) < second
    assert jn.foremost(graph, 7, method="sweep").reached.all()


def longest_deafness(call):
    """The longest stretch of processor time in a whole call in which no signal got in."""
    moments = [process_time()]
    previous = signal.signal(signal.SIGALRM, lambda *_: moments.append(process_time()))
    try:
        signal.setitimer(signal.ITIMER_REAL, 5e-3, 5e-3)
        call()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    return np.diff([*moments, process_time()]).max()


def test_an_index_of_few_arcs_with_many_windows_is_interrupted(second):
    step = np.arange(3_000_000)
    graph = jn.EvolvingGraph(step % 50, step % 50 + 1, step, step + 9, step % 7, period=4e6)
    assert longest_deafness(lambda: jn.fastest_broadcast(graph, 0)) < second


LONG_READ = """
import sys, journeys as jn
from journeys.io.files import json_text
parse = json_text._arrow_objects
json_text._arrow_objects = lambda data, schema: print(len(data), flush=True) or parse(data, schema)
jn.read(sys.argv[1])
print("done")
"""


def test_ctrl_c_ends_the_reading_of_a_long_plan(tmp_path):
    contact = '{"source": 1, "dest": 2, "startTime": 0, "endTime": 9, "owlt": 1}'
    (tmp_path / "plan").write_text(f'{{"contacts": [{", ".join([contact] * 1_500_000)}]}}')
    words = [sys.executable, "-c", LONG_READ, tmp_path / "plan"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert int(process.stdout.readline()) < 10**7
        process.send_signal(signal.SIGINT)
        later, complaint = process.communicate()
    assert b"KeyboardInterrupt" in complaint
    assert b"done" not in later
