"""The options of the commands that look from one source at a set of targets."""

import argparse
from collections.abc import Hashable

from journeys.cli import options
from journeys.cli.values import find_node, parse_time
from journeys.model.interface import Graph


def add_source_options(parser: argparse.ArgumentParser, otherwise: str) -> None:
    """Add --from, --to and the bounds, and the options for the file and the output."""
    add = parser.add_argument
    add("--from", dest="source", required=True, metavar="A", help="the source")
    add(
        "--to",
        dest="targets",
        action="append",
        metavar="B",
        help=f"a target, which may be repeated; {otherwise}",
    )
    add("--start", type=parse_time, metavar="T", help="leave at or after this number or ISO date")
    add("--end", type=parse_time, metavar="T", help="arrive at or before it")
    options.add_file_options(parser)
    options.add_output_options(parser)


def read_source(
    args: argparse.Namespace,
) -> tuple[Graph, Hashable, list[Hashable] | None]:
    """The graph, the source and, unless they are all nodes, the targets."""
    graph = options.read_graph(args)
    targets = None
    if args.targets:
        targets = [find_node(graph, word) for word in args.targets]
    elif args.avoid:
        targets = options.working_nodes(graph, args)
    return graph, find_node(graph, args.source), targets
