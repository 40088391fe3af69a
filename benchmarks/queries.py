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
}
"""The kinds that need no costs, which every graph and method has."""


def one_source(graph: jn.EvolvingGraph, kind: str, **options: Any) -> Callable[[int], NDArray[Any]]:
    search, field = getattr(jn, kind), "cost" if kind == "cheapest" else OPTIMISED[kind]
    return lambda node: getattr(search(graph, node, **options), field)
