"""Write the graph in a file in another format."""

import argparse

from journeys.cli import options
from journeys.cli.values import parse_time
from journeys.io.writing import WRITERS, choose_format, write


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys convert`."""
    options.add_file_options(parser)
    add = parser.add_argument
    add("out", metavar="OUT", help="the file to write, or - for standard output")
    add("--to", choices=list(WRITERS), help="the format to write; by default, OUT's suffix says")
    add("--start", type=parse_time, metavar="T", help="cut off what lies before this time")
    add(
        "--end",
        type=parse_time,
        metavar="T",
        help="cut off what lies after this time, and unroll a period",
    )


def run(args: argparse.Namespace) -> None:
    """Write the file, with a warning of whatever its format cannot hold."""
    chosen = choose_format(args.out, args.to)
    # A plan's writer takes the rate itself, so that it serves saved graphs and a rate of 0 too.
    rate = None
    if chosen in ("ion", "hdtn") and args.message_size is None:
        rate, args.rate = args.rate, None
    graph = options.read_graph(args)
    if args.start is not None or args.end is not None:
        graph = graph.between(args.start, args.end)
    write(graph, args.out, format=chosen, rate=rate)
