"""What has been booked on the contacts of a graph."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from journeys._core.traffic.booking import Bookings
from journeys.base.columns import Array
from journeys.base.errors import InputError, LimitError, NoJourneyError, require_flag
from journeys.base.once import Lock
from journeys.base.ordering import offsets_of
from journeys.base.public import public
from journeys.base.records import BOOKING, STOP
from journeys.base.sizes import show_size
from journeys.base.text import count_of, show_label
from journeys.batch.interface import Trips
from journeys.batch.pair_rows import leg_places, table_of
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.joining import rated_contacts
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.journey import Journey
from journeys.search.evolving.query import EvolvingQuery
from journeys.search.no_journey import no_journey
from journeys.search.options import FOREMOST
from journeys.times.ticks import ENDLESS, UNREACHED, Time
from journeys.traffic.channels import channels_of, durable_schedule
from journeys.traffic.messages import Messages
from journeys.traffic.usage import Usage

if TYPE_CHECKING:
    import pyarrow as pa

NO_ROUTE, TOO_LARGE, BOOKED = "no route", "too large", "booked"
"""Why a message was not delivered."""


@public
class Ledger:
    """Books messages on the contacts of a graph, by its column `rate`. The graph stays as it is.

    A contact sends one message at a time in each direction. Each message goes whole, and gets the
    earliest arrival that the earlier ones leave. A ledger can be copied and pickled.

    >>> import journeys as jn
    >>> ledger = jn.Ledger(jn.EvolvingGraph(["a"], ["b"], [0], [60], attributes={"rate": [1000]}))
    >>> [ledger.send("a", "b", "20kB").arrival for _ in range(3)]
    [20.0, 40.0, 60.0]
    """

    def __init__(self, graph: EvolvingGraph) -> None:
        schedule = self._schedule = durable_schedule(graph, "a Ledger")
        schedule.refuse_timetable("a Ledger")
        if schedule.period:
            raise InputError(
                "a periodic graph has no last contact to book; unroll it with between(start, end)"
            )
        rated_contacts(schedule)
        self._graph = graph
        # The legs are the record. The gaps follow from them, and are dropped if a call fails.
        self._legs: list[Array] = []
        self._gaps: Bookings | None = None
        self._lock = Lock()

    @property
    def graph(self) -> EvolvingGraph:
        """The graph whose contacts are booked."""
        return self._graph

    def send(
        self,
        source: Hashable,
        target: Hashable,
        size: float | str,
        *,
        start: Time | None = None,
        end: Time | None = None,
    ) -> Journey:
        """Book one message, and give its journey. A leg leaves when sending begins.

        Args:
            size: In bytes, or text such as "5MB".
            start, end: It leaves at or after the one, and arrives at or before the other.

        Raises:
            NoJourneyError: Nothing is booked. The message says whether there is no route, the
                message is too large for any, or they are booked.
        """
        message = Messages.one(self._schedule, source, target, size, start, end)
        with self._booking(message) as (hops, legs):
            if hops[0] >= 0:
                return self._journey(message, legs)
        raise self._undelivered(message)

    def send_many(
        self,
        sources: Iterable[Hashable] | Hashable,
        targets: Iterable[Hashable] | Hashable,
        sizes: Any,
        *,
        start: Any = None,
        end: Any = None,
        paths: bool = False,
        contacts: bool = False,
    ) -> "pa.Table":
        """Book messages in the order given, and give a table like that of `routes`.

        Each argument is a column, or one value for all. A message that cannot be delivered has
        nulls, and books nothing. After an error or Ctrl-C, the ledger is as it was.
        """
        require_flag("paths", paths)
        require_flag("contacts", contacts)
        schedule = self._schedule
        messages = Messages.many(schedule, sources, targets, sizes, start, end)
        with self._booking(messages) as (hops, legs):
            trips, channels = self._trips(messages, hops, legs), channels_of(schedule)

            def rows(tails: Array, stops: Array) -> Array:
                times, used = (
                    (stops["departure"], stops["arrival"]),
                    channels.contact[legs["window"]],
                )
                return channels.leg_rows.find(tails, stops["node"], *times, used)

            ends = messages.sources, messages.targets
            finder = rows if contacts else None
            return table_of(trips, hops, *ends, schedule.labels, schedule.clock, paths, finder)

    def usage(self) -> "pa.Table":
        """A row for each contact and direction, with its `volume` and the bytes `booked`.

        The other columns are `source`, `target`, `start`, `end`, and `contact`, the number of its
        first row in `graph.to_table()`. The volume is infinite where there is no limit.
        """
        return usage_of(self).to_table()

    def copy(self) -> Self:
        """A ledger with the same bookings, which goes its own way from here."""
        other = type(self)(self._graph)
        other._legs = self._legs.copy()
        return other

    __copy__ = copy

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        return {"graph": self._graph, "legs": self._all_legs()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Ledger.__init__(self, state["graph"])
        self._legs = [np.array(state["legs"], BOOKING)]

    def __repr__(self) -> str:
        legs = self._all_legs()
        used = np.unique(channels_of(self._schedule).contact[legs["window"]])
        return f"<Ledger: {count_of(len(legs), 'leg')} booked on {count_of(len(used), 'contact')}>"

    def _all_legs(self) -> Array:
        return np.concatenate([np.empty(0, BOOKING), *self._legs])

    def _current_gaps(self) -> Bookings:
        if self._gaps is None:
            gaps = Bookings(channels_of(self._schedule).gaps, self._schedule.clock.scale)
            gaps.replay(self._all_legs())
            self._gaps = gaps
        return self._gaps

    @contextmanager
    def _booking(self, messages: Messages) -> Iterator[tuple[Array, Array]]:
        """The hops and the legs of some messages, which stay booked only if the block ends well."""
        horizon = 2 * self._schedule.clock.anchor_range[1]
        with self._lock.held():
            gaps, self._gaps = self._current_gaps(), None
            hops = np.empty(len(messages.sources), np.int32)
            legs = np.frombuffer(gaps.send(*messages, hops), BOOKING)
            if gaps.outlasted_clock or legs["arrival"].max(initial=horizon) > horizon:
                raise LimitError(
                    "sending takes so long that the times cannot be held exactly; check the sizes "
                    "and the unit of the rates, or give an end"
                )
            yield hops, legs
            if len(legs):
                self._legs.append(legs)
            self._gaps = gaps

    def _journey(self, message: Messages, legs: Array) -> Journey:
        channels, frame = channels_of(self._schedule), self._frame(message, 0)
        nodes = [int(message.sources[0]), *channels.windows.head[legs["window"]].tolist()]
        times = list(zip(legs["departure"].tolist(), legs["arrival"].tolist(), strict=True))
        rows = partial(channels.leg_rows.of_path, groups=channels.contact[legs["window"]].tolist())
        return frame.journey(nodes, times, frame.start, rows)

    def _trips(self, messages: Messages, hops: Array, legs: Array) -> Trips:
        stops, firsts = np.zeros(len(legs) + int((hops >= 0).sum()), STOP), offsets_of(hops + 1)
        departure, arrival = np.full((2, len(hops)), UNREACHED)
        trips = Trips(departure, arrival, hops, stops)
        places = leg_places(trips)
        stops["node"][places] = channels_of(self._schedule).windows.head[legs["window"]]
        stops["departure"][places], stops["arrival"][places] = legs["departure"], legs["arrival"]
        stops["node"][firsts[:-1][hops >= 0]] = messages.sources[hops >= 0]
        departure[hops == 0] = arrival[hops == 0] = messages.starts[hops == 0]
        departure[hops > 0] = stops["departure"][firsts[:-1][hops > 0] + 1]
        arrival[hops > 0] = stops["arrival"][firsts[1:][hops > 0] - 1]
        return trips

    def _frame(self, messages: Messages, row: int) -> EvolvingFrame:
        bounds = int(messages.starts[row]), int(messages.ends[row])
        return EvolvingFrame(self._schedule, self._schedule.clock, *bounds, False)

    def _cause(self, messages: Messages, row: int) -> str:
        source, target, size, start, end = (column[row].item() for column in messages)
        with self._lock.held():
            gaps = self._current_gaps()
            if gaps.would_fit(source, target, size, start, end):
                return BOOKED
            return TOO_LARGE if gaps.would_fit(source, target, 0, start, end) else NO_ROUTE

    def _undelivered(self, message: Messages) -> NoJourneyError:
        source, target, cause = (
            int(message.sources[0]),
            int(message.targets[0]),
            self._cause(message, 0),
        )
        if cause == NO_ROUTE:
            return no_journey(EvolvingQuery(FOREMOST, self._frame(message, 0), source), target)
        names, in_time = self._schedule.labels.nodes, bool(message.ends[0] < ENDLESS)
        error = too_large if cause == TOO_LARGE else _booked
        return error(names[source], names[target], message.sizes[0], in_time=in_time)


def too_large(source: Hashable, target: Hashable, size: float, *, in_time: bool) -> NoJourneyError:
    """The error for a message that no route has room for, although there are routes."""
    cause = f"{show_size(size)} is too large for any route to carry whole{' in time' * in_time}"
    return _failure(source, target, cause)


def _booked(source: Hashable, target: Hashable, size: float, *, in_time: bool) -> NoJourneyError:
    cause = f"the routes that could carry {show_size(size)}{' in time' * in_time} are booked"
    return _failure(source, target, cause)


def _failure(source: Hashable, target: Hashable, cause: str) -> NoJourneyError:
    return NoJourneyError(f"no journey from {show_label(source)} to {show_label(target)}: {cause}")


def usage_of(ledger: Ledger) -> Usage:
    """`Ledger.usage` in half ticks."""
    if not isinstance(ledger, Ledger):
        raise InputError(f"expected a Ledger, not {type(ledger).__name__}")
    return Usage.of(ledger._schedule, ledger._all_legs())


def causes_of_failure(ledger: Ledger, rows: Array, *given: Any) -> list[str]:
    """For some rows of the arguments of `send_many`, which it did not deliver, why not."""
    messages = Messages.many(ledger._schedule, *given)
    return [ledger._cause(messages, row) for row in rows.tolist()]
