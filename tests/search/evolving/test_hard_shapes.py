"""Shapes that reach the branches which small random graphs do not."""

import numpy as np
import pytest

import journeys as jn
from oracle.shapes import interval_graph


@pytest.mark.parametrize("fewest_hops", [False, True])
def test_a_hub_that_gets_thousands_of_classes_one_at_a_time(fewest_hops):
    random = np.random.default_rng(4)
    spoke = np.arange(3, 3003)
    leaves = random.permutation(3000) * 10
    onward = leaves + random.integers(1, 30, 3000)
    graph = jn.EvolvingGraph(
        np.concatenate([0 * spoke, spoke, 0 * spoke + 1]),
        np.concatenate([spoke, 0 * spoke + 1, 0 * spoke + 2]),
        np.concatenate([leaves, onward, leaves + 7]),
    )
    lists = jn.fastest(graph, 0, method="search", fewest_hops=fewest_hops)
    sweep = jn.fastest(graph, 0, method="sweep")
    assert np.array_equal(lists.duration, sweep.duration)
    assert np.array_equal(lists.departure, sweep.departure)
    times = np.arange(0, 30_000, 10)
    expected = [onward[leaves >= time].min() for time in times]
    assert jn.profiles(graph, 0)[1].arrival(times).tolist() == expected


def test_thousands_of_ways_wait_for_their_turn_at_a_hub():
    """Each spoke is slower than the one before, and open for longer."""
    spoke = np.arange(2, 3002)
    graph = jn.EvolvingGraph(
        np.append(0 * spoke, spoke),
        np.append(spoke, 0 * spoke + 1),
        np.zeros(6000),
        np.append(4 * spoke, 0 * spoke + 99_999),
        np.append(spoke, 0 * spoke + 1),
        crossing="departure",
    )
    times = np.arange(12_005)
    expected = times + np.maximum(-(-times // 4), 2) + 1
    assert jn.profiles(graph, 0)[1].arrival(times).tolist() == expected.tolist()


def test_a_fastest_result_on_a_mesh_has_its_journeys_without_another_search(monkeypatch):
    graph, _ = interval_graph("mesh")
    result, expected = (jn.fastest(graph, "g1", method=way) for way in ("auto", "search"))
    departures = expected.departure[expected.reached].tolist()
    monkeypatch.setattr("journeys.search.evolving.query.kernel_for", pytest.fail)
    assert [journey.departure for journey in result.values()] == departures


@pytest.mark.parametrize("method", ["auto", "search", "sweep"])
def test_a_long_ring_within_one_instant(method):
    step = np.arange(6000)[::-1]
    graph = jn.EvolvingGraph(step, (step + 1) % 6000, 0 * step)
    assert np.array_equal(jn.shortest(graph, 17, method=method).hops, (step[::-1] - 17) % 6000)
    assert jn.route(graph, 17, 16, method=method).hops == 5999
