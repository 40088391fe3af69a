"""Find the sets of nodes that all reach each other."""

import argparse
from collections.abc import Callable, Hashable
from typing import Any

from journeys.analysis.connectivity import components, largest_component, unreachable_pair
from journeys.base.errors import InputError, NoJourneyError
from journeys.base.text import count_of, show_label
from journeys.cli import options, output
from journeys.cli.messages import flag_of
from journeys.cli.values import parse_time
from journeys.model.interface import Graph

_JOURNEY_OPTIONS = ("start", "end", "max_hops", "workers")
# The options of the search that each task takes.
_SEARCH_OPTIONS = {
    "list": ("kind", "min_size", "max_count", "time_limit"),
    "largest": ("kind", "time_limit"),
    "check": (),
}


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys components`."""
    tasks = parser.add_mutually_exclusive_group()
    for task, text in (
        ("largest", "only a largest component, or the best set found within --time-limit"),
        ("check", "only whether all nodes reach each other; the status is 1 if they do not"),
    ):
        tasks.add_argument(f"--{task}", dest="task", action="store_const", const=task, help=text)
    parser.set_defaults(task="list")
    add = parser.add_argument
    add(
        "--kind",
        choices=["open", "closed"],
        help="whether journeys may pass any node (open, the default) or only a set's own members",
    )
    add("--min-size", type=int, metavar="N", help="leave out smaller components; 2 by default")
    add("--max-count", type=int, metavar="N", help="fail if there are more components")
    add("--time-limit", type=float, metavar="SECONDS", help="the longest that the search may take")
    add("--start", type=parse_time, metavar="T", help="leave at or after this number or ISO date")
    add("--end", type=parse_time, metavar="T", help="arrive at or before it")
    add("--max-hops", type=int, metavar="N", help="count only journeys of at most N legs")
    add("--workers", type=int, metavar="N", help="threads; one for each core by default")
    options.add_waiting_options(parser)
    options.add_file_options(parser)
    options.add_output_options(parser)


def run(args: argparse.Namespace) -> None:
    """Print a pair that no journey joins, if there is one, and the components."""
    given = {name: value for name, value in vars(args).items() if value is not None}
    search = {name: given[name] for name in _SEARCH_OPTIONS["list"] if name in given}
    for name in search:
        if name not in _SEARCH_OPTIONS[args.task]:
            raise InputError(f"{flag_of(name)} cannot be combined with --{args.task}")
    graph = options.read_graph(args)
    if args.avoid:
        graph = graph.subgraph(options.working_nodes(graph, args))
    query = {name: given[name] for name in _JOURNEY_OPTIONS if name in given}
    query |= options.bounds(args) | options.waiting_options(args)
    if args.task == "check":
        _check(graph, query, args.output)
    else:
        task = _list if args.task == "list" else _largest
        task(graph, query, {"kind": "open", **search}, args.output)


def _check(graph: Graph, query: dict[str, Any], form: str | None) -> None:
    pair = unreachable_pair(graph, **query)
    if form == "json":
        output.write_json(_verdict_fields(pair))
    elif form == "csv":
        output.write_csv(("source", "target"), [pair] if pair else [])
    elif pair is None:
        print(_verdict(pair))
    if pair is not None:
        raise NoJourneyError(_verdict(pair))


def _list(graph: Graph, query: dict[str, Any], search: dict[str, Any], form: str | None) -> None:
    found, kind = map(_orderer(graph), components(graph, **query, **search)), search["kind"]
    if form == "json":
        verdict = _verdict_fields(unreachable_pair(graph, **query))
        output.write_json({"kind": kind, **verdict, "components": list(found)})
    elif form == "csv":
        rows = ((number, node) for number, nodes in enumerate(found, 1) for node in nodes)
        output.write_csv(("component", "node"), rows)
    else:
        print(_verdict(unreachable_pair(graph, **query)))
        count = 0
        for nodes in found:
            print(_line(nodes), flush=True)
            count += 1
        print(f"{count_of(count, f'{kind} component')} in all")


def _largest(graph: Graph, query: dict[str, Any], search: dict[str, Any], form: str | None) -> None:
    found, kind = largest_component(graph, **query, **search), search["kind"]
    nodes, proof = _orderer(graph)(found.nodes), (found.proven, found.upper_bound)
    if form == "json":
        output.write_json(
            {"kind": kind, "proven": found.proven, "upper_bound": found.upper_bound, "nodes": nodes}
        )
    elif form == "csv":
        output.write_csv(("node", "proven", "upper_bound"), ((node, *proof) for node in nodes))
    else:
        unproven = f"not proven: it has at most {count_of(found.upper_bound, 'node')}"
        print(f"largest {kind} component, {'proven' if found.proven else unproven}")
        print(_line(nodes))


def _orderer(graph: Graph) -> Callable[[frozenset[Hashable]], list[Hashable]]:
    place = {node: position for position, node in enumerate(graph.nodes)}
    return lambda nodes: sorted(nodes, key=place.__getitem__)


def _line(nodes: list[Hashable]) -> str:
    return f"{count_of(len(nodes), 'node')}: {', '.join(map(show_label, nodes))}"


def _verdict(pair: tuple[Hashable, Hashable] | None) -> str:
    if pair is None:
        return "strongly connected"
    return f"not strongly connected: no journey from {show_label(pair[0])} to {show_label(pair[1])}"


def _verdict_fields(pair: tuple[Hashable, Hashable] | None) -> dict[str, object]:
    return {"strongly_connected": pair is None, "unreachable_pair": pair}
