"""KONECT's edge lists: a `%` header, then `u v weight t`, instants."""

import re
from collections.abc import Sequence
from dataclasses import replace

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError, warn
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.formats.events import split_events
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph

_HEADER = re.compile(r"\s*%[ \t]*(asym|sym|bip)\b[ \t]*(\w*)")


def recognise(file: File) -> bool:
    """Whether the file opens with KONECT's word for the kind of network."""
    return _HEADER.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `u v weight t` rows, which are directed unless the header says otherwise."""
    header = _HEADER.match(file.opening)
    kind, weights = header.groups() if header else ("asym", "")
    rows, roles = split_events(file, options, ("source", "target", "weight", "start"), comment="%")
    if "start" not in roles and len(rows.table):
        raise InputError(rows.about("the rows have no fourth field, so this network has no times"))
    if (weight := roles.pop("weight", None)) is not None:
        names = [
            "weight" if k == weight else name for k, name in enumerate(rows.table.column_names)
        ]
        rows = replace(rows, table=rows.table.rename_columns(names))
        removals = pc.sum(pc.starts_with(rows.table[weight], "-")).as_py()
        if weights == "dynamic" and removals:
            count = count_of(removals, "row")
            warn(rows.about(f"{count} of weight -1 remove a link, but were read as instants too"))
    if kind == "bip":
        rows = replace(rows, labels=_sided_labels)
    return build(rows, roles, options.with_defaults(directed=kind == "asym"))


def _sided_labels(rows: Rows, positions: Sequence[int]) -> list[pa.ChunkedArray]:
    """Each side of a bipartite network counts its nodes from 1."""
    sides = zip(positions, "LR", strict=True)
    return [pc.utf8_replace_slice(rows.table[position], 0, 0, side) for position, side in sides]
