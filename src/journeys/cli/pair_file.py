"""The file behind --pairs: a source, a target and perhaps a start and an end in each row."""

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
from journeys.base.errors import InputError, UnknownNodeError
from journeys.cli.values import find_node
from journeys.io.files.file import File, opened
from journeys.io.formats import parquet
from journeys.io.options import Options
from journeys.io.table.guarding import unguarded
from journeys.io.table.roles import Roles, recognise, role_of
from journeys.io.table.rows import Rows
from journeys.io.table.split import padded, split_delimited, split_whitespace
from journeys.model.interface import Graph, labels_of
from journeys.times.text.parsing import parse_times, released

_ROLES = ("source", "target", "start", "end")
_SHARED_OPTIONS = ("encoding", "decimal", "date_order", "unit", "max_size", "max_line")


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
    """Read Parquet or text. Text without a header has its columns in the order of the roles."""
    options = Options.check(None, None, {name: getattr(args, name) for name in _SHARED_OPTIONS})
    with opened(args.pairs, options.limits, options.encoding) as file:
        is_parquet = parquet.recognise(file)
        rows, named = (parquet.read_rows(file, options), True) if is_parquet else _text(file)
    with rows.locating_errors():
        roles = _roles(rows.table.column_names, named)
    with rows.locating_errors(roles):
        columns = {role: rows.table[position] for role, position in roles.items()}
        for role in _ROLES[:2]:
            cells.require_filled(columns[role], role)
        ends = [_nodes(columns.pop(role), role, graph, bool(rows.delimiter)) for role in _ROLES[:2]]
        times = parse_times(columns if len(rows.table) else {}, options.spelling, rows.delimiter)
    bounds = {role: released(column, times.of_clock) for role, column in times.columns.items()}
    return PairFile(ends, bounds, rows, roles)


def _text(file: File) -> tuple[Rows, bool]:
    """The rows, and whether they had a header."""
    text = file.text()
    begin = len(text.data) - len(text.data.lstrip())
    end = text.data.index(b"\n", begin)
    line = text.data[begin:end].decode()
    delimiter = next((one for one in "\t;,|" if one in re.sub(r'"[^"]*"', "", line)), " ")
    opening = [line.strip(" ")[: csv.field_size_limit()]]
    first = next(csv.reader(opening, delimiter=delimiter, skipinitialspace=True))
    named = {"source", "target"} <= set(map(role_of, first))
    if named:
        text = text.with_data(b"\n" * (text.line_at(end) - 1) + text.data[end:])
    if delimiter == " " and b'"' not in text.data:
        rows = padded(split_whitespace(text, comment="", widest=len(first)), len(first))
    else:
        rows = split_delimited(text, delimiter, len(first))
    return replace(rows, table=rows.table.rename_columns(first)) if named else rows, named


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
