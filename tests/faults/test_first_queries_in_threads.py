"""Many threads may make their first query on one fresh graph at once."""

import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest

import journeys as jn
from journeys.base.once import cached_property

QUERIES = [
    lambda graph: jn.foremost(graph, 0).arrival,
    lambda graph: jn.foremost(graph, 1, method="search").hops,
    lambda graph: jn.shortest(graph, 0).arrival,
    lambda graph: jn.fastest(graph, 2).departure,
    lambda graph: jn.latest(graph, 3).departure,
    lambda graph: jn.matrix(graph, [0, 1, 2], kind="shortest").values,
    lambda graph: jn.profiles(graph, 0)[1].breakpoints,
    lambda graph: jn.route(graph, 0, 1).arrival,
]


def fresh_graph(length, **options):
    random = np.random.default_rng(7)
    source, target = random.integers(60, size=(2, 3000))
    start = random.integers(500, size=3000)
    return jn.EvolvingGraph(source, target, start, length and start + length, 1, **options)


@pytest.fixture
def eager_switching():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


@pytest.mark.usefixtures("eager_switching")
@pytest.mark.parametrize(
    ("length", "options"),
    [
        (None, {}),
        (9, {"directed": False}),
        (9, {"period": 400}),
        (9, {"node_presence": [(5, 0, 100), (5, 200, 600)], "volatile": True}),
    ],
)
@pytest.mark.parametrize("origin", ["built", "unpickled", "loaded"])
def test_answers_equal_those_of_one_thread(length, options, origin, tmp_path):
    expected = [query(fresh_graph(length, **options)) for query in QUERIES] * 2
    graph = fresh_graph(length, **options)
    if origin == "unpickled":
        graph = pickle.loads(pickle.dumps(graph))
    elif origin == "loaded":
        jn.save(graph, tmp_path / "graph")
        graph = jn.load(tmp_path / "graph")
    together = Barrier(len(expected))

    def ask(query):
        together.wait()
        return query(graph)

    with ThreadPoolExecutor(len(expected)) as threads:
        np.testing.assert_equal(list(threads.map(ask, QUERIES * 2)), expected)


def test_cached_attributes_take_no_lock():
    together = Barrier(2, timeout=30)

    class Meeting:
        @cached_property
        def place(self):
            return together.wait()

    meetings = [Meeting(), Meeting()]
    with ThreadPoolExecutor(2) as threads:
        places = list(threads.map(lambda meeting: meeting.place, meetings))
    assert sorted(places) == [0, 1]
    assert [meeting.place for meeting in meetings] == places
