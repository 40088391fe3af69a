"""What a format hands over: cells in columns, and the way back from a row to its place."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from journeys.base.columns import Array, Column
from journeys.base.errors import InputError
from journeys.io.table.labels import to_labels

LabelReader = Callable[["Rows", Sequence[int]], Sequence[Column]]
"""Gives the labels in the columns at some positions."""


def _usual_labels(rows: "Rows", positions: Sequence[int]) -> Sequence[Column]:
    return to_labels([rows.table[position] for position in positions])


def labels_as_typed(rows: "Rows", positions: Sequence[int]) -> Sequence[Column]:
    """The `LabelReader` for columns that hold labels already."""
    return [rows.table[position] for position in positions]


@dataclass(frozen=True)
class Rows:
    """The rows of a file or a frame. Cells are text or typed, and null where they are empty.

    Attributes:
        name: That of the file; None for a frame, whose errors keep their row.
        place: Names a row, counted from 0, as the user would find it: "line 7". It may be slow.
        delimiter: What stood between the cells, if the columns are those of a text file.
        texts: Undoes what the format does to text in the columns without a role.
        of_clock: Whether its timestamps are known to stand for clock times.
    """

    name: str | None
    table: pa.Table
    place: Callable[[int], str] = "row {}".format
    delimiter: str = ""
    labels: LabelReader = _usual_labels
    texts: Callable[[pa.ChunkedArray], pa.ChunkedArray] | None = None
    of_clock: bool = False

    def where(self, mask: Array) -> "Rows":
        """The rows under a mask."""
        return self.take(np.flatnonzero(mask))

    def take(self, rows: Array) -> "Rows":
        """The rows at some positions."""
        return replace(
            self, table=self.table.take(rows), place=lambda row: self.place(int(rows[row]))
        )

    def after(self, count: int, length: int | None = None) -> "Rows":
        """All but the first rows, or so many of those."""
        table = self.table.slice(count, length)
        return replace(self, table=table, place=lambda row: self.place(row + count))

    def with_columns(self, columns: Mapping[str, Column]) -> "Rows":
        """The same rows, with other columns than the file's."""
        return replace(self, table=pa.table(columns), delimiter="")

    def about(self, message: str) -> str:
        """A message with the file's name."""
        return message if self.name is None else f"{self.name}: {message}"

    @contextmanager
    def locating_errors(self, roles: Mapping[str, int] | None = None) -> Iterator[None]:
        """Give each InputError inside its file and line, and the column of its opening role."""
        try:
            yield
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError, pa.ArrowTypeError) as error:
            cause = f"the columns are too large or of the wrong type: {error}"
            raise InputError(self.about(cause)) from None
        except InputError as error:
            if error.row is None:
                raise InputError(self.about(error.cause)) from None
            position = (roles or {}).get(re.split(r"\W", error.cause.removeprefix("the "))[0])
            column = [] if position is None else [self._column(position)]
            if self.name is None:
                raise InputError(": ".join([*column, error.cause]), error.row) from None
            place = ", ".join([self.name, self.place(error.row), *column])
            raise InputError(f"{place}: {error.cause}") from None

    def _column(self, position: int) -> str:
        header: str = self.table.column_names[position]
        if not self.delimiter:
            return f"column {header!r}"
        return f"column {position + 1}" + f" ({header!r})" * (header != unnamed(position))


def unnamed(position: int) -> str:
    """The name of a column that has no header."""
    return f"column_{position}"
