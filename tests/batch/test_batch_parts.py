"""`write_matrix`: what it writes, and what a second run makes of the folder."""

import os
import time

import numpy as np
import pyarrow.parquet as pq
import pytest

import journeys as jn
from oracle.results import OPTIMISED

ROWS = [("a", "b", 1), ("b", "c", 3)]
CHAIN = jn.EvolvingGraph.from_contacts(ROWS, delay=1)


def assert_holds(folder, expected):
    table = pq.read_table(folder).sort_by([("source", "ascending"), ("target", "ascending")])
    absent = {"shortest": -1, "latest": -np.inf}.get(expected.kind, np.inf)
    values = table[OPTIMISED[expected.kind]].fill_null(absent).to_numpy()
    np.testing.assert_array_equal(values, expected.values.ravel())
    np.testing.assert_array_equal(
        table["source"], np.repeat(expected.sources, len(expected.targets))
    )


def stamps(folder):
    return {
        path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.glob("part*")
    }


@pytest.mark.parametrize("kind", OPTIMISED)
@pytest.mark.parametrize("targets", [None, [3, 7]])
def test_parts_hold_the_matrix(tmp_path, instants, intervals, kind, targets):
    for name, graph in (("instants", instants), ("intervals", intervals)):
        folder = jn.write_matrix(graph, tmp_path / name, None, targets, kind=kind, block_size=40)
        assert_holds(folder, jn.matrix(graph, None, targets, kind=kind))


def test_reached_only_and_no_sources(tmp_path):
    table = pq.read_table(jn.write_matrix(CHAIN, tmp_path / "some", ["b"], reached_only=True))
    assert table.to_pydict() == {"source": ["b", "b"], "target": ["b", "c"], "arrival": [1, 4]}
    empty = pq.read_table(jn.write_matrix(CHAIN, tmp_path / "none", []))
    assert (len(empty), empty.schema) == (0, table.schema)


def test_a_rerun_after_a_kill_writes_only_what_is_missing(tmp_path, instants, script):
    process = script(
        """
        import itertools, os, sys, time
        import journeys as jn

        # The fifth file, after the manifest and three parts, never gets its name.
        calls, sync = itertools.count(), os.fsync
        os.fsync = lambda file: sync(file) if next(calls) < 4 else (print("stuck"), time.sleep(60))
        graph = jn.generators.random_instants(150, 1500, horizon=300, delay=(1, 3), seed=1)
        jn.write_matrix(graph, sys.argv[1], kind="fastest", block_size=20, workers=1)
        """,
        tmp_path,
    )
    assert process.stdout.readline() == "stuck\n"
    process.kill()
    process.wait()
    before = stamps(tmp_path)
    assert (len(before), len(os.listdir(tmp_path))) == (3, 5)
    assert len(pq.read_table(tmp_path)) == 3 * 20 * 150
    time.sleep(0.01)
    jn.write_matrix(instants, tmp_path, kind="fastest", method="search")
    assert stamps(tmp_path).items() > before.items()
    assert len(os.listdir(tmp_path)) == 1 + 8
    assert_holds(tmp_path, jn.matrix(instants, kind="fastest"))


@pytest.mark.parametrize(
    "change",
    [
        {"graph": jn.EvolvingGraph.from_contacts(ROWS, delay=2)},
        {"graph": jn.EvolvingGraph.from_contacts(ROWS, delay=1, directed=False)},
        {"graph": jn.EvolvingGraph.from_contacts(ROWS, delay=1, period=9)},
        {"graph": jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "d", 3)], delay=1)},
        {"kind": "shortest"},
        {"start": 2},
        {"end": 3},
        {"max_hops": 1},
        {"waiting": "never"},
        {"sources": ["c", "b", "a"]},
        {"targets": ["a"]},
        {"reached_only": True},
        {"block_size": 2},
    ],
    ids=lambda change: next(iter(change)),
)
def test_the_folder_of_another_graph_or_query_is_refused(tmp_path, change):
    call = {"graph": CHAIN, "folder": tmp_path, "start": 1, "block_size": 1}
    jn.write_matrix(**call)
    before = stamps(tmp_path)
    with pytest.raises(jn.InputError, match="holds a matrix of another graph or query"):
        jn.write_matrix(**call | change)
    assert stamps(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("notes.txt", "mine", "not empty and holds no matrix"),
        (".thesis.draft", "mine", "not empty and holds no matrix"),
        ("_matrix.json", "{", "damaged"),
        ("_matrix.json", "[]", "damaged"),
        ("_matrix.json", '{"block_size": 0}', "damaged"),
    ],
)
def test_other_content_is_left_alone(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(jn.InputError, match=message):
        jn.write_matrix(CHAIN, tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {name: text}


def test_a_full_disk_leaves_no_half_part(tmp_path, monkeypatch):
    jn.write_matrix(CHAIN, tmp_path)
    (tmp_path / "part-000000.parquet").unlink()

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(jn.InputError, match=r"cannot write to .*No space left"):
        jn.write_matrix(CHAIN, tmp_path)
    assert os.listdir(tmp_path) == ["_matrix.json"]


def test_bad_arguments_make_no_folder(tmp_path):
    with pytest.raises(jn.UnknownNodeError):
        jn.write_matrix(CHAIN, tmp_path / "new", ["x"])
    with pytest.raises(jn.InputError, match="folder must be a path"):
        jn.write_matrix(CHAIN, ["a"])
    assert not os.listdir(tmp_path)
    (tmp_path / "file").touch()
    with pytest.raises(jn.InputError, match="cannot write to"):
        jn.write_matrix(CHAIN, tmp_path / "file")
