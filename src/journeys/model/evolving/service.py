"""The columns that make rows a timetable: trips, where one may get on and off, and walks."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from journeys.base.columns import (
    Array,
    Indexes,
    Mask,
    as_cells,
    as_row_column,
    first_true,
    is_single,
    sealed,
)
from journeys.base.errors import InputError
from journeys.base.ordering import Order, group_openings, sort_order
from journeys.times.ticks import Ticks

if TYPE_CHECKING:
    import pyarrow as pa

FLAGS = {"board": True, "alight": True, "walk": False}
"""With their defaults."""
SERVICE_ROLES = ("trip", *FLAGS)

_WORDS = {True: ("true", "t", "yes", "y", "1", "1.0"), False: ("false", "f", "no", "n", "0", "0.0")}


@dataclass(frozen=True, eq=False)
class Service:
    """Only the columns that were given are held."""

    trip: Indexes | None
    """Positions among `names`, or -1."""
    names: "pa.Array | None"
    flags: dict[str, Mask]
    order: Order
    """The rows that are on trips: trip by trip, and each in the order in which it is ridden."""

    @classmethod
    def of(
        cls, trip: Indexes | None, names: "pa.Array | None", flags: dict[str, Mask], start: Ticks
    ) -> "Service":
        """That of rows which leave at `start`."""
        rows = np.empty(0, np.int64)
        if trip is not None:
            rows = np.flatnonzero(trip >= 0)
            rows = rows[sort_order(trip[rows], start[rows])]
        return cls(sealed(trip), names, {k: sealed(flag) for k, flag in flags.items()}, rows)

    @classmethod
    def from_columns(cls, given: dict[str, Any], start: Ticks) -> "Service | None":
        """From the arguments of `EvolvingGraph` by name, if any is given."""
        columns = {}
        for role, column in given.items():
            if role in FLAGS and isinstance(column, bool | np.bool_):
                column = np.full(len(start), column)
            if column is not None:
                if is_single(column):
                    raise InputError(f"{role} must be a column, with a value for each row")
                columns[role] = _in_arrow(column, role, len(start))
        if not columns:
            return None
        trip, names = _coded(columns.pop("trip")) if "trip" in columns else (None, None)
        return cls.of(trip, names, {k: _flag(column, k) for k, column in columns.items()}, start)

    @property
    def roles(self) -> list[str]:
        """The names of the columns that were given."""
        return ["trip"] * (self.trip is not None) + list(self.flags)

    @property
    def is_idle(self) -> bool:
        """Whether every row is as it would be without these columns."""
        are_default = ((flag == FLAGS[role]).all() for role, flag in self.flags.items())
        return not len(self.order) and all(are_default)

    def flag(self, role: str, count: int) -> Mask:
        """One for each of the graph's rows."""
        return self.flags[role] if role in self.flags else np.full(count, FLAGS[role])

    def name_of(self, row: int) -> Any:
        """The label of a row's trip."""
        assert self.trip is not None
        assert self.names is not None
        return self.names[int(self.trip[row])].as_py()

    def columns(self) -> dict[str, Any]:
        """For a table."""
        import pyarrow as pa

        if self.trip is None or self.names is None:
            return {role: pa.array(flag) for role, flag in self.flags.items()}
        trip = self.names.take(pa.array(self.trip, mask=self.trip < 0))
        return {"trip": trip, **replace(self, trip=None).columns()}

    def take(self, rows: Array, count: int) -> "Service":
        """For some of `count` rows, in rising order. A trip that loses its middle is cut there."""
        flags = {role: sealed(flag[rows]) for role, flag in self.flags.items()}
        if self.trip is None or self.names is None:
            return replace(self, flags=flags)
        renumbered = np.full(count, -1)
        renumbered[rows] = np.arange(len(rows))
        kept = np.flatnonzero(renumbered[self.order] >= 0)
        order, trip, names = renumbered[self.order[kept]], self.trip[rows], self.names
        begins_trip = group_openings(trip[order])
        begins_piece = begins_trip | group_openings(kept - np.arange(len(kept)))
        if (resumes := begins_piece & ~begins_trip).any():
            pieces = begins_piece.cumsum()
            number = pieces - np.maximum.accumulate(pieces * begins_trip) + 1
            added = len(names) + resumes.cumsum() - 1
            names = _with_pieces(names, trip[order[resumes]], number[resumes])
            trip[order] = np.where(number > 1, added, trip[order])
        return Service(sealed(trip), names, flags, order)


def _in_arrow(given: Any, role: str, count: int) -> "pa.ChunkedArray":
    import pyarrow as pa
    import pyarrow.compute as pc

    column = as_row_column(given, role)
    if len(column) != count:
        raise InputError(
            f"the columns differ in length: source has {count:,}, {role} has {len(column):,}"
        )
    if isinstance(column, list):  # pandas has NaN for a missing value of any type.
        column = [None if isinstance(one, float) and one != one else one for one in column]
    cells = as_cells(column)
    return pc.if_else(pc.is_nan(cells), None, cells) if pa.types.is_floating(cells.type) else cells


def _coded(column: "pa.ChunkedArray") -> tuple[Indexes, "pa.Array"]:
    import pyarrow as pa
    import pyarrow.compute as pc

    from journeys.base.cells import plain

    if pa.types.is_dictionary(column.type) and column.num_chunks:
        coded = column.combine_chunks()
        codes, names = _coded(pa.chunked_array([coded.dictionary]))
        return np.append(codes, np.int32(-1))[coded.indices.cast(pa.int32()).fill_null(-1)], names
    column = plain(column)
    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        texts = [None if one is None else str(one) for one in column.to_pylist()]
        column = pa.chunked_array([texts], pa.string())
    names = column.unique().drop_null()
    return np.array(pc.index_in(column, names).fill_null(-1), np.int32), names


def _flag(column: "pa.ChunkedArray", role: str) -> Mask:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_boolean(column.type):
        return np.array(column.fill_null(FLAGS[role]), np.bool_)
    try:
        words = pc.utf8_lower(column.cast(pa.string())).fill_null(_WORDS[FLAGS[role]][0])
    except pa.ArrowException:
        raise InputError(f"{role} must be a column of True and False") from None
    is_true, is_false = (
        np.array(pc.is_in(words, pa.array(_WORDS[k])), bool) for k in (True, False)
    )
    if (row := first_true(~(is_true | is_false))) is not None:
        raise InputError(f"{role} is {column[row].as_py()!r}, which is neither true nor false", row)
    return is_true


def _with_pieces(names: "pa.Array", trips: Indexes, numbers: Array) -> "pa.Array":
    """The names as text, and after them `name (number)` for each later piece of a trip."""
    import pyarrow as pa
    import pyarrow.compute as pc

    names, closing = names.cast(pa.string()), ")"
    parts = names.take(trips), " (", pa.array(numbers).cast(pa.string())
    while pc.any(
        pc.is_in(added := pc.binary_join_element_wise(*parts, closing, ""), names)
    ).as_py():
        closing += "'"
    return pa.concat_arrays([names, added])
