"""The files of a feed as columns, whose faults are named by file and line."""

import re
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Array, Indexes, first_true
from journeys.base.errors import InputError
from journeys.io.files.members import Members
from journeys.io.files.text import Text
from journeys.io.table.header import WIDEST
from journeys.io.table.rows import Rows
from journeys.io.table.split import split_delimited
from journeys.times.text import clock_times, dates, numbers

BLANK = -1
"""In place of a whole number, a time or a position."""

_LINES_SEARCHED = 20
_LARGEST = 2**31 - 1
_MOST_HOURS = 1000


@dataclass(frozen=True)
class Table:
    """One file. A column that it lacks is blank."""

    rows: Rows

    def __len__(self) -> int:
        return len(self.rows.table)

    def __getitem__(self, column: str) -> pa.ChunkedArray:
        if column in self.rows.table.column_names:
            return self.rows.table[column]
        return pa.chunked_array([pa.nulls(len(self), pa.string())])

    def where(self, mask: Array) -> "Table":
        """The rows under a mask."""
        return self if mask.all() else Table(self.rows.where(mask))

    def locating(self) -> AbstractContextManager[None]:
        """Give each InputError inside its file and line."""
        return self.rows.locating_errors()

    def has(self, *columns: str) -> Array:
        """Which rows have a value in any of these columns."""
        filled = np.zeros(len(self), np.bool_)
        for column in set(columns).intersection(self.rows.table.column_names):
            filled |= self[column].is_valid().to_numpy()
        return filled

    def require(self, *columns: str) -> None:
        """Refuse a blank in these columns."""
        with self.locating():
            for column in columns:
                cells.require_filled(self[column], column)

    def refuse(self, mask: Array, column: str, complaint: str) -> None:
        """Refuse the first cell under a mask."""
        if (row := first_true(mask)) is not None:
            with self.locating():
                raise cells.bad_cell(self[column], row, column, complaint)

    def keyed(self, key: str) -> "Table":
        """The rows without those that only repeat another. No two others may share a key."""
        self.require(key)
        if len(self[key].unique()) == len(self):
            return self
        first = pc.index_in(self[key], self[key]).to_numpy()
        for name in self.rows.table.column_names:
            column = self[name].fill_null("")
            differs = pc.not_equal(column, column.take(first)).to_numpy()
            self.refuse(differs, key, f"is on an earlier line too, with another {name}")
        return self.where(first == np.arange(len(self)))

    def positions(self, column: str, ids: pa.ChunkedArray, file: str) -> Indexes:
        """Where each cell is among the ids of another file."""
        found = pc.index_in(self[column], ids)
        if found.null_count > self[column].null_count:
            unknown = self.has(column) & found.is_null().to_numpy()
            self.refuse(unknown, column, f"is not in {file}")
        return np.asarray(found.fill_null(BLANK).to_numpy())

    def whole(self, column: str, least: int = 0, most: int = _LARGEST) -> Array:
        """Whole numbers in a range. pandas writes 1.0 in a column with gaps."""
        filled = self.has(column)
        if not filled.any():
            return np.full(len(self), BLANK)
        values = self._numbers(column).fill_null(BLANK).to_numpy()
        is_sound = (values >= least) & (values <= most)
        if values.dtype.kind == "f":
            is_sound &= values == np.floor(values)
        self.refuse(filled & ~is_sound, column, f"is not a whole number from {least} to {most:,}")
        return np.asarray(values, np.int64)

    def degrees(self, column: str, most: int) -> Array:
        """Angles, with NaN for a blank."""
        values = self._numbers(column).cast(pa.float64(), safe=False).to_numpy()
        is_sound = np.abs(values) <= most
        self.refuse(self.has(column) & ~is_sound, column, f"is not from -{most} to {most}")
        return np.asarray(values)

    def seconds(self, column: str) -> Array:
        """Times of a service day."""
        if not len(self):
            return np.empty(0, np.int64)
        with self.locating():
            moments = clock_times.from_text(self[column], column)
        counts = moments.cast(pa.int64()).fill_null(BLANK * 10**9).to_numpy()
        values = counts // 10**9
        is_sound = (values * 10**9 == counts) & (values >= 0) & (values < _MOST_HOURS * 3600)
        complaint = f"is not a time in whole seconds, below {_MOST_HOURS:,} hours"
        self.refuse(self.has(column) & ~is_sound, column, complaint)
        return np.asarray(values)

    def days(self, column: str, order: str | None) -> Array:
        """Dates, which are yyyymmdd unless a spreadsheet has had them."""
        self.require(column)
        if not len(self):
            return np.empty(0, "datetime64[D]")
        text = pc.replace_substring_regex(self[column], r"^(\d{4})(\d\d)(\d\d)(\.0)?$", r"\1-\2-\3")
        with self.locating():
            moments = dates.to_dates({column: text}, order)[column]
        return np.asarray(moments.to_numpy(), "datetime64[D]")

    def _numbers(self, column: str) -> pa.ChunkedArray:
        text = self[column]
        if self.rows.delimiter != ",":
            text = pc.replace_substring(text, ",", ".")
        with self.locating():
            return numbers.to_numbers(text, column)


def required_table(members: Members, file: str, *required: str) -> Table:
    """A file that every feed has, with rows and with these columns."""
    table = optional_table(members, file, *required)
    if not len(table):
        fault = f"has no rows in {file}" if file in members else f"lacks {file}"
        raise InputError(f"{members.name} {fault}, which a GTFS feed needs")
    return table


def optional_table(members: Members, file: str, *required: str) -> Table:
    """A file that may be absent or empty. If it has rows, it must have these columns."""
    text = members.text(file)
    if text is None:
        return Table(Rows(f"{members.name}, {file}", pa.table({})))
    header, delimiter, names = _header(text, required)
    line = text.line_at(header.start())
    if len(names) > WIDEST:
        raise text.error(f"the table has more than {WIDEST:,} columns", line)
    body = text.with_data(b"\n" * line + text.data[header.end() :])
    rows = split_delimited(body, delimiter, len(names))
    for name in required if len(rows.table) else ():
        if name not in names:
            raise text.error(f"there is no column {name}", line)
    named = {name: position for position, name in enumerate(names) if name}
    for position, name in enumerate(names):
        if name and not rows.table[position].equals(rows.table[named[name]]):
            raise text.error(f"two columns are called {name!r}", line)
    table = pa.table({name: rows.table[position] for name, position in named.items()})
    return Table(replace(rows, table=table))


def _header(text: Text, required: Sequence[str]) -> tuple[re.Match[bytes], str, list[str]]:
    """The first line that names a required column, or else the first; its delimiter and cells."""
    headers = []
    for line in islice(re.finditer(rb"[^\n]+\n", text.data), _LINES_SEARCHED):
        words = line[0].decode()
        delimiter = max(",;\t|", key=words.count)
        names = [
            re.sub(r"[ -]", "_", name.strip(' \t\n"\ufeff\xa0').lower())
            for name in words.split(delimiter)
        ]
        headers.append((line, delimiter, names))
        if not set(required).isdisjoint(names):
            return headers[-1]
    return headers[0]
