"""Least waits, trips and walks are kept by the formats that can, and named by the others."""

import random
from datetime import timedelta
from math import inf

import numpy as np
import pytest

import journeys as jn
from journeys.io.saved.container import write_container
from journeys.io.saved.evolving import parts_of
from oracle import timetables
from oracle.released import GRAPHS, THIRD_GRAPHS

ROLES = {role: role for role in ("trip", "board", "alight", "walk")}
TABLE = "from,to,dep,arr,trip,on\na,b,0,5,1.1,yes\nb,c,5,9,1.1,no\nb,d,6,7,1.10,\n"
KEEPING = pytest.mark.parametrize("suffix", [".journeys", ".parquet"])


def assert_same(read, written):
    assert (read.nodes, read.min_wait) == (written.nodes, written.min_wait)
    assert read.to_table().to_pylist() == written.to_table().to_pylist()
    for kind in ("foremost", "shortest"):
        np.testing.assert_array_equal(*(jn.matrix(g, kind=kind).values for g in (read, written)))


@KEEPING
def test_they_are_kept(suffix, tmp_path):
    graphs = [build() for build in THIRD_GRAPHS.values()]
    graphs += [graphs[1].with_min_wait(wait) for wait in (inf, {"b": inf, "c": "1.5s"})]
    graphs.append(jn.EvolvingGraph([1, 2], [2, 3], [1 / 3, 2 / 3], min_wait=1 / 3, trip=[None] * 2))
    for seed in range(20):
        whole = timetables.timetable(random.Random(seed)).graph()
        graphs += [whole, whole.without(contacts=[0])]
    for graph in graphs:
        jn.write(graph, path := tmp_path / f"graph{suffix}")
        assert_same(jn.read(path), graph)


@KEEPING
def test_a_wait_that_is_given_replaces_that_of_the_file(suffix, tmp_path):
    jn.write(THIRD_GRAPHS["waits"](), path := tmp_path / f"graph{suffix}")
    assert jn.read(path, min_wait=None).min_wait == {"a": inf, "b": 2.5}
    assert jn.read(path, min_wait={"c": 1}).min_wait == {"c": 1}
    assert jn.read(path, min_wait=0).min_wait is None


def test_parquet_keeps_the_waits_of_labels_that_become_text(tmp_path):
    graph = jn.EvolvingGraph([(1, 2)], ["b"], [0], min_wait={(1, 2): 3})
    with pytest.warns(jn.DataWarning, match="now text"):
        jn.write(graph, path := tmp_path / "graph.parquet")
    assert jn.read(path).min_wait == {"(1, 2)": 3}


def test_csv_says_how_to_read_them_again(tmp_path):
    graph = timetables.timetable(random.Random(3)).graph().with_min_wait(2)
    with pytest.warns(jn.DataWarning, match=r'min_wait=.*columns=\{"trip": "trip", "board"'):
        jn.write(graph, path := tmp_path / "graph.csv")
    options = {"crossing": "departure", "nodes": graph.nodes, "min_wait": 2}
    assert_same(jn.read(path, columns=ROLES, **options), graph)


@pytest.mark.parametrize("format", ["ion", "hdtn"])
def test_plans_say_that_they_lose_them(format, tmp_path):
    with pytest.warns(jn.DataWarning, match="min_wait=.*trips, walks"):
        jn.write(THIRD_GRAPHS["timetable"](), tmp_path / "plan", format=format)


def test_columns_take_the_roles_only_when_asked(read, rows):
    assert jn.route(read(TABLE), "a", "c").hops == 2
    graph = read(TABLE, columns={"trip": "trip", "board": 5}, min_wait=2)
    assert rows(graph, "trip", "board") == [("1.1", True), ("1.1", False), ("1.10", True)]
    assert {node: one.hops for node, one in jn.foremost(graph, "a").items()} == {
        "a": 0,
        "b": 1,
        "c": 1,
    }


def test_a_frame_and_an_event_list_take_the_roles(read):
    graph = THIRD_GRAPHS["timetable"]()
    assert_same(jn.from_frame(graph.to_table(), columns=ROLES, min_wait="2min"), graph)
    listed = read("1 2 5 7\n2 3 6 7\n", format="snap", delay=1, columns={"trip": 3})
    assert jn.route(listed, 1, 3).hops == 1


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE, {"trip": "trip"}, r'trip is a column; name it with columns=\{"trip"'),
        (TABLE, {"columns": {"walk": "trip"}}, r"line 2, column 5 .*neither true nor false"),
        (TABLE.replace("b,c", "x,c"), {"columns": {"trip": 4}}, "line 3.*'1.1' does not join up"),
        (TABLE, {"min_wait": timedelta(minutes=1)}, "min_wait"),
        ("u,v,breakpoint,delay\na,b,0,1\n", {"min_wait": 1}, "min_wait= cannot apply"),
        ("u,v,breakpoint,delay,x\na,b,0,1,1\n", {"columns": {"trip": 4}}, "the trip cannot apply"),
    ],
)
def test_bad_input(read, text, options, message):
    with pytest.raises(jn.InputError, match=message):
        read(text, **options)


def test_saved_breakpoints_take_no_wait(tmp_path):
    jn.save(GRAPHS["varying"](), path := tmp_path / "graph")
    with pytest.raises(jn.InputError, match="min_wait= cannot apply"):
        jn.read(path, min_wait=1)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("min_wait", [0, 0, 0, 0], "'min_wait' is invalid"),
        ("min_wait", [2, -2, 0, 0], "'min_wait' is invalid"),
        ("min_wait", [2, 2**61, 0, 0], "'min_wait' is invalid"),
        ("min_wait", [2], "'min_wait' is invalid"),
        ("trip", [0, 0, 2, -1], "'trip' is invalid"),
        ("trip", [0, 0, 0, -1], "does not join up"),
        ("trips.arrow", [1, 2, 3], "'trips.arrow' is invalid"),
        ("walk", [0, 0, 0, 2], "'walk' is invalid"),
    ],
)
def test_an_altered_file_is_refused(name, values, message, tmp_path):
    header, arrays = parts_of(THIRD_GRAPHS["timetable"]())
    arrays[name] = np.array(values, arrays[name].dtype)
    with (path := tmp_path / "graph").open("wb") as file:
        write_container(file, {"model": "evolving", **header}, arrays)
    with pytest.raises(jn.InputError, match=message):
        jn.load(path)
