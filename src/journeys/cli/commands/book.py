"""Book messages in turn, and show what was delivered, when, and the fullest contacts."""

import argparse
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

import journeys as jn
from journeys.base.errors import InputError, warn
from journeys.base.sizes import show_size
from journeys.base.text import count_of
from journeys.cli import options, output, tables
from journeys.cli.pair_file import read_messages
from journeys.cli.values import parse_message_size, parse_time
from journeys.model.evolving.graph import EvolvingGraph
from journeys.traffic.ledger import causes_of_failure, usage_of

_MOST_SHOWN = 200
_LINES_AT_ONCE = 2**16


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys book`."""
    options.add_file_options(parser, sized=False)
    add = parser.add_argument
    add("messages", metavar="MESSAGES", help="a table: source, target, size; perhaps start and end")
    add(
        "--size",
        type=parse_message_size,
        metavar="BYTES",
        help="the size of all, if the table has none",
    )
    add(
        "--start",
        type=parse_time,
        metavar="T",
        help="when all are ready, if the table does not say",
    )
    add(
        "--end",
        type=parse_time,
        metavar="T",
        help="likewise their deadline; a periodic plan needs it",
    )
    add(
        "--fullest",
        type=int,
        default=5,
        metavar="N",
        help="how many of the fullest contacts to list; 5 by default",
    )
    options.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    """Print a row for each message, and unless it is CSV the fullest contacts."""
    if args.fullest < 0:
        raise InputError(f"--fullest must be 0 or more, not {args.fullest}")
    if args.file == args.messages == "-":
        raise InputError("only one of the plan and the messages can be standard input")
    graph = options.read_graph(args)
    if not isinstance(graph, EvolvingGraph):
        raise InputError("booking needs contacts with rates, and this file holds breakpoints")
    is_unrolled = graph.period is not None and args.end is not None
    if is_unrolled:
        first = graph.summary()["start"] if args.start is None and graph.dated else args.start
        graph = graph.between(first, args.end)
    ledger = jn.Ledger(graph)
    sent = _send(ledger, args, is_unrolled)
    if is_unrolled and sent["hops"].null_count:
        warn("the plan was unrolled only as far as --end; a later one may deliver more")
    if args.output == "csv":
        flat = tables.flattened(sent)
        batches = flat.to_batches(_LINES_AT_ONCE)
        tables.write_csv(flat.column_names, (tables.as_cells(one, graph.zone) for one in batches))
    elif args.output == "json":
        fullest = tables.records(_fullest(ledger, args.fullest))
        output.write_json({"messages": tables.records(sent), "fullest": fullest}, graph.zone)
    else:
        _show(tables.flattened(sent), _fullest(ledger, args.fullest), graph.zone)


def _send(ledger: jn.Ledger, args: argparse.Namespace, is_unrolled: bool) -> pa.Table:
    """The table of `send_many`, with the size and the outcome of each message."""
    messages, sizes = read_messages(args, ledger.graph)
    own: dict[str, Any] = {**messages.times, **({} if sizes is None else {"size": sizes})}
    for name in own:
        if getattr(args, name) is not None and (name == "size" or not is_unrolled):
            raise InputError(f"the messages have their own {name}, so --{name} would apply to none")
    size, start, end = (own.get(name, getattr(args, name)) for name in ("size", "start", "end"))
    if size is None:
        raise InputError("the messages have no column `size`; add one, or give --size for all")
    sources, targets = messages.ends
    with messages.locating_errors():
        sent = ledger.send_many(sources, targets, size, start=start, end=end, paths=True)
    failed = np.flatnonzero(sent["hops"].is_null())
    outcomes = np.full(len(sent), "delivered", object)
    outcomes[failed] = causes_of_failure(ledger, failed, sources, targets, size, start, end)
    sent = sent.add_column(2, "size", pa.array(np.broadcast_to(size, len(sent))))
    return sent.add_column(3, "outcome", pa.array(outcomes, pa.string()))


def _fullest(ledger: jn.Ledger, count: int) -> pa.Table:
    usage = usage_of(ledger)
    order = np.lexsort((-usage.booked, -usage.share))
    chosen = order[usage.booked[order] > 0][:count]
    return usage.to_table().append_column("share", pa.array(usage.share)).take(chosen)


def _show(sent: pa.Table, fullest: pa.Table, zone: str | None) -> None:
    delivered = sent.filter(pc.is_valid(sent["hops"]))
    amounts = (show_size(pc.sum(table["size"], min_count=0).as_py()) for table in (delivered, sent))
    failures = pc.value_counts(sent.filter(pc.is_null(sent["hops"]))["outcome"]).to_pylist()
    print(
        f"delivered {len(delivered):,} of {count_of(len(sent), 'message')} ({' of '.join(amounts)})"
        + "".join(f"; {one['values']}: {one['counts']:,}" for one in failures)
    )
    _write(sent[:_MOST_SHOWN], ("size",), zone)
    if len(sent) > _MOST_SHOWN:
        print(f"and {len(sent) - _MOST_SHOWN:,} more; --csv gives them all")
    if len(fullest):
        print("\nthe fullest contacts")
        shares = [f"{share:.0%}" for share in fullest["share"].to_pylist()]
        _write(
            fullest.drop_columns("share").append_column("full", [shares]),
            ("volume", "booked"),
            zone,
        )


def _write(table: pa.Table, sizes: tuple[str, ...], zone: str | None) -> None:
    for name in sizes:
        shown = pa.array(map(show_size, table[name].to_pylist()), pa.string())
        table = table.set_column(table.column_names.index(name), name, shown)
    output.write_text([table.column_names, *output.rows_of(table)], zone)
