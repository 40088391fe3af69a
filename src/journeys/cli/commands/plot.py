"""Draw contacts, a journey, a profile, a broadcast or a matrix into an image file."""

import argparse
import re
from collections.abc import Hashable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

import journeys as jn
from journeys.base.atomic import replacing
from journeys.base.errors import InputError, warn
from journeys.base.text import count_of, show_label
from journeys.cli import options
from journeys.cli.messages import flag_of
from journeys.cli.values import find_node, parse_message_size
from journeys.model.interface import Graph
from journeys.profile.interface import require_journey

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg", "webp", "tif", "tiff", "eps")
_MOST_PIXELS = 20_000
_CHOOSING = ("kind", "cost", "max_hops", "fewest_hops", "method", "waiting", "max_wait", "budget")
_REFUSED = {
    "timeline": ("log",),
    "profile": (*_CHOOSING, "rows", "node"),
    "broadcast": (*_CHOOSING, "rows", "node"),
    "tree": (*_CHOOSING, "rows", "node"),
    "heatmap": ("rows", "node"),
}

Nodes = list[Hashable] | None


class _EitherSize(argparse.Action):
    """Every command has --size for a message, and this one had it for the picture first."""

    def __call__(self, _: Any, args: argparse.Namespace, word: Any, __: Any = None) -> None:
        try:
            if "x" in word:
                args.size = _parse_size(word)
            else:
                args.message_size = parse_message_size(word)
        except argparse.ArgumentTypeError as error:
            cause = (
                f"{word!r} is not a size of a picture, such as 8x4.5, or of a message, such as 5MB"
            )
            raise argparse.ArgumentError(self, str(error) if "x" in word else cause) from None


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options of `journeys plot`."""
    options.add_file_options(parser, sized=False)
    add = parser.add_argument
    add("out", metavar="OUT", help="the image to write: .png, .svg, .pdf and others")
    add(
        "--picture",
        choices=list(_REFUSED),
        default="timeline",
        help="timeline by default; broadcast is the fastest one, and tree the one from --start",
    )
    add("--from", dest="sources", action="append", metavar="A", help="the source; a heat map's row")
    add("--to", dest="targets", action="append", metavar="B", help="a target; may be repeated")
    options.add_query_options(parser)
    parser.set_defaults(kind=None)
    options.add_waiting_options(parser)
    add = parser.add_argument_group("the picture").add_argument
    add("--rows", choices=["links", "nodes"], help="what a timeline has a row for")
    add("--node", action="append", metavar="N", help="a node for the timeline; may be repeated")
    add("--log", action="store_true", help="show spans of time on a logarithmic scale")
    add(
        "--size",
        action=_EitherSize,
        metavar="WxH|BYTES",
        help="of the picture in inches, such as 8x4.5, or of a message, such as 5MB; may be both",
    )
    add("--dpi", type=int, default=150, metavar="N", help="pixels to the inch; 150 by default")


def run(args: argparse.Namespace) -> None:
    """Write the image, or leave an earlier one as it was."""
    out = Path(args.out)
    format = out.suffix[1:].lower()
    if format not in _FORMATS:
        raise InputError(f"{show_label(out)} must end in one of .{', .'.join(_FORMATS)}")
    _check(args)
    try:
        plot = import_module("journeys.plot")
    except ModuleNotFoundError as error:
        raise InputError(str(error)) from None
    from matplotlib.figure import Figure

    figure = Figure()
    _draw(plot, options.read_graph(args), args, figure)
    if args.size:
        figure.set_size_inches(args.size)
    sides = figure.get_size_inches() * args.dpi
    if args.dpi < 20 or sides.max() > _MOST_PIXELS:
        raise InputError(
            f"--dpi must be 20 or more, and give at most {_MOST_PIXELS:,} pixels a side"
        )
    try:
        with replacing(out) as file:
            figure.savefig(file, format=format, dpi=args.dpi)
    except OSError as error:
        raise InputError(f"cannot write {show_label(out)}: {error.strerror or error}") from error


def _check(args: argparse.Namespace) -> None:
    """Refuse what would otherwise be ignored."""
    picture, refused = args.picture, _REFUSED[args.picture]
    sources, targets = len(args.sources or ()), len(args.targets or ())
    if picture == "timeline":
        if (sources, targets) not in ((0, 0), (1, 1)):
            raise InputError("a timeline takes one --from with one --to, or neither")
        if not sources:
            picture, refused = "timeline without --from and --to", (*refused, *_CHOOSING)
    elif picture != "heatmap" and sources != 1:
        raise InputError(f"a {picture} needs one --from")
    for name in refused:
        if getattr(args, name) is not None and getattr(args, name) is not False:
            raise InputError(f"{flag_of(name)} does not apply to a {picture}")


def _draw(plot: Any, graph: Graph, args: argparse.Namespace, figure: "Figure") -> None:
    sources, targets = _nodes(graph, args.sources), _nodes(graph, args.targets)
    bounds = {"start": args.start, "end": args.end}
    query = {"kind": args.kind or "foremost", **options.query_options(args)}
    query |= options.waiting_options(args)
    if args.picture == "timeline":
        journey = jn.route(graph, *sources, *targets, **query) if sources and targets else None
        shown = {"rows": args.rows or "auto", "nodes": _nodes(graph, args.node), **bounds}
        plot.timeline(graph, journey, **shown, ax=figure)
    elif args.picture == "heatmap":
        plot.heatmap(jn.matrix(graph, sources, targets, **query), log=args.log, ax=figure)
    else:
        draw = plot.profile if args.picture == "profile" else plot.broadcast
        source = find_node(graph, args.sources[0])
        draw(_spread(args.picture, graph, source, targets, bounds), log=args.log, ax=figure)


def _spread(
    picture: str, graph: Graph, source: Hashable, targets: Nodes, bounds: dict[str, Any]
) -> object:
    """What to draw from one source: without targets, to all the nodes that it can reach."""
    if targets is None:
        reached = list(jn.foremost(graph, source, **bounds))
        if 1 < len(reached) < len(graph.nodes):
            targets, missed = reached, count_of(len(graph.nodes) - len(reached), "node")
            warn(f"the picture leaves out {missed} that {show_label(source)} cannot reach")
    if picture == "tree":
        return jn.multicast_tree(graph, source, targets, **bounds)
    if picture == "broadcast":
        return jn.fastest_broadcast(graph, source, targets=targets, **bounds)
    curve = jn.profiles(graph, source, **bounds).eccentricity(targets)
    require_journey(curve)
    return curve


def _nodes(graph: Graph, words: list[str] | None) -> Nodes:
    return None if words is None else [find_node(graph, word) for word in words]


def _parse_size(word: str) -> tuple[float, float]:
    match = re.fullmatch(r"([0-9]{1,3}\.?[0-9]*)x([0-9]{1,3}\.?[0-9]*)", word)
    if match is None or min(map(float, match.groups())) < 2:
        raise argparse.ArgumentTypeError(f"{word!r} is not a size from 2x2 on, such as 8x4.5")
    return float(match[1]), float(match[2])
