"""Snapshots, trees and journeys as NetworkX graphs."""

from importlib import import_module
from typing import Any

from journeys.base.errors import InputError


def to_networkx(item: Any) -> Any:
    """A `Snapshot`, a tree or a journey as a NetworkX graph.

    A snapshot gives a `Graph` or a `DiGraph`. The others give a `DiGraph` whose edges have the
    `departure`, `arrival` and `wait` of their legs, or a `MultiDiGraph` if an arc is taken twice.
    """
    if not hasattr(item, "legs") and not (hasattr(item, "edges") and hasattr(item, "directed")):
        raise InputError(
            f"expected a snapshot, a tree or a journey, not {type(item).__name__}; "
            "graph.snapshot(t) gives a graph at one moment"
        )
    try:
        networkx = import_module("networkx")
    except ImportError as error:
        raise ImportError("this needs NetworkX: pip install networkx") from error
    if hasattr(item, "legs"):
        edges = [
            (u, v, {"departure": departure, "arrival": arrival, "wait": wait})
            for u, v, departure, arrival, wait in item.legs
        ]
        repeats = len({edge[:2] for edge in edges}) < len(edges)
        graph = networkx.MultiDiGraph() if repeats else networkx.DiGraph()
        nodes = [item.root] if hasattr(item, "root") else item.nodes
    else:
        graph = networkx.DiGraph() if item.directed else networkx.Graph()
        nodes, edges = item.nodes, item.edges
    graph.add_nodes_from(nodes)
    graph.add_edges_from(edges)
    return graph
