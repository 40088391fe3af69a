"""Write the contact plan of real satellites over ground stations."""

import argparse
from importlib import import_module
from typing import Any

from journeys.base.errors import InputError
from journeys.base.text import count_of
from journeys.cli.messages import report
from journeys.cli.pair_file import read_names
from journeys.cli.values import parse_span, parse_time
from journeys.io.writing import WRITERS, choose_format, write
from journeys.model.evolving.graph import evolving_schedule


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys plan`."""
    add = parser.add_argument
    add(
        "satellites", metavar="SATELLITES", help="TLEs, or OMM as CSV or JSON; - for standard input"
    )
    add("--stations", metavar="FILE", help="GeoJSON, or a table of names, latitudes and longitudes")
    add("--start", type=parse_time, required=True, metavar="T", help="when the plan begins, in UTC")
    add("--end", type=parse_time, required=True, metavar="T", help="when it ends")
    add("--out", required=True, metavar="FILE", help="the file to write, or - for standard output")
    add("--to", choices=list(WRITERS), help="the format to write; by default, the suffix says")
    add(
        "--min-elevation",
        type=float,
        default=10,
        metavar="DEGREES",
        help="above the horizon, for stations without their own; 10 by default",
    )
    add(
        "--crosslinks",
        nargs="?",
        const=True,
        metavar="FILE",
        help="link the pairs of satellites in this table, or without one all pairs",
    )
    add("--max-range", type=float, metavar="KM", help="the longest crosslink")
    add(
        "--step",
        type=lambda word: None if word.lower() == "none" else parse_span(word),
        default=60,
        metavar="D",
        help="for how long one light time holds: 60 s by default, or none for a row a pass",
    )
    add("--rate", metavar="R", help="of every contact: bytes a second, or such as 2Mbit/s")
    add("--workers", type=int, metavar="N", help="threads; by default, one a core")


def run(args: argparse.Namespace) -> None:
    """Write the plan, with a warning of whatever its format cannot hold."""
    try:
        orbits = import_module("journeys.orbits")
    except ModuleNotFoundError as error:
        raise InputError(str(error)) from None
    # A pipe most likely leads to another command, which should get the whole graph.
    chosen = choose_format(args.out, args.to or ("journeys" if args.out == "-" else None))
    if args.stations is None and args.crosslinks is None:
        raise InputError("a plan needs --stations, or --crosslinks")
    if [args.satellites, args.stations, args.crosslinks].count("-") > 1:
        raise InputError("only one file can be standard input")
    names = ("min_elevation", "max_range", "step", "rate", "workers")
    options = {name: getattr(args, name) for name in names}

    def plan(crosslinks: Any) -> Any:
        files = args.satellites, args.stations or {}
        return orbits.contact_plan(*files, args.start, args.end, crosslinks=crosslinks, **options)

    if isinstance(args.crosslinks, str):
        pairs = read_names(args.crosslinks)
        with pairs.locating_errors():
            graph = plan(list(zip(*(end.to_pylist() for end in pairs.ends), strict=True)))
    else:
        graph = plan(args.crosslinks)
    write(graph, args.out, format=chosen)
    if not (count := len(evolving_schedule(graph).contacts.source)):
        report("warning: nothing is in sight in this time, so the plan has no contacts")
    elif args.out != "-":
        print(f"{count_of(count, 'contact')} among {count_of(len(graph.nodes), 'node')}")
