"""Connection events of the ONE simulator: `TIME CONN A B up|down [interface]`, undirected."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.ordering import group_openings
from journeys.io.files.file import File
from journeys.io.options import Options
from journeys.io.table import cells
from journeys.io.table.build import build
from journeys.io.table.numbers import to_numbers
from journeys.io.table.split import padded, split_whitespace
from journeys.model.evolving.graph import EvolvingGraph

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
    interface = given["interface"].fill_null("").combine_chunks().dictionary_encode().indices
    link = np.minimum(source, target), np.maximum(source, target), interface.to_numpy()
    ups, downs = _pair_up(link, time.to_numpy(), pc.equal(state, "up").to_numpy())
    end = time.take(pa.array(downs, mask=downs < 0))
    columns = {
        "source": source[ups],
        "target": target[ups],
        "start (s)": time.take(ups),
        "end (s)": end.cast(pa.float64()).fill_null(np.inf) if end.null_count else end,
    }
    if given["interface"].null_count < len(time):
        columns["interface"] = given["interface"].take(ups)
    options = options.with_defaults(directed=False, closed="left", nodes=np.union1d(source, target))
    roles = {"source": 0, "target": 1, "start": 2, "end": 3}
    return build(rows.take(ups).with_columns(columns), roles, options)


def _hosts(column: pa.ChunkedArray, role: str) -> Array:
    digits = pc.struct_field(pc.extract_regex(column, r"^\D*(?P<digits>\d{1,18})$"), 0)
    cells.refuse(digits.is_null(), column, role, "is not a host such as 12 or p12")
    hosts: Array = digits.cast(pa.int64()).to_numpy()
    return hosts


def _pair_up(link: tuple[Array, ...], time: Array, up: Array) -> tuple[Array, Array]:
    """The events that open a link, in the file's order, and those that close it, or else -1."""
    order = np.lexsort((time, *link))
    up = up[order]
    first = group_openings(*(part[order] for part in link))
    changes = up != (np.roll(up, 1) & ~first)
    order, up, group = order[changes], up[changes], np.cumsum(first)[changes]
    closing = np.full(len(order), -1)
    closing[:-1] = np.where(group[1:] == group[:-1], order[1:], -1)
    by_line = np.argsort(order[up])
    return order[up][by_line], closing[up][by_line]
