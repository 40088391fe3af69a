"""The memory that a graph holds once every index is built, seen from outside.

This counts what Python, NumPy and Arrow allocate. A bare `malloc` in a kernel would escape it.
"""

import copy
import gc
import tracemalloc
from collections.abc import Callable
from itertools import product

import pyarrow as pa

from benchmarks import datasets
from benchmarks.datasets import Events
from benchmarks.plan import Plan
from benchmarks.queries import OPTIMISED, one_source
from benchmarks.report import Table, Target

TARGETS = {
    "school": Target(80, " B", at_most=True),
    "uniform": Target(120, " B", at_most=True),
}


def measure(plan: Plan) -> Table:
    table = Table(
        "Memory held after every kind of query by every method",
        ["data set", "directed contacts", "held", "a contact", "target", "verdict"],
    )
    for name in plan.among(TARGETS):
        events = datasets.events(name)
        held = bytes_held(events)
        verdict = TARGETS[name].judge(held / len(events))
        table.rows.append([name, f"{len(events):,}", f"{held / 1e6:.1f} MB", *verdict])
    return table


def bytes_held(events: Events) -> int:
    [source] = datasets.seeded_sources(events, 1)

    def queried() -> object:
        # From a copy, so that input arrays which the graph keeps alive count too.
        graph = copy.deepcopy(events).as_instants()
        for kind, method in product(OPTIMISED, ["auto", "search", "sweep"]):
            one_source(graph, kind, method=method)(source)
        graph.next_departure(source, source, 0)  # It has an index of its own.
        return graph

    return freed_with(queried)


def freed_with(make: Callable[[], object]) -> int:
    """What is freed when a graph goes, so that modules imported on the way do not count."""
    tracemalloc.start()
    try:
        graph = make()
        with_graph = _allocated()
        del graph
        return with_graph - _allocated()
    finally:
        tracemalloc.stop()


def _allocated() -> int:
    gc.collect()
    return tracemalloc.get_traced_memory()[0] + pa.total_allocated_bytes()
