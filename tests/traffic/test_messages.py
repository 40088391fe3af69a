"""Known answers, units, bad input, and what a failure leaves behind."""

import math
import signal
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from io import StringIO
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn

SPELLS = [(1, 2, 0, 60), (2, 3, 0, 60), (1, 3, 0, 60), (3, 4, 0, 30), (1, 5, 10, 20)]
SPELLS += [(4, 5, 0, 10), (4, 5, 30, 40), (4, 5, 50, 60)]


def link(rate, end=100, unit=None, **options):
    columns = {"rate": [rate]} | ({"rate_unit": [unit]} if unit else {})
    return jn.EvolvingGraph(["a"], ["b"], [0], [end], attributes=columns, **options)


def takes(graph, size):
    return jn.route(graph.for_message(size), "a", "b").duration


@pytest.fixture(params=["file", "rows"])
def tutorial(request, data):
    """The plan of Fraire, De Jonckère and Burleigh's tutorial on contact graph routing."""
    if request.param == "file":
        return jn.read(data("plans/pycgr_cgr_tutorial.txt"), format="pycgr")
    rules = {"directed": False, "crossing": "departure", "closed": "left"}
    return jn.EvolvingGraph.from_contacts(SPELLS, delay=1, attributes={"rate": [1] * 8}, **rules)


def test_known_alternatives(tutorial):
    figures = [(one.arrival, one.hops) for one in jn.alternatives(tutorial, 1, 5, start=0)]
    assert figures == [(3, 3), (4, 4), (11, 1), (31, 3), (31, 4), (51, 3), (51, 4)]


def test_known_sizes(tutorial):
    arrivals = [
        jn.foremost(tutorial.for_message(size), 1, start=0).arrival[4]
        for size in (1, 2, 3, 5, 10, 11)
    ]
    assert arrivals == [6, 9, 14, 16, 21, math.inf]


def test_known_bookings(tutorial):
    ledger = jn.Ledger(tutorial)
    table = ledger.send_many([1] * 8, 5, 5, start=0, contacts=True)
    assert table["arrival"].to_pylist() == [16, 21, 36, 41, 56, 61, None, None]
    assert table.column_names == jn.routes(tutorial, 1, 5, contacts=True).column_names
    assert tutorial.to_table()["start"][table["leg_contacts"][0][0].as_py()].as_py() == 10
    with pytest.raises(jn.NoJourneyError, match="the routes that could carry 5 B are booked"):
        ledger.send(1, 5, 5)
    with pytest.raises(jn.NoJourneyError, match="11 B is too large for any route"):
        ledger.send(1, 5, 11)
    assert len(ledger.usage()) == 16


@pytest.mark.parametrize(
    ("size", "rate", "unit", "seconds"),
    [
        ("5MB", 1e6, None, 5),
        ("2 MiB", 2**20, "B/s", 2),
        ("1.1kB", 800, "bit/s", 11),
        ("8Mbit", 1, "Mbps", 8),
        (3, 0.1, None, 30),
        (1, 3, None, 0.333333334),
        (1, 1e12, None, 1e-9),
        (10**9, None, None, 0),
        (10**9, math.inf, "kB/s", 0),
        (10**9, 0, "bit/s", 0),
    ],
)
def test_units(size, rate, unit, seconds):
    graph = link(rate, unit=unit)
    assert takes(graph, size) == jn.Ledger(graph).send("a", "b", size).duration == seconds


@given(st.integers(1, 10**13), st.integers(10**4, 10**10))
def test_sending_is_rounded_up_to_a_tick_exactly(size, rate):
    start = np.datetime64("2024-05-01T00:00:00.000000001")
    graph = jn.EvolvingGraph(["a"], ["b"], [start], [math.inf], attributes={"rate": [rate]})
    assert takes(graph, size) == np.timedelta64(math.ceil(Fraction(size * 10**9, rate)), "ns")


def test_dates():
    noon, minute = datetime(2024, 5, 1, 12, tzinfo=UTC), timedelta(minutes=1)
    graph = jn.EvolvingGraph(
        ["a"], ["b"], [noon], [noon + 10 * minute], attributes={"rate": [1000]}
    )
    ledger = jn.Ledger(graph)
    assert ledger.send("a", "b", "60kB", start="2024-05-01 12:02").duration == minute
    table = ledger.send_many("a", "b", ["120kB", "60 kB"], end=[noon + 2 * minute, None])
    assert table["arrival"].to_pylist() == [noon + 2 * minute, noon + 4 * minute]
    assert ledger.usage().select(["volume", "booked"]).to_pylist() == [
        {"volume": 6e5, "booked": 24e4}
    ]


def test_an_instant_has_room_only_without_a_limit():
    graph = jn.EvolvingGraph(["a", "a"], ["b", "b"], [1, 5], attributes={"rate": [1e9, None]})
    assert jn.route(graph.for_message(1), "a", "b").arrival == 5
    assert jn.Ledger(graph).send_many("a", "b", [1, 1, 0])["arrival"].to_pylist() == [5, 5, 1]


def test_every_call_works_with_a_size():
    graph = link(10, closed="left").for_message(200)
    assert jn.route(graph, "a", "b", kind="latest").departure == 80
    assert jn.route(graph, "a", "b", kind="latest").attained
    assert jn.profiles(graph, "a")["b"].distance(80) == 20
    assert jn.matrix(graph, kind="fastest").values[0, 1] == 20
    assert graph.to_table()["rate"].to_pylist() == [10]


def test_a_rate_for_rows_without_one():
    plain, gaps = "u,v,start,end\na,b,0,99\n", "u,v,start,end,Rate (kB/s)\na,b,0,99,\nb,c,0,99,2\n"
    assert takes(jn.read(StringIO(plain), rate="8kbit/s"), "5kB") == 5
    assert jn.route(jn.read(StringIO(gaps), rate=500).for_message("4kB"), "a", "c").arrival == 10
    with pytest.raises(jn.InputError, match="rate must be a positive number"):
        jn.read(StringIO(plain), rate="fast")


@pytest.mark.parametrize(
    ("graph", "size", "cause"),
    [
        (jn.EvolvingGraph(["a"], ["b"], [0], [9]), 1, "no column `rate`.*rate="),
        (link(1), -1, "size must be a finite number of bytes, 0 or more"),
        (link(1), math.nan, "size must be a finite"),
        (link(1), "5 floppies", "with a unit such as"),
        (link(1), "5Mb", "with a unit such as"),
        (link(1), True, "not a number of bytes"),
        (link(1), None, "size is missing"),
        (link(1, unit="baud"), 1, "unit of rate 'baud' is unknown; use one such as"),
        (link(-1), 1, "row 0: the rate is negative"),
        (link("fast"), 1, "must hold numbers"),
    ],
)
def test_bad_input(graph, size, cause):
    with pytest.raises(jn.InputError, match=cause):
        graph.for_message(size)
    with pytest.raises(jn.InputError, match=cause):
        jn.Ledger(graph).send("a", "b", size)


def test_graphs_that_cannot_be_booked():
    with pytest.raises(jn.InputError, match="between"):
        jn.Ledger(link(1, period=200))
    volatile = link(1, node_presence=[("b", 0, 5)], volatile=True)
    varying = jn.TimeDependentGraph(["a"], ["b"], [0], [1])
    for graph, cause in ((volatile, "volatile="), (varying, "expected an EvolvingGraph")):
        with pytest.raises(jn.InputError, match=cause):
            jn.Ledger(graph)
        with pytest.raises(jn.InputError, match=cause):
            jn.alternatives(graph, "a", "b")


def test_times_beyond_the_clock_are_refused():
    endless = link(1, math.inf)
    with pytest.raises(jn.InputError, match="takes so long"):
        endless.for_message(1e15)
    ledger = jn.Ledger(endless)
    for sizes in ([1e15], [1e9] * 9):
        with pytest.raises(jn.LimitError, match="cannot be held"):
            ledger.send_many("a", "b", sizes)
    with pytest.raises(jn.NoJourneyError, match="too large"):
        ledger.send("a", "b", 1e15, end=1000)
    assert ledger.send("a", "b", 5).arrival == 5


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"sizes": [1, -1]}, "row 1: size"),
        ({"sizes": [1, 1, 1]}, "sizes has 3 values"),
        ({"targets": ["b", "z"]}, "'z'"),
        ({"start": [0, 9], "end": [5, 5]}, "row 1: end is before start"),
        ({"start": [0, math.inf]}, "row 1: start must be finite"),
    ],
)
def test_every_row_is_checked_before_any_is_booked(arguments, error):
    ledger = jn.Ledger(link(1))
    with pytest.raises(jn.JourneysError, match=error):
        ledger.send_many(
            **{"sources": ["a", "a"], "targets": ["b", "b"], "sizes": [1, 1]} | arguments
        )
    assert ledger.send("a", "b", 1).arrival == 1


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
def test_ctrl_c_leaves_the_ledger_as_it_was():
    step = np.arange(3000)
    graph = jn.EvolvingGraph(
        step, step + 1, 0 * step, 0 * step + 10**7, attributes={"rate": 1 + 0 * step}
    )
    ledger = jn.Ledger(graph)
    ledger.send(0, 3000, 1)
    before, previous = ledger.usage(), signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            ledger.send_many([0] * 100_000, 3000, 1)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert (ledger.usage(), ledger.send(0, 3000, 1).arrival) == (before, 3001)


def test_a_copy_goes_its_own_way():
    ledger = jn.Ledger(link(1))
    ledger.send("a", "b", 10, start=5)
    other = ledger.copy()
    assert [other.send("a", "b", size).arrival for size in (6, 5)] == [21, 5]
    assert (ledger.send("a", "b", 6).arrival, repr(other)) == (
        21,
        "<Ledger: 3 legs booked on 1 contact>",
    )


def test_alternatives_are_lazy_and_their_arguments_are_not():
    source, target = np.nonzero(~np.eye(40, dtype=bool))
    graph = jn.EvolvingGraph(source, target, 0 * source, 0 * source + math.inf, 1)
    assert [one.hops for one in islice(jn.alternatives(graph, 0, 1), 41)] == [1, *[2] * 38, 3, 3]
    with pytest.raises(jn.UnknownNodeError):
        jn.alternatives(graph, 0, 99)
    with pytest.raises(jn.InputError, match="distinct must be"):
        jn.alternatives(graph, 0, 1, distinct="links")
