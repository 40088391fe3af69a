"""`save` and `load`."""

import mmap
import os
from pathlib import Path
from typing import IO

from journeys.base.atomic import replacing
from journeys.base.errors import InputError
from journeys.base.text import CLOCK_TIMES, show_label
from journeys.io.saved import evolving, varying
from journeys.io.saved.container import Container, field, map_file, require, write_container
from journeys.io.saved.service import SERVICE_ARRAYS
from journeys.model.interface import Graph
from journeys.model.varying.graph import TimeDependentGraph


def save(graph: Graph, path: str | os.PathLike[str]) -> None:
    """Store a graph whole, of either kind and with its options, for `load` to open quickly.

    If this fails, a file that was at `path` is left as it was.
    """
    path = _as_path(path)
    if path.exists() and not path.is_file():
        raise InputError(f"cannot save to {show_label(path)}: it is not a regular file")
    try:
        with replacing(path) as file:
            write_to(graph, file)
    except OSError as error:
        raise InputError(f"cannot save to {show_label(path)}: {error.strerror}") from error


def write_to(graph: Graph, file: IO[bytes]) -> None:
    """Write the bytes of a saved file."""
    if isinstance(graph, TimeDependentGraph):
        model, (header, arrays) = "varying", varying.parts_of(graph)
    else:
        model, (header, arrays) = "evolving", evolving.parts_of(graph)
    # Earlier releases can go on opening whatever needs nothing new.
    clock = header["clock"]
    version = 2 if "parts" in clock or clock["zone"] == CLOCK_TIMES else 1
    version = 3 if arrays.keys() & SERVICE_ARRAYS else version
    write_container(file, {"model": model, **header}, arrays, version)


def load(path: str | os.PathLike[str]) -> Graph:
    """Open what `save` stored. The file is memory-mapped, so processes share it.

    While the graph is in use, the file may be replaced or removed, but not changed in place.

    Raises:
        InputError: The file is cut, altered, from a newer release, or not a saved graph.
    """
    path = _as_path(path)
    try:
        return from_bytes(map_file(path))
    except (OSError, InputError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"cannot load {show_label(path)}: {cause}") from None


def from_bytes(data: mmap.mmap | bytes) -> Graph:
    """The graph in the bytes of a saved file."""
    container = Container(data)
    model = field(container.header, "model", str)
    require(model in ("evolving", "varying"), "model")
    return evolving.read_graph(container) if model == "evolving" else varying.read_graph(container)


def _as_path(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {path!r}")
    return Path(path)
