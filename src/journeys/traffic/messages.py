"""Messages as the kernel takes them, checked before any is booked."""

from typing import Any, NamedTuple

import numpy as np

from journeys.base.columns import Indexes, first_true, is_single
from journeys.base.errors import InputError
from journeys.base.sizes import checked_size, checked_sizes
from journeys.batch.evolving.bounds import cutoffs
from journeys.batch.options import aligned
from journeys.batch.pair_rows import ends_of, rereadable
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.times.keys import Floats
from journeys.times.reading import read_query
from journeys.times.ticks import ENDLESS, INSTANT, Ticks


class Messages(NamedTuple):
    """Columns, with times in half ticks."""

    sources: Indexes
    targets: Indexes
    sizes: Floats
    starts: Ticks
    ends: Ticks

    @classmethod
    def one(
        cls, schedule: EvolvingSchedule, source: Any, target: Any, size: Any, start: Any, end: Any
    ) -> "Messages":
        """From single values."""
        nodes = (np.array([schedule.labels.index(node)], np.int32) for node in (source, target))
        clock = schedule.clock
        first = schedule.default_start if start is None else clock.cutoff(start, "start", up=True)
        last = ENDLESS if end is None else clock.cutoff(end, "end", up=False)
        try:
            bounds = _checked(schedule, np.array([first]), np.array([last]), start is not None)
        except InputError as error:
            raise InputError(error.cause) from None
        return cls(next(nodes), next(nodes), np.array([checked_size(size)]), *bounds)

    @classmethod
    def many(
        cls,
        schedule: EvolvingSchedule,
        sources: Any,
        targets: Any,
        sizes: Any,
        start: Any,
        end: Any,
    ) -> "Messages":
        """From columns, of which each may be one value for all."""
        given = rereadable({"sizes": sizes, "start": start, "end": end})
        tails, heads = ends_of(schedule.labels, sources, targets, given)
        count = len(tails)
        sizes, start, end = (aligned(one, name, count) for name, one in given.items())
        amounts = checked_size(sizes) if is_single(sizes) else checked_sizes(sizes, "size")
        first = _bounds(schedule, start, "start", schedule.default_start)
        last = _bounds(schedule, end, "end", ENDLESS)
        bounds = (np.broadcast_to(times, count) for times in (first, last))
        checked = _checked(schedule, next(bounds), next(bounds), start is not None)
        return cls(tails, heads, np.broadcast_to(amounts, count), *checked)


def _bounds(schedule: EvolvingSchedule, given: Any, name: str, default: int) -> Ticks | int:
    """One time or a column, in which a null is the default."""
    if given is None:
        return default
    if not is_single(given):
        given = read_query(given, name, schedule.clock.time_type.unit)
        if (missing := given.marks.pop(INSTANT, None)) is not None:
            given.marks[default] = np.union1d(given.marks.get(default, missing), missing)
    return cutoffs(schedule.clock, given, name, name == "start")


def _checked(
    schedule: EvolvingSchedule, first: Ticks, last: Ticks, stated: bool
) -> tuple[Ticks, Ticks]:
    """A ledger has one clock for all its messages, so every start must lie on it."""
    least, most = (2 * edge for edge in schedule.clock.anchor_range)
    if (row := first_true((first < least) | (first > most))) is not None:
        raise InputError(
            "start must be finite, and near enough to the graph's times to be held", row
        )
    if stated and (row := first_true(last < first)) is not None:
        raise InputError("end is before start", row)
    return first, last
