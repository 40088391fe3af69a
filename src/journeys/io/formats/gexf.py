"""GEXF 1.2 and 1.3: edges and nodes with a start and an end, with spells, or with timestamps."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from xml.parsers import expat

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.columns import Array
from journeys.base.errors import InputError, warn
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats.plans import nodes_in
from journeys.io.options import Options
from journeys.io.table import cells
from journeys.io.table.build import build
from journeys.io.table.numbers import to_attribute
from journeys.io.table.rows import Rows
from journeys.io.table.times import read_times, released
from journeys.model.evolving.graph import EvolvingGraph

_START = re.compile(r"\s*+(?:<[?!]|<(?:\w+:)?gexf\b)")
_ROLES = {"source": 0, "target": 1, "start": 2, "end": 3}
_FIELDS = (*_ROLES, "type", "weight", "place")
_TIME_KEYS = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_EDGE_TYPES = ("directed", "undirected", "mutual")

_Attributes = Mapping[str, str]


def recognise(file: File) -> bool:
    """Whether the file opens like XML."""
    return _START.match(file.opening) is not None


@dataclass
class _Element:
    """A node or an edge that is being read, and the attributes and the place of each spell."""

    attributes: _Attributes
    place: str
    spells: list[tuple[_Attributes, str]] = field(default_factory=list)


class _Document:
    """The spells of a document as rows of `_FIELDS`. That of a node has it at both ends."""

    def __init__(self, text: Text, options: Options) -> None:
        self.graph: _Attributes = {}
        self.nodes: list[str] = []
        self.edges: list[tuple[str | None, ...]] = []
        self.stays: list[tuple[str | None, ...]] = []
        self.bounds: set[str] = set()
        """Which of start, end, startopen and endopen occur."""
        self._text, self._limits = text, options.limits
        self._open: list[_Element] = []
        self._depth = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._enter, self._leave
        parser.StartDoctypeDeclHandler = self._refuse_definitions
        try:
            parser.Parse(text.data, True)
        except expat.ExpatError as error:
            place = f"{text.name}, line {error.lineno}, column {error.offset + 1}"
            raise InputError(f"{place}: not valid XML: {expat.ErrorString(error.code)}") from None

    def _place(self) -> str:
        return (
            f"line {self._parser.CurrentLineNumber}, column {self._parser.CurrentColumnNumber + 1}"
        )

    def _error(self, cause: str, place: str | None = None) -> InputError:
        return InputError(f"{self._text.name}, {place or self._place()}: {cause}")

    def _refuse_definitions(
        self, _: str, system: str | None, public: str | None, inner: int
    ) -> None:
        if system or public or inner:
            raise self._error(
                "GEXF has no DTD, and XML entities are not expanded; remove the DOCTYPE"
            )

    def _enter(self, tag: str, attributes: _Attributes) -> None:
        self._depth += 1
        self._limits.check_depth(self._text.name, self._depth)
        tag = tag.rpartition(":")[2]
        if self._depth == 1 and tag != "gexf":
            raise self._error(f"this XML is {tag[:40]!r}, not GEXF")
        if tag == "graph":
            self.graph = attributes
        elif tag in ("node", "edge"):
            self._open.append(_Element(attributes, self._place()))
        elif tag in ("spell", "slice") and self._open:
            self._open[-1].spells.append((attributes, self._place()))

    def _leave(self, tag: str) -> None:
        self._depth -= 1
        tag = tag.rpartition(":")[2]
        if tag not in ("node", "edge"):
            return
        element = self._open.pop()
        given = element.attributes
        spells = element.spells or [(given, element.place)]
        if tag == "edge":
            kind = (
                given.get("type")
                or self.graph.get("defaultedgetype")
                or self.graph.get("defaultedgestyle", "undirected")
            )
            if kind not in _EDGE_TYPES:
                raise self._error(
                    f"the type {kind[:40]!r} is not one of {', '.join(_EDGE_TYPES)}", element.place
                )
            link = given.get("source"), given.get("target")
            for times, place in spells:
                self.edges += [
                    (*link, *spell, kind, given.get("weight"), place)
                    for spell in self._spells(times, place)
                ]
        elif (node := given.get("id")) is None:
            raise self._error("the node has no id", element.place)
        else:
            self.nodes.append(node)
            for times, place in spells if element.spells or given.keys() & _TIME_KEYS else ():
                self.stays += [
                    (node, node, start, end or start, None, None, place)
                    for start, end in self._spells(times, place)
                ]

    def _spells(self, given: _Attributes, place: str) -> Iterator[tuple[str, str | None]]:
        """The starts and the ends that an element states. A timestamp has no end."""
        if not given.keys() & _TIME_KEYS and self.graph.get("mode") == "slice":
            given = self.graph
        if stamps := given.get("timestamps", given.get("timestamp")):
            yield from ((stamp.strip(), None) for stamp in stamps.strip("<[]> ").split(","))
        elif intervals := given.get("intervals"):
            for interval in intervals.strip("<> ").split(";"):
                start, comma, end = interval.strip("[] ").partition(",")
                if not comma:
                    raise self._error(f"the interval {interval[:40]!r} is not [start, end]", place)
                self.bounds.add("end")
                yield start.strip(), end.strip()
        else:
            self.bounds |= given.keys() & {"end", "startopen", "endopen"}
            start = given.get("start") or given.get("startopen") or "-inf"
            yield start, given.get("end") or given.get("endopen") or "inf"


def read(file: File, options: Options) -> EvolvingGraph:
    """Read the edges' spells as rows, and those of the nodes as their presence."""
    with suppress(InputError):  # The opening alone may show that the file nests too deeply.
        _Document(Text(file.name, file.opening.encode()), options)
    document = _Document(file.text(lines=False), options)
    spells = [*document.edges, *document.stays]
    columns = zip(*spells, strict=True) if spells else [()] * len(_FIELDS)
    table = pa.table([pa.array(column, pa.string()) for column in columns], _FIELDS)
    rows = Rows(file.name, table, lambda row: str(table["place"][row]))
    with rows.locating_errors():
        *ends, declared = cells.to_labels(
            [table["source"], table["target"], pa.chunked_array([document.nodes], pa.string())]
        )
        times, _ = read_times(
            {role: table[role] for role in ("start", "end")},
            options,
            zone=document.graph.get("timezone"),
        )
        if (row := cells.first_row(_backwards(times["start"], times["end"]))) >= 0:
            raise InputError("end is before start", row)
    edges = {"source": ends[0], "target": ends[1], **times}
    if table["weight"].null_count < len(table):
        edges["weight"] = to_attribute(table["weight"], None)
    rows, count = rows.with_columns(edges), len(document.edges)
    if document.stays:
        stays = [released(edges[name][count:]) for name in ("source", "start", "end")]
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
    return build(rows, _ROLES, options.with_defaults(directed=directed))


def _backwards(start: pa.ChunkedArray, end: pa.ChunkedArray) -> pa.ChunkedArray:
    """Where the end is before the start. Beside dates, a column of infinities is one of numbers."""
    comparable = pa.types.is_timestamp(start.type) == pa.types.is_timestamp(end.type)
    return pc.less(end, start) if comparable else pa.array([False])


def _closing(document: _Document, rows: Rows) -> str:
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
