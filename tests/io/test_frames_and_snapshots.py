"""Graphs from objects in memory, and NetworkX graphs from ours."""

import math
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse

import journeys as jn

NOON, HOUR = datetime(2024, 5, 1, 12), timedelta(hours=1)
FRAMES = [dict, pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, pa.record_batch]


@pytest.mark.parametrize("frame", FRAMES)
def test_each_library(rows, frame):
    columns = {"From": ["1", "b"], "To": ["b", "c"], "t": [0.1, 2], "end": [0.3, None], "w": [7, 8]}
    graph = jn.from_frame(frame(columns), delay=0.2, blank_end="instant")
    assert rows(graph) == [("1", "b", 0.1, 0.3, 0.2, 7), ("b", "c", 2, None, 0.2, 8)]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("noon", [NOON, NOON.replace(tzinfo=UTC)])
def test_dates(rows, frame, noon):
    columns = {"a": [1], "b": [2], "departure": [noon], "arrival": [noon + HOUR]}
    graph = jn.from_frame(frame(columns), columns={"source": "a", "target": 1})
    assert rows(graph) == [(1, 2, noon, HOUR)]


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_datetimes_keep_their_own_unit(rows, unit):
    frame = pd.DataFrame({"u": [1], "v": [2], "t": [NOON], "delay": [HOUR]})
    frame = frame.astype({"t": f"datetime64[{unit}]", "delay": "timedelta64[ms]"})
    assert rows(jn.from_frame(frame)) == [(1, 2, NOON, HOUR)]


def test_the_types_of_pandas(rows):
    frame = pd.DataFrame(
        {
            "u": pd.Categorical(["a"], ["a", "unused"]),
            "v": [("b", 1)],
            "end": pd.array([None], "Int64"),
            "delay": np.float32([0.1]),
        },
        pd.Index(["2.5"], name="time"),
    )
    graph = jn.from_frame(frame, blank_end="instant")
    assert graph.nodes == ("a", ("b", 1))
    assert rows(graph, "start", "delay") == [(2.5, 0.1)]


@pytest.mark.parametrize("frame", [pl.DataFrame, pa.table])
def test_narrow_floats_mean_what_they_show(rows, frame):
    graph = jn.from_frame(frame({"u": [1], "v": [2], "t": np.float32([0.1])}), duration=0.2)
    assert rows(graph, "start", "end") == [(0.1, 0.3)]


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"t": [1, None]}, "row 1: column 't': the start is missing"),
        ({"t": ["1", "soon"]}, "row 1: column 't'.*not a number"),
        ({"t": [NOON, 5]}, "row 1: column 't'.*not a date"),
        ({"t": [NOON, NOON.replace(tzinfo=UTC)]}, "row 1: column 't'.*has a zone"),
        ({"t": [True, False]}, "start"),
        ({"t": [1]}, "differ in length"),
        ({"when": [1, 2]}, "no column for the start among 'u', 'v', 'when'"),
    ],
)
def test_a_bad_frame(columns, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.from_frame({"u": [1, 2], "v": [2, 3], **columns})


def test_rows_are_no_frame():
    with pytest.raises(jn.InputError, match="from_contacts"):
        jn.from_frame([(1, 2, 3)])


def test_no_other_library_is_needed():
    script = """if True:
        import io, sys

        class Absent:
            def find_spec(self, name, *_):
                if name in ("pandas", "polars", "networkx", "scipy"):
                    raise ModuleNotFoundError(name)

        sys.meta_path.insert(0, Absent())
        import journeys as jn, pyarrow as pa
        print(jn.from_frame(pa.table({"u": [1], "v": [2], "t": [3]})).nodes)
        print(jn.read(io.StringIO("u,v,t\\n1,2,2024-05-01")).nodes)
        graph = jn.from_snapshots([[(1, 2)]], [0, 1])
        try:
            graph.snapshot(0).to_networkx()
        except ImportError as error:
            print(error)
    """
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "(1, 2)\n(1, 2)\nthis needs NetworkX: pip install networkx\n", done.stderr


def matrix(pairs):
    return nx.to_numpy_array(digraph(pairs), range(3), int)


def digraph(pairs):
    graph = nx.empty_graph(3, nx.DiGraph)
    graph.add_edges_from(pairs)
    return graph


@pytest.mark.parametrize(
    "form",
    [
        list,
        set,
        np.array,
        digraph,
        matrix,
        lambda pairs: matrix(pairs).tolist(),
        lambda pairs: scipy.sparse.csr_array(matrix(pairs)),
        lambda pairs: pd.DataFrame(matrix(pairs)).iloc[:, ::-1],
        lambda pairs: pd.DataFrame(pairs, columns=["u", "v"]),
    ],
)
def test_each_form_of_snapshot(rows, form):
    graph = jn.from_snapshots(map(form, [[(0, 1)], [], [(1, 2)]]), [0, 10, 20, 30], delay=1)
    assert (graph.directed, rows(graph)) == (True, [(0, 1, 0, 10, 1), (1, 2, 20, 30, 1)])


def test_a_snapshot_holds_until_the_next_begins():
    backwards = jn.from_snapshots([[("b", "c")], [("a", "b")]], [0, 10, 20])
    assert list(jn.foremost(backwards, "a")) == ["a", "b"]
    lasting = jn.from_snapshots([[("a", "b")], [("a", "b")]], [0, 10, 20], delay=15)
    assert jn.route(lasting, "a", "b").arrival == 15


def test_the_last_snapshot_may_hold_for_ever(rows):
    assert rows(jn.from_snapshots([[(1, 2)], [(2, 3)]], range(2)), "end") == [(1,), (math.inf,)]


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("form", [list, pd.DatetimeIndex, pd.Series, pl.Series, pa.array])
def test_dated_snapshots(form, count):
    times = form([NOON, NOON + HOUR, NOON + 2 * HOUR][:count])
    graph = jn.from_snapshots([[(1, 2)], [(2, 3)]], times, delay=HOUR / 2)
    assert jn.route(graph, 1, 3).arrival == NOON + 1.5 * HOUR


def test_direction_nodes_and_weights_come_from_networkx(rows):
    first = nx.Graph([("a", "b", {"weight": 2.5})])
    first.add_node("z")
    graph = jn.from_snapshots([first], [0, 1])
    assert (graph.directed, graph.nodes) == (False, ("a", "b", "z"))
    assert rows(graph, "weight") == [(2.5,)]
    mixed = jn.from_snapshots([first, nx.DiGraph([("b", "z")])], [0, 1, 2])
    assert rows(mixed, "source", "target") == [("a", "b"), ("b", "a"), ("b", "z")]


@pytest.mark.parametrize(
    ("snapshots", "links"),
    [
        ([[[0, 0], [1, 0]]], [(1, 0)]),
        ([[[0, 2.5], [0, 0]]], [(0, 1)]),
        ([[[0, 1], [1, 2]]], [(0, 1), (1, 2)]),
        ([[[0, 0], [1, 0]], [[1, 2]]], [(0, 0), (1, 0), (1, 2)]),
    ],
)
def test_two_lists_of_two(rows, snapshots, links):
    assert rows(jn.from_snapshots(snapshots, range(len(snapshots))), "source", "target") == links


def test_nodes_name_the_rows_of_a_matrix(rows):
    graph = jn.from_snapshots(np.array([[[0, 1], [0, 0]]]), [0, 1], nodes=["y", "x"])
    assert (graph.nodes, rows(graph, "source", "target")) == (("y", "x"), [("y", "x")])


@pytest.mark.parametrize(
    ("snapshots", "times", "cause"),
    [
        ([[], []], [0], "2 snapshots need 3"),
        ([[], []], [0, 5, 5], r"times\[2\] is not after"),
        ([[(1, 2, 3)]], [0, 1], r"snapshots\[0\]: an edge must be a pair"),
        ([np.ones((3, 4))], [0, 1], "must be square"),
        ([np.full((3, 3), np.nan)], [0, 1], "NaN"),
        ([np.array([[1, 2], [2, 3]])], [0, 1], "a matrix or two edges"),
        ([[[0, 1, [2]]] * 3], [0, 1], "must hold numbers"),
        (nx.Graph(), [0, 1], "not one Graph"),
    ],
)
def test_bad_snapshots(snapshots, times, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.from_snapshots(snapshots, times)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_snapshots_go_back_to_networkx(kind):
    statics = [nx.gnp_random_graph(8, 0.2, seed, kind is nx.DiGraph) for seed in range(3)]
    graph = jn.from_snapshots(statics, range(4))
    for time, static in enumerate(statics):
        exported = graph.snapshot(time).to_networkx()
        assert type(exported) is kind
        assert exported.adj == static.adj


def test_trees_and_journeys_go_to_networkx():
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 5), ("a", "d", 2)], delay=1)
    tree = jn.to_networkx(jn.multicast_tree(graph, "a"))
    assert nx.is_arborescence(tree)
    assert set(tree.edges) == {("a", "b"), ("b", "c"), ("a", "d")}
    assert tree.edges["b", "c"] == {"departure": 5, "arrival": 6, "wait": 3}
    assert list(jn.to_networkx(jn.route(graph, "a", "c")).edges) == [("a", "b"), ("b", "c")]
    assert list(jn.to_networkx(jn.route(graph, "a", "a"))) == ["a"]
    with pytest.raises(jn.InputError, match=r"graph.snapshot\(t\)"):
        jn.to_networkx(graph)
