"""Each link's delay as a curve of (time, delay) points."""

from typing import NamedTuple

import numpy as np

from journeys._core.varying import curves as curve_kernels
from journeys.base.columns import Array, Indexes, Mask, first_true
from journeys.base.ordering import group_openings, offsets_of, sort_order
from journeys.base.text import show_time
from journeys.model.varying.rows import Rows
from journeys.times.keys import Floats, keys_of
from journeys.times.ticks import Ticks

TOLERANCE = 2.0**-43
"""Times that differ by this share of their size, or of the graph's scale, count as one."""

# A delay must be this many tolerances long, or a loop of such links might not advance the clock.
_LEAST_DELAY = 8


def slack(scale: float, times: Array | float) -> Array:
    """The tolerance at some times."""
    tolerance: Array = TOLERANCE * np.maximum(scale, np.abs(times))
    return tolerance


class Curves(NamedTuple):
    """Curve `i` has the rows `first[i]` to `first[i + 1]` of `points`, in order of time."""

    first: Ticks
    points: Floats
    period: float

    def of_link(self, link: int) -> Floats:
        """The points of one curve."""
        return self.points[self.first[link] : self.first[link + 1]]

    def with_waiting(self) -> "Curves":
        """The curves of D(t), the least w + d(t + w)."""
        first, points = np.empty_like(self.first), np.empty((2 * len(self.points), 2))
        curve_kernels.add_waiting(*self, first, points)
        points.resize((first[-1], 2), refcheck=False)
        return Curves(first, points, self.period)

    def mirrored(self, by_arrival: bool) -> "Curves":
        """Against time. `by_arrival` gives the latest departures of curves without overtaking."""
        points = np.empty_like(self.points)
        curve_kernels.reverse(*self, by_arrival, points)
        return self._replace(points=points)

    def frozen(self) -> "Curves":
        """The frozen curves of these elastic ones.

        A message arrives by t' if it leaves by the greatest s - d(s) with s <= t'. Against time,
        that is the arrival with the best wait.
        """
        return self.mirrored(by_arrival=False).with_waiting().mirrored(by_arrival=True)


class Links(NamedTuple):
    """In order of tail and head. An undirected link is there once, and a self-loop is not."""

    tail: Indexes
    head: Indexes
    curves: Curves
    scale: float
    """The size of the graph's times."""

    @classmethod
    def of(cls, rows: Rows, directed: bool) -> "Links":
        """Group and order the rows, and refuse those that make no curve."""
        tail, head, period = rows.source, rows.target, rows.clock.period
        if not directed:
            tail, head = np.minimum(tail, head), np.maximum(tail, head)
        order = _order(tail, head, rows.time)
        tail, head = tail[order], head[order]
        points = np.column_stack([rows.time[order], rows.delay[order]])
        opens = group_openings(tail, head)
        scale = period or _scale(points)
        kept = tail != head
        if period and len(points):
            kept &= ~_fold(rows, order, points, np.append(np.flatnonzero(opens), len(points)))
        time = points[:, 0]
        crowded = (time[2:] == time[:-2]) & ~opens[2:] & ~opens[1:-1]
        if (place := first_true(crowded)) is not None:
            raise _crowded(rows, _row(rows, order, place + 2))
        if (row := first_true(rows.delay <= _LEAST_DELAY * slack(scale, 0))) is not None:
            raise rows.error(
                f"delay {rows.delay[row]:g} is lost in the rounding of times as large as {scale:g} "
                '(count them from a nearer origin or, if they are Unix times, give unit="s")',
                row,
            )
        if not kept.all():
            tail, head, points, opens = tail[kept], head[kept], points[kept], opens[kept]
        begins = np.flatnonzero(opens)
        first = offsets_of(np.diff(begins, append=len(points)))
        return cls(tail[begins], head[begins], Curves(first, points, period), scale)


def _order(tail: Indexes, head: Indexes, time: Floats) -> Array | slice:
    """Rows mostly come link by link, and then sorting the links is enough."""
    opens = group_openings(tail, head)
    if (opens[1:] | (time[1:] >= time[:-1])).all():
        pairs = tail[opens].astype(np.int64) << 32 | head[opens]
        if (pairs[1:] > pairs[:-1]).all():
            return slice(None)
        if np.diff(np.sort(pairs)).all():
            return sort_order(tail, head)
    return sort_order(tail, head, keys_of(time))


def _row(rows: Rows, order: Array | slice, place: int) -> int:
    return int(np.arange(len(rows.time))[order][place])


def _scale(points: Floats) -> float:
    """A median, so that a breakpoint at 1e15 for "ever after" does not blur the others."""
    if not len(points):
        return 1.0
    sizes, middle = np.abs(points[:, 0]), (len(points) - 1) // 2
    sizes.partition(middle)
    return float(max(sizes[middle], points[:, 1].min()))


def _crowded(rows: Rows, row: int) -> Exception:
    return rows.error(
        f"three breakpoints fall at {rows.when(row)}, and a jump has only two sides", row
    )


def _fold(rows: Rows, order: Array | slice, points: Floats, first: Ticks) -> Mask:
    """Move each curve to begin in the first period. Returns the rows that only repeat its start."""
    period, (time, delay) = rows.clock.period, points.T
    begin, last, sizes = first[:-1], first[1:] - 1, np.diff(first)
    beyond = time[last] - time[begin] - period
    near = slack(period, np.maximum(np.abs(time[begin]), np.abs(time[last])))
    if (link := first_true(beyond > near)) is not None:
        early, late = (_row(rows, order, place[link]) for place in (begin, last))
        length = show_time(rows.clock.lengths(np.array([period]))[0])
        raise rows.error(
            f"the breakpoints at {rows.when(early)} and {rows.when(late)} are more than a period "
            f"of {length} apart",
            late,
        )
    closed = (beyond >= -near) & (sizes > 1)
    begin, last, sizes_closed = begin[closed], last[closed], sizes[closed]
    opens_twice, ends_twice = time[begin + 1] == time[begin], time[last - 1] == time[last]
    twice = opens_twice & ends_twice & (sizes_closed > 3)
    twice &= (delay[last - 1] == delay[begin]) & (delay[last] == delay[begin + 1])
    repeats = twice | ((delay[last] == delay[begin]) & ~(opens_twice & ends_twice))
    if (link := first_true((opens_twice | ends_twice) & ~repeats)) is not None:
        raise _crowded(rows, _row(rows, order, last[link]))
    time -= np.repeat(np.floor(time[first[:-1]] / period) * period, sizes)
    np.minimum(time, np.repeat(time[first[:-1]] + period, sizes), out=time)
    repeated = np.zeros(len(time), np.bool_)
    repeated[last[repeats]] = repeated[last[twice] - 1] = True
    return repeated
