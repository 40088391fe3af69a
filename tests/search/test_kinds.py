"""A new kind needs a kernel, a line in the table and a public function, and nothing else."""

import ast
import pickle
from pathlib import Path

import numpy as np
import pyarrow.parquet as pq
import pytest

import journeys as jn
from journeys.cli import main
from journeys.search.evolving.kernels import hop_kernel
from journeys.search.kinds import KINDS, Kind
from journeys.search.options import Options
from journeys.search.sides import query_for

ROWS = [("a", "b", 1), ("b", "c", 2), ("a", "c", 9), ("c", "d", 10), ("e", "a", 20)]
GRAPH = jn.EvolvingGraph.from_contacts(ROWS)
FROM_A = [0, 1, 1, 2, -1]


def cheapest(graph, source, start=None, end=None, **options):
    return jn.Result(query_for(graph, source, Options.check("cheap", **options), start, end))


@pytest.fixture(autouse=True)
def fifth_kind(monkeypatch):
    """Each leg takes a ticket, so the kernel that counts hops will do."""
    kind = Kind(
        name="cheap",
        title="fewest tickets",
        field="tickets",
        unit="count",
        unreached=-1,
        evolving=hop_kernel,
    )
    monkeypatch.setitem(KINDS, "cheap", kind)
    monkeypatch.setattr(jn, "cheap", cheapest, raising=False)


def test_one_source_and_one_pair():
    result = pickle.loads(pickle.dumps(cheapest(GRAPH, "a")))
    assert (result.kind, result.tickets.tolist()) == ("cheap", FROM_A)
    assert result["d"].nodes == jn.route(GRAPH, "a", "d", kind="cheap").nodes == ("a", "c", "d")
    with pytest.raises(jn.NoJourneyError, match="nothing ever enters e"):
        jn.route(GRAPH, "a", "e", kind="cheap")


def test_batch_calls_and_measures(tmp_path):
    assert jn.matrix(GRAPH, kind="cheap").values[0].tolist() == FROM_A
    assert jn.matrix(GRAPH, targets=["d"], kind="cheap").values[:, 0].tolist() == [2, 2, 1, 0, -1]
    assert jn.routes(GRAPH, ["a"], ["d"], kind="cheap")["hops"].to_pylist() == [2]
    written = pq.read_table(jn.write_matrix(GRAPH, tmp_path, ["a"], kind="cheap"))
    assert written["tickets"].to_pylist() == [0, 1, 1, 2, None]
    np.testing.assert_array_equal(*(jn.closeness(GRAPH, kind=k) for k in ("cheap", "shortest")))


def test_the_command(tmp_path, capsys):
    path = str(tmp_path / "rows.csv")
    jn.write(GRAPH, path)
    assert main(["route", path, "--kind", "cheap", "--from", "a"]) == 0
    assert "cheap journeys from a: 4 of 5 nodes" in capsys.readouterr().out
    assert main(["matrix", path, "--kind", "cheap", "--csv", "--reached-only"]) == 0
    assert capsys.readouterr().out.startswith("source,target,tickets\na,a,0\na,b,1\n")


def test_the_heatmap():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = jn.plot.heatmap(jn.matrix(GRAPH, kind="cheap"), ax=figure)
    assert ax.get_title().startswith("Fewest tickets")


def test_what_it_has_no_kernel_for_is_refused_by_name():
    with pytest.raises(jn.InputError, match="max_wait=1 cannot be combined with cheap journeys"):
        cheapest(GRAPH, "a", max_wait=1)
    with pytest.raises(jn.InputError, match="cheap journeys need an EvolvingGraph"):
        jn.matrix(jn.TimeDependentGraph(["a"], ["b"], [0], [1]), kind="cheap")


def compared_names(source):
    """The names of kinds that some code tests for."""
    tests = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare | ast.MatchValue):
            tests += ast.walk(node)
        elif isinstance(node, ast.Dict):
            tests += node.keys
    return {part.value for part in tests if isinstance(part, ast.Constant) and part.value in KINDS}


def test_no_module_tells_kinds_by_their_names():
    assert compared_names('kind in ("latest", "x") or {"fastest": 1}') == {"latest", "fastest"}
    modules = Path(jn.__file__).parent.glob("**/*.py")
    assert [path for path in modules if compared_names(path.read_text("utf-8"))] == []
