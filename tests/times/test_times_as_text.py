"""Python takes times and spans as text, as the command does."""

import math
from datetime import UTC, datetime, time, timedelta
from io import StringIO

import numpy as np
import pytest

import journeys as jn

build = jn.EvolvingGraph.from_contacts
SEVEN, HOUR = datetime(2024, 5, 1, 7), timedelta(hours=1)
ROWS = [("a", "b", SEVEN), ("b", "c", SEVEN + 3 * HOUR), ("a", "b", SEVEN + 2 * HOUR)]


@pytest.mark.parametrize("start", ["2024-05-01 07:30", "2024-05-01T07:30:00", "1 May 2024 7:30 AM"])
@pytest.mark.parametrize("zone", [None, UTC])
def test_a_date(start, zone):
    graph = build([(u, v, t.replace(tzinfo=zone)) for u, v, t in ROWS], delay="30min")
    assert jn.route(graph, "a", "c", start=start, end="inf").duration == 1.5 * HOUR
    assert len(graph.between(start).to_table()) == 2
    assert jn.profiles(graph, "a", start=start)["c"].distance(start) == 3 * HOUR
    assert jn.routes(graph, "a", "c", start=[start, "2024-05-02"])["hops"].to_pylist() == [2, None]


def test_spans():
    graph = build(ROWS[:2], delay="0:30:00", period="1d", resolution="1 min")
    assert graph.period == 24 * HOUR
    graph = build(ROWS[:2], delay="PT30M")
    assert "c" in jn.foremost(graph, "a", max_wait="2h 30min")
    with pytest.raises(jn.NoJourneyError, match="max_wait=2 h allows"):
        jn.route(graph, "a", "c", max_wait="2h")
    lasting = jn.read(StringIO("u,v,t\na,b,2024-05-01\n"), duration="2h", delay="90s")
    assert jn.latest(lasting, "b")["a"].departure == datetime(2024, 5, 1, 1, 58, 30)


def test_delays_that_vary():
    rows = [("a", "b", SEVEN, HOUR), ("a", "b", SEVEN + 2 * HOUR, 2 * HOUR)]
    graph = jn.TimeDependentGraph.from_breakpoints(rows, period="1d")
    assert jn.route(graph, "a", "b", start="2024-05-03 08:00").duration == 1.5 * HOUR


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": "soon"}, "start 'soon' is not a number or a date"),
        ({"start": ""}, "start is empty"),
        ({"start": "01/02/2024"}, "which number is the day"),
        ({"end": "08:30"}, "end is a clock time, but the graph's times have dates"),
        ({"max_wait": "a while"}, "max_wait 'a while' is not a number, or a span"),
        ({"max_wait": "1:30"}, "hours or minutes"),
    ],
)
def test_text_that_is_no_time(options, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.foremost(build(ROWS), "a", **options)


def test_infinity_is_no_limit():
    graph = build(ROWS)
    assert jn.route(graph, "a", "c", max_hops=math.inf, budget=np.inf, max_wait="inf").hops == 2
    assert jn.matrix(graph, kind="shortest", max_hops=math.inf).values[0, 2] == 2


def test_clock_times_in_python():
    graph = build([("a", "b", time(22, 30)), ("b", "c", time(6))], delay="40min", period="1d")
    journey = jn.route(graph, "a", "c", start=time(8))
    assert "leaves 22:30, arrives 06:40+1d, takes 8 h 10 min" in repr(journey)
    assert jn.route(graph, "a", "c", start=journey.departure, end="06:40+1d").hops == 2
    with pytest.raises(jn.InputError, match="clock times, so give one such as 08:30"):
        jn.foremost(graph, "a", start=8)
