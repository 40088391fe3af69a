"""SocioPatterns' contact lists: `t i j [more]`, undirected, each present on [t - 20, t)."""

from dataclasses import replace
from datetime import timedelta

from journeys.io.files.file import File
from journeys.io.formats.events import split_events
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.model.evolving.graph import EvolvingGraph

_SLOT_SECONDS = 20


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `t i j [more]` rows. `duration` replaces the 20 that leads up to each time."""
    rows, roles = split_events(file, options, ("start", "source", "target"), more=True)
    if (
        options.duration is None
        and not options.wants_instants
        and not roles.keys() & {"end", "duration"}
    ):
        slot = timedelta(seconds=_SLOT_SECONDS) if options.graph.get("unit") else _SLOT_SECONDS
        options = replace(options, duration=slot)
    return build(rows, roles, options.with_defaults(directed=False), stamped_at_end=True)
