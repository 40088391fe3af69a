"""Fractions connect as their whole numbers do, and what comes back can be given back."""

import pickle
import warnings
from fractions import Fraction
from io import StringIO
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import journeys as jn
from oracle.network import KINDS

build = jn.EvolvingGraph.from_contacts
DIVISORS = [divisor for divisor in range(1, 86_401) if 86_400 % divisor == 0]
ORIGINS = st.sampled_from([0, -500, 45_413 * 86_400, 1_700_000_000, 1_700_000_000_000])
SMALL = st.integers(0, 12)
ROWS = st.lists(
    st.tuples(st.integers(0, 4), st.integers(0, 4), SMALL, st.none() | SMALL, st.integers(0, 4)),
    min_size=1,
    max_size=12,
)


@settings(max_examples=300)
@given(ROWS, st.sampled_from(DIVISORS), ORIGINS, st.sampled_from([None, 20]), SMALL, st.booleans())
def test_whole_numbers_over_a_divisor_of_a_day(rows, divisor, origin, period, start, left):
    def answers(over):
        scaled = [
            (u, v, (origin + t) / over, length and (origin + t + length) / over, delay / over)
            for u, v, t, length, delay in rows
        ]
        scaled = [(u, v, t, end or None, delay) for u, v, t, end, delay in scaled]
        closed = "left" if left else "both"
        graph = build(scaled, period=period and period / over, crossing="departure", closed=closed)
        bounds = {"start": (origin + start) / over, "end": (origin + 30) / over}
        return [jn.matrix(graph, kind=kind, **bounds).values for kind in KINDS]

    for kind, whole, divided in zip(KINDS, answers(1), answers(divisor), strict=True):
        expected = whole if kind == "shortest" else whole / divisor
        np.testing.assert_allclose(divided, expected, rtol=1e-15, atol=2e-9)


@pytest.mark.parametrize(
    "third", [40 / 60, 0.6666666667, 40 * (1 / 60), 1 - 1 / 3, 0.666666666666667, Fraction(2, 3)]
)
def test_two_thirds_however_they_were_worked_out(third):
    graph = build([("a", "b", third), ("b", "c", 80 / 60)], delay=third)
    assert jn.route(graph, "a", "c").arrival == 2
    assert jn.route(pickle.loads(pickle.dumps(graph)), "a", "c").duration == 4 / 3


def test_fractions_beside_decimals():
    graph = build([("a", "b", 1 / 3, None, 0.001), ("b", "c", 1 / 3 + 0.001, None, 1 / 3)])
    assert jn.route(graph, "a", "c").arrival == float(Fraction(2, 3) + Fraction(1, 1000))
    assert graph.between(1 / 3, 1 / 3).to_table()["start"].to_pylist() == [1 / 3]


@pytest.mark.parametrize("spell", ["{:.15g}".format, repr])
@pytest.mark.parametrize(("origin", "divisor"), [(0, 60), (45_413, 1440), (45_413, 86_400)])
def test_a_timetable_in_hours_or_in_a_spreadsheets_days(spell, origin, divisor):
    times = [spell(origin + count / divisor) for count in range(0, 700, 7)]
    lines = (f"{k},{k + 1},{leaves},{due}\n" for k, (leaves, due) in enumerate(pairwise(times)))
    graph = jn.read(StringIO("from,to,departure,arrival\n" + "".join(lines)))
    assert jn.route(graph, 0, 99).duration == 693 / divisor


@pytest.mark.parametrize("scale", [1, 1e4, 1e9])
def test_an_arrival_meets_a_departure_with_the_same_long_float(scale):
    times = (scale + np.sort(np.random.default_rng(1).random(200))).tolist()
    columns = {"u": range(199), "v": range(1, 200), "departure": times[:-1], "arrival": times[1:]}
    assert jn.route(jn.from_frame(columns), 0, 199).hops == 199


@pytest.mark.parametrize(("step", "advice"), [(1 / 7, "1/7"), (1 / 365, "1/365"), (2**0.5, "$")])
def test_other_rounding_that_could_decide_a_connection_is_pointed_out(step, advice):
    rows = [(k, k + 1, k * step) for k in range(40)]
    with pytest.warns(
        jn.DataWarning, match=f"could decide a connection.*resolution={advice}"
    ) as said:
        build(rows, delay=step)
    assert len(said) == 1
    if "/" in advice:
        assert jn.route(build(rows, delay=step, resolution=advice), 0, 40).hops == 40


@pytest.mark.parametrize("places", [4, 6, 9])
def test_fractions_that_were_cut_short_are_pointed_out(places):
    rows = [("a", "b", round(40 / 60, places)), ("b", "c", round(80 / 60, places))]
    with pytest.warns(jn.DataWarning, match="resolution=1/3"):
        build(rows, delay=rows[0][2])
    assert jn.route(build(rows, delay=rows[0][2], resolution="1/3"), "a", "c").arrival == 2
    assert build(rows, delay=0.5).nodes


def test_errors_that_add_up_along_intervals_are_pointed_out():
    rows = [(k, k + 1, 0, 1) for k in range(7)]
    with pytest.warns(jn.DataWarning, match="resolution=1/7"):
        build(rows, delay=1 / 7)
    assert jn.route(build(rows, delay=1 / 7, resolution=1 / 7), 0, 7).arrival == 1


@pytest.mark.parametrize("origin", [0, 1.7e9])
def test_rounding_that_decides_nothing_gets_no_warning(origin):
    random = np.random.default_rng(2)
    source, target = random.integers(300, size=(2, 5000))
    start, length, delay = random.random((3, 5000)) * [[1e5], [50], [1]]
    with warnings.catch_warnings(action="error"):
        graph = jn.EvolvingGraph(source, target, origin + start, origin + start + 1 + length, delay)
        build([("a", "b", origin), ("b", "c", origin + 5)], delay=1 / 7)
    np.testing.assert_allclose(graph.to_table()["delay"], delay, atol=5e-10, rtol=0)


@st.composite
def fine_chains(draw):
    """Rows whose sums have more digits than a float has at that distance from zero."""
    origin = draw(st.sampled_from([1_700_000_418, -1_700_000_418, 2**30 - 60, 9_000_000, 0]))
    per_unit = draw(st.sampled_from([1, 1000, 10**6, 60]))
    delays = st.integers(1, 10**9).map(lambda count: count / 1e9) | st.sampled_from(
        [1e-9, 0.0611833]
    )
    rows = []
    for hop in range(draw(st.integers(1, 4))):
        start = origin * per_unit + draw(st.integers(0, 30 * per_unit))
        end = start + draw(st.integers(40 * per_unit, 90 * per_unit))
        rows.append((hop, hop + 1, start / per_unit, end / per_unit, draw(delays)))
    return rows


@settings(max_examples=300)
@given(fine_chains(), st.sampled_from(KINDS), st.sampled_from([None, 1000]))
@example([(0, 1, 1700000418.694, 1700000518.694, 0.0611833)], "foremost", None)
@example([(0, 1, 1700000418.694, 1700000518.694, 0.0611833)], "latest", None)
@pytest.mark.filterwarnings("ignore:.*could decide a connection")
def test_any_time_that_comes_back_can_be_given_back(rows, kind, period):
    graph, last = build(rows, period=period), len(rows)
    around = {"start": rows[0][2] - 50, "end": rows[0][2] + 200}
    found = jn.route(graph, 0, last, kind=kind, **around)
    own = {"start": found.departure, "end": found.arrival}
    same = jn.route(graph, 0, last, kind=kind, **own)
    assert (same.departure, same.arrival) == (found.departure, found.arrival)
    for other in KINDS:
        again = jn.route(graph, 0, last, kind=other, **own)
        assert found.departure <= again.departure <= again.arrival <= found.arrival
        assert graph.check(again)
        table = jn.routes(graph, [0], [last], kind=other, **{k: [t] for k, t in own.items()})
        assert table["arrival"].to_pylist() == [again.arrival]
    assert jn.foremost(graph, 0, **own).arrival[last] <= found.arrival
    assert jn.matrix(graph, [0], [last], kind="latest", **own).values.item() >= found.departure
    assert jn.profiles(graph, 0, **around)[last].arrival(found.departure) <= found.arrival
    for leg in found.legs:
        assert (
            jn.route(graph, leg.source, leg.target, start=leg.departure, end=leg.arrival).hops == 1
        )
    waited = max(leg.wait for leg in found.legs)
    if not period:
        assert last in jn.foremost(graph, 0, max_wait=waited, **own)


def test_a_round_bound_is_exact_however_fine_the_delays():
    graph = build([("a", "b", 1.7e9, 1.7e9 + 100, 1e-9)], closed="left", crossing="departure")
    assert jn.route(graph, "a", "b", start=1.7e9 - 0.25).legs[0].wait == 0.25
    assert "b" not in jn.foremost(graph, "a", start=1.7e9 + 100)
    assert "b" not in jn.foremost(graph, "a", end=1.7e9)


def test_a_long_float_that_is_an_edge_stays_that_edge():
    edge = 1700000418.6941233
    graph = build([("a", "b", edge - 5, edge), ("a", "c", edge)], closed="left")
    found = jn.foremost(graph, "a", start=edge)
    assert (set(found), found["c"].legs[0].wait) == ({"a", "c"}, 0)
