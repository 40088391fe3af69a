"""The options that several commands share, and what they turn into."""

import argparse
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

from journeys.base.errors import InputError
from journeys.cli.timetables import add_feed_options, use_local_times
from journeys.cli.values import (
    find_node,
    parse_columns,
    parse_limit,
    parse_message_size,
    parse_size,
    parse_span,
    parse_time,
)
from journeys.cli.waits import add_wait_options, usual_wait, with_node_waits
from journeys.io import READERS, read
from journeys.io.feed_options import FEED_OPTIONS
from journeys.io.options import CHOICES, DATE_ORDERS, ROLES
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.interface import Graph, labels_of
from journeys.search.kinds import KINDS
from journeys.search.options import METHODS, WAITING

_FILE_OPTIONS = (
    "format", "columns", "delay", "duration", "directed", "crossing", "closed", "period", "unit",
    "resolution", "volatile", "encoding", "decimal", "date_order", "comments", "max_size",
    "max_line", "max_depth", "link", "times", "blank_end", "case", "sheet", "loaded_at", "rate",
    *FEED_OPTIONS,
)  # fmt: skip
_QUERY_OPTIONS = ("start", "end", "max_hops", "fewest_hops", "method", "cost")
_WAITING_OPTIONS = ("waiting", "max_wait", "budget")


def add_file_options(parser: argparse.ArgumentParser, *, sized: bool = True) -> None:
    """Add FILE and the options for reading it. Unless `sized`, --size is left to the command."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="a table, a spreadsheet, an event list, a plan or a GTFS feed; - for standard input",
    )
    group = parser.add_argument_group("reading the file")
    add = group.add_argument
    add("--format", choices=list(READERS), help="for a file that is not recognised")
    add(
        "--columns",
        type=parse_columns,
        metavar="ROLE=COLUMN,...",
        help=f"a name, a position from 0, or nothing, for any of {', '.join(ROLES)}",
    )
    add("--delay", type=parse_span, metavar="D", help="the time to cross, for rows without one")
    add("--duration", type=parse_span, metavar="D", help="turn each time t into [t, t + D)")
    direction = group.add_mutually_exclusive_group().add_argument
    for flag, directed, text in (
        ("--undirected", False, "both ways"),
        ("--directed", True, "one way"),
    ):
        direction(
            flag, dest="directed", action="store_const", const=directed, help=f"rows lead {text}"
        )
    add(
        "--crossing",
        choices=["whole", "departure"],
        help="whether a link must be present for the whole leg, or only at its departure",
    )
    add("--closed", choices=["both", "left"], help="which ends belong to an interval")
    add("--period", type=parse_span, metavar="P", help="repeat every row at each multiple of P")
    add("--link", choices=["frozen", "elastic"], help="how the delays of breakpoints act")
    add("--unit", choices=["s", "ms", "us", "ns"], help="read numbers as Unix times in this unit")
    add("--resolution", type=parse_span, metavar="D", help="round times to this, such as 1/7")
    add(
        "--volatile",
        action="store_true",
        default=None,
        help="a node that disappears loses what it holds",
    )
    add(
        "--avoid",
        action="append",
        metavar="NODE",
        help="leave out every row of this node, as if it had failed; may be repeated",
    )
    add("--rate", metavar="R", help="for rows without one: bytes a second, or such as 2Mbit/s")
    parser.set_defaults(message_size=None)
    if sized:
        text = "route a message of this size, such as 5MB, by the rates of the rows"
        add("--size", dest="message_size", type=parse_message_size, metavar="BYTES", help=text)
    add_wait_options(parser)
    add_feed_options(parser)
    add = parser.add_argument_group("ambiguous files").add_argument
    add("--encoding", metavar="NAME", help="of the text, such as cp1251 or gbk")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", choices=DATE_ORDERS, help="of day, month and year in 01/02/03")
    add("--comments", choices=["skip", "keep"], help="for rows that start with #")
    add("--times", choices=CHOICES["times"], help="what times in digits alone are, such as 0850")
    add("--blank-end", choices=CHOICES["blank_end"], help="what a row with a blank end is")
    add("--case", choices=CHOICES["case"], help="for labels that differ only in case")
    add("--sheet", metavar="NAME", help="of a spreadsheet: a name, or a position from 0")
    add("--loaded-at", type=parse_time, metavar="T", help="the date that ION's +N counts from")
    add = parser.add_argument_group("limits").add_argument
    add("--max-size", type=parse_size, metavar="BYTES", help="the largest file, decompressed")
    add("--max-line", type=parse_size, metavar="BYTES", help="the longest line")
    add("--max-depth", type=int, metavar="N", help="the deepest nesting of JSON or XML")


def read_graph(args: argparse.Namespace) -> Graph:
    """The graph that the file options describe."""
    return as_sized(read_plan(args), args)


def read_plan(args: argparse.Namespace) -> Graph:
    """`read_graph` before --size applies. On a timetable it gives the times in `args` a date."""
    graph = read(args.file, min_wait=usual_wait(args), **_given(args, _FILE_OPTIONS))
    graph = with_node_waits(graph, args)
    use_local_times(graph, args)
    return graph.without(_avoided(graph, args)) if args.avoid else graph


def as_sized(graph: Graph, args: argparse.Namespace) -> Graph:
    """The graph as the message of --size sees it, if there is one."""
    if args.message_size is None:
        return graph
    if not isinstance(graph, EvolvingGraph):
        raise InputError("--size needs contacts with rates, and this file holds breakpoints")
    return graph.for_message(args.message_size)


def working_nodes(graph: Graph, args: argparse.Namespace) -> list[Hashable]:
    """What "all nodes" means to a command: those that --avoid has not cut off."""
    avoided = set(_avoided(graph, args))
    return [node for node in graph.nodes if node not in avoided]


def _avoided(graph: Graph, args: argparse.Namespace) -> list[Hashable]:
    nodes = [find_node(graph, word) for word in args.avoid or ()]
    labels_of(graph).indexes(nodes, "--avoid")
    return nodes


def add_query_options(parser: argparse.ArgumentParser, usual: str = "the first by default") -> None:
    """Add the options that choose and bound journeys. `usual` is the help on the default kind."""
    add = parser.add_argument_group("choosing journeys").add_argument
    add(
        "--kind",
        choices=list(KINDS),
        default="foremost",
        help=f"what is best: {', '.join(kind.title for kind in KINDS.values())}; {usual}",
    )
    add("--cost", metavar="COLUMN", help="what cheapest journeys add up; the delay by default")
    add("--start", type=parse_time, metavar="T", help="leave at or after this number, date or time")
    add("--end", type=parse_time, metavar="T", help="arrive at or before this time")
    add("--max-hops", type=parse_limit, metavar="N", help="take at most N legs besides walks")
    add("--fewest-hops", action="store_true", help="break ties by the number of hops")
    add("--method", choices=METHODS, help="the algorithm; auto by default")


def query_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of a query, apart from its kind."""
    return _given(args, _QUERY_OPTIONS)


def bounds(args: argparse.Namespace) -> dict[str, Any]:
    """--start and --end, which are final only once the graph is read."""
    return _given(args, ("start", "end"))


def add_waiting_options(parser: argparse.ArgumentParser) -> None:
    """Add --waiting, --max-wait and --budget."""
    add = parser.add_argument_group("waiting").add_argument
    add("--waiting", choices=WAITING, help="where a journey may wait; anywhere by default")
    add("--max-wait", type=parse_span, metavar="D", help="bound each wait after the first leg")
    add(
        "--budget",
        type=parse_limit,
        metavar="N",
        help="the most states that limited waiting, or a search by cost, may hold",
    )


def waiting_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords that `add_waiting_options` stands for."""
    return _given(args, _WAITING_OPTIONS)


def add_running_options(parser: argparse.ArgumentParser) -> None:
    """Add --workers, --scheduler and --progress."""
    add = parser.add_argument_group("running").add_argument
    add("--workers", type=int, metavar="N", help="threads; one for each core by default")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    add("--progress", action=argparse.BooleanOptionalAction, help="always show a bar, or never")


@contextmanager
def running_options(args: argparse.Namespace) -> Iterator[dict[str, Any]]:
    """The keywords that `add_running_options` stands for, while any cluster is connected."""
    running = {"workers": args.workers, "progress": args.progress}
    if args.scheduler is None:
        yield running
        return
    from journeys.batch.run.cluster import connect

    client: Any = connect(args.scheduler)
    with client:
        yield running | {"client": client}


def add_output_options(parser: argparse.ArgumentParser) -> None:
    """Add --csv and --json, which set `output`."""
    choice = parser.add_argument_group("output").add_mutually_exclusive_group()
    for name in ("csv", "json"):
        choice.add_argument(
            f"--{name}",
            dest="output",
            action="store_const",
            const=name,
            help=f"write {name.upper()}",
        )


def _given(args: argparse.Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    """Only what was typed, so that the defaults stay those of the library and of the format."""
    return {name: value for name in names if (value := getattr(args, name)) is not None}
