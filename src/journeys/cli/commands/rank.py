"""Put the nodes in order of closeness, betweenness, reach or eccentricity."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from journeys.analysis.betweenness import betweenness
from journeys.analysis.measures import closeness, eccentricity, reach_counts
from journeys.base.columns import Array
from journeys.base.errors import InputError, optional_count
from journeys.batch.options import Choice
from journeys.cli import options, output
from journeys.cli.messages import flag_of
from journeys.cli.values import find_node, parse_span


class _Measure(NamedTuple):
    call: Callable[..., Array]
    keywords: set[str]
    """What it takes besides the bounds and the options for running."""
    least_is_best: bool = False


_CHOICE = Choice.__optional_keys__
_MEASURES = {
    "closeness": _Measure(closeness, {*_CHOICE, "kind", "offset"}),
    "betweenness": _Measure(betweenness, {"kind", "sources"}),
    "reach": _Measure(reach_counts, {*_CHOICE}),
    "eccentricity": _Measure(eccentricity, {*_CHOICE, "kind", "reached_only"}, least_is_best=True),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys rank`."""
    add = parser.add_argument
    add("--by", required=True, choices=list(_MEASURES), help="the measure")
    add("--top", type=int, metavar="N", help="only the best N nodes")
    add("--offset", type=parse_span, metavar="D", help="for closeness: add this to each cost")
    add("--reached-only", action="store_true", help="for eccentricity: leave out the unreached")
    text = "for betweenness: a source, which may be repeated; all nodes by default"
    add("--from", dest="sources", action="append", metavar="A", help=text)
    options.add_running_options(parser)
    options.add_query_options(parser, "by default shortest for betweenness, otherwise foremost")
    parser.set_defaults(kind=None)
    options.add_waiting_options(parser)
    options.add_file_options(parser)
    options.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    """Print the nodes and their figures, best first."""
    measure, query = _MEASURES[args.by], _checked_query(args)
    top = optional_count("--top", args.top, 1)
    graph = options.read_graph(args)
    query |= options.bounds(args)
    if args.avoid:
        graph = graph.subgraph(options.working_nodes(graph, args))
    if args.sources:
        query["sources"] = [find_node(graph, word) for word in args.sources]
    with options.running_options(args) as running:
        figures = measure.call(graph, **query, **running)
    order = np.argsort(figures if measure.least_is_best else -figures, kind="stable")[:top]
    nodes = map(graph.nodes.__getitem__, order.tolist())
    header, rows = ("node", args.by), zip(nodes, figures[order].tolist(), strict=True)
    if args.output == "json":
        ranking = [dict(zip(header, row, strict=True)) for row in rows]
        output.write_json({"by": args.by, "ranking": ranking})
    elif args.output == "csv":
        output.write_csv(header, rows)
    else:
        output.write_text([header, *rows])


def _checked_query(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that were typed, all of which the measure must take."""
    own = {name: getattr(args, name) for name in ("kind", "offset", "reached_only", "sources")}
    every = own | options.query_options(args) | options.waiting_options(args)
    query = {name: one for name, one in every.items() if one is not None and one is not False}
    for name in query:
        if name not in {"start", "end", *_MEASURES[args.by].keywords}:
            flag = "--from" if name == "sources" else flag_of(name)
            raise InputError(f"{flag} cannot be combined with --by {args.by}")
    return query
