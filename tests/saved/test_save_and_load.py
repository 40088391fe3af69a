"""Saved graphs come back whole, and damaged ones are refused."""

import datetime
import json
import os
import struct
import zlib
from decimal import Decimal
from fractions import Fraction
from random import Random
from uuid import UUID

import numpy as np
import pytest
from hypothesis import given

import journeys as jn
from journeys._core.base.checksum import crc32
from journeys.io.saved import from_bytes
from oracle.brute import Oracle
from oracle.results import assert_result
from oracle.shapes import interval_graph
from oracle.strategies import cases

graph_of = jn.EvolvingGraph.from_contacts
ROWS = [("a", "b", 0, 4, 1), ("b", "c", 6, 9, 2), ("a", "b", 3, 8, 2), ("c", "a", 1, 9, 0)]
INSTANTS = [(1, 2, 1), (2, 3, 1), (3, 1, 1), (1, 3, 1, None, 4), (3, 4, 2), (2, 1, 3, None, 1)]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "graph.journeys"


def reloaded(graph, path):
    jn.save(graph, path)
    return jn.load(path)


def saved_bytes(graph, path):
    jn.save(graph, path)
    return bytearray(path.read_bytes())


def resealed(data):
    struct.pack_into("<I", data, 12, zlib.crc32(data[32:]))
    return bytes(data)


@given(case=cases())
def test_every_graph_comes_back_whole(path, case):
    network, query = case
    original = network.build()
    graph = reloaded(original, path)
    assert_result(Oracle(network), graph, query, query.ask(graph, network.clock))
    assert (graph.summary(), graph.to_table()) == (original.summary(), original.to_table())


def test_labels_dates_and_attributes_come_back_as_they_were(path):
    day = datetime.datetime(2024, 5, 1, tzinfo=datetime.UTC)
    labels = ["\ud800=1", 2**70, 1.5, float("inf"), ("x", (1, None)), b"\0", True, day, day.date()]
    labels += [frozenset({1, "a"}), Decimal("2.50"), Fraction(1, 3), UUID(int=7)]
    times = [day + datetime.timedelta(hours=hour) for hour in range(len(labels) - 1)]
    rates = {"rate": list(range(len(times))), "band": ["S"] * len(times)}
    original = jn.EvolvingGraph(labels[:-1], labels[1:], times, nodes=labels, attributes=rates)
    graph = reloaded(original, path)
    assert [(type(node), node) for node in graph.nodes] == [(type(node), node) for node in labels]
    assert graph.to_table() == original.to_table()
    assert jn.route(graph, labels[0], labels[-1], start=day).hops == len(times)


@pytest.mark.parametrize("label", [np.datetime64(1, "ns"), np.timedelta64(1, "ns")])
def test_a_numpy_time_is_not_saved_as_its_count(path, label):
    graph = jn.EvolvingGraph.from_contacts([((label, "gate"), "b", 0)])
    with pytest.raises(jn.InputError, match="cannot be saved"):
        jn.save(graph, path)


def test_a_label_that_needs_pickle_is_refused(path):
    with pytest.raises(jn.InputError, match="without pickle, since it is a range"):
        jn.save(graph_of([(range(3), "b", 1)]), path)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "graph"
    before = saved_bytes(graph_of(ROWS), path)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(jn.InputError, match="No space left"):
        jn.save(graph_of(INSTANTS), path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


def test_a_loaded_graph_outlives_its_file(path):
    graph = reloaded(graph_of(ROWS), path)
    jn.save(graph_of(INSTANTS), path)
    assert jn.route(graph, "a", "c", kind="latest").departure == 5


def test_the_first_answer_builds_nothing(path, monkeypatch):
    jn.save(graph_of(ROWS), path)
    monkeypatch.setattr("journeys.model.evolving.schedule.build_windows", pytest.fail)
    assert jn.foremost(jn.load(path), "a").arrival.tolist() == [0, 1, 8]


@pytest.mark.parametrize("shape", ["brief", "instants and walks", "volatile", "mesh"])
def test_a_timeline_is_saved_and_serves_the_first_answer(path, shape, monkeypatch):
    original, _ = interval_graph(shape)
    source = original.nodes[3]
    expected = [kind(original, source, method="search") for kind in (jn.foremost, jn.fastest)]
    assert b'"layout": 2' in saved_bytes(original, path)
    monkeypatch.setattr("journeys.model.evolving.schedule.build_windows", pytest.fail)
    graph = jn.load(path)
    np.testing.assert_array_equal(jn.foremost(graph, source).arrival, expected[0].arrival)
    np.testing.assert_array_equal(jn.fastest(graph, source).duration, expected[1].duration)


@pytest.mark.parametrize(
    ("column", "value"), [("tail", 50), ("head", -1), ("first", 2**61), ("last", -(2**61))]
)
def test_a_timeline_that_kernels_could_not_trust_is_refused(path, column, value):
    data = saved_bytes(interval_graph("brief")[0], path)
    body = 32 + struct.unpack_from("<Q", data, 16)[0]
    entry = json.loads(data[32:body])["arrays"][f"index.{column}"]
    np.frombuffer(data, entry["type"], 1, body + entry["offset"])[0] = value
    with pytest.raises(jn.InputError, match="index"):
        from_bytes(resealed(data))


def test_an_index_of_another_layout_is_ignored(path):
    data = saved_bytes(graph_of(ROWS), path).replace(b'"layout": 1', b'"layout": 0')
    graph = from_bytes(resealed(data.replace(b"index.head", b"index.else")))
    assert jn.route(graph, "a", "c").arrival == 8


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda data: b"", "not a saved graph"),
        (lambda data: b"source,target\n", "not a saved graph"),
        (lambda data: data[:20], "cut short"),
        (lambda data: data[:-1], "cut short"),
        (lambda data: data + b"\0", "appended"),
        (lambda data: data[:-70] + b"\7" + data[-69:], "checksum"),
        (lambda data: data[:8] + b"\77" + data[9:], "version 63.*upgrade"),
    ],
)
def test_a_damaged_file_is_refused(path, damage, message):
    path.write_bytes(damage(saved_bytes(graph_of(ROWS), path)))
    with pytest.raises(jn.InputError, match=f"graph.journeys: .*{message}"):
        jn.load(path)


def test_paths_that_are_not_files(tmp_path):
    with pytest.raises(jn.InputError, match="No such file"):
        jn.load(tmp_path / "absent")
    with pytest.raises(jn.InputError, match="not a regular file"):
        jn.save(graph_of(ROWS), tmp_path)


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (ROWS, {}),
        (ROWS, {"period": 12}),
        (ROWS, {"node_presence": [("b", 0, 7)], "volatile": True}),
        (INSTANTS, {}),
    ],
)
def test_arrays_altered_behind_a_true_checksum_cannot_crash_a_kernel(path, rows, options):
    whole, random, refused = saved_bytes(graph_of(rows, **options), path), Random(1), 0
    body = 32 + struct.unpack_from("<Q", whole, 16)[0]
    arrays = [
        (np.dtype(entry["type"]), body + entry["offset"], int(np.prod(entry["shape"])))
        for entry in json.loads(whole[32:body])["arrays"].values()
    ]
    for _ in range(300):
        data = whole.copy()
        dtype, offset, count = random.choice([array for array in arrays if array[2]])
        limits = np.iinfo(dtype)
        value = random.choice([0, 1, 2, 99, limits.min, limits.max, limits.max // 2 + 1])
        np.frombuffer(data, dtype, count, offset)[random.randrange(count)] = value
        try:
            graph = from_bytes(resealed(data))
        except jn.InputError:
            refused += 1
            continue
        for kind in (jn.foremost, jn.shortest, jn.fastest, jn.latest):
            assert len(kind(graph, graph.nodes[0]).duration) == len(graph.nodes)
    assert 150 < refused < 300


@pytest.mark.parametrize("size", [*range(0, 200, 7), 64, 65, 128, 100_003])
def test_the_fast_checksum_is_crc32(size):
    data = memoryview(np.random.default_rng(size).bytes(size + 1))[1:]
    assert crc32(data) == zlib.crc32(data)
