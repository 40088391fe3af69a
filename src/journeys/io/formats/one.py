"""Connection events of the ONE simulator: `TIME CONN A B up|down [interface]`, undirected."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.ordering import group_openings, sort_order
from journeys.io.files.file import File
from journeys.io.formats.events import closing_times, pair_up
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.io.table.split import padded, split_whitespace
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text.numbers import to_numbers

_FIELDS = {"time": 0, "event": 1, "source": 2, "target": 3, "state": 4, "interface": 5}
_EVENTS = ("CONN", "C", "S", "DE", "A", "DR", "R")
_CONNECTION = re.compile(r"(?mi)^[ \t]*\d\S*[ \t]+CONN[ \t]+\S+[ \t]+\S+[ \t]+(up|down)\b")


def recognise(file: File) -> bool:
    """Whether a connection event comes early in the file."""
    return _CONNECTION.search(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read each link as present from an `up` until the next `down`."""
    width = len(_FIELDS)
    rows = padded(split_whitespace(file.text(), comment="#", widest=width, cut=True), width)
    event = rows.table[_FIELDS["event"]]
    with rows.locating_errors(_FIELDS):
        unknown = pc.invert(pc.is_in(event, pa.array(_EVENTS)))
        cells.refuse(unknown, event, "event", f"is not one of {', '.join(_EVENTS)}")
    rows = rows.where(pc.equal(event, "CONN").to_numpy())
    given = {name: rows.table[position] for name, position in _FIELDS.items()}
    with rows.locating_errors(_FIELDS):
        cells.require_filled(given["state"], "state")
        state = pc.ascii_lower(given["state"])
        cells.refuse(
            pc.invert(pc.is_in(state, pa.array(["up", "down"]))),
            state,
            "state",
            "is neither up nor down",
        )
        time = to_numbers(given["time"], "time")
        cells.refuse(pc.invert(pc.is_finite(time)), given["time"], "time", "is not finite")
        inexact = pc.greater_equal(pc.abs(time.cast(pa.float64(), safe=False)), 2.0**53)
        cells.refuse(inexact, given["time"], "time", "is too large to hold exactly")
        source, target = (_hosts(given[role], role) for role in ("source", "target"))
    pair = np.minimum(source, target), np.maximum(source, target)
    link = *pair, _interfaces(given["interface"], pair)
    ups, downs = pair_up(link, time.to_numpy(), pc.equal(state, "up").to_numpy())
    columns = {
        "source": source[ups],
        "target": target[ups],
        "start (s)": time.take(ups),
        "end (s)": closing_times(time, downs),
    }
    if given["interface"].null_count < len(time):
        columns["interface"] = given["interface"].take(ups)
    options = options.with_defaults(directed=False, closed="left", nodes=np.union1d(source, target))
    roles = {"source": 0, "target": 1, "start": 2, "end": 3}
    return build(rows.take(ups).with_columns(columns), roles, options)


def _interfaces(names: pa.ChunkedArray, pair: tuple[Array, Array]) -> Array:
    """A number for each event's interface. Without one, it is the first that its hosts name."""
    codes: Array = names.combine_chunks().dictionary_encode().indices.fill_null(-1).to_numpy()
    unnamed = codes < 0
    if unnamed.all() or not unnamed.any():
        return codes
    order = sort_order(*pair, unnamed.astype(np.int8))
    opens = group_openings(*(host[order] for host in pair))
    first = np.empty_like(codes)
    first[order] = codes[order[opens]][np.cumsum(opens) - 1]
    return np.where(unnamed, first, codes)


def _hosts(column: pa.ChunkedArray, role: str) -> Array:
    digits = pc.struct_field(pc.extract_regex(column, r"^\D*(?P<digits>\d{1,18})$"), 0)
    cells.refuse(digits.is_null(), column, role, "is not a host such as 12 or p12")
    hosts: Array = digits.cast(pa.int64()).to_numpy()
    return hosts
