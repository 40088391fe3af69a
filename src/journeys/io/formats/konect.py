"""KONECT's edge lists: a `%` header, then `u v weight t`."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.errors import InputError, warn
from journeys.base.text import count_of
from journeys.io.files.file import File
from journeys.io.formats.events import closing_times, pair_up, split_events
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.io.table.roles import Roles
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text.numbers import to_numbers

_HEADER = re.compile(r"\s*%[ \t]*(asym|sym|bip)\b[ \t]*(\w*)")


def recognise(file: File) -> bool:
    """Whether the file opens with KONECT's word for the kind of network."""
    return _HEADER.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read `u v weight t` rows, which are directed unless the header says otherwise.

    They are instants, but in a `dynamic` network they add and remove links.
    """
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
        if weights == "dynamic" and options.duration is not None:
            if removals := pc.sum(pc.starts_with(rows.table[weight], "-")).as_py():
                count = count_of(removals, "row")
                warn(rows.about(f"{count} of weight -1 remove a link, but got the duration too"))
        elif weights == "dynamic" and len(rows.table) and "end" not in roles:
            rows, roles = _lasting(rows, roles | {"weight": weight}, kind == "sym")
            options = options.with_defaults(closed="left")
    if kind == "bip":
        rows = replace(rows, labels=_sided_labels)
    return build(rows, roles, options.with_defaults(directed=kind == "asym"))


def _lasting(rows: Rows, roles: Roles, symmetric: bool) -> tuple[Rows, Roles]:
    """A row for each stretch from a link's +1 until its next -1."""
    given = {role: rows.table[position] for role, position in roles.items()}
    with rows.locating_errors(roles):
        for role, column in given.items():
            cells.require_filled(column, role)
        time = to_numbers(given["start"], "start")
        adds = pc.greater(to_numbers(pc.ascii_ltrim(given["weight"], "+"), "weight"), 0).to_numpy()
    nodes = cells.joined([given["source"], given["target"]]).combine_chunks().dictionary_encode()
    ends = nodes.indices.to_numpy().reshape(2, -1)
    ups, downs = pair_up(tuple(np.sort(ends, 0) if symmetric else ends), time.to_numpy(), adds)
    idle = ~adds
    idle[downs[downs >= 0]] = False
    if idle.any():
        count, first = count_of(int(idle.sum()), "row"), rows.place(int(idle.argmax()))
        warn(
            rows.about(f"left out {count} removing a link that is not there, the first at {first}")
        )
    columns = {role: given[role].take(ups) for role in ("source", "target")}
    columns |= {"start": time.take(ups), "end": closing_times(time, downs)}
    return rows.take(ups).with_columns(columns), {role: k for k, role in enumerate(columns)}


def _sided_labels(rows: Rows, positions: Sequence[int]) -> list[pa.ChunkedArray]:
    """Each side of a bipartite network counts its nodes from 1."""
    sides = zip(positions, "LR", strict=True)
    return [pc.utf8_replace_slice(rows.table[position], 0, 0, side) for position, side in sides]
