"""Find the best journeys between many sources and targets, or for each row of a file of pairs."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import journeys as jn
from journeys.base.atomic import replacing
from journeys.base.errors import InputError, LimitError
from journeys.base.text import count_of, show_label
from journeys.batch.parts import writing
from journeys.cli import options, output, tables
from journeys.cli.messages import flag_of
from journeys.cli.pair_file import read_pairs
from journeys.cli.values import find_node
from journeys.model.interface import Graph
from journeys.search.kinds import KINDS

# Text and JSON are put together in memory, at a hundred bytes a value or more.
_MOST_SHOWN = 4_000_000
_LINES_AT_ONCE = 1 << 18
_FLAGS = {"sources": "--from", "targets": "--to", "output": "--csv or --json"}
_CLASHES = {
    "pairs": ("sources", "targets", "block_size"),
    "out": ("output",),
}
_NEEDS = {"paths": "pairs", "block_size": "out"}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys matrix`."""
    add = parser.add_argument
    for flag, role, name in (("--from", "source", "A"), ("--to", "target", "B")):
        text = f"a {role}, which may be repeated; all nodes by default"
        add(flag, dest=f"{role}s", action="append", metavar=name, help=text)
    add(
        "--pairs",
        metavar="FILE",
        help="Parquet or text with source, target and perhaps start and end: under a header, "
        "or in that order; - for standard input",
    )
    add("--paths", action="store_true", help="with --pairs, give the nodes of each journey")
    add("--reached-only", action="store_true", help="leave out the pairs without a journey")
    add(
        "--out",
        metavar="PATH",
        help="write a folder of Parquet parts, which a rerun finishes; with --pairs, one file",
    )
    add("--block-size", type=int, metavar="N", help="the sources in one part")
    options.add_running_options(parser)
    options.add_query_options(parser)
    options.add_waiting_options(parser)
    options.add_file_options(parser)
    options.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    """Print the answers, or write them as Parquet."""
    _check_flags(args)
    graph = options.read_graph(args)
    query = options.query_options(args) | options.waiting_options(args) | {"kind": args.kind}
    with options.running_options(args) as running:
        (_matrix if args.pairs is None else _pairs)(graph, query | running, args)


def _check_flags(args: argparse.Namespace) -> None:
    given = {name for name, value in vars(args).items() if value is not None and value is not False}

    def flag(name: str) -> str:
        return _FLAGS.get(name, flag_of(name))

    for name, rivals in _CLASHES.items():
        for rival in rivals:
            if {name, rival} <= given:
                raise InputError(f"{flag(name)} cannot be combined with {flag(rival)}")
    for name, needed in _NEEDS.items():
        if name in given and needed not in given:
            raise InputError(f"{flag(name)} needs {flag(needed)}")
    if args.reached_only and not (args.pairs or args.out or args.output == "csv"):
        raise InputError("--reached-only needs a row for each pair: give --csv, --out or --pairs")
    if args.out and re.search(r"(?i)\.(csv|tsv|txt|json)(\.gz)?$", args.out):
        raise InputError(
            f"--out writes Parquet, which {show_label(args.out)} does not sound like; for text, "
            "give --csv or --json and redirect the output"
        )
    if args.file == args.pairs == "-":
        raise InputError("only one of FILE and --pairs can be standard input")


def _matrix(graph: Graph, query: dict[str, Any], args: argparse.Namespace) -> None:
    sources, targets = (
        None if words is None else [find_node(graph, word) for word in words]
        for words in (args.sources, args.targets)
    )
    pairs = len(sources or graph.nodes) * len(targets or graph.nodes)
    if args.out is not None:
        parts = {"reached_only": args.reached_only, "block_size": args.block_size}
        jn.write_matrix(graph, args.out, sources, targets, **parts, **query)
        print(f"{show_label(args.out)} holds the {args.kind} matrix of {count_of(pairs, 'pair')}")
    elif args.output == "csv":
        blocks = jn.matrix_blocks(graph, sources, targets, **query)
        lines = (table for block in blocks for table in _lines(block, args.reached_only))
        tables.write_csv(["source", "target", KINDS[args.kind].field], lines)
    elif pairs > _MOST_SHOWN:
        raise LimitError(f"{pairs:,} values are too many to lay out; use --csv or --out FOLDER")
    else:
        _show(jn.matrix(graph, sources, targets, **query), args.output)


def _unreached(values: np.ndarray, kind: str) -> np.ndarray:
    return values < 0 if KINDS[kind].unit == "count" else ~np.isfinite(values)


def _lines(block: jn.Matrix, reached_only: bool) -> Iterator[pa.Table]:
    """Cells of CSV, for a few rows of the block at a time."""
    sources, targets = map(tables.label_cells, (block.sources, block.targets))
    step = max(_LINES_AT_ONCE // len(targets), 1)
    for first in range(0, len(sources), step):
        values = block.values[first : first + step]
        unreached = _unreached(values, block.kind)
        rows, columns = np.nonzero(~unreached | (not reached_only))
        found = pa.array(values[rows, columns], mask=unreached[rows, columns])
        if pa.types.is_timestamp(found.type):
            found = found.cast(pa.timestamp(found.type.unit, block.zone))
        cells = tables.cells(found, block.zone)
        yield pa.table([sources.take(first + rows), targets.take(columns), cells], list("stv"))


def _show(matrix: jn.Matrix, style: str | None) -> None:
    values = [
        [None if absent else value for value, absent in zip(row, mask, strict=True)]
        for row, mask in zip(matrix.values, _unreached(matrix.values, matrix.kind), strict=True)
    ]
    kind, sources, targets = matrix.kind, matrix.sources, matrix.targets
    if style == "json":
        output.write_json(
            {"kind": kind, "sources": sources, "targets": targets, "values": values}, matrix.zone
        )
        return
    print(f"{KINDS[kind].field} of the {kind} journey from each row to each column")
    rows = ([source, *row] for source, row in zip(sources, values, strict=True))
    output.write_text([[" ", *targets], *rows], matrix.zone)


def _pairs(graph: Graph, query: dict[str, Any], args: argparse.Namespace) -> None:
    pairs = read_pairs(args, graph)
    for name in pairs.times.keys() & query.keys():
        raise InputError(f"the pairs have their own {name}, so --{name} would apply to none")
    with pairs.locating_errors():
        sources, targets = pairs.ends
        table = jn.routes(graph, sources, targets, paths=args.paths, **pairs.times, **query)
    if args.reached_only:
        table = table.filter(pc.is_valid(table["hops"]))
    if args.out is not None:
        import pyarrow.parquet as pq

        with writing(Path(args.out)), replacing(Path(args.out)) as file:
            pq.write_table(table, file, compression="zstd")
        print(f"{show_label(args.out)} holds {count_of(len(table), f'{args.kind} route')}")
    elif args.output == "json":
        output.write_json({"kind": args.kind, "routes": tables.records(table)}, graph.zone)
    elif args.output == "csv":
        table = tables.flattened(table)
        batches = table.to_batches(_LINES_AT_ONCE)
        tables.write_csv(table.column_names, (tables.as_cells(one, graph.zone) for one in batches))
    else:
        table = tables.flattened(table)
        output.write_text([table.column_names, *output.rows_of(table)], graph.zone)
