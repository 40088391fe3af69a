"""Show how the temporal distance from a node changes with the departure time."""

import argparse
from collections.abc import Sequence

from journeys.base.columns import rows_of
from journeys.base.text import show_label
from journeys.cli import output
from journeys.cli.source_options import add_source_options, read_source
from journeys.cli.values import parse_time
from journeys.model.interface import Graph
from journeys.model.varying.graph import TimeDependentGraph
from journeys.profile import Profile, profiles
from journeys.profile.interface import require_journey


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys profile`."""
    add_source_options(parser, "without it, or with several, the eccentricity")
    choice = parser.add_mutually_exclusive_group().add_argument
    choice("--classes", action="store_true", help="list the classes of journeys instead")
    choice(
        "--at",
        action="append",
        type=parse_time,
        metavar="T",
        help="give the arrival, the distance and the view at this time instead; may be repeated",
    )


def run(args: argparse.Namespace) -> None:
    """Print the flat/slope table or the breakpoints, the classes, or the values at some times."""
    graph, source, targets = read_source(args)
    found = profiles(graph, source, start=args.start, end=args.end)
    profile = found.eccentricity(targets)
    require_journey(profile)
    key, header, rows = _listing(graph, profile, args)
    if args.output == "json":
        listed = [dict(zip(header, row, strict=True)) for row in rows]
        output.write_json(
            {"source": source, "targets": targets, "period": graph.period, key: listed}, graph.zone
        )
    elif args.output == "csv":
        output.write_csv(header, rows, graph.zone)
    else:
        named = targets if args.targets else None
        goal = ", ".join(map(show_label, named)) if named else "all nodes"
        measure = "distance" if named and len(named) == 1 else "eccentricity"
        print(f"{measure} from {show_label(source)} to {goal}")
        output.write_text([header, *rows], graph.zone)


def _listing(
    graph: Graph, profile: Profile, args: argparse.Namespace
) -> tuple[str, Sequence[str], Sequence[output.Row]]:
    if args.classes:
        return "classes", ("first", "last", "duration"), profile.classes
    if args.at:
        rows = [(t, profile.arrival(t), profile.distance(t), profile.view(t)) for t in args.at]
        return "values", ("time", "arrival", "distance", "view"), rows
    if isinstance(graph, TimeDependentGraph):
        return "breakpoints", ("time", "distance"), rows_of(*profile.breakpoints)
    return "table", ("time", "distance", "trend"), profile.table()
