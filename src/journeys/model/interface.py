"""What both kinds of graph have in common, for users and for the layers above."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol, Self

from journeys.base.columns import Array, Indexes
from journeys.base.errors import InputError
from journeys.base.html import Displayed
from journeys.base.labels import Labels
from journeys.model.journey import Journey
from journeys.times.clock import Clock
from journeys.times.ticks import Span, Ticks, Time

if TYPE_CHECKING:
    import pyarrow as pa


WalkFinder = Callable[[Indexes, Indexes, Ticks, Ticks], Array]
"""Takes the tails, heads, departures and arrivals of some legs."""


class Schedule(Protocol):
    """What stands behind a graph: its rows on one clock, and the indexes built from them."""

    @property
    def labels(self) -> Labels:
        """The nodes."""

    @property
    def clock(self) -> Clock:
        """That of the rows."""

    @property
    def size(self) -> int:
        """How many windows or links a search may have to look at."""

    def frame(self, start: Time | None, end: Time | None, backward: bool) -> "Frame":
        """Check the bounds of a query, and fill in those left out."""

    def holding(self, starts: Any) -> "Schedule":
        """A schedule whose clock can count from each of a column of times."""

    def rows_of_legs(
        self, tail: Indexes, head: Indexes, departure: Ticks, arrival: Ticks
    ) -> Array | None:
        """The row that each leg used, or None if rows are not contacts."""

    @property
    def walk_finder(self) -> "WalkFinder | None":
        """What tells which legs are walks, if any can be."""


class Frame(Protocol):
    """The times of a query, as a kernel takes them: negated and swapped if it runs `backward`."""

    @property
    def schedule(self) -> Schedule:
        """One whose clock can hold these times."""

    @property
    def clock(self) -> Clock:
        """That of the results. On a periodic graph it counts from the query's own period."""

    @property
    def start(self) -> int:
        """Where the search begins."""

    @property
    def end(self) -> int:
        """Where it stops."""

    @property
    def backward(self) -> bool:
        """Whether it runs from the target, against time."""

    def journey(self, nodes: list[int], times: Sequence[tuple[int, int]], ready: int) -> Journey:
        """The journey whose legs leave and arrive then. Its first wait counts from `ready`."""

    def _replace(self, *, start: int = ..., end: int = ...) -> Self: ...


class Graph(Displayed, ABC):
    """An `EvolvingGraph` or a `TimeDependentGraph`."""

    __slots__ = ("__weakref__", "_schedule")
    _schedule: Schedule

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in the order that every array follows."""
        return self._schedule.labels.nodes

    @property
    @abstractmethod
    def directed(self) -> bool:
        """Whether a row leads only from its source to its target."""

    @property
    def dated(self) -> bool:
        """Whether times are datetimes rather than numbers."""
        return self._schedule.clock.dated

    @property
    def zone(self) -> str | None:
        """That of the datetimes, if they have one. Results in NumPy are then in UTC."""
        return self._schedule.clock.time_type.zone

    @property
    def period(self) -> Span | None:
        """After how long the schedule repeats, if it does."""
        return self._schedule.clock.period_span()

    @abstractmethod
    def check(self, journey: Journey) -> bool:
        """Return True if the journey can be made, or raise an InputError that says why not."""

    @abstractmethod
    def subgraph(self, nodes: Iterable[Hashable]) -> "Graph":
        """The graph of the rows among these nodes, which keep their order."""

    @abstractmethod
    def between(self, start: Time | None = None, end: Time | None = None) -> "Graph":
        """The graph of the rows cut to this time."""

    @abstractmethod
    def without(self, nodes: Iterable[Hashable] = (), contacts: Iterable[int] = ()) -> "Graph":
        """The graph without some rows, and without all the rows of some nodes."""

    @abstractmethod
    def summary(self) -> dict[str, Any]:
        """The graph in figures."""

    @abstractmethod
    def to_table(self) -> "pa.Table":
        """The input rows, with their attributes, as an Arrow table."""


def schedule_of(graph: Graph) -> Schedule:
    """What stands behind either kind of graph, for the rest of the library."""
    if not isinstance(graph, Graph):
        raise InputError(f"expected an EvolvingGraph, not {type(graph).__name__}")
    return graph._schedule


def labels_of(graph: Graph) -> Labels:
    """The nodes of either kind of graph."""
    return schedule_of(graph).labels
