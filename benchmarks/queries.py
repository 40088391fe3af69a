"""Our side of a comparison: the public call, until the optimised array is in hand."""

from collections.abc import Callable
from typing import Any

from numpy.typing import NDArray

import journeys as jn

OPTIMISED = {
    "foremost": "arrival",
    "shortest": "hops",
    "fastest": "duration",
    "latest": "departure",
    "cheapest": "cost",
}


def one_source(graph: jn.EvolvingGraph, kind: str, **options: Any) -> Callable[[int], NDArray[Any]]:
    search, field = getattr(jn, kind), OPTIMISED[kind]
    return lambda node: getattr(search(graph, node, **options), field)
