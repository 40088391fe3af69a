"""The XML of GEXF 1.2 and 1.3, as rows of text."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from xml.parsers import expat

from journeys.base.errors import InputError
from journeys.io.files.text import Text
from journeys.io.options import Options

FIELDS = ("source", "target", "start", "end", "type", "weight", "place")

_TIME_KEYS = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}
_OWN_KEYS = {*_TIME_KEYS, "id", "source", "target", "type", "kind", "label", "weight"}
_EDGE_TYPES = ("directed", "undirected", "mutual")

_Attributes = Mapping[str, str]


@dataclass
class _Element:
    """A node or an edge that is being read, and the attributes and the place of each spell."""

    attributes: _Attributes
    place: str
    spells: list[tuple[_Attributes, str]] = field(default_factory=list)
    values: dict[str, str] = field(default_factory=dict)


class Document:
    """The spells of a document as rows of `FIELDS`. That of a node has it at both ends."""

    def __init__(self, text: Text, options: Options) -> None:
        self.graph: _Attributes = {}
        self.nodes: list[str] = []
        self.edges: list[tuple[str | None, ...]] = []
        self.stays: list[tuple[str | None, ...]] = []
        self.bounds: set[str] = set()
        """Which of start, end, startopen and endopen occur."""
        self.values: list[_Attributes] = []
        """For each of `edges`, its other attributes by their titles."""
        self.timeless: list[int] = []
        """Those of `edges` that state no times."""
        self.changing: str | None = None
        """An attribute whose values have times, on an edge that has none."""
        self._titles: dict[str, str] = {}
        self._describes_edges = False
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
        elif tag == "attributes":
            self._describes_edges = attributes.get("class") == "edge"
        elif tag == "attribute" and self._describes_edges and "id" in attributes:
            self._titles[attributes["id"]] = attributes.get("title") or attributes["id"]
        elif tag == "attvalue" and self._open:
            self._add_value(self._open[-1], attributes)

    def _add_value(self, element: _Element, given: _Attributes) -> None:
        key = given.get("for") or given.get("id", "")
        title = self._titles.get(key, key)
        element.values[title] = given.get("value", "")
        if given.keys() & _TIME_KEYS:
            element.values[""] = title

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
            changing = element.values.pop("", None)
            if not (element.spells or given.keys() & _TIME_KEYS or self._is_slice):
                self.timeless.append(len(self.edges))
                self.changing = self.changing or changing
            for times, place in spells:
                self.edges += [
                    (*link, *spell, kind, given.get("weight"), place)
                    for spell in self._spells(times, place)
                ]
            values = {key: given[key] for key in given.keys() - _OWN_KEYS} | element.values
            self.values += [values] * (len(self.edges) - len(self.values))
        elif (node := given.get("id")) is None:
            raise self._error("the node has no id", element.place)
        else:
            self.nodes.append(node)
            for times, place in spells if element.spells or given.keys() & _TIME_KEYS else ():
                self.stays += [
                    (node, node, start, end or start, None, None, place)
                    for start, end in self._spells(times, place)
                ]

    @property
    def _is_slice(self) -> bool:
        return self.graph.get("mode") == "slice"

    def _spells(self, given: _Attributes, place: str) -> Iterator[tuple[str, str | None]]:
        """The starts and the ends that an element states. A timestamp has no end."""
        if not given.keys() & _TIME_KEYS and self._is_slice:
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
