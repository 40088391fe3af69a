"""The views of a closure, and the check for strong connectivity."""

import pickle
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import journeys as jn
from journeys.analysis.connectivity import closure
from journeys.batch.evolving.workspace import EvolvingWorkspace


@pytest.mark.parametrize("count", [7, 8, 65, 300])
def test_every_view_shows_the_same_pairs(count, monkeypatch):
    monkeypatch.setattr(closure, "_UNPACKED_AT_ONCE", 1000)
    names = np.array([f"n{node}" for node in range(count, 0, -1)])
    source, target, time = np.random.default_rng(count).integers(count, size=(3, 4 * count))
    graph = jn.EvolvingGraph(names[source], names[target], time, nodes=names)
    expected = np.array([jn.foremost(graph, node).reached for node in graph.nodes])
    found = pickle.loads(pickle.dumps(jn.reachability(graph)))

    assert found.nodes == graph.nodes
    assert found.to_numpy().dtype == bool
    assert np.array_equal(found.to_numpy(), expected)
    assert np.array_equal(found.to_scipy().toarray(), expected)
    assert np.array_equal(found.mutual().to_numpy(), expected & expected.T)
    assert np.array_equal(found.bits, np.packbits(expected, axis=1, bitorder="little"))
    assert not found.bits.flags.writeable
    assert np.array_equal(found.out_counts(), expected.sum(axis=1))
    assert np.array_equal(found.in_counts(), expected.sum(axis=0))
    exported = found.to_networkx()
    assert tuple(exported) == graph.nodes
    assert set(exported.edges) == {(u, v) for u, v in names[np.argwhere(expected)] if u != v}
    for place, node in enumerate(graph.nodes):
        assert found.reached_from(node) == set(names[expected[place]])
        assert found.reaching(node) == set(names[expected[:, place]])
        assert found.reaches("n3", node) == expected[-3, place]
    assert f"{expected.sum() - count:,} of {count * (count - 1):,} ordered pairs" in repr(found)
    with pytest.raises(jn.UnknownNodeError):
        found.reaches("n1", "n0")


def star(count, silent):
    """All but the silent nodes send to node 0, which then sends to all."""
    rows = [(node, 0, 1) for node in range(count) if node not in silent]
    return jn.EvolvingGraph.from_contacts(rows + [(0, node, 2) for node in range(count)])


@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("method", ["sweep", "search"])
def test_the_first_failure_is_named_and_ends_the_work(workers, method, monkeypatch):
    options = {"workers": workers, "method": method}
    assert jn.unreachable_pair(star(2000, set()), **options) is None
    assert jn.unreachable_pair(star(2000, {1300, 1999}), **options) == (1300, 0)

    searched, reach = [], EvolvingWorkspace.reach

    def counting(self, roots, out):
        searched.extend(roots)
        reach(self, roots, out)

    monkeypatch.setattr(EvolvingWorkspace, "reach", counting)
    assert jn.unreachable_pair(star(40_000, {2}), **options) == (2, 0)
    assert 2 < len(searched) < 20_000


def test_a_graph_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr("journeys.batch.run.machine.usable_memory", lambda: 10**8)
    graph = star(40_000, set())
    for call in (jn.reachability, jn.largest_component, lambda g: next(jn.components(g))):
        with pytest.raises(jn.LimitError, match=r"0\.2 GB"):
            call(graph)


def test_closed_components_of_datetimes_with_a_zone():
    times = [datetime(2024, 5, 1, hour, tzinfo=ZoneInfo("Asia/Tokyo")) for hour in (1, 2)]
    graph = jn.EvolvingGraph(["a", "b"], ["b", "c"], times, directed=False)
    assert sorted(map(sorted, jn.components(graph, kind="closed"))) == [["a", "b"], ["b", "c"]]
