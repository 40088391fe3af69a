"""Answers that other projects publish in their tests and documentation."""

import pytest

import journeys as jn


def test_tsna_forward_paths_in_moodys_contacts(data):
    graph = jn.read(data("spells/moodyContactSim.csv"), directed=False, closed="left")
    assert graph.nodes == tuple(range(1, 17))
    assert jn.foremost(graph, 10).arrival.tolist() == [
        *(583, 494, 634, 40, 712, 701, 224, 719),
        *(674, 40, 749, 621, 453, 665, 709, 575),
    ]


def test_a_sabr_fewest_hops_needs_more_than_one_label_a_node():
    rows = [(0, 1, 0, 10), (0, 2, 25, 35), (1, 2, 10, 20), (2, 3, 30, 40)]
    journey = jn.route(jn.EvolvingGraph.from_contacts(rows), 0, 3, fewest_hops=True)
    assert (journey.arrival, journey.nodes) == (30, (0, 2, 3))


@pytest.mark.parametrize("method", ["search", "sweep"])
def test_tglib_example(data, method):
    graph = jn.read(data("events/example_from_paper.tg"), format="tglib")
    assert jn.foremost(graph, 0, method=method).arrival[1:].tolist() == [3, 8, 6]
    assert jn.fastest(graph, 0, method=method).duration[1:].tolist() == [1, 7, 4]
