"""What the clocks of both kinds of graph can do."""

from typing import TYPE_CHECKING, Any, Protocol, Self

from journeys.base.columns import Array
from journeys.times.ticks import Span, Ticks, Time
from journeys.times.time_type import TimeType

if TYPE_CHECKING:
    import pyarrow as pa


class Clock(Protocol):
    """Turns the 64-bit integers that kernels order into the user's times.

    They are half ticks for a `TickClock`, and the keys of floats for a `FloatClock`.
    """

    @property
    def time_type(self) -> TimeType:
        """How the graph's times were given."""

    @property
    def dated(self) -> bool:
        """Whether results are datetimes."""

    def time(self, value: int, /) -> Time:
        """One moment."""

    def show(self, value: int, /) -> str:
        """One moment as text."""

    def is_just_before(self, value: int, /) -> bool:
        """Whether the moment is a limit, which `time` rounds up."""

    def span(self, value: int, /) -> Span:
        """One duration."""

    def period_span(self) -> Span | None:
        """After how long the graph repeats, if it does."""

    def times(self, values: Ticks, /, overwrite: bool = False) -> Array:
        """`time` of each element. With `overwrite`, the result may take the place of `values`."""

    def spans(self, values: Ticks, /, overwrite: bool = False) -> Array:
        """Likewise for `span`."""

    def gaps(self, early: Ticks, late: Ticks) -> Ticks:
        """The spans between two arrays of moments."""

    def to_arrow(self, values: Ticks, /, *, spans: bool = False) -> "pa.Array":
        """Times, in the graph's zone, or spans. Null stands for unreached."""

    def for_rows(self, rows: Any) -> Self:
        """Of a clock that has an origin for each row of a column, that of some rows."""

    @property
    def last_moment(self) -> int:
        """The greatest value that is a finite time."""

    def first_moments(self, given: Any, name: str) -> Ticks:
        """For each of a column of times, the first value that is not before it."""
