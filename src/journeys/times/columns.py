"""Times and spans as they were given, held exactly until a clock is chosen for them."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from fractions import Fraction
from typing import Any

import numpy as np

from journeys._core.base.decimals import floats_to_ticks, leeways, mark_long
from journeys.base.columns import Array, Mask
from journeys.base.errors import InputError
from journeys.base.once import cached_property
from journeys.times.ticks import ENDLESS, INSTANT, Ticks


class Kind(Enum):
    """What a value is, in the words that errors use."""

    NUMBER = "a plain number"
    NAIVE = "a datetime without a zone"
    ZONED = "a datetime with a zone"
    DATETIME64 = "a datetime"
    CLOCK = "a clock time"
    TIMEDELTA = "a timedelta"


def wrapped(count: Any) -> Any:
    """A Python integer, or an array of them, brought into the range of int64 modulo 2**64."""
    return (count + 2**63) % 2**64 - 2**63


@dataclass(frozen=True)
class Piece:
    """The finite values of one type in a column."""

    kind: Kind
    values: Array
    """int64, float64 below 2**63 in size, or Python integers and fractions."""
    digits: int
    """The values count 10**-digits of the user's unit, or of a second."""
    rows: Array | None
    """Where the values are in the column; None if they are all of it."""
    zone: str | None = None

    def row(self, position: int) -> int:
        """The row of the column that holds the value at `position`."""
        return position if self.rows is None else int(self.rows[position])

    @cached_property
    def bounds(self) -> list[Fraction]:
        """The least and the greatest value."""
        extremes = np.array([self.values.min(), self.values.max()], self.values.dtype).tolist()
        return [Fraction(value) / Fraction(10) ** self.digits for value in extremes]

    def wrapped_ticks(self, digits: int, parts: int = 1) -> Ticks:
        """A new array of the nearest ticks, of which a unit has `parts * 10**digits`, modulo 2**64.

        Taking off an origin, also modulo 2**64, gives the true count whenever that fits.
        """
        shift = digits - self.digits
        counts: Ticks = self.values
        if self._needs_objects(shift, parts):
            return np.array(wrapped(self._rounded_objects(shift, parts)), np.int64)
        if self.values.dtype == np.float64:
            counts = np.empty(len(self.values), np.int64)
            floats_to_ticks(self.floats(), max(shift, 0), counts, parts)
            if shift >= 0:
                return counts
        if shift >= 0:
            return counts * np.int64(parts * 10**shift)
        quotient, remainder = np.divmod(counts, np.int64(10**-shift))
        return np.asarray(quotient + (2 * remainder >= 10**-shift))

    def exact_ticks(self, digits: int, parts: int = 1) -> Array:
        """The nearest whole ticks: int64 if they are small enough, else Python integers."""
        shift = digits - self.digits
        if self._needs_objects(shift, parts):
            return self._rounded_objects(shift, parts)
        ticks, scale = self.wrapped_ticks(digits, parts), parts * 10**shift
        if shift < 0 or float(np.abs(self.values, dtype=float).max()) * scale < ENDLESS:
            return ticks
        whole = self.values.astype(np.int64)
        fraction = ticks - whole * np.int64(scale)
        exact: Array = whole.astype(object) * scale + fraction.astype(object)
        return exact

    def _needs_objects(self, shift: int, parts: int) -> bool:
        return self.values.dtype == object or abs(shift) > 18 or (shift < 0 and parts > 1)

    def _rounded_objects(self, shift: int, parts: int) -> Array:
        scale = parts * Fraction(10) ** shift
        return np.array([round(Fraction(value) * scale) for value in self.values.tolist()], object)

    def floats(self) -> Array:
        """`values` as floats that a kernel can read."""
        return np.require(self.values, np.float64, "A")

    def leeways(self, digits: int, parts: int, later: bool) -> Ticks:
        """The ticks from each plain number to the first, or the last, that comes back as it."""
        ticks = np.zeros(len(self.values), np.int64)
        if self.values.dtype == np.float64:
            leeways(self.floats(), digits, parts, later, ticks)
        return ticks

    def are_long(self, digits: int) -> Mask:
        """Which values have more decimals than ticks of `digits`, or than a float is sure of."""
        marks = np.zeros(len(self.values), np.uint8)
        if self.values.dtype != np.int64:
            mark_long(self.floats(), max(digits - self.digits, 0), marks)
        return marks.view(np.bool_)

    def survives(self, digits: int, finest: int) -> bool:
        """Whether ticks of `digits` lose nothing that ticks of `finest` would keep."""
        if digits >= finest or (self.values.dtype == np.int64 and self.digits <= digits):
            return True
        coarse = self.wrapped_ticks(digits) * np.int64(10 ** (finest - digits))
        return np.array_equal(coarse, self.wrapped_ticks(finest))


@dataclass(frozen=True, slots=True)
class TimeColumn:
    """A column, or one value, of times or of spans."""

    name: str
    length: int
    single: bool
    """One value was given, so errors name no row."""
    pieces: list[Piece]
    """In the order of their first rows."""
    marks: dict[int, Array]
    """The sorted rows that hold ENDLESS, -ENDLESS or, for a missing value, INSTANT."""
    table: str | None = None
    """The argument that the rows belong to, unless they are the contacts."""
    empty_pieces: list[Piece] = field(default_factory=list)
    """What the column's type says it would hold, where it holds nothing."""

    def error(self, cause: str, row: int) -> InputError:
        """The error for a fault in one row."""
        if self.table is not None:
            return InputError(f"{self.table} row {row}: {cause}")
        return InputError(cause, None if self.single else row)

    def refuse_mark(self, mark: int, complaint: str) -> None:
        """Refuse the first row that is missing or infinite, as `mark` says."""
        if mark in self.marks:
            raise self.error(f"{self.name} {complaint}", int(self.marks[mark][0]))

    def refuse_negative(self) -> None:
        """Refuse the first value below zero."""
        self.refuse_mark(-ENDLESS, "is negative")
        if min(self.bounds(), default=0) < 0:
            negative = self.gather(lambda piece: piece.values < 0)
            raise self.error(f"{self.name} is negative", int(negative.argmax()))

    def gather(self, convert: Callable[[Piece], Array]) -> Array:
        """Each piece converted and put in its rows, with zeros in the marked rows."""
        parts = [convert(piece) for piece in self.pieces]
        if len(parts) == 1 and len(parts[0]) == self.length:
            return parts[0]
        whole = np.zeros(self.length, np.result_type(*parts) if parts else np.int64)
        for piece, part in zip(self.pieces, parts, strict=True):
            whole[piece.rows] = part
        return whole

    def halves(self, ticks: Ticks) -> Ticks:
        """Whole ticks of this column turned, in place, into half ticks and marks."""
        ticks <<= 1
        for mark, rows in self.marks.items():
            ticks[rows] = mark
        return ticks

    def bounds(self) -> list[Fraction]:
        """Values among which are the least and the greatest finite one."""
        return [bound for piece in self.pieces for bound in piece.bounds]

    def survives(self, digits: int, finest: int) -> bool:
        """Whether ticks of `digits` lose nothing that ticks of `finest` would keep."""
        return all(piece.survives(digits, finest) for piece in self.pieces)

    def first_large_integer(self) -> int | None:
        """The first row with an integer that a float may not give back."""
        rows = []
        for piece in self.pieces:
            values = piece.values
            if values.dtype == np.float64 or piece.digits or max(map(abs, piece.bounds)) <= 2**53:
                continue
            rows.append(piece.row(int(((values > 2**53) | (values < -(2**53))).argmax())))
        return min(rows, default=None)

    def with_zero_for_marks(self) -> "TimeColumn":
        """The column with the time 0 in the rows that are missing or infinite."""
        return replace(self, marks={})

    def require_filled(self) -> None:
        """Refuse the first missing value."""
        self.refuse_mark(INSTANT, "is missing")
