"""TGLib's edge lists: `u v t [delay]`, directed instants."""

from journeys.io.files.file import File
from journeys.io.formats.events import split_events
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.model.evolving.graph import EvolvingGraph


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `u v t [delay]` rows. A row without a delay takes 1."""
    rows, roles = split_events(file, options, ("source", "target", "start", "delay"))
    return build(rows, roles, options, default_delay=1)
