"""The batch calls on a Dask cluster of real processes, on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow.parquet as pq
import pytest

import journeys as jn
from journeys.batch import pairs
from journeys.model.evolving.schedule import EvolvingSchedule
from oracle.network import KINDS
from oracle.shapes import interval_graph

distributed = pytest.importorskip("distributed")
dask = pytest.importorskip("dask")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            scheduler_port=0,
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=100,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def residents(client):
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    return [name for names in plugins.values() for name in names if name.startswith("journeys")]


def wait_for_parts(folder, call):
    while len(list(folder.glob("part*"))) < 5 and not call.done():
        time.sleep(0.001)


def in_order(folder):
    return pq.read_table(folder).sort_by([("source", "ascending"), ("target", "ascending")])


def test_betweenness_has_the_bits_of_a_local_run(client):
    graph = jn.generators.random_instants(400, 12_000, horizon=60, delay=(0, 3), seed=1)
    local = jn.betweenness(graph, kind="fastest", workers=1)
    assert jn.betweenness(graph, kind="fastest", client=client).tobytes() == local.tobytes()
    assert residents(client) == []


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", ["instants and walks", "mesh"])
def test_sweeps_over_intervals_equal_local_searches(client, shape, kind):
    graph, _ = interval_graph(shape)
    expected = jn.matrix(graph, kind=kind, method="search").values
    np.testing.assert_array_equal(jn.matrix(graph, kind=kind, client=client).values, expected)


@pytest.mark.parametrize("kind", KINDS)
def test_answers_equal_the_local_ones(client, instants, intervals, kind, monkeypatch):
    monkeypatch.setattr(pairs, "_JOB_SECONDS", 2e-4)
    sources, targets, starts = np.random.default_rng(1).integers(60, size=(3, 200))
    graph = instants if kind in ("foremost", "fastest") else intervals

    def answers(**options):
        blocks = jn.matrix_blocks(graph, range(60), [5, 1], kind=kind, block_size=40, **options)
        return (
            jn.matrix(graph, kind=kind, **options).values.tolist(),
            [block.values.tolist() for block in blocks],
            jn.closeness(graph, kind=kind, offset=1, **options).tolist(),
            jn.reach_counts(graph, max_wait=20, **options).tolist(),
            jn.routes(graph, sources, targets, kind=kind, start=starts, paths=True, **options),
        )

    assert answers(client=client) == answers()
    assert not residents(client)


def test_the_graph_is_sent_once(client, instants, tmp_path, monkeypatch):
    pack, sent = EvolvingSchedule.__reduce__, []
    monkeypatch.setattr(EvolvingSchedule, "__reduce__", lambda self: sent.append(1) or pack(self))
    jn.write_matrix(instants, tmp_path, block_size=15, client=client)
    assert (len(sent), len(list(tmp_path.glob("part*")))) == (1, 10)


def test_errors_come_back_as_they_are(client, instants):
    with pytest.raises(jn.InputError, match=r"costs 0.*offset="):
        jn.closeness(jn.EvolvingGraph([0], [1], [0]), client=client)
    assert not residents(client)
    with pytest.raises(jn.InputError, match=r"client must be a distributed\.Client, not str"):
        jn.matrix(instants, client=client.scheduler.address)


def test_a_lost_connection_is_an_error_of_ours(client, instants, tmp_path):
    own = distributed.Client(client.scheduler.address, set_as_default=False)
    with ThreadPoolExecutor(1) as pool, own:
        call = pool.submit(jn.write_matrix, instants, tmp_path, block_size=1, client=own)
        wait_for_parts(tmp_path, call)
        own.close()
        with pytest.raises(jn.JourneysError, match="the cluster dropped the work"):
            call.result(60)


def test_the_command(client, matrix_command, tmp_path):
    file = tmp_path / "links.csv"
    file.write_text("source,target,time\na,b,1\nb,c,2\n")
    remote = matrix_command(file, "--csv", "--scheduler", client.scheduler.address)
    assert remote == matrix_command(file, "--csv")
    assert "is empty" in matrix_command(file, "--scheduler", "")[2]
    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        status, out, err = matrix_command(file, "--scheduler", address)
    assert (status, out) == (2, "")
    assert f"cannot reach a Dask scheduler at {address}" in err


def test_delays_that_vary(client):
    rows = [("a", "b", 0, 5), ("a", "b", 10, 1), ("b", "c", 0, 2)]
    graph = jn.TimeDependentGraph.from_breakpoints(rows)
    assert jn.matrix(graph, ["a"], start=0, client=client).values.tolist() == [[0, 5, 7]]


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_is_killed_part_way(client, instants, tmp_path):
    victim = min(client.run(os.getpid).values())
    folder, options = tmp_path / "remote", {"kind": "fastest", "block_size": 2, "client": client}
    with ThreadPoolExecutor(1) as pool:
        call = pool.submit(jn.write_matrix, instants, folder, **options)
        wait_for_parts(folder, call)
        os.kill(victim, signal.SIGKILL)
        assert len(list(folder.glob("part*"))) < 75
        call.result(60)
    assert len(os.listdir(folder)) == 1 + 75
    local = jn.write_matrix(instants, tmp_path / "local", kind="fastest")
    assert in_order(folder) == in_order(local)


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_worker_is_lost_while_the_graph_is_being_sent(client, instants):
    client.wait_for_workers(2)
    victim = min(client.run(os.getpid).values())

    def die_on_receiving(dask_worker):
        if os.getpid() == victim:
            dask_worker.handlers["plugin-add"] = lambda **_: os.kill(victim, signal.SIGKILL)

    client.run(die_on_receiving)
    values = jn.matrix(instants, client=client).values
    np.testing.assert_array_equal(values, jn.matrix(instants).values)
    client.wait_for_workers(2)
    assert victim not in client.run(os.getpid).values()


SLOW_CLIENT = """
import sys, distributed, journeys as jn
client = distributed.Client(sys.argv[1])
for _ in jn.matrix_blocks(jn.EvolvingGraph([0, 1], [1, 2], [1, 2]), block_size=1, client=client):
    print("working", flush=True)
    sys.stdin.read()
"""


def test_the_graph_of_a_killed_client_is_freed(client):
    def held():
        kept = client.run_on_scheduler(
            lambda dask_scheduler: [*dask_scheduler.worker_plugins, *dask_scheduler.plugins]
        )
        return residents(client) + [name for name in kept if name.startswith("journeys")]

    client.wait_for_workers(2)
    words = [sys.executable, "-c", SLOW_CLIENT, client.scheduler.address]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline().strip() == b"working"
        assert held()
        process.kill()
    deadline = time.monotonic() + 60
    while held() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not held()
