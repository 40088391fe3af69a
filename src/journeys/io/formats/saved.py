"""The library's own format, as `read` and `write` see it."""

from typing import IO

from journeys.base.errors import InputError
from journeys.io import saved
from journeys.io.export import Export
from journeys.io.files.file import File
from journeys.io.options import Options
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.interface import Graph


def recognise(file: File) -> bool:
    """Whether the file opens with the signature of a saved graph."""
    return file.head.startswith(saved.SIGNATURE)


def read(file: File, options: Options) -> Graph:
    """Map a plain file, as `load` does, and hold any other in memory."""
    if unusable := options.for_building(but="min_wait"):
        raise InputError(
            f"{file.name} is a saved graph, which is already built, so {' and '.join(unusable)} "
            "cannot apply; write it as a table to read its rows with other options"
        )
    graph, min_wait = _load(file), options.graph.get("min_wait")
    if min_wait is None:
        return graph
    if not isinstance(graph, EvolvingGraph):
        raise InputError(f"{file.name} holds breakpoints, so min_wait= cannot apply")
    return graph.with_min_wait(min_wait)


def _load(file: File) -> Graph:
    if file.path is not None:
        return saved.load(file.path)
    content = file.content()
    try:
        return saved.from_bytes(content)
    except InputError as error:
        raise InputError(f"cannot load {file.name}: {error}") from None


def write(export: Export, out: IO[bytes]) -> None:
    """Write what `save` does."""
    saved.write_to(export.graph, out)
