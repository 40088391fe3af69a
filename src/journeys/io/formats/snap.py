"""SNAP's temporal networks: `u v t`, directed instants."""

from journeys.io.files.file import File
from journeys.io.formats.events import split_events
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.model.evolving.graph import EvolvingGraph


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `u v t` rows."""
    rows, roles = split_events(file, options, ("source", "target", "start"))
    return build(rows, roles, options)
