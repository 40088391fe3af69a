"""A column of costs: checked, held exactly, and put on the windows."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from journeys.base.columns import Column, Indexes, as_cells, first_true
from journeys.base.errors import InputError, warn
from journeys.base.ordering import Order
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.crossing import windows_by_row
from journeys.model.evolving.leg_rows import legs_of
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.priced import PricedNetwork
from journeys.times.reading import read_times
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import Ticks
from journeys.times.timing import Intervals, Timing

DELAY = "delay"
"""The cost that is the time on the move. No extra column can have this name."""


class Prices(PricedNetwork):
    """Costs are half ticks on a `clock` of their own, so that they add up as exactly as times."""

    def __init__(self, schedule: EvolvingSchedule, name: str) -> None:
        schedule.refuse_timetable("a cost")
        if schedule.unrolling is not None:
            raise InputError(
                "a cost cannot be combined with volatile nodes in a periodic graph; unroll it with "
                "between(start, end)"
            )
        contacts = schedule.contacts
        if name == DELAY:
            self.clock, cost = contacts.clock, contacts.delay
        elif name in contacts.attributes:
            legs = schedule.network.inner_count
            self.clock, cost = _exactly(_checked(contacts.attributes[name], name), name, legs)
        else:
            known = ", ".join(map(repr, [DELAY, *contacts.attributes]))
            raise InputError(f"there is no column {name!r} to be the cost; there are {known}")
        windows = windows_by_row(contacts, schedule.rules, schedule.stays)
        super().__init__(windows, schedule.network, np.broadcast_to(cost, len(contacts.start)))
        self._origin = contacts, schedule.rules, name

    def __reduce__(self) -> tuple[Any, ...]:
        return _repriced, self._origin

    def find(self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks) -> Order:
        """For each leg, the cheapest row that serves it."""
        index, rows = self.by_opening(inner=False)
        places = np.empty(len(tail), np.int64)
        ends = np.ascontiguousarray(tail, np.int32), np.ascontiguousarray(head, np.int32)
        index.find_cheapest(*ends, departure.copy(), arrival.copy(), places)
        return rows[places]

    def of_path(self, nodes: list[int], times: Sequence[tuple[int, int]]) -> tuple[int, ...]:
        """`find` for the legs of one journey."""
        return tuple(self.find(*legs_of(nodes, times)).tolist())

    def total(self, rows: Sequence[int]) -> Any:
        """What some rows cost together, as users get it."""
        return self.clock.span(int(self.cost[list(rows)].sum()))


def prices_of(schedule: EvolvingSchedule, name: str) -> Prices:
    """Those of a column, worked out once."""
    return schedule.network.once(("prices", name), lambda: Prices(schedule, name))


def _repriced(contacts: Contacts, rules: Rules, name: str) -> Prices:
    return Prices(EvolvingSchedule(contacts, rules), name)


def _checked(column: Column, name: str) -> Column:
    import pyarrow as pa

    from journeys.base import cells
    from journeys.times.text.spans import is_numeric

    values = cells.plain(as_cells(column))
    subject = f"the cost {name!r}"
    if (row := first_true(np.asarray(values.is_null(nan_is_null=True)))) is not None:
        raise InputError(f"{subject} is blank", row)
    if len(values) and not is_numeric(values):
        if not cells.is_text(values):
            raise InputError(f"{subject} is {values[0].as_py()!r}, which is not a number", 0)
        all_fit = cells.cast(values, pa.float64()) is not None
        row = 0 if all_fit else cells.first_misfit(values, pa.float64())
        raise InputError(f"{subject} is the text {values[row].as_py()!r}, not a number", row)
    numbers = np.asarray(values.cast(pa.float64(), safe=False))
    if (row := first_true(~((numbers >= 0) & (numbers < np.inf)))) is not None:
        raise InputError(f"{subject} is {numbers[row]:g}, but must be finite and not negative", row)
    return values if len(values) else np.empty(0)


def _exactly(column: Column, name: str, legs: int) -> tuple[TickClock, Ticks]:
    """A clock with room for the sum of so many costs, and the costs on it."""
    costs = read_times(column, "cost", None)
    most = math.ceil(max(costs.bounds(), default=0) * min(legs + 1, costs.length))
    if most >= 2**53:
        raise InputError(
            f"the cost {name!r} is too large to add up exactly; give it in a larger unit"
        )
    sums = Intervals(read_times(np.array([0, most]), "cost", None), None)
    timing = Timing(sums, None, costs, None, None, None, 0)
    try:
        ticks = timing.delays(costs)
    except InputError as error:
        cause = f"the cost {name!r} is so small that it would count as 0; give it in a smaller unit"
        raise InputError(cause, error.row) from None
    if timing.has_changed:
        warn(
            f"the cost {name!r} reaches so far that it was rounded to "
            f"multiples of {1 / timing.clock.scale:g}"
        )
    return timing.clock, ticks
