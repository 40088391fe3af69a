"""The JSON of dtn-tvg-util, with predicted contacts or factual ones."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from operator import itemgetter, methodcaller
from typing import Any, NamedTuple, Self

import numpy as np
import pyarrow as pa

from journeys.base import cells
from journeys.base.columns import Array, Mask, first_true
from journeys.base.errors import InputError
from journeys.base.ordering import group_openings, offsets_of
from journeys.io.files import json_text
from journeys.io.files.file import File
from journeys.io.files.text import Text
from journeys.io.formats import plans
from journeys.io.formats.pieces import Steps, amounts, cut
from journeys.io.options import Options
from journeys.io.table.labels import to_labels
from journeys.io.table.rows import Rows, labels_as_typed
from journeys.model.evolving.graph import EvolvingGraph

_PREDICTED = "PredictedContact_v2"
_STEP_FIELDS = {
    _PREDICTED: ("time", "rate", "delay"),
    "Contact_v2": ("time", "rate", "bit_error_rate", "delay"),
}
_SIGNATURE = re.compile(
    r'"edges"\s*+:\s*+\[\s*+(?:\]\s*+,\s*+"(?:contact_type|vertices)"'
    r'|\{\s*+(?:"vertices"\s*+:\s*+\[[^{}]{0,999}?\]\s*+,\s*+)?"contacts"\s*+:\s*+\[\s*+[\[\]])'
)
_VERTICES_FIRST = re.compile(r'\s*+\{\s*+"vertices"\s*+:\s*+\{\s*+"[^"]*+"\s*+:\s*+\[[^}]*+\Z')


def recognise(file: File) -> bool:
    """Whether the opening has the library's own keys, or is all its list of vertices."""
    opening = file.opening
    is_object = opening.lstrip().startswith("{")
    return is_object and bool(_SIGNATURE.search(opening) or _VERTICES_FIRST.match(opening))


def read(file: File, options: Options) -> EvolvingGraph:
    """Read each contact as it was last predicted, and cut it where its rate or delay changes."""
    vertices, edges, kind = _document(json_text.opened(file, options.limits), options)
    listed = _Values(list(map(methodcaller("get", "contacts"), edges)), "edges[{}]".format)
    rows = Rows(file.name, pa.table({}))
    with rows.locating_errors():
        contacts, _ = listed.flattened(".contacts", may_be_empty=True)
        *fields, details = contacts.fields("source", "target", "start", "end", "[...]")
        ends = [fields[0].labels("source"), fields[1].labels("target")]
        start, end = fields[2].numbers("start"), fields[3].numbers("end")
        extras = {}
        if kind == _PREDICTED:
            _, chances, details = details.last().fields("known at", "probability", "[...]")
            extras["confidence"] = chances.numbers("probability")
            chances.refuse(extras["confidence"] > 1, "the probability is above 1")
        pieces = cut(start, end, _steps(details, _STEP_FIELDS[kind], start))
        nodes = _Values(vertices, "vertex {}".format).labels("name")
    labels = to_labels([*ends, nodes])
    source, target = (column.take(pieces.contact) for column in labels[:2])
    times = pieces.start, pieces.end, pieces.values.pop("delay")
    columns = dict(zip(plans.HEADERS, (source, target, *times), strict=True))
    rate = pieces.values.pop("rate")
    columns |= {"rate": rate, "rate_unit": plans.units_of_bit_rates(rate == 0)}
    columns |= pieces.values | {name: one[pieces.contact] for name, one in extras.items()}
    rows = replace(
        rows.with_columns(columns),
        place=lambda row: contacts.place(pieces.contact[row]),
        labels=labels_as_typed,
    )
    return plans.build_plan(rows, plans.ROLES, options.with_defaults(nodes=plans.nodes_in(labels)))


def _document(text: Text, options: Options) -> tuple[list[Any], list[dict[str, Any]], str]:
    """The names of the vertices, the edges and the type of their contacts."""
    json_text.check_nesting(text.name, text.data, options.limits)
    with json_text.locating_faults(text):
        graph = json_text.decoder(text, None).decode(text.data.decode())
    graph = graph if isinstance(graph, dict) else {}
    vertices, edges = graph.get("vertices", {}), graph.get("edges")
    has_edges = isinstance(edges, list) and set(map(type, edges)) <= {dict}
    if not (has_edges and isinstance(vertices, dict | list)):
        raise text.error(
            'this JSON is not a graph of dtn-tvg-util, which is {"vertices": {...}, "edges": '
            '[{"contacts": [...]}, ...]}'
        )
    kind = str(graph.get("contact_type", _PREDICTED))
    if kind not in _STEP_FIELDS:
        raise text.error(
            f"the contact_type {kind[:40]!r} is not {' or '.join(_STEP_FIELDS)}; dtn-tvg-util "
            "converts an older file when it loads and saves it"
        )
    return list(vertices), graph["edges"], kind


def _steps(details: "_Values", names: Sequence[str], start: Array) -> dict[str, Steps]:
    steps, contact = details.flattened()
    fields = zip(names, steps.fields(*names), strict=True)
    values = {name: field.numbers(name) for name, field in fields}
    since, is_first = values.pop("time"), group_openings(contact)
    steps.refuse(is_first & (since > start[contact]), "no rate holds at the start of the contact")
    steps.refuse(~is_first & (since < np.roll(since, 1)), "the time is before the one above")
    return {name: Steps(contact, since, value) for name, value in values.items()}


class _Values(NamedTuple):
    """The values at one place in every contact. Arrow cannot read lists of mixed types."""

    values: Sequence[Any]
    place: Callable[[int], str]

    def refuse(self, mask: Mask, cause: str) -> None:
        if (row := first_true(mask)) is not None:
            raise InputError(f"{self.place(row)}: {cause}")

    def _sizes(self, cause: str) -> Array:
        if not set(map(type, self.values)) <= {list}:
            self.refuse(np.array([type(one) is not list for one in self.values]), cause)
        return np.fromiter(map(len, self.values), np.int64, len(self.values))

    def _part(self, position: int, suffix: Callable[[int], str]) -> Self:
        values = list(map(itemgetter(position), self.values))
        return type(self)(values, lambda row: self.place(row) + suffix(row))

    def fields(self, *names: str) -> list[Self]:
        """The parts of lists that each have these."""
        cause = f"expected [{', '.join(names)}]"
        self.refuse(self._sizes(cause) != len(names), cause)
        return [self._part(k, f"[{k}]".format) for k in range(len(names))]

    def last(self) -> Self:
        """The last item of each list."""
        sizes = self._sizes("expected a list of predictions")
        self.refuse(sizes == 0, "the list of predictions is empty")
        return self._part(-1, lambda row: f"[{sizes[row] - 1}]")

    def flattened(self, key: str = "", *, may_be_empty: bool = False) -> tuple[Self, Array]:
        """The items of all the lists, and which list each is from."""
        sizes = self._sizes(f"expected a list{key.replace('.', ' of ')}")
        self.refuse((sizes == 0) & (not may_be_empty), "the list is empty")
        owner, firsts = np.repeat(np.arange(len(sizes)), sizes), offsets_of(sizes)

        def place(row: int) -> str:
            return f"{self.place(owner[row])}{key}[{row - firsts[owner[row]]}]"

        return type(self)(list(chain.from_iterable(self.values)), place), owner

    def labels(self, role: str) -> pa.ChunkedArray:
        """The values as names."""
        return self._read(role, "a name", lambda column: _filled(column, role))

    def numbers(self, role: str) -> Array:
        """The values as floats."""
        return np.asarray(self._read(role, "a number", lambda column: amounts(column, role)))

    def _read(self, role: str, expected: str, convert: Callable[[pa.ChunkedArray], Any]) -> Any:
        try:
            return convert(json_text.column_of(self.values, role, expected))
        except InputError as error:
            raise InputError(f"{self.place(error.row or 0)}: {error.cause}") from None


def _filled(column: pa.ChunkedArray, role: str) -> pa.ChunkedArray:
    cells.require_filled(cells.trimmed(column), role)
    return column
