"""How far a graph's times can reach, and so which ticks can hold them."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from journeys.times.ticks import ENDLESS

# In whole ticks. What is held back covers the rounding of one delay at each of 2**31 nodes.
_ROOM = ENDLESS // 2 - 2**32
_LAST_DATETIME = 2**63 - 2**32


@dataclass(frozen=True, slots=True)
class TimeRange:
    """In the user's unit, or in seconds from 1970. `scale` is the ticks that one has."""

    low: Fraction
    """The earliest finite edge."""
    high: Fraction
    """The latest finite edge."""
    slack: Fraction
    """How far past an edge a search can get."""

    def including(self, times: Sequence[Fraction]) -> "TimeRange":
        """The range with more edges."""
        return TimeRange(min([self.low, *times]), max([self.high, *times]), self.slack)

    def anchor_range(self, scale: int, origin: int) -> tuple[int, int]:
        """The first and last whole tick from `origin` that could be added as an edge."""
        low, high, slack = self._ticks(scale, origin)
        room, last = _ROOM - slack, _LAST_DATETIME - slack
        return max(-room, high - room, -last - origin), min(room, low + room, last - origin)

    def fits(self, scale: int, origin: int) -> bool:
        """Whether no sum or difference of times can overflow."""
        low, high, _ = self._ticks(scale, origin)
        first, last = self.anchor_range(scale, origin)
        return first <= low and high <= last

    def origin(self, scale: int, period: int, *, movable: bool) -> int | None:
        """A whole tick to count from that makes the range fit, if there is one.

        It is a multiple of `period`, in whole ticks, so that every time keeps its phase.
        """
        if self.fits(scale, 0):
            return 0
        middle: int = floor((self.low + self.high) / 2 * scale)
        middle -= middle % (period or scale)
        return middle if movable and self.fits(scale, middle) else None

    def last_datetime(self, scale: int) -> int:
        """The furthest whole tick from 1970 at which the results of a search are still dates."""
        return _LAST_DATETIME - self._ticks(scale, 0)[2]

    def _ticks(self, scale: int, origin: int) -> tuple[int, int, int]:
        low, high = floor(self.low * scale), ceil(self.high * scale)
        return low - origin, high - origin, ceil(self.slack * scale)
