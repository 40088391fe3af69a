"""What the batch calls return for particular graphs, and what they refuse."""

import math
import tracemalloc
from datetime import UTC, datetime, timedelta
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import journeys as jn
from journeys.batch.run import machine
from journeys.batch.run.engine import Engine

inf = math.inf
CHAIN = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)
MINUTE = timedelta(minutes=1)
DATED = jn.EvolvingGraph.from_contacts(
    [("a", "b", NOON), ("b", "c", NOON + 3 * MINUTE)], delay=MINUTE
)
ROUTES = partial(jn.routes, sources=["a"], targets=["c"])
CALLS = [jn.matrix, jn.matrix_blocks, ROUTES, jn.closeness, jn.diameter, jn.reach_counts]


def test_empty_and_repeated_nodes():
    assert jn.matrix(CHAIN, [], None).values.shape == (0, 3)
    assert jn.matrix(CHAIN, None, [], kind="latest").values.shape == (3, 0)
    assert list(jn.matrix_blocks(CHAIN, [])) == []
    found = jn.matrix(CHAIN, ["b", "a", "b"], iter(["c", "c", "a"]), kind="shortest")
    assert found.values.tolist() == [[1, 1, -1], [2, 2, 0], [1, 1, -1]]
    assert (found.sources, found.targets) == (("b", "a", "b"), ("c", "c", "a"))
    table = jn.routes(CHAIN, [], [], paths=True)
    assert (len(table), table.schema) == (0, ROUTES(CHAIN, paths=True).schema)


def test_graphs_of_no_node_and_of_one():
    empty, single = jn.EvolvingGraph([], [], []), jn.EvolvingGraph([], [], [], nodes=["a"])
    assert jn.matrix(empty).values.shape == (0, 0)
    assert (len(jn.closeness(empty)), jn.diameter(empty), len(jn.reach_counts(empty))) == (0, 0, 0)
    assert (jn.closeness(single).tolist(), jn.diameter(single)) == ([0], 0)


def test_blocks_make_up_the_matrix(instants):
    for kind in ("foremost", "latest"):
        blocks = list(jn.matrix_blocks(instants, kind=kind, block_size=64))
        assert [len(block.sources) for block in blocks] == [64, 64, 22]
        whole = np.concatenate([block.values for block in blocks])
        np.testing.assert_array_equal(whole, jn.matrix(instants, kind=kind).values)


def test_a_frame_keeps_labels_that_have_no_utf8_form():
    frame = jn.matrix(jn.EvolvingGraph(["\udc80"], ["b"], [1])).to_pandas()
    assert list(frame.index) == list(frame.columns) == ["b", "\udc80"]


@pytest.mark.parametrize("copies", [1, 50], ids=["searches", "lanes"])
def test_datetimes(copies):
    sources = ["a", "c"] * copies
    frame = jn.matrix(DATED, sources).to_pandas()
    assert (frame.iloc[0, 2], frame.iloc[1, 0]) == (NOON + 4 * MINUTE, pd.NaT)
    durations = jn.matrix(DATED, sources, kind="fastest").values
    assert durations[:2].tolist() == [[0 * MINUTE, MINUTE, 4 * MINUTE], [None, None, 0 * MINUTE]]


def test_measures_of_datetimes_are_in_seconds():
    rows = [(node, node + 1, NOON + node * MINUTE) for node in range(9)]
    graph = jn.EvolvingGraph.from_contacts(rows, delay=MINUTE)
    assert jn.diameter(graph, kind="fastest", reached_only=True) == 540
    assert jn.eccentricity(graph, reached_only=True).tolist() == [540] * 9 + [0]
    assert jn.closeness(graph, kind="fastest", offset=MINUTE)[8] == pytest.approx(1 / 120 / 9)


def test_routes_from_the_columns_of_a_frame():
    frame = pd.DataFrame({"u": ["b", "a", "a"], "v": ["c"] * 3, "t": [NOON, NOON, NOON + MINUTE]})
    table = jn.routes(DATED, frame.u, frame.v, start=frame.t)
    assert table.column_names == ["source", "target", "departure", "arrival", "duration", "hops"]
    assert table["duration"].to_pylist() == [MINUTE, 4 * MINUTE, None]
    assert table["arrival"].to_pylist() == [NOON + 4 * MINUTE] * 2 + [None]


@pytest.mark.parametrize("kind", ["foremost", "shortest", "fastest", "latest"])
def test_routes_of_many_jobs_equal_the_matrix(intervals, kind):
    sources, targets = np.random.default_rng(3).integers(60, size=(2, 300_000))
    field = {"foremost": "arrival", "shortest": "hops", "fastest": "duration"}.get(
        kind, "departure"
    )
    table = jn.routes(intervals, pa.array(sources), targets, kind=kind)
    absent = {"hops": -1, "departure": -inf}.get(field, inf)
    expected = jn.matrix(intervals, kind=kind).values[sources, targets]
    np.testing.assert_array_equal(table[field].fill_null(absent), expected)


@pytest.mark.parametrize("measure", [jn.closeness, jn.eccentricity, jn.reach_counts])
def test_measures_hold_no_matrix(measure):
    graph = jn.generators.random_instants(10_000, 20_000, seed=1)
    jn.matrix(graph, range(10))
    tracemalloc.start()
    try:
        measure(graph, workers=2)
        assert tracemalloc.get_traced_memory()[1] < 10_000**2 // 8  # Not even a bit a pair.
    finally:
        tracemalloc.stop()


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr(Engine, "run", lambda *_: pytest.fail("work began"))


@pytest.mark.usefixtures("no_work")
def test_a_matrix_too_large_is_refused_with_its_size():
    nodes = np.zeros(3_000_000, np.int64)
    with pytest.raises(jn.LimitError, match=r"3,000,000 x 3,000,000 .*72,000.0 GB.*write_matrix"):
        jn.matrix(jn.EvolvingGraph([0], [1], [0]), nodes, nodes)


@pytest.mark.usefixtures("no_work")
def test_the_limits_of_a_container_count(monkeypatch):
    files = {"/sys/fs/cgroup/memory.max": "100000000\n", "/sys/fs/cgroup/cpu.max": "50000 100000\n"}
    monkeypatch.setattr(machine, "_text", lambda path: files.get(path, ""))
    assert machine.usable_cores() == 1
    with pytest.raises(jn.LimitError, match=r"0\.2 GB"):
        jn.matrix(CHAIN, ["a"] * 5000, ["a"] * 5000)


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize("call", [jn.matrix, jn.matrix_blocks, jn.routes])
def test_unknown_nodes_are_reported_before_any_work(call):
    with pytest.raises(jn.UnknownNodeError, match="targets has 2 unknown nodes: 'x', 'y'"):
        call(CHAIN, ["a", "b", "c"], ["x", "c", "y"])
    with pytest.raises(jn.InputError, match="sources"):
        call(CHAIN, np.zeros((1, 1)), ["c"])


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"workers": 0}, "workers must be a whole number, 1 or more"),
        ({"workers": 1.5}, "workers must be"),
        ({"progress": "no"}, "progress must be True or False"),
        ({"max_hops": -1}, "max_hops"),
        ({"method": "magic"}, "method must be one of"),
        ({"start": 5, "end": 4}, "before start"),
        ({"start": math.nan}, "start"),
        ({"start": NOON}, "start"),
    ],
)
def test_bad_options(options, message):
    for call in CALLS:
        with pytest.raises(jn.InputError, match=message):
            call(CHAIN, **options)


@pytest.mark.parametrize("call", CALLS)
def test_a_misspelled_option_and_what_is_no_graph(call):
    with pytest.raises(TypeError, match="'wrokers'"):
        call(CHAIN, wrokers=2)
    with pytest.raises(jn.InputError, match="list"):
        call([("a", "b", 1)])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jn.routes(CHAIN, ["a", "b"], ["c"]), "sources.*2.*targets.*1"),
        (lambda: ROUTES(CHAIN, start=[1, 2]), "start has 2 values, but there are 1"),
        (lambda: jn.routes(CHAIN, ["a"] * 2, ["c"] * 2, start=[1, 9], end=5), "row 1: end is"),
        (lambda: jn.routes(CHAIN, ["a"] * 2, ["c"] * 2, start=[1, None]), "row 1: .*start"),
        (lambda: ROUTES(CHAIN, kind="slowest"), "kind must be one of"),
        (lambda: jn.matrix_blocks(CHAIN, block_size=0), "block_size"),
        (lambda: jn.closeness(CHAIN, offset=-1), "offset must be a finite number"),
        (lambda: jn.closeness(CHAIN, start=-inf), "start must be finite"),
        (lambda: jn.diameter(CHAIN, reached_only="yes"), "reached_only"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(jn.InputError, match=message):
        call()
