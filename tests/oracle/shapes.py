"""Graphs of intervals that are too big for brute force, and a way to treat small ones as big."""

from contextlib import ExitStack, contextmanager
from functools import cache
from unittest.mock import patch

import numpy as np

import journeys as jn
from journeys.model.index.crowding import Crowding

ROWS = 4000

# Nodes, distinct times, the lengths and the delays to draw from, and options.
_RANDOM = {
    "brief": (50, 4000, [0, 5, 20], [1], {}),
    "few rows a node": (600, 2000, [0, 50, 400], [1, 3, 9], {}),
    "zero delays": (60, 300, [0, 0, 1, 2], [0, 0, 1], {"directed": False}),
    "overtaken": (40, 3000, [0, 10, 60], [1, 7, 60, 300], {}),
    "open ends": (50, 2000, [1, 4, 30], [0, 2, 5], {"closed": "left"}),
    "always connected": (30, 300, [10, 30, 60], [1, 2, 3, 5], {"closed": "left"}),
    "instants and walks": (60, 9000, [0] * 99 + [np.inf], [1] * 3 + [200, 700], {}),
    "many to an arc": (6, 2000, [50, 300, 900], [1, 4, 9, 30, 70], {"closed": "left"}),
    "volatile": (40, 2000, [0, 10, 40], [0, 1, 6], {"volatile": True}),
}
_ORBITS = {"mesh": True, "ring road": False}
INTERVAL_SHAPES = [*_RANDOM, *_ORBITS]


@cache
def interval_graph(shape, spacing=1):
    """A graph, and the time that its rows cover."""
    if shape in _ORBITS:
        stations = {f"g{n}": (50 - 9 * n, 23 * n) for n in range(8)} | {"pole": (90, 0)}
        options = {"stations": stations, "crosslinks": _ORBITS[shape], "horizon": 4000}
        return jn.generators.walker_constellation(80, 8, altitude=1500, **options), 4000
    nodes, times, lengths, delays, options = _RANDOM[shape]
    random = np.random.default_rng(1)
    source, target = random.integers(nodes, size=(2, ROWS))
    start = spacing * random.integers(times, size=ROWS).astype(float)
    start[0] += 1  # No common factor brings the times back within 32 bits.
    end = start + spacing * random.choice(lengths, ROWS)
    start[np.isinf(end) & (source % 2 == 0)] = -np.inf
    if options.get("volatile"):
        stays = [
            (node, t, t + 150 + node) for node in range(0, nodes, 2) for t in range(0, times, 200)
        ]
        options = options | {"node_presence": [(n, spacing * a, spacing * b) for n, a, b in stays]}
    delay = spacing * random.choice(delays, ROWS)
    graph = jn.EvolvingGraph(source, target, start, end, delay, crossing="departure", **options)
    return graph, spacing * times


@contextmanager
def as_if_large(mesh):
    """Small graphs get slices of a few windows, and the kernels of large ones, meshes or not."""
    settings = {
        "model.index.timeline._SHORTEST_SLICE": 1,
        "model.index.arcs._WINDOWS_PER_ARC": 0,
        "model.index.arcs._WINDOWS_PER_LIST": 1,
        "search.evolving.kernels._WINDOWS_PER_NODE": 0,
    }
    with ExitStack() as stack:
        for name, value in settings.items():
            stack.enter_context(patch(f"journeys.{name}", value))
        stack.enter_context(
            patch.multiple(Crowding, is_mesh=mesh, is_sparse=not mesh, is_nearly_static=False)
        )
        yield
