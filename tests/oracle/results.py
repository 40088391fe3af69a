"""Assertions about a whole one-source result: its journeys and its arrays."""

import math

import numpy as np
import pytest

import journeys as jn
from oracle.clocks import Datetimes
from oracle.replay import assert_optimal

OPTIMISED = {
    "foremost": "arrival",
    "shortest": "hops",
    "fastest": "duration",
    "latest": "departure",
}
_UNREACHED = {"departure": -math.inf, "arrival": math.inf, "duration": math.inf, "hops": -1}


def assert_result(oracle, graph, query, result):
    best = oracle.best(query)
    assert set(result) == set(best)
    for node in graph.nodes:
        if node in best:
            assert_optimal(oracle, query, result[node], best[node])
            assert graph.check(result[node]) is True
        else:
            with pytest.raises(jn.NoJourneyError):
                result[node]
    assert result.reached.tolist() == [node in best for node in graph.nodes]
    _assert_arrays_describe_journeys(oracle.network.clock, graph, result)


def _assert_arrays_describe_journeys(clock, graph, result):
    journeys = [result.get(node) for node in graph.nodes]
    for field, unreached in _UNREACHED.items():
        array = getattr(result, field)
        dated = isinstance(clock, Datetimes) and field != "hops"
        if not dated:
            assert array.dtype == (np.int32 if field == "hops" else np.float64)
        for value, journey in zip(array, journeys, strict=True):
            if journey is not None:
                assert value == getattr(journey, field), field
            else:
                assert np.isnat(value) if dated else value == unreached, field
