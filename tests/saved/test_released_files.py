"""What a release has stored opens whole in every later one. Never write these files again.

Each folder version-N holds the graphs of `oracle.released`, as the first release with that format
saved them. Version 1 also has that release's pickles, Parquet file and matrix folders.
"""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import journeys as jn
from journeys.io.saved.container import VERSION
from oracle.released import ANSWERS, GRAPHS, MATRIX_FOLDERS, SECOND_GRAPHS, THIRD_GRAPHS

FIRST = Path(__file__).with_name("version-1")


def unpickled(name):
    return pickle.loads((FIRST / "pickles" / f"{name.replace(' ', '-')}.pickle").read_bytes())


def assert_same_graph(loaded, built):
    assert (type(loaded), loaded.nodes, loaded.zone) == (type(built), built.nodes, built.zone)
    assert (loaded.summary(), loaded.to_table()) == (built.summary(), built.to_table())
    assert getattr(loaded, "min_wait", None) == getattr(built, "min_wait", None)
    for node in built.nodes:
        assert dict(jn.foremost(loaded, node)) == dict(jn.foremost(built, node))
    for kind in "shortest", "fastest", "latest":
        np.testing.assert_array_equal(*(jn.matrix(g, kind=kind).values for g in (loaded, built)))


def contents(answer):
    """All that can be read from an answer, with what it works out only when asked."""
    match answer:
        case jn.Result():
            return repr(answer), answer.kind, dict(answer), answer.to_table()
        case jn.Profiles():
            return {node: contents(profile) for node, profile in answer.items()}
        case jn.Profile():
            return str(answer), answer.period, answer.mean(), answer.arrival(3), answer.journey(3)
        case jn.Broadcast():
            return answer.windows, contents(answer.tree), contents(answer.eccentricity)
        case jn.Tree():
            return str(answer), [answer.journey(node) for node in answer.arrivals]
        case jn.tclocks.Simulation():
            return answer.windows, list(answer.events)
        case jn.Journey() | jn.Snapshot() | jn.Component():
            return answer
    return type(answer), str(answer)


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_saved_graphs_equal_those_built_today(version, tmp_path):
    for name, build in {1: GRAPHS, 2: SECOND_GRAPHS, 3: THIRD_GRAPHS}[version].items():
        path = FIRST.with_name(f"version-{version}") / f"{name.replace(' ', '-')}.journeys"
        assert_same_graph(jn.load(path), build())
        jn.save(build(), tmp_path / "again")
        assert (tmp_path / "again").read_bytes()[8] == version


def test_a_stored_index_does_not_keep_a_leg_from_arriving_as_a_stay_ends():
    assert jn.route(jn.load(FIRST / "open-stay.journeys"), "a", "b").arrival == 5


@pytest.mark.parametrize("name", GRAPHS)
def test_a_pickled_graph_equals_the_one_built_today(name):
    assert_same_graph(unpickled(name), GRAPHS[name]())


@pytest.mark.parametrize("name", ANSWERS)
def test_a_pickled_answer_equals_the_one_found_today(name):
    expected = contents(ANSWERS[name]())
    assert contents(unpickled(name)) == expected
    assert contents(pickle.loads(pickle.dumps(unpickled(name)))) == expected


def test_a_pickle_opens_before_the_library_is_imported():
    script = "import pickle, sys; print(repr(pickle.load(sys.stdin.buffer)))"
    with (FIRST / "pickles/plan.pickle").open("rb") as file:
        shown = subprocess.check_output([sys.executable, "-c", script], stdin=file, text=True)
    assert shown.strip() == repr(GRAPHS["plan"]())


def test_a_parquet_file_equals_the_graph_built_today():
    assert_same_graph(jn.read(FIRST / "plan.parquet"), GRAPHS["plan"]())


@pytest.mark.parametrize("name", MATRIX_FOLDERS)
def test_a_matrix_folder_that_lacks_a_part_is_finished(name, tmp_path):
    def rows(folder):
        return pq.read_table(folder).sort_by([("source", "ascending"), ("target", "ascending")])

    resumed = shutil.copytree(FIRST / "matrices" / name, tmp_path / "resumed")
    assert not (resumed / "part-000001.parquet").exists()
    write = MATRIX_FOLDERS[name]
    assert rows(write(resumed)) == rows(write(tmp_path / "fresh"))
