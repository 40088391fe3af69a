"""Find the best journey between two nodes, or between one node and all others."""

import argparse
from typing import Any

import numpy as np
import pyarrow as pa

import journeys as jn
from journeys.base.errors import InputError
from journeys.base.text import count_of, show_label
from journeys.cli import options, output
from journeys.cli.values import find_node
from journeys.model.interface import Graph
from journeys.model.journey import Leg, show_journey
from journeys.search.kinds import KINDS

_JOURNEY_FIELDS = ("departure", "arrival", "duration", "hops", "attained", "nodes")


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys route`."""
    add = parser.add_argument
    add("--from", dest="source", metavar="A", help="the source; optional with --kind latest")
    add("--to", dest="target", metavar="B", help="the target; without it, every node reached")
    add(
        "--show",
        action="append",
        metavar="COLUMN",
        help="print this column of each leg's row, or with `contact` its number; may be repeated",
    )
    options.add_query_options(parser)
    options.add_waiting_options(parser)
    options.add_file_options(parser)
    options.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    """Print one journey, or a table with a row for each node."""
    backward = KINDS[args.kind].backward
    anchor, flag = (args.target, "--to") if backward else (args.source, "--from")
    if anchor is None:
        raise InputError(f"{args.kind} journeys need {flag}")
    if args.show and (args.source is None or args.target is None):
        raise InputError("--show prints beside the legs of one journey, so give --from and --to")
    graph = options.read_graph(args)
    if args.source is None or args.target is None:
        _route_all(graph, anchor, args)
    else:
        _route_pair(graph, args)


def _keywords(args: argparse.Namespace) -> dict[str, Any]:
    return options.query_options(args) | options.waiting_options(args)


def _route_pair(graph: Graph, args: argparse.Namespace) -> None:
    source, target = find_node(graph, args.source), find_node(graph, args.target)
    columns = _shown_columns(graph, args.show) if args.show else {}
    journey = jn.route(graph, source, target, kind=args.kind, **_keywords(args))
    header, rows = [*Leg._fields, *columns], [list(leg) for leg in journey.legs]
    if columns:
        shown = pa.table(columns).take(pa.array(journey.contacts, pa.int64()))
        rows = [[*leg, *cells] for leg, cells in zip(rows, output.rows_of(shown), strict=True)]
    if args.output == "json":
        legs = [dict(zip(header, row, strict=True)) for row in rows]
        fields = {field: getattr(journey, field) for field in _JOURNEY_FIELDS}
        output.write_json(
            {"kind": args.kind, "source": source, "target": target, **fields, "legs": legs},
            graph.zone,
        )
    elif args.output == "csv":
        output.write_csv(header, rows, graph.zone)
    else:
        print(show_journey(journey, list(columns), rows))


def _shown_columns(graph: Graph, names: list[str]) -> dict[str, Any]:
    """Columns of the graph's rows, under names that no field of a leg has."""
    if not isinstance(graph, jn.EvolvingGraph):
        raise InputError("--show prints the row that a leg used, and breakpoints are not contacts")
    table = graph.to_table()
    known = {"contact": pa.array(np.arange(len(table)))}
    known |= dict(zip(table.column_names, table.columns, strict=True))
    columns = {}
    for name in dict.fromkeys(names):
        if name not in known:
            listed = ", ".join(map(show_label, known))
            raise InputError(f"--show: there is no column {show_label(name)}; there are {listed}")
        heading = name
        while heading in Leg._fields or heading in columns:
            heading += "_"
        columns[heading] = known[name]
    return columns


def _route_all(graph: Graph, word: str, args: argparse.Namespace) -> None:
    anchor = find_node(graph, word)
    result = getattr(jn, args.kind)(graph, anchor, **_keywords(args))
    table = result.to_table()
    header, rows = table.column_names, output.rows_of(table)
    role, way = ("target", "to") if KINDS[args.kind].backward else ("source", "from")
    if args.output == "json":
        reached = [dict(zip(header, row, strict=True)) for row in rows]
        output.write_json({"kind": args.kind, role: anchor, "reached": reached}, graph.zone)
    elif args.output == "csv":
        output.write_csv(header, rows, graph.zone)
    else:
        share = f"{len(rows):,} of {count_of(len(graph.nodes), 'node')}"
        print(f"{args.kind} journeys {way} {show_label(anchor)}: {share}")
        output.write_text([header, *rows], graph.zone)
