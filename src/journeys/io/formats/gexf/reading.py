"""From the spells of a GEXF document to a graph."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from operator import methodcaller

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.errors import InputError, warn
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats.gexf.document import FIELDS, Document
from journeys.io.formats.plans import nodes_in
from journeys.io.options import Options
from journeys.io.table.build import build
from journeys.io.table.labels import to_labels
from journeys.io.table.roles import locate, may_be, split_header
from journeys.io.table.rows import Rows
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.text.dates import is_date
from journeys.times.text.numbers import to_attribute
from journeys.times.text.parsing import parse_times, released

_START = re.compile(r"\s*+(?:<[?!]|<(?:\w+:)?gexf\b)")
_EDGES = ("start", "end")
_TIMED_TITLE = re.compile("time|date|year|month|day|week|hour|when|period|created|sent|since")
_UNIX_TIME = re.compile(r"[12]\d{9}(\d{3})?(\.\d+)?")


def recognise(file: File) -> bool:
    """Whether the file opens like XML."""
    return _START.match(file.opening) is not None


def read(file: File, options: Options) -> EvolvingGraph:
    """Read the edges' spells as rows, and those of the nodes as their presence."""
    with suppress(InputError):  # The opening alone may show that the file nests too deeply.
        Document(Text(file.name, file.opening.encode()), options)
    document = Document(file.text(lines=False), options)
    spells = [*document.edges, *document.stays]
    columns = zip(*spells, strict=True) if spells else [()] * len(FIELDS)
    table = pa.table([pa.array(column, pa.string()) for column in columns], FIELDS)
    rows = Rows(file.name, table, lambda row: str(table["place"][row]))
    with rows.locating_errors():
        chosen = _chosen_attributes(document, options)
        if "start" not in options.columns:
            _warn_of_timed_attribute(document, rows)
        given = _with_defaults(table, document, chosen, rows, options)
        *ends, declared = to_labels(
            [table["source"], table["target"], pa.chunked_array([document.nodes], pa.string())]
        )
        zone = document.graph.get("timezone")
        times, _, of_clock = parse_times(given, options.spelling, zone=zone)
        if (row := cells.first_row(_backwards(times["start"], times["end"]))) >= 0:
            raise InputError("end is before start", row)
    edges = {"source": ends[0], "target": ends[1], **times}
    if table["weight"].null_count < len(table):
        edges["weight"] = to_attribute(table["weight"], None)
    roles = {role: position for position, role in enumerate(edges) if role != "weight"}
    if "arrival" in roles or "duration" in roles:
        del roles["end"]
        edges["end"] = pa.nulls(len(table))
        edges = {"" if name == "end" else name: column for name, column in edges.items()}
    rows, count = replace(rows.with_columns(edges), of_clock=of_clock), len(document.edges)
    if document.stays:
        stays = [ends[0][count:], *(released(times[name][count:]) for name in _EDGES)]
        lists = (one if isinstance(one, list) else one.to_pylist() for one in stays)
        options = options.with_defaults(node_presence=list(zip(*lists, strict=True)))
    options = options.with_defaults(
        nodes=nodes_in([*ends, declared]), closed=_closing(document, rows)
    )
    one_way = pc.equal(table["type"][:count], "directed").to_numpy()
    rows = rows.take(np.arange(count))
    if "directed" not in options.graph and one_way.any():
        rows = _with_ways_back(rows, np.flatnonzero(~one_way))
    directed = bool(one_way.any()) if count else document.graph.get("defaultedgetype") == "directed"
    options = replace(options.with_defaults(directed=directed), case=options.case or "keep")
    return build(rows, roles, options)


def _chosen_attributes(document: Document, options: Options) -> dict[str, pa.ChunkedArray]:
    """The attributes that `columns` gives a role, with a null for each stay of a node."""
    if odd := options.columns.keys() & {"source", "target", "day"}:
        raise InputError(f"GEXF takes no column for the {min(odd)}")
    titles = list(dict.fromkeys(chain.from_iterable(document.values))) if options.columns else []
    gaps = [None] * len(document.stays)
    return {
        role: cells.trimmed(
            pa.chunked_array(
                [[*map(methodcaller("get", titles[k]), document.values), *gaps]], pa.string()
            )
        )
        for role, k in locate(titles, options.columns).items()
    }


def _warn_of_timed_attribute(document: Document, rows: Rows) -> None:
    values = dict(chain.from_iterable(document.values[k].items() for k in document.timeless))
    timed = [title for title in values if may_be("start", title)]
    timed += [t for t in values if _TIMED_TITLE.search(split_header(t)[0]) or is_date(values[t])]
    timed += [title for title, value in values.items() if _UNIX_TIME.fullmatch(value)]
    if timed:
        cause = (
            f"some edges have no times of their own, so they are always present, though they have "
            f'the attribute {timed[0]!r}; columns={{"start": "{timed[0]}"}} uses it, and '
        )
    elif document.changing:
        cause = (
            f"some edges have no times of their own, so they are always present, though their "
            f"attribute {document.changing!r} changes with time; give them spells. "
        )
    else:
        return
    warn(rows.about(cause + 'columns={"start": None} settles it as it is'))


def _with_defaults(
    table: pa.Table,
    document: Document,
    chosen: dict[str, pa.ChunkedArray],
    rows: Rows,
    options: Options,
) -> dict[str, pa.ChunkedArray]:
    """The columns of times: from the attributes chosen, else the spells, else the graph's own."""
    timeless = np.zeros(len(table), np.bool_)
    timeless[document.timeless] = True
    given = {role: table[role] for role in _EDGES}
    if timeless.any() or {*_EDGES} <= document.graph.keys():
        for role, bound in _graph_bounds(document, rows, options, timeless.any()).items():
            given[role] = pc.if_else(timeless, bound, given[role])
    if "start" in chosen and "end" not in chosen:
        given["end"] = cells.blanked(given["end"], chosen["start"].is_valid())
    if (
        "start" in chosen
        and (row := cells.first_row(pc.and_(chosen["start"].is_null(), timeless))) >= 0
    ):
        raise InputError("the edge has neither times of its own nor the attribute chosen", row)
    return given | {
        role: pc.coalesce(column, given[role]) if role in given else column
        for role, column in chosen.items()
    }


def _graph_bounds(
    document: Document, rows: Rows, options: Options, needed: object
) -> dict[str, str]:
    bounds = {role: document.graph[role] for role in _EDGES if document.graph.get(role)}
    try:
        texts = {role: pa.chunked_array([[bound]]) for role, bound in bounds.items()}
        times = parse_times(texts, options.spelling, zone=document.graph.get("timezone")).columns
    except InputError as error:
        if not needed:
            return {}
        raise InputError(f"on <graph>, {error.cause}") from None
    if len(times) == 2 and cells.first_row(_backwards(times["start"], times["end"])) >= 0:
        warn(rows.about("the start and the end of the graph run backwards, and were ignored"))
        return {}
    return bounds


def _backwards(start: pa.ChunkedArray, end: pa.ChunkedArray) -> pa.ChunkedArray:
    """Where the end is before the start. Beside dates, a column of infinities is one of numbers."""
    comparable = pa.types.is_timestamp(start.type) == pa.types.is_timestamp(end.type)
    return pc.less(end, start) if comparable else pa.array([False])


def _closing(document: Document, rows: Rows) -> str:
    if "startopen" in document.bounds or document.bounds >= {"end", "endopen"}:
        warn(
            rows.about(
                "a graph has one rule for all its ends, so some open ones were read as closed"
            )
        )
    return "left" if document.bounds - {"startopen"} == {"endopen"} else "both"


def _with_ways_back(rows: Rows, both_ways: Array) -> Rows:
    """In a graph with some directed edges, each of the others is two rows."""
    count = len(rows.table)
    rows = rows.take(np.append(np.arange(count), both_ways))
    back, table = np.arange(len(rows.table)) >= count, rows.table
    ends = [pc.if_else(back, table[1 - k], table[k]) for k in (0, 1)]
    return replace(rows, table=pa.table([*ends, *table.columns[2:]], table.column_names))
