"""Find the best journey between two nodes, or between one node and all others."""

import argparse
import math
from collections.abc import Hashable
from itertools import islice
from operator import attrgetter
from typing import Any

import numpy as np
import pyarrow as pa

import journeys as jn
from journeys.base.errors import InputError, NoJourneyError
from journeys.base.text import count_of, show_label
from journeys.cli import options, output
from journeys.cli.messages import flag_of
from journeys.cli.timetables import ride_columns
from journeys.cli.values import find_node, parse_limit
from journeys.model.interface import Graph
from journeys.model.journey import Journey, Leg, show_journey
from journeys.search.kinds import KINDS
from journeys.search.options import FOREMOST, Options
from journeys.traffic.channels import rows_behind
from journeys.traffic.detours import DISTINCTIONS
from journeys.traffic.ledger import too_large

_JOURNEY_FIELDS = ("departure", "arrival", "duration", "hops", "attained", "nodes")
_LISTING = ("start", "end", "max_hops")


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys route`."""
    add = parser.add_argument
    text = "the source, or if repeated any of them; optional with --kind latest"
    add("--from", dest="source", action="append", metavar="A", help=text)
    text = "the target, or if repeated any of them; without it, every node reached"
    add("--to", dest="target", action="append", metavar="B", help=text)
    add(
        "--show",
        action="append",
        metavar="COLUMN",
        help="print this column of each leg's row, or with `contact` its number; may be repeated",
    )
    add("--best", type=parse_limit, metavar="K", help="list the first K journeys, or with inf all")
    add("--distinct", choices=DISTINCTIONS, help="in what those must differ; contacts by default")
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
    _check_listing(args)
    plan = options.read_plan(args)
    graph = options.as_sized(plan, args)
    if args.source is None or args.target is None:
        _route_all(graph, anchor, args)
        return
    ends = _end(graph, args.source), _end(graph, args.target)
    shown = _Shown(plan, args)
    try:
        journey = jn.route(graph, *ends, kind=args.kind, **_keywords(args))
    except NoJourneyError:
        if graph is plan:
            raise
        size, args.message_size = args.message_size, None  # These errors need no word on it.
        jn.route(plan, *ends, kind=args.kind, **_keywords(args))  # Or the size is not the cause.
        raise too_large(*ends, size, in_time=args.end is not None) from None
    if args.best is None:
        _write_journey(graph, journey, shown, args)
    else:
        _route_best(graph, ends, shown, args)


class _Shown:
    """The legs of journeys, beside the columns of the file's rows that --show asks for."""

    def __init__(self, plan: Graph, args: argparse.Namespace) -> None:
        self.columns = _shown_columns(plan, args.show) if args.show else {}
        self.columns = ride_columns(plan, args) | self.columns
        self.header = [*Leg._fields, *self.columns]
        is_sized = self.columns and args.message_size is not None
        self._used = rows_behind(plan, args.message_size) if is_sized else attrgetter("contacts")

    def rows(self, journey: Journey) -> list[list[Any]]:
        rows = [list(leg) for leg in journey.legs]
        if not self.columns:
            return rows
        shown = pa.table(self.columns).take(pa.array(self._used(journey), pa.int64()))
        return [[*leg, *cells] for leg, cells in zip(rows, output.rows_of(shown), strict=True)]


def _end(graph: Graph, words: list[str]) -> Hashable:
    nodes = [find_node(graph, word) for word in dict.fromkeys(words)]
    return nodes[0] if len(nodes) == 1 else jn.AnyOf(nodes)


def _keywords(args: argparse.Namespace) -> dict[str, Any]:
    return options.query_options(args) | options.waiting_options(args)


def _check_listing(args: argparse.Namespace) -> None:
    if args.best is None:
        if args.distinct:
            raise InputError("--distinct applies only to --best")
        return
    if args.best < 1 or args.source is None or args.target is None:
        raise InputError("--best takes a number from 1 on, and needs --from and --to")
    if len({*args.source}) + len({*args.target}) > 2:
        raise InputError("--best lists the journeys of one pair, so give one --from and one --to")
    idle = [
        name
        for name, value in _keywords(args).items()
        if value is not False and name not in _LISTING
    ]
    if idle or KINDS[args.kind] is not FOREMOST.kind:
        flag = flag_of(idle[0]) if idle else f"--kind {args.kind}"
        raise InputError(f"--best lists by arrival and then by hops, so {flag} cannot apply")


def _write_journey(graph: Graph, journey: Journey, shown: _Shown, args: argparse.Namespace) -> None:
    source, target = journey.nodes[0], journey.nodes[-1]
    header, rows = shown.header, shown.rows(journey)
    if args.output == "json":
        ends = {"kind": args.kind, "source": source, "target": target}
        output.write_json(ends | _record(journey, header, rows), graph.zone)
    elif args.output == "csv":
        output.write_csv(header, rows, graph.zone)
    else:
        print(show_journey(journey, list(shown.columns), rows))


def _route_best(
    graph: Graph, ends: tuple[Any, Any], shown: _Shown, args: argparse.Namespace
) -> None:
    source, target = ends
    bounds = {name: getattr(args, name) for name in _LISTING}
    every = jn.alternatives(graph, source, target, distinct=args.distinct or "contacts", **bounds)
    journeys = islice(every, None if args.best == math.inf else min(args.best, 2**62))
    header = shown.header
    ranked = ((rank, one, shown.rows(one)) for rank, one in enumerate(journeys, 1))
    if args.output == "json":
        listed = [_record(journey, header, rows) for _, journey, rows in ranked]
        output.write_json({"source": source, "target": target, "routes": listed}, graph.zone)
    elif args.output == "csv":
        lines = ([rank, *row] for rank, _, rows in ranked for row in rows)
        output.write_csv(["route", *header], lines, graph.zone)
    else:
        for rank, journey, rows in ranked:
            print(f"{rank}. {show_journey(journey, list(shown.columns), rows)}")


def _record(journey: Journey, header: list[str], rows: list[list[Any]]) -> dict[str, Any]:
    fields = {field: getattr(journey, field) for field in _JOURNEY_FIELDS}
    if journey.cost is not None:
        fields["cost"] = journey.cost
    return {**fields, "legs": [dict(zip(header, row, strict=True)) for row in rows]}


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


def _route_all(graph: Graph, words: list[str], args: argparse.Namespace) -> None:
    anchor = _end(graph, words)
    if args.cost is not None:
        Options.check(args.kind, cost=args.cost)
    result = getattr(jn, args.kind)(graph, anchor, **_keywords(args))
    table = result.to_table()
    header, rows = table.column_names, output.rows_of(table)
    role, way = ("target", "to") if KINDS[args.kind].backward else ("source", "from")
    if args.output == "json":
        reached = [dict(zip(header, row, strict=True)) for row in rows]
        named = anchor.nodes if isinstance(anchor, jn.AnyOf) else anchor
        output.write_json({"kind": args.kind, role: named, "reached": reached}, graph.zone)
    elif args.output == "csv":
        output.write_csv(header, rows, graph.zone)
    else:
        share = f"{len(rows):,} of {count_of(len(graph.nodes), 'node')}"
        print(f"{args.kind} journeys {way} {show_label(anchor)}: {share}")
        output.write_text([header, *rows], graph.zone)
