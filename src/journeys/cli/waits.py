"""--min-wait and --no-relay."""

import argparse
import math
from typing import Any, NamedTuple

from journeys.base.errors import InputError
from journeys.base.text import show_label
from journeys.cli.values import find_node, parse_span
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.interface import Graph, labels_of


class _Wait(NamedTuple):
    """Without a node, it is that of all."""

    node: str | None
    span: Any


def add_wait_options(parser: argparse.ArgumentParser) -> None:
    """Add both."""
    add = parser.add_argument_group("least waits").add_argument
    add(
        "--min-wait",
        action="append",
        type=_parse_wait,
        metavar="[NODE=]D",
        help="from arriving at a node to leaving it: at all nodes, or at one; may be repeated",
    )
    add(
        "--no-relay",
        action="append",
        metavar="NODE",
        help="this node sends and receives, but passes nothing on; may be repeated",
    )


def _parse_wait(word: str) -> _Wait:
    node, equals, span = word.rpartition("=")
    return _Wait(node if equals else None, parse_span(span))


def usual_wait(args: argparse.Namespace) -> Any:
    """The `min_wait` of `read`."""
    spans = [wait.span for wait in args.min_wait or () if wait.node is None]
    if len(spans) > 1:
        raise InputError("--min-wait is given twice for all nodes; write NODE=D for one node")
    return spans[0] if spans else None


def with_node_waits(graph: Graph, args: argparse.Namespace) -> Graph:
    """The graph with the waits of the nodes that are named. The others keep theirs."""
    given = [("--min-wait", *wait) for wait in args.min_wait or () if wait.node is not None]
    given += [("--no-relay", word, math.inf) for word in args.no_relay or ()]
    if not given:
        return graph
    if not isinstance(graph, EvolvingGraph):
        raise InputError(f"{given[0][0]} needs contacts, and this file holds breakpoints")
    named: dict[Any, Any] = {}
    for flag, word, span in given:
        node = find_node(graph, word)
        labels_of(graph).indexes([node], flag)
        if node in named and repr(named[node]) != repr(span):
            raise InputError(f"{flag} gives {show_label(node)} a second least wait")
        named[node] = span
    own = graph.min_wait
    others = own if isinstance(own, dict) else dict.fromkeys(graph.nodes if own else (), own)
    return graph.with_min_wait(others | named)
