"""Find when a node should send so that all others have the message soonest after."""

import argparse

from journeys.analysis.broadcast import fastest_broadcast
from journeys.base.text import show_cell, show_label, show_time
from journeys.cli import output
from journeys.cli.source_options import add_source_options, read_source
from journeys.model.journey import Leg


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys broadcast`."""
    add_source_options(parser, "without it, every node")


def run(args: argparse.Namespace) -> None:
    """Print the duration, the windows and the tree. CSV has the tree's legs alone."""
    graph, source, targets = read_source(args)
    found = fastest_broadcast(graph, source, targets=targets, start=args.start, end=args.end)
    if args.output == "json":
        output.write_json(
            {
                "source": source,
                "targets": targets,
                "period": graph.period,
                "duration": found.duration,
                "attained": found.attained,
                "windows": found.windows,
                "emission": found.tree.start,
                "helpers": [node for node in graph.nodes if node in found.tree.helpers],
                "legs": [leg._asdict() for leg in found.tree.legs],
            },
            graph.zone,
        )
    elif args.output == "csv":
        output.write_csv(Leg._fields, found.tree.legs, graph.zone)
    else:
        takes = show_cell(found.duration, graph.zone)
        print(f"fastest broadcast from {show_label(source)}: takes {takes}")
        repeat = "" if graph.period is None else f", every {show_time(graph.period)}"
        for first, last in found.windows:
            when = f"from {show_time(first, graph.zone)} to {show_time(last, graph.zone)}"
            if first == last:
                when = f"{'at' if found.attained else 'just before'} {show_time(first, graph.zone)}"
            print(f"send {when}{repeat if args.end is None else ''}")
        print(found.tree)
