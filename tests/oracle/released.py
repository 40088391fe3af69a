"""The things that releases have stored under tests/saved, and how each was made."""

from datetime import date, datetime, time, timedelta
from math import inf
from zoneinfo import ZoneInfo

import journeys as jn

NOON = datetime(2024, 5, 1, 12, tzinfo=ZoneInfo("Europe/Paris"))
MINUTE = timedelta(minutes=1)

GRAPHS = {
    "instants": lambda: jn.EvolvingGraph(
        [1, 2, 3, 1, 3], [2, 3, 1, 3, 4], [0.1, 0.1, 0.1, 0.1, 2], delay=[0, 0, 0, 4, 0.2]
    ),
    "plan": lambda: jn.EvolvingGraph(
        ["a", "b", "a"],
        ["b", "c", "b"],
        [NOON, NOON + 20 * MINUTE, NOON + 5 * MINUTE],
        [NOON + 10 * MINUTE, NOON + 30 * MINUTE, None],
        [9 * MINUTE, MINUTE, MINUTE],
        crossing="departure",
        closed="left",
        nodes=["a", "c", "b", "alone"],
        attributes={"rate": [100, 250, None], "band": ["X", "Ka", "X"]},
    ),
    "periodic": lambda: jn.EvolvingGraph.from_contacts(
        [(("sat", 1), date(2024, 5, 1), 90, 110, 1), (date(2024, 5, 1), b"x", -inf, inf, 2)],
        directed=False,
        period=100,
    ),
    "volatile": lambda: jn.EvolvingGraph.from_contacts(
        [("s", "r", 0, 4, 1), ("r", "t", 10, 14, 1), ("s", "t", 20, 24, 1)],
        node_presence=[("r", 0, 5), ("r", 9, 15)],
        volatile=True,
    ),
    "varying": lambda: jn.TimeDependentGraph.from_breakpoints(
        [("a", "b", 2, 1), ("a", "b", 2, 10), ("b", "c", 4, 20), ("b", "c", 5, 1.5)],
        period=50,
        link="elastic",
    ),
}


SECOND_GRAPHS = {
    "fractions": lambda: jn.EvolvingGraph([1, 2], [2, 3], [40 / 60, 80 / 60], delay=40 / 60),
    "clock times": lambda: jn.EvolvingGraph(
        ["a", "b"], ["b", "c"], [time(22, 30), time(6)], delay=40 * MINUTE, period="1d"
    ),
}
"""Those that need version 2 of the format."""

THIRD_GRAPHS = {
    "waits": lambda: triangle(period=100, min_wait={"a": inf, "b": 2.5}),
    "timetable": lambda: jn.EvolvingGraph(
        ["a", "b", "b", "c"],
        ["b", "c", "d", "d"],
        [NOON, NOON + 5 * MINUTE, NOON + 6 * MINUTE, NOON],
        [None, None, None, inf],
        [5 * MINUTE, 5 * MINUTE, MINUTE, 3 * MINUTE],
        min_wait=2 * MINUTE,
        trip=["red", "red", "blue", None],
        board=[True, False, True, True],
        alight=True,
        walk=[False, False, False, True],
        attributes={"route": ["R", "R", "B", None]},
    ),
}
"""Those that need version 3."""


def triangle(**options):
    rows = [("a", "b", 0, 30), ("a", "c", 20, 60), ("b", "c", 10, 40), ("b", "c", 70, 80)]
    return jn.EvolvingGraph.from_contacts(rows, delay=1, directed=False, **options)


def used(result):
    """A result that has made its journeys, and so holds more than a fresh one."""
    dict(result), result.hops
    return result


def failure():
    try:
        jn.route(GRAPHS["plan"](), "c", "a")
    except jn.NoJourneyError as error:
        return error


ANSWERS = {
    "journey": lambda: jn.route(GRAPHS["plan"](), "a", "c"),
    "varying journey": lambda: jn.route(GRAPHS["varying"](), "a", "c"),
    "fresh result": lambda: jn.fastest(triangle(), "a", max_hops=2),
    "used result": lambda: used(jn.latest(GRAPHS["volatile"](), "t")),
    "periodic result": lambda: jn.foremost(triangle(period=100), "a", start=1035),
    "impatient result": lambda: jn.foremost(GRAPHS["instants"](), 1, max_wait=1, budget=50),
    "fresh varying result": lambda: jn.foremost(GRAPHS["varying"](), "a", max_wait=60),
    "used varying result": lambda: used(jn.shortest(GRAPHS["varying"](), "a")),
    "matrix": lambda: jn.matrix(GRAPHS["plan"]()),
    "profiles": lambda: jn.profiles(triangle(period=100), "a"),
    "profile": lambda: jn.profiles(triangle(), "a")["c"],
    "varying profile": lambda: jn.profiles(GRAPHS["varying"](), "a")["c"],
    "broadcast": lambda: jn.fastest_broadcast(triangle(period=100), "a"),
    "varying broadcast": lambda: jn.fastest_broadcast(GRAPHS["varying"](), "a"),
    "tree": lambda: jn.multicast_tree(GRAPHS["volatile"](), "s"),
    "reachability": lambda: jn.reachability(GRAPHS["instants"]()),
    "component": lambda: jn.largest_component(GRAPHS["instants"]()),
    "snapshot": lambda: triangle().snapshot(25),
    "simulation": lambda: jn.tclocks.simulate(triangle(period=100), "a"),
    "error": failure,
}

MATRIX_FOLDERS = {
    "plan": lambda folder: jn.write_matrix(GRAPHS["plan"](), folder, kind="fastest", block_size=2),
    "instants": lambda folder: jn.write_matrix(
        GRAPHS["instants"](), folder, max_wait=1, block_size=2
    ),
    "varying": lambda folder: jn.write_matrix(GRAPHS["varying"](), folder, start=103, block_size=2),
}
