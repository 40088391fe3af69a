"""Whether a graph's times are numbers or datetimes, and what may be mixed with them."""

from collections.abc import Sequence
from dataclasses import dataclass

from journeys.base.columns import first_true
from journeys.base.text import CLOCK_TIMES
from journeys.times.columns import Kind, Piece, TimeColumn

_UNIT_ADVICE = '; unit="s" (or "ms", "us", "ns") reads numbers as Unix times and spans'


@dataclass(frozen=True, slots=True)
class TimeType:
    """Whether a graph's times are numbers or datetimes, and in which unit and zone."""

    dated: bool
    unit: str | None = None
    """What a plain number counts, on a dated graph."""
    zone: str | None = None
    """`CLOCK_TIMES` if the times were given without a date."""
    naive: bool = False
    """Unix times are neither naive nor zoned, so both can be used with them."""

    @classmethod
    def of(
        cls, times: Sequence[TimeColumn], spans: Sequence[TimeColumn], unit: str | None
    ) -> "TimeType":
        """The type that the first values set. Values of another are refused."""
        pieces = [piece for column in times for piece in column.pieces]
        # Without any value, the type of an empty column still says whether it is one of dates.
        pieces = pieces or [
            piece
            for piece in times[0].empty_pieces
            if piece.kind not in (Kind.NUMBER, Kind.TIMEDELTA)
        ]
        if unit is not None:
            dated = True
        elif pieces:
            dated = pieces[0].kind is not Kind.NUMBER
        else:
            dated = any(p.kind is Kind.TIMEDELTA for column in spans for p in column.pieces)
        stating = (Kind.NAIVE, Kind.ZONED, Kind.CLOCK)
        stated = next((piece for piece in pieces if piece.kind in stating), None)
        zone = stated.zone if stated else None
        if stated and stated.kind is Kind.CLOCK:
            zone = CLOCK_TIMES
        naive = not zone if stated else bool(dated and pieces and unit is None)
        time_type = cls(dated, unit, zone, naive)
        for column in times:
            time_type.require_times(column)
        for column in spans:
            time_type.require_spans(column)
        return time_type

    def require_times(self, column: TimeColumn) -> None:
        """Refuse values that are not moments of this type."""
        for piece in column.pieces:
            if piece.kind is Kind.TIMEDELTA:
                _refuse(column, piece, "it must be a number or a datetime")
            elif piece.kind is Kind.NUMBER:
                if self.dated and self.unit is None:
                    _refuse(column, piece, f"the graph's times are {self._dated_as(True)}")
            elif piece.kind is Kind.CLOCK and self.zone != CLOCK_TIMES:
                others = "have dates" if self.dated else "are plain numbers"
                _refuse(column, piece, f"the graph's times {others}")
            elif not self.dated:
                _refuse(column, piece, f"the graph's times are plain numbers{_UNIT_ADVICE}")
            elif piece.kind is Kind.ZONED and self.naive:
                _refuse(column, piece, "the graph's times have none")
            elif piece.kind is Kind.NAIVE and self.zone:
                _refuse(column, piece, f"the graph's times have one ({self.zone})")

    def require_spans(self, column: TimeColumn) -> None:
        """Refuse values that are not lengths of time of this type. Zero needs no unit."""
        for piece in column.pieces:
            if piece.kind is Kind.TIMEDELTA:
                if not self.dated:
                    _refuse(column, piece, f"the graph's times are plain numbers{_UNIT_ADVICE}")
            elif piece.kind is not Kind.NUMBER:
                _refuse(column, piece, "it must be a number or a timedelta")
            elif self.dated and self.unit is None:
                position = first_true(piece.values != 0)
                if position is not None:
                    reason = f"the graph's times are {self._dated_as(False)}"
                    _refuse(column, piece, reason, position)

    def _dated_as(self, for_time: bool) -> str:
        """What the times are, and what to give in place of a plain time or span."""
        if self.zone == CLOCK_TIMES:
            return f"clock times, so give {'one such as 08:30' if for_time else 'a timedelta'}"
        return f"datetimes{'' if for_time else ', so give a timedelta'}{_UNIT_ADVICE}"


def _refuse(column: TimeColumn, piece: Piece, reason: str, position: int = 0) -> None:
    raise column.error(f"{column.name} is {piece.kind.value}, but {reason}", piece.row(position))
