"""The graph that users build and query."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np

from journeys.base.errors import InputError, warn
from journeys.base.html import Listing
from journeys.base.public import public
from journeys.base.sizes import checked_size
from journeys.base.text import count_of
from journeys.model.contact_rows import columns_of
from journeys.model.evolving.checking import check_journey
from journeys.model.evolving.close_calls import warn_of_close_calls
from journeys.model.evolving.contacts import Contacts
from journeys.model.evolving.cutting import cut_contacts
from journeys.model.evolving.links import open_windows
from journeys.model.evolving.rules import Rules
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.evolving.service import Service
from journeys.model.evolving.sizing import sized
from journeys.model.evolving.snapshot import Snapshot, take_snapshot
from journeys.model.evolving.summary import summarise
from journeys.model.evolving.tables import contacts_listing, contacts_table
from journeys.model.evolving.timetable import require_sound_timetable
from journeys.model.evolving.waits import MinWait, min_wait_of, with_waits
from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.model.removing import avoiding, row_numbers
from journeys.times.reading import span_of
from journeys.times.ticks import UNREACHED, Span, Time

if TYPE_CHECKING:
    import pyarrow as pa


@public
class EvolvingGraph(Graph):
    """A network whose links follow a known schedule. Immutable, picklable and thread-safe.

    Args:
        source, target: Columns of labels, which may be any hashable values.
        start, end: Columns of numbers or datetimes. A row without an end is an instant: one
            departure at `start`. Infinite edges are allowed.
        delay: The time that a crossing takes: a column, or one value for all rows.
        directed: If False, every row leads both ways.
        crossing: "whole" needs the link from departure to arrival, and "departure" only then.
        closed: "both" includes a row's end, and with "left" nothing leaves at the end itself,
            though a leg may arrive then.
        period: Repeats every row, and every row of `node_presence`, for ever.
        node_presence: Rows (node, start, end). A node without any is always present.
        volatile: If True, a node loses what it holds when it disappears.
        nodes: All the labels, in the order that arrays are to have. It may add isolated nodes.
        unit: "s", "ms", "us" or "ns" reads numbers as Unix times and spans.
        resolution: Rounds the data to multiples of this span.
        attributes: Further columns by name, such as a data rate, which `to_table` gives back.
        min_wait: The least time from arriving at a node to leaving it: one span, or a mapping from
            nodes to spans, 0 for the rest. With inf a node sends and receives, but never relays.
        trip: A column of labels, null for none. The rows of a trip are instants that follow one
            another. A ride along any number of them is one leg and one hop, and needs no wait.
        board, alight: Columns: whether one may get on at a row's source, and off at its target.
        walk: A column. A walk is a leg but not a hop, and needs no wait before or after it.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph(["a", "b"], ["b", "c"], start=[1, 5], end=[8, 13], delay=[3, 4])
    >>> graph
    <EvolvingGraph: 3 nodes, 2 contacts, directed>
    """

    __slots__ = ()
    _schedule: EvolvingSchedule

    def __init__(
        self,
        source: Any,
        target: Any,
        start: Any,
        end: Any = None,
        delay: Any = 0,
        *,
        directed: bool = True,
        crossing: Literal["whole", "departure"] = "whole",
        closed: Literal["both", "left"] = "both",
        period: Span | None = None,
        node_presence: Any = None,
        volatile: bool = False,
        nodes: Iterable[Hashable] | None = None,
        unit: Literal["s", "ms", "us", "ns"] | None = None,
        resolution: Span | None = None,
        attributes: Mapping[str, Any] | None = None,
        min_wait: MinWait = None,
        trip: Any = None,
        board: Any = None,
        alight: Any = None,
        walk: Any = None,
    ) -> None:
        rules = Rules.check(directed, crossing, closed, volatile)
        contacts = Contacts.from_columns(
            source,
            target,
            start,
            end,
            delay,
            period=period,
            node_presence=node_presence,
            nodes=nodes,
            unit=unit,
            resolution=resolution,
            attributes=attributes,
            on_rounding=lambda rows, rounding: warn_of_close_calls(rows, rules, rounding),
        )
        given = {"trip": trip, "board": board, "alight": alight, "walk": walk}
        if (service := Service.from_columns(given, contacts.start)) is not None:
            contacts = replace(contacts, service=service)
            require_sound_timetable(contacts, rules)
        if min_wait is not None:
            contacts = with_waits(contacts, min_wait)
        self._schedule = EvolvingSchedule(contacts, rules)
        if useless := self._schedule.useless_rows:
            warn(
                f"{count_of(useless, 'row')} of {len(contacts.source):,} cannot be used: the link "
                "is gone before its delay has passed. If only the departure must fall in the "
                'interval, use crossing="departure"'
            )

    @classmethod
    def from_contacts(
        cls, rows: Iterable[Sequence[Any]], *, delay: Span = 0, **options: Any
    ) -> Self:
        """A graph from rows (u, v, t), (u, v, start, end) or (u, v, start, end, delay).

        `delay` serves the rows without their own, and `options` are those of the constructor.

        >>> import journeys as jn
        >>> jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2, 6)], delay=1).nodes
        ('a', 'b', 'c')
        """
        return cls(*columns_of(rows, span_of(delay, "delay")), **options)

    @property
    def directed(self) -> bool:
        """Whether a row leads only from its source to its target."""
        return self._schedule.rules.directed

    @property
    def min_wait(self) -> MinWait:
        """None if no node has one, a span if all have the same, or else a dict of those not 0."""
        waits: MinWait = min_wait_of(self._schedule.contacts)
        return waits

    def next_departure(self, u: Hashable, v: Hashable, t: Time) -> Time:
        """The first moment from `t` on at which the link from `u` to `v` can be entered.

        This is the function f of Bui-Xuan, Ferreira and Jarry. A later departure may arrive sooner.
        If there is none, the answer is infinity, or NaT for datetimes.

        >>> import journeys as jn
        >>> jn.EvolvingGraph.from_contacts([("a", "b", 5, 9)]).next_departure("a", "b", 2)
        5.0
        """
        tail, head = self._schedule.labels.index(u), self._schedule.labels.index(v)
        schedule, clock, time = self._schedule.anchor(t, "t")
        first, _, _ = open_windows(schedule, tail, head, time)
        return clock.time(max(time, int(first.min(initial=UNREACHED))))

    def check(self, journey: Journey) -> bool:
        """Return True if the journey can be made, or raise an InputError that says why not.

        A journey that is not `attained` is accepted as a limit.
        """
        check_journey(self._schedule, journey)
        return True

    def snapshot(self, t: Time) -> Snapshot:
        """The nodes and the links that are present at `t`.

        >>> import journeys as jn
        >>> jn.EvolvingGraph.from_contacts([("a", "b", 0, 5), ("b", "c", 6, 9)]).snapshot(7).edges
        (('b', 'c'),)
        """
        return take_snapshot(self._schedule, t)

    def subgraph(self, nodes: Iterable[Hashable]) -> "EvolvingGraph":
        """The graph of the rows among these nodes, which keep their order."""
        schedule = self._schedule
        contacts = schedule.contacts.among(schedule.labels.indexes(nodes, "nodes"))
        return graph_of(EvolvingSchedule(contacts, schedule.rules))

    def between(self, start: Time | None = None, end: Time | None = None) -> "EvolvingGraph":
        """The graph of the rows that reach into this time, cut to it, with the same nodes.

        `end` itself belongs to the time unless `closed="left"`. A periodic graph is unrolled: each
        row becomes its copies, and the new graph has no period.

        Raises:
            LimitError: Unrolling would make more than 50 million rows.

        >>> import journeys as jn
        >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 6)], period=10)
        >>> graph.between(5, 22).to_table().select(["start", "end"]).to_pydict()
        {'start': [5.0, 10.0, 20.0], 'end': [6.0, 16.0, 22.0]}
        """
        contacts, rules = self._schedule.contacts, self._schedule.rules
        return graph_of(EvolvingSchedule(cut_contacts(contacts, rules.closed, start, end), rules))

    def without(
        self, nodes: Iterable[Hashable] = (), contacts: Iterable[int] = ()
    ) -> "EvolvingGraph":
        """The graph without all the rows of `nodes`, and the rows numbered in `contacts`.

        It has the same nodes, so its arrays line up with this graph's. Its rows are numbered anew.

        >>> import journeys as jn
        >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)])
        >>> graph.without(nodes=["b"])
        <EvolvingGraph: 3 nodes, 1 contact, directed>
        """
        rows = self._schedule.contacts
        kept = avoiding(rows.labels, nodes, rows.source, rows.target)
        kept[row_numbers(contacts, len(kept))] = False
        return graph_of(EvolvingSchedule(rows.take(np.flatnonzero(kept)), self._schedule.rules))

    def with_min_wait(self, min_wait: MinWait) -> "EvolvingGraph":
        """The same rows with this `min_wait` in place of the graph's own.

        >>> import journeys as jn
        >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 0, 9), ("b", "c", 0, 9)], delay=1)
        >>> jn.foremost(graph.with_min_wait({"b": 5}), "a").arrival
        array([0., 1., 7.])
        """
        contacts = with_waits(self._schedule.contacts, min_wait)
        return graph_of(EvolvingSchedule(contacts, self._schedule.rules))

    def for_message(self, size: float | str) -> "EvolvingGraph":
        """The graph as one message of this many bytes sees it, by the column `rate`.

        The message goes whole over each leg. A leg leaves when sending begins, and its delay
        includes the sending, which must end within the contact. The new graph has a row for each
        contact with room, whose interval is when sending may begin.

        Args:
            size: A number, or text such as "5MB" or "2MiB".

        >>> import journeys as jn
        >>> graph = jn.EvolvingGraph(["a"], ["b"], [0], [60], 1, attributes={"rate": [1000]})
        >>> graph.for_message("5kB").to_table().select(["start", "end", "delay"]).to_pylist()
        [{'start': 0.0, 'end': 54.0, 'delay': 6.0}]
        """
        return graph_of(sized(self._schedule, checked_size(size))[0])

    def summary(self) -> dict[str, Any]:
        """The graph in figures.

        `nodes`, `links`, `contacts` (input rows) and `windows` are counts. `instants` says whether
        every window is one moment. `start` and `end` are the defaults of `foremost` and `latest`.
        `activity` is the most separate intervals of presence that one link or node has, and
        `dynamics` is activity - 1 over the number of subgraphs in the graph's sequence.
        """
        return summarise(self._schedule)

    def to_table(self) -> "pa.Table":
        """The input rows, with their attributes, as an Arrow table."""
        return contacts_table(self._schedule.contacts)

    def _listing(self) -> Listing:
        return contacts_listing(self._schedule.contacts)

    def __repr__(self) -> str:
        schedule = self._schedule
        traits = [
            count_of(len(schedule.labels), "node"),
            count_of(len(schedule.contacts.source), "contact"),
            "directed" if self.directed else "undirected",
            *["periodic"] * bool(schedule.period),
            *["volatile"] * schedule.rules.volatile,
            *["with min_wait"] * (schedule.contacts.waits is not None),
            *["a timetable"] * (schedule.timetable is not None),
        ]
        return f"<EvolvingGraph: {', '.join(traits)}>"


def evolving_schedule(graph: Graph) -> EvolvingSchedule:
    """What stands behind a graph that must be of this kind."""
    if not isinstance(graph, EvolvingGraph):
        raise InputError(f"expected an EvolvingGraph, not {type(graph).__name__}")
    return graph._schedule


def graph_of(schedule: EvolvingSchedule) -> EvolvingGraph:
    """The graph of a schedule."""
    graph = object.__new__(EvolvingGraph)
    graph._schedule = schedule
    return graph
