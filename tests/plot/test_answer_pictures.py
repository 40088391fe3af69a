"""Profiles, trees and matrices."""

from math import inf

import numpy as np
import pytest

import journeys as jn

graph_of = jn.EvolvingGraph.from_contacts
ROWS = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
TRIANGLE = graph_of(ROWS, delay=1, directed=False, period=100)
FORK = [("r", "a", 1), ("a", "b", 4), ("r", "c", 6), ("a", "d", 7)]


def test_a_curve_with_its_best_window(draw):
    broadcast = jn.fastest_broadcast(TRIANGLE, "a")
    picture = draw(jn.plot.profile, broadcast)
    corners = np.column_stack(broadcast.eccentricity.breakpoints)
    assert picture.ax.lines[0].get_xydata().tolist() == corners.tolist()
    assert picture.shaded("best: 1") == [(20, 29)]
    assert picture.ax.get_xlim() == (0, 100)
    assert picture.ax.get_title() == "From a to the last of 3 nodes"


def test_times_without_a_journey_are_shaded(draw):
    graph = graph_of([("a", "b", 0, 0, 9), ("a", "b", 20, 20, 2)], crossing="departure")
    picture = draw(jn.plot.profile, jn.profiles(graph, "a")["b"])
    assert picture.shaded("best: 2") == [(20, 20)]
    assert picture.shaded("no journey") == [(20, picture.ax.get_xlim()[1])]
    assert picture.ax.get_xlim()[1] > 20
    assert draw(jn.plot.profile, jn.profiles(graph, "b")["a"], log=True).notes == ["no journey"]


@pytest.mark.parametrize("start", [None, -inf])
@pytest.mark.parametrize("unit", [None, "s"])
def test_a_distance_that_holds_for_ever(draw, start, unit):
    graph = graph_of([("a", "b", 5, inf)], delay=2, unit=unit)
    picture = draw(jn.plot.profile, jn.profiles(graph, "a", start=start)["b"])
    ((first, last),) = picture.shaded("best: 2 s" if unit else "best: 2")
    assert first < last == picture.ax.get_xlim()[1]


def test_a_logarithmic_curve_is_true_between_its_corners(draw):
    curve = jn.profiles(TRIANGLE, "a")["c"]
    picture = draw(jn.plot.profile, curve, log=True)
    x, y = picture.ax.lines[0].get_data()
    between = ~np.isin(x.round(6), curve.breakpoints.times)
    assert picture.ax.get_yscale() == "log"
    assert between.sum() > 40
    assert y[between] == pytest.approx(curve.distance(x[between]))


def test_dated_curves_share_one_axis(draw):
    graph = graph_of([("a", "b", 0), ("a", "b", 40), ("a", "c", 36_000)], delay=1, unit="s")
    found = jn.profiles(graph, "a")
    ax = draw(jn.plot.profile, found["b"], best=False, label="near").ax
    picture = draw(jn.plot.profile, found["c"], best=False, label="far", ax=ax)
    assert [np.nanmax(line.get_ydata()) for line in ax.lines] == [41, 36_001]
    assert "10 h" in picture.rows
    assert "06:00" in picture.times
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["near", "far"]


def test_a_tree_with_a_helper(draw):
    tree = jn.multicast_tree(graph_of(FORK, delay=1), "r", ["b", "c", "d"], start=0)
    picture = draw(jn.plot.broadcast, tree)
    assert picture.rows == ["r", "c", "a", "d", "b"]
    assert picture.lines("travelling") == [(1, 0, 2, 2), (4, 2, 5, 4), (6, 0, 7, 1), (7, 2, 8, 3)]
    assert picture.lines("waiting") == [(0, 0, 6, 0), (2, 2, 7, 2)]
    assert picture.dots("helper") == [(2, 2)]
    assert picture.dots("has the message") == [(0, 0), (5, 4), (7, 1), (8, 3)]
    senders = [text for text in picture.written if text.startswith("from")]
    assert senders == ["from r", "from r", "from a", "from a"]


def test_a_logarithmic_tree_counts_from_its_start(draw):
    tree = jn.multicast_tree(graph_of(FORK, delay=1, unit="s"), "r", ["b"], start=-1)
    picture = draw(jn.plot.broadcast, tree, log=True)
    assert picture.lines("travelling") == [(2, 0, 3, 1), (5, 1, 6, 2)]
    assert picture.lines("waiting") == [(0, 0, 2, 0), (3, 1, 5, 1)]


def test_a_volatile_node_has_a_row_for_each_stay(draw):
    rows = [("r", "v", 1), ("v", "x", 2), ("r", "v", 6), ("v", "y", 7)]
    graph = graph_of(rows, node_presence=[("v", 0, 3), ("v", 5, 9)], volatile=True)
    picture = draw(jn.plot.broadcast, jn.multicast_tree(graph, "r"))
    assert picture.rows == ["r", "v", "y", "v", "x"]
    assert picture.lines("travelling") == [(1, 0, 1, 3), (2, 3, 2, 4), (6, 0, 6, 1), (7, 1, 7, 2)]


def test_a_large_tree_is_in_order_of_arrival(draw):
    graph = graph_of([(0, node, 200 - node) for node in range(1, 100)])
    dots = draw(jn.plot.broadcast, jn.multicast_tree(graph, 0, start=100)).dots("has the message")
    assert dots == [(100 + row, row) for row in range(100)]


@pytest.mark.parametrize("unit", [None, "s"])
def test_trees_without_legs_or_without_a_beginning(draw, unit):
    graph = graph_of(FORK, unit=unit)
    for log in (False, True):
        assert draw(jn.plot.broadcast, jn.multicast_tree(graph, "r", []), log=log).rows == ["r"]
    endless = jn.multicast_tree(graph, "r", start=-inf)
    assert len(draw(jn.plot.broadcast, endless).lines("travelling")) == 4
    with pytest.raises(jn.InputError, match="finite start"):
        draw(jn.plot.broadcast, endless, log=True)


def test_broadcasts_and_simulations_give_their_tree(draw):
    for found in (jn.fastest_broadcast(TRIANGLE, "a"), jn.tclocks.simulate(TRIANGLE, "a")):
        assert draw(jn.plot.broadcast, found).ax.get_title() == "From a to 2 nodes in 1"


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("foremost", [[2, 5], [None, 1]]),
        ("shortest", [[1, 2], [None, 0]]),
        ("fastest", [[1, 4], [None, 0]]),
        ("latest", [[1, 1], [None, 8]]),
    ],
)
def test_heat_maps(draw, kind, cells):
    matrix = jn.matrix(graph_of(FORK, delay=1), ["r", "b"], ["a", "b"], kind=kind)
    picture = draw(jn.plot.heatmap, matrix)
    assert picture.ax.images[0].get_array().tolist() == cells
    assert (picture.rows, picture.times) == (["r", "b"], ["a", "b"])
    assert picture.notes == [str(cell) for row in cells for cell in row if cell is not None]
    assert "grey: no journey" in picture.ax.get_title()


def test_the_colour_bar_shows_dates_and_spans(draw):
    graph = graph_of([("a", "b", 0), ("b", "c", 36_000)], delay=60, unit="s")
    assert "06:00" in draw(jn.plot.heatmap, jn.matrix(graph)).written
    durations = draw(jn.plot.heatmap, jn.matrix(graph, kind="fastest"), log=True)
    assert "10 min" in durations.written
    assert {"1 min", "10 h"} <= set(durations.notes)


def test_reachability(draw):
    found = jn.reachability(jn.generators.random_instants(19, 40, seed=1))
    cells = draw(jn.plot.heatmap, found).ax.images[0].get_array()
    assert np.array_equal(~cells.mask, found.to_numpy())


@pytest.mark.parametrize("unit", [None, "s"])
def test_the_answers_of_a_time_dependent_graph(draw, unit):
    rows = [
        ("a", "b", 0, 9),
        ("a", "b", 2, 1),
        ("a", "b", 4, 1),
        ("a", "b", 8, 5),
        ("b", "c", 0, 3),
    ]
    graph = jn.TimeDependentGraph.from_breakpoints(rows, unit=unit)
    scale, suffix = (86_400, " s") if unit else (1, "")
    for picture in (
        draw(jn.plot.timeline, graph, jn.route(graph, "a", "c"), start=0),
        draw(jn.plot.broadcast, jn.multicast_tree(graph, "a")),
    ):
        legs = np.array(picture.lines("travelling")) * [scale, 1, scale, 1]
        assert legs.round(6).tolist() == [[2, 0, 3, 1], [3, 1, 6, 2]]
    best = draw(jn.plot.profile, jn.profiles(graph, "a")["c"]).shaded(f"best: 4{suffix}")
    assert np.ravel(best) * scale == pytest.approx([2, 4])
    assert f"4{suffix}" in draw(jn.plot.heatmap, jn.matrix(graph, kind="fastest")).notes
    with pytest.raises(jn.InputError, match="needs a journey"):
        draw(jn.plot.timeline, graph)


def test_empty_unreached_and_huge_matrices(draw):
    graph = graph_of(FORK)
    assert draw(jn.plot.heatmap, jn.matrix(graph, [])).notes == ["no pairs"]
    assert draw(jn.plot.heatmap, jn.matrix(graph, ["b"], ["r"])).ax.images[0].get_array().mask.all()
    endless = draw(jn.plot.heatmap, jn.matrix(graph, ["r"], ["r", "a"], start=-inf))
    assert endless.notes == ["-inf", "1"]
    wide = draw(jn.plot.heatmap, jn.matrix(graph_of([(0, 1, 1)], nodes=range(5000)), [0]))
    assert wide.ax.images[0].get_array().shape == (1, 1667)
    assert "1 column in 3" in wide.ax.get_title()
    assert not wide.has_overlapping_ticks()


def test_the_wrong_answer_is_refused(draw):
    for function in (jn.plot.profile, jn.plot.broadcast, jn.plot.heatmap):
        with pytest.raises(jn.InputError, match=r"expected a .* not Profiles"):
            draw(function, jn.profiles(TRIANGLE, "a"))
    with pytest.raises(jn.InputError, match="durations or hops"):
        draw(jn.plot.heatmap, jn.matrix(TRIANGLE), log=True)


@pytest.mark.parametrize(("kind", "bound"), [("foremost", "start"), ("latest", "end")])
def test_a_far_bound_does_not_leave_a_heat_map_one_colour(draw, kind, bound):
    times = np.datetime64("2024-05-01T08:00") + np.arange(4) * np.timedelta64(20, "m")
    graph = jn.EvolvingGraph([0, 1, 2, 3], [1, 2, 3, 0], times)
    far = {bound: "2020-01-01" if bound == "start" else "2030-01-01"}
    [image] = draw(jn.plot.heatmap, jn.matrix(graph, kind=kind, **far)).ax.images
    shades = image.norm(image.get_array())[[0, 1, 2, 3], [1, 2, 3, 0]]
    np.testing.assert_allclose(shades, [0, 1 / 3, 2 / 3, 1], atol=1e-6)


def test_a_leg_that_takes_no_time_goes_round_other_nodes(draw):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 5), ("b", "c", 5), ("a", "d", 5)])
    picture = draw(jn.plot.broadcast, jn.multicast_tree(graph, "a"))
    assert [abs(line[3] - line[1]) for line in picture.lines("travelling")] == [1, 1]
    assert len(picture.ax.patches) == 1


def test_a_bound_at_the_journey_does_not_cut_through_it(draw):
    graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 10, 3)])
    journey = jn.route(graph, "a", "b", start=2)
    low, high = draw(jn.plot.timeline, graph, journey, start=2, end=5).ax.get_xlim()
    assert 1 < low < 2 < 5 < high < 6


def test_clock_times_have_no_date_on_their_axis(draw):
    frame = {"u": ["a"], "v": ["b"], "departure": ["23:00"], "arrival": ["01:00"]}
    graph = jn.from_frame(frame)
    ax = draw(jn.plot.timeline, graph, jn.route(graph, "a", "b")).ax
    assert {"23:00", "01:00+1d"} <= {label.get_text() for label in ax.get_xticklabels()}


def test_contacts_are_shaded_by_how_full_they_are(draw):
    rows = [("a", "b", 0, 10), ("a", "b", 20, 30), ("b", "$c$", 0, 40)]
    ledger = jn.Ledger(jn.EvolvingGraph.from_contacts(rows, attributes={"rate": [1, 1, 1]}))
    ledger.send_many("a", "b", [10, 3])
    picture = draw(jn.plot.usage, ledger)
    bars = [picture.bars(f"_{tenths} tenths") for tenths in (10, 3, 0)]
    assert bars == [[(0, 0, 10)], [(0, 20, 30)], [(1, 0, 40)]]
    assert picture.ax.get_title() == "13 B booked on 2 links (grey: nothing)"
    assert draw(jn.plot.usage, ledger, nodes=["a"]).notes == ["no contacts"]


def test_of_many_links_only_the_booked_are_drawn(draw):
    step = np.arange(100)
    ledger = jn.Ledger(
        jn.EvolvingGraph(step, step + 1, 0 * step, step + 9, attributes={"rate": 1 + step})
    )
    ledger.send(5, 8, 1)
    assert "the fullest 3 of 100 links" in draw(jn.plot.usage, ledger).ax.get_title()
