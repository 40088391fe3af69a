"""Tables of pairs and of messages: a source, a target and perhaps a start and an end a row."""

import argparse
import csv
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array
from journeys.base.errors import InputError, UnknownNodeError, warn
from journeys.base.sizes import bytes_in, checked_sizes
from journeys.cli.values import find_node
from journeys.io.files.file import opened
from journeys.io.files.text import Text
from journeys.io.formats.csv import read_rows
from journeys.io.options import Options
from journeys.io.reading import read_cells
from journeys.io.table.guarding import unguarded
from journeys.io.table.roles import Roles, recognise, role_of, split_header
from journeys.io.table.rows import Rows
from journeys.io.table.split import padded, split_delimited, split_whitespace
from journeys.model.evolving.graph import EvolvingGraph, evolving_schedule
from journeys.model.evolving.rates import time_unit
from journeys.model.interface import Graph, labels_of
from journeys.times.keys import Floats
from journeys.times.text import clock_times, spans
from journeys.times.text.parsing import parse_times, released

_ROLES = ("source", "target", "start", "end")
_MESSAGE_HEADERS = {
    "size": {"size", "bytes", "volume", "messagesize", "filesize", "bundlesize", "sizebytes"}
    | {f"size{unit}" for unit in ("b", "kb", "mb", "gb", "kib", "mib", "gib")},
    "start": {"release", "releasetime", "ready", "created", "createdat", "earliest"},
    "end": {"deadline", "due", "expires", "expiry", "latest"},
}
_UNIT_HEADERS = ("sizeunit", "unit")
_SHARED_OPTIONS = ("times", "encoding", "decimal", "date_order", "unit", "max_size", "max_line")


class PairFile(NamedTuple):
    """The sources and the targets, the times by name, and where they came from."""

    ends: list[pa.Array]
    times: dict[str, Any]
    rows: Rows
    roles: Roles

    @contextmanager
    def locating_errors(self) -> Iterator[None]:
        """Give the file and the line to an error about one row, and leave others as they are."""
        try:
            yield
        except InputError as error:
            if error.row is None:
                raise
            with self.rows.locating_errors(self.roles):
                raise


def read_pairs(args: argparse.Namespace, graph: Graph) -> PairFile:
    """Read any table. Text without a header has its columns in the order of the roles."""
    rows, named, options = _cells(args.pairs, args, may_have_titles=False)
    with rows.locating_errors():
        roles = _roles(rows.table.column_names, named)
    return _pairs(rows, roles, graph, options)


def read_names(path: str) -> PairFile:
    """Read a table of pairs as text, before there is a graph."""
    rows, named, _ = _cells(path, argparse.Namespace(), may_have_titles=False)
    with rows.locating_errors():
        roles = _roles(rows.table.column_names, named)
        if len(roles) > 2:
            raise InputError("expected only the columns source and target")
    with rows.locating_errors(roles):
        for role, position in roles.items():
            cells.require_filled(rows.table[position], role)
        ends = [rows.table[roles[role]].cast(pa.string()) for role in _ROLES[:2]]
    return PairFile(ends, {}, rows, roles)


def read_messages(args: argparse.Namespace, graph: EvolvingGraph) -> tuple[PairFile, Floats | None]:
    """Read any table with a header. The sizes are in bytes, or None if it has no such column."""
    rows, _, options = _cells(args.messages, args, may_have_titles=True)
    headers = rows.table.column_names
    names = [split_header(header)[0] for header in headers]
    with rows.locating_errors():
        roles = _roles(headers, True)
    for role, usual in _MESSAGE_HEADERS.items():
        found = [k for k, name in enumerate(names) if name in usual and k not in roles.values()]
        roles = dict(zip([role], found, strict=False)) | roles
    position, sizes = roles.pop("size", None), None
    if position is not None:
        with rows.locating_errors({"size": position}):
            sizes = _sizes(rows, position, options)
    messages = _pairs(rows, roles, graph, options)
    return messages._replace(times=_in_unit_of(graph, messages)), sizes


def _in_unit_of(graph: EvolvingGraph, messages: PairFile) -> dict[str, Any]:
    """The times, of which those whose header names a unit are brought to the plan's."""
    times, wanted = dict(messages.times), time_unit(evolving_schedule(graph).contacts.attributes)
    for role, column in messages.times.items():
        header = messages.rows.table.column_names[messages.roles[role]]
        unit = split_header(header)[1]
        if unit is None or not (isinstance(column, pa.ChunkedArray) and spans.is_numeric(column)):
            continue
        if wanted:
            times[role] = spans.in_unit(column, unit, wanted)
        elif unit != "s":
            cause = f"the column {header!r} names a unit and the plan does not"
            warn(messages.rows.about(f"{cause}, so its numbers were taken as they are"))
    return times


def _sizes(rows: Rows, position: int, options: Options) -> Floats:
    headers, column = rows.table.column_names, rows.table[position]
    header = headers[position]
    stated = re.search(r"(?i)(?:([(\[])|^\W*size[\W_]*?)\s*([a-z]+)\s*[)\]]?$", header)
    word = stated[2] if stated else "B"
    # In a name such as size_mb nobody means bits.
    in_a_name = stated and not stated[1] and word.islower()
    if (unit := bytes_in(word) or bytes_in(word.upper() if in_a_name else "")) is None:
        raise InputError(f"the unit of the column {header!r} is not one such as B, kB, MB or MiB")
    if cells.is_text(column) and cells.all_match(column, r"^[^A-DF-Za-df-z:]*$"):
        try:
            spelled = parse_times({"delay": column}, options.spelling, rows.delimiter)
        except InputError as error:
            raise InputError(error.cause.replace("delay", "size"), error.row) from None
        column = spelled.columns["delay"]
    elif cells.is_text(column) and (options.decimal == "," or rows.delimiter == ";"):
        column = pc.replace_substring(column, ",", ".")
    for place in (k for k, one in enumerate(headers) if split_header(one)[0] in _UNIT_HEADERS):
        words = rows.table[place].cast(pa.string()).fill_null("")
        column = pc.binary_join_element_wise(column.cast(pa.string()), words, " ")
    return checked_sizes(column, "size", unit)


def _cells(
    path: str, args: argparse.Namespace, *, may_have_titles: bool
) -> tuple[Rows, bool, Options]:
    """The rows, whether they had a header, and the options that they were read with."""
    given = {name: getattr(args, name, None) for name in _SHARED_OPTIONS}
    options = Options.check({"start": None}, None, given)
    with opened(path, options.limits, options.encoding) as file:
        if (rows := read_cells(file, options)) is not None:
            return rows, True, options
        first, delimiter, end = _first_line(text := file.text())
        named = {"source", "target"} <= set(map(role_of, first))
        # The search for a header under titles takes no table of only two columns.
        if may_have_titles and not (named and len(first) == 2):
            return read_rows(file, options), True, options
        if not named:
            return _split(text, delimiter, len(first)), False, options
        body = text.with_data(b"\n" * (text.line_at(end) - 1) + text.data[end:])
        rows = _split(body, delimiter, len(first))
        return replace(rows, table=rows.table.rename_columns(first)), True, options


def _pairs(rows: Rows, roles: Roles, graph: Graph, options: Options) -> PairFile:
    with rows.locating_errors(roles):
        columns = {role: rows.table[position] for role, position in roles.items()}
        for role in _ROLES[:2]:
            cells.require_filled(columns[role], role)
        ends = [_nodes(columns.pop(role), role, graph, bool(rows.delimiter)) for role in _ROLES[:2]]
        times = parse_times(columns if len(rows.table) else {}, options.spelling, rows.delimiter)
    found = dict(times.columns)
    if times.of_clock and len(found) == 2 and found["start"].type == found["end"].type:
        found["end"] = clock_times.not_before(found["end"], found["start"])
    bounds = {role: released(column, times.of_clock) for role, column in found.items()}
    return PairFile(ends, bounds, rows, roles)


def _first_line(text: Text) -> tuple[list[str], str, int]:
    """Its cells, its delimiter, and where it ends."""
    begin = len(text.data) - len(text.data.lstrip())
    end = text.data.index(b"\n", begin)
    line = text.data[begin:end].decode()
    delimiter = next((one for one in "\t;,|" if one in re.sub(r'"[^"]*"', "", line)), " ")
    opening = [line.strip(" ")[: csv.field_size_limit()]]
    return next(csv.reader(opening, delimiter=delimiter, skipinitialspace=True)), delimiter, end


def _split(text: Text, delimiter: str, width: int) -> Rows:
    if delimiter == " " and b'"' not in text.data:
        return padded(split_whitespace(text, comment="", widest=width), width)
    return split_delimited(text, delimiter, width)


def _roles(headers: list[str], named: bool) -> Roles:
    if named:
        roles = recognise(headers, {"delay": None, "arrival": None})
    else:
        roles = dict(zip(_ROLES, range(len(headers)), strict=False))
    if not roles.keys() >= {"source", "target"} or (not named and len(headers) > len(_ROLES)):
        raise InputError("expected the columns source and target, and perhaps start and end")
    return roles


def _nodes(column: pa.ChunkedArray, role: str, graph: Graph, guarded: bool) -> pa.Array:
    """The nodes that print as these cells, as on the command line."""
    words = column.unique()
    typed = unguarded(pa.chunked_array([words])) if guarded else words
    known = {str(node): place for place, node in enumerate(graph.nodes)}
    if guarded:  # As a table of contacts marks text that looks like integers.
        known = {f"'{word}": place for word, place in known.items() if word.isdecimal()} | known
    places: Array = np.empty(len(words), np.int32)
    for place, word in enumerate(map(str, typed.to_pylist())):
        try:
            found = known.get(word)
            places[place] = (
                labels_of(graph).index(find_node(graph, word)) if found is None else found
            )
        except UnknownNodeError as error:
            row = cells.first_row(pc.equal(column, words[place]))
            raise InputError(f"the {role} {error}", row) from None
    return labels_of(graph).to_arrow(places[pc.index_in(column, words).to_numpy()])
