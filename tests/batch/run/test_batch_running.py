"""Threads, Ctrl-C, forks and the progress bar."""

import os
import signal
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pytest

import journeys as jn
from journeys.batch import pairs
from journeys.batch.run import engine, progress
from oracle.network import KINDS

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


@pytest.fixture
def small_jobs(monkeypatch):
    """Even a small graph is then cut into many jobs."""
    monkeypatch.setattr(engine, "_LEAST_SECONDS", 0)
    monkeypatch.setattr(pairs, "_JOB_SECONDS", 2e-5)


@pytest.mark.usefixtures("small_jobs")
@pytest.mark.parametrize("kind", KINDS)
def test_any_number_of_workers_gives_the_same(instants, intervals, kind):
    sources, targets, starts = np.random.default_rng(1).integers(60, size=(3, 500))

    def answers(graph, **options):
        return (
            jn.matrix(graph, kind=kind, **options).values.tolist(),
            jn.closeness(graph, kind=kind, offset=1, **options).tolist(),
            jn.reach_counts(graph, **options).tolist(),
            jn.routes(graph, sources, targets, kind=kind, start=starts, paths=True, **options),
        )

    for graph in (instants, intervals):
        expected = answers(graph, workers=1)
        for workers in (2, 7, None):
            assert answers(graph, workers=workers) == expected


@pytest.mark.usefixtures("small_jobs")
def test_many_callers_on_one_fresh_graph(instants):
    fresh = jn.generators.random_instants(150, 1500, horizon=300, delay=(1, 3), seed=1)
    with ThreadPoolExecutor(8) as pool:
        found = pool.map(lambda kind: jn.matrix(fresh, kind=kind, workers=2), KINDS * 2)
    for matrix in found:
        np.testing.assert_array_equal(matrix.values, jn.matrix(instants, kind=matrix.kind).values)


@pytest.mark.usefixtures("small_jobs")
def test_an_error_in_one_thread_ends_them_all():
    graph = jn.generators.random_instants(300, 3000, delay=0, seed=1)
    before = threading.active_count()
    with pytest.raises(jn.InputError, match="costs 0"):
        jn.closeness(graph, kind="fastest", workers=4)
    assert threading.active_count() == before


@posix
def test_ctrl_c_stops_every_call_within_a_second(script, tmp_path, second):
    process = script(
        """
        import signal, sys, threading
        import numpy as np
        import journeys as jn

        signal.signal(signal.SIGINT, signal.default_int_handler)
        instants = jn.generators.random_instants(60_000, 400_000, horizon=10**6, seed=1)
        intervals = jn.generators.random_intervals(3000, 100_000, seed=1)
        ends = np.arange(3000)
        calls = [
            lambda w: jn.closeness(instants, kind="fastest", workers=w),
            lambda w: jn.matrix(intervals, kind="fastest", workers=w),
            lambda w: jn.routes(intervals, ends, ends[::-1], kind="fastest", workers=w),
            lambda w: jn.write_matrix(instants, sys.argv[1], workers=w),
        ]
        jn.matrix(instants, range(9)), jn.routes(intervals, [0], [1])
        for call, workers in zip(calls * 2, [1, 2, 1, 2, 2, 1, 2, 1]):
            try:
                print("running")
                call(workers)
            except KeyboardInterrupt:
                for thread in threading.enumerate():
                    if thread.name.startswith("journeys"):
                        thread.join()
                print("stopped")
        print(jn.matrix(instants, [0] * 9, [0]).values.size)
        """,
        tmp_path,
    )
    for _ in range(8):
        assert process.stdout.readline() == "running\n"
        time.sleep(0.15)
        sent = time.monotonic()
        process.send_signal(signal.SIGINT)
        assert process.stdout.readline() == "stopped\n"
        assert time.monotonic() - sent < second
    assert process.stdout.readline() == "9\n"
    assert not list(tmp_path.glob(".*"))


@posix
def test_a_forked_child_still_works(script):
    process = script(
        """
        import os, signal
        import journeys as jn

        graph = jn.generators.random_intervals(300, 5000, seed=1)
        expected = jn.matrix(graph, workers=2).values
        blocks = jn.matrix_blocks(graph, block_size=150, workers=2)
        next(blocks)
        if not os.fork():
            signal.alarm(20)
            print((jn.matrix(graph, workers=2).values == expected).all())
            print((next(blocks).values == expected[150:]).all())
            os._exit(0)
        os.wait()
        """
    )
    assert process.stdout.read() == "True\nTrue\n"


@pytest.mark.parametrize(
    ("place", "is_long", "wanted", "is_shown"),
    [
        ("terminal", True, None, True),
        ("notebook", True, None, True),
        ("terminal", False, None, False),
        ("pipe", True, None, False),
        ("terminal", True, False, False),
        ("pipe", False, True, True),
    ],
)
def test_the_bar(instants, capsys, monkeypatch, place, is_long, wanted, is_shown):
    monkeypatch.setattr("tqdm.tqdm.monitor_interval", 0)
    monkeypatch.setattr(progress, "PATIENCE", 0 if is_long else 1000)
    monkeypatch.setattr(progress, "find_spec", lambda _: None)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: place == "terminal")
    shell = SimpleNamespace(kernel=None) if place == "notebook" else None
    monkeypatch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
    jn.matrix(instants, progress=wanted)
    out, err = capsys.readouterr()
    assert not out
    assert "22.5k/22.5k" in err if is_shown else not err
