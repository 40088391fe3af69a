"""Shapes that hurt these algorithms. Each is timed at two sizes, to show how its cost grows."""

from collections.abc import Callable
from itertools import product

import numpy as np

import journeys as jn
from benchmarks.plan import Plan
from benchmarks.queries import OPTIMISED, one_source
from benchmarks.report import Table, Target, show_seconds
from benchmarks.timing import seconds

# A quadratic search would grow a hundredfold; a linear one grows tenfold, and leaves the cache.
GROWTH = Target(30, at_most=True)


def chain(size: int) -> jn.EvolvingGraph:
    step = np.arange(size)
    return jn.EvolvingGraph(step, step + 1, step, delay=1)


def lasting_chain(size: int) -> jn.EvolvingGraph:
    step = np.arange(size)
    return jn.EvolvingGraph(step, step + 1, 0 * step, 0 * step + 2 * size, 1, directed=False)


def star(size: int) -> jn.EvolvingGraph:
    """Every leaf reaches the centre at a time of its own, and the centre then reaches them all."""
    leaf = np.arange(1, size)
    return jn.EvolvingGraph(0 * leaf, leaf, 2 * leaf, 2 * leaf + 1, directed=False)


def nested(size: int) -> jn.EvolvingGraph:
    """Spokes that all reach a hub at once, each slower than the one before but open for longer."""
    spoke = np.arange(2, size // 2)
    ends = np.concatenate([0 * spoke, spoke]), np.concatenate([spoke, 0 * spoke + 1])
    end = np.concatenate([4 * spoke, 0 * spoke + 9 * size])
    delay = np.concatenate([spoke, 0 * spoke + 1])
    return jn.EvolvingGraph(*ends, 0 * end, end, delay, crossing="departure")


def fan(size: int) -> jn.EvolvingGraph:
    """Each spoke from the source brings the hub a class of journeys of its own."""
    spoke = np.arange(2, size // 2)
    ends = np.concatenate([0 * spoke, spoke]), np.concatenate([spoke, 0 * spoke + 1])
    return jn.EvolvingGraph(*ends, np.tile(spoke, 2))


def busy_arc(size: int) -> jn.EvolvingGraph:
    """Each window overlaps the next two, and overtakes some of them."""
    step = np.arange(size)
    delay = 1 + step * 7 % 11
    return jn.EvolvingGraph(0 * step, 0 * step + 1, step, step + 2, delay, crossing="departure")


def one_instant(size: int) -> jn.EvolvingGraph:
    """A ring of zero-delay events, each listed before the one that it follows."""
    step = np.arange(size)[::-1]
    return jn.EvolvingGraph(step, (step + 1) % size, 0 * step)


SHAPES: dict[str, tuple[Callable[[int], jn.EvolvingGraph], int]] = {
    "chain of instants": (chain, 100_000),
    "chain of intervals": (lasting_chain, 100_000),
    "star": (star, 100_000),
    "fan into a hub": (fan, 200_000),
    "nested windows into a hub": (nested, 200_000),
    "one arc": (busy_arc, 1_000_000),
    "one instant, worst order": (one_instant, 1_000_000),
}


def measure(plan: Plan) -> Table:
    title = "Hard shapes: building, then every kind by every method, both ways along the shape"
    table = Table(title, ["shape", "rows", "at a tenth", "time", "growth", "target", "verdict"])
    for _ in plan.among(["shapes"]):
        for name, (shape, size) in SHAPES.items():
            small, large = (seconds(_exercise, [(shape, rows)]) for rows in (size // 10, size))
            times = show_seconds(small), show_seconds(large)
            table.rows.append([name, f"{size:,}", *times, *GROWTH.judge(large / small)])
    return table


def _exercise(case: tuple[Callable[[int], jn.EvolvingGraph], int]) -> None:
    shape, size = case
    graph = shape(size)
    methods = ["search", "sweep"]
    for kind, method, node in product(OPTIMISED, methods, (*graph.nodes[:2], graph.nodes[-1])):
        one_source(graph, kind, method=method)(node)
