"""The rows of a graph as one message of some size sees them."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from journeys._core.traffic.sending import sending_times
from journeys.base.columns import as_cells, take
from journeys.base.errors import InputError
from journeys.base.ordering import Order, sort_order
from journeys.base.sizes import show_size
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.joining import contact_windows, joined_contacts, rated_contacts
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.index.intervals import ends_at, moved, runs_of
from journeys.model.index.windows import Windows
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import ENDLESS, INSTANT, Ticks
from journeys.times.timing import SPARE_PERIODS, shared_delay


def sized(schedule: EvolvingSchedule, size: float) -> tuple[EvolvingSchedule, Order]:
    """See `EvolvingGraph.for_message`. With it comes which of the `row_groups` each row is of."""
    schedule.refuse_timetable("a message's size")
    contacts, rules, rate = schedule.contacts, schedule.rules, rated_contacts(schedule).rate
    # Stays cut the two directions of a link differently.
    one_way = rules.directed or schedule.stays is not None
    windows, ends = schedule.network.once("sized windows", lambda: _in_row_order(schedule, one_way))
    assert windows.contact is not None
    speeds, sending = rate[windows.contact], np.empty(len(windows), np.int64)
    sending_times(size, speeds, contacts.clock.scale, sending)
    endless = windows.endless() | (ends >= ENDLESS)
    if (endless & (sending >= ENDLESS) & (speeds > 0)).any():
        raise _too_long(size)
    # Sending may end at the very end of a contact, even if that is open.
    last = np.minimum(np.where(sending > 0, moved(ends_at(ends), -sending), ends), windows.last)
    fits = np.flatnonzero((windows.first <= last) & (sending < ENDLESS))
    row, sending = windows.contact[fits], sending[fits]
    windows = replace(windows, last=last).take(fits)
    clock = _with_room(schedule, sending, int(endless[fits].sum()), size)
    closed = "left" if (windows.last & 1).any() or schedule.stays is not None else "both"
    closed = closed if rules.closed == "left" else "both"
    chosen, start, end = _as_rows(windows, closed, contacts.end is None)
    rows: Contacts = replace(
        replace(contacts, service=None).take(row[chosen]),
        clock=clock,
        start=start,
        end=end,
        delay=shared_delay((windows.delays() + sending)[chosen]),
    )
    if one_way:
        rows = replace(rows, source=windows.tail[chosen], target=windows.head[chosen])
    return EvolvingSchedule(rows, Rules(one_way, "departure", closed, rules.volatile)), row[chosen]


def row_groups(schedule: EvolvingSchedule) -> Order:
    """For each row, the one that stands for it in a sized graph."""
    contact = joined_contacts(schedule).contact
    return np.arange(len(contact)) if _keeps_rows_apart(schedule) else contact


def _keeps_rows_apart(schedule: EvolvingSchedule) -> bool:
    """Whether the rows of some contact differ in a number, which could serve as a cost."""
    from journeys.base.cells import plain
    from journeys.times.text.spans import is_numeric

    contact = joined_contacts(schedule).contact
    later = np.flatnonzero(contact != np.arange(len(contact)))
    for column in schedule.contacts.attributes.values() if len(later) else ():
        both = plain(as_cells(take(column, np.append(later, contact[later]))))
        if is_numeric(both) and not both[: len(later)].equals(both[len(later) :]):
            return True
    return False


def _in_row_order(schedule: EvolvingSchedule, both_ways: bool) -> tuple[Windows, Ticks]:
    """The windows of the `row_groups`, and the last departures of the contacts that they are in."""
    by_row = _keeps_rows_apart(schedule)
    windows = contact_windows(schedule, both_ways=both_ways, by_row=by_row)
    assert windows.contact is not None
    keys = joined_contacts(schedule).contact[windows.contact], windows.tail
    ends = windows.last
    if by_row and len(windows):
        _, ends = runs_of(keys, windows.first, windows.last, schedule.period)
    order = sort_order(windows.contact)
    return windows.take(order), ends[order]


def _as_rows(windows: Windows, closed: str, instants: bool) -> tuple[Order, Ticks, Ticks | None]:
    """The window, the start and the end of each row."""
    every, first, last = np.arange(len(windows)), windows.first, windows.last
    if instants:
        return every, first, None
    if closed == "both":
        return every, first, last
    # Beside open ends, a last moment that counts needs an instant of its own.
    extra = np.flatnonzero((last & 1 == 0) & (first < last) & (last < ENDLESS))
    end = np.append(ends_at(last), np.full(len(extra), INSTANT))
    return np.append(every, extra), np.append(first, last[extra]), end


def _with_room(schedule: EvolvingSchedule, sending: Ticks, endless: int, size: float) -> TickClock:
    """The graph's clock, with room for all the sending that a journey can add to its times."""
    clock, nodes = schedule.clock, len(schedule.labels)
    legs = 1 + min(endless, nodes)
    if clock.period:
        legs = nodes + 4 + SPARE_PERIODS * (schedule.stays is not None)
    slack = clock.time_range.slack + legs * Fraction(int(sending.max(initial=0)), 2 * clock.scale)
    time_range = replace(clock.time_range, slack=slack)
    roomy = TickClock.covering(clock.time_type, time_range, clock.digits, clock.period, clock.parts)
    if roomy is None or roomy.origin != clock.origin:
        raise _too_long(size)
    return roomy


def _too_long(size: float) -> InputError:
    return InputError(
        f"sending {show_size(size)} takes so long that the times could not be held exactly; check "
        "the size and the unit of the rates, or cut the graph with between"
    )
