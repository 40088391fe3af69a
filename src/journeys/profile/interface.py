"""The answers for one node, or for the last of several, in the user's times."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from journeys.base.any_of import AnyOf
from journeys.base.columns import Indexes, is_single, rows_of
from journeys.base.errors import NoJourneyError
from journeys.base.html import Displayed, Listing
from journeys.base.public import public
from journeys.base.text import count_of, show_label, show_time
from journeys.model.interface import Frame
from journeys.model.journey import Journey
from journeys.profile.statistics import Stretches, checked_shares
from journeys.search.interface import Query, Seeds
from journeys.search.no_journey import no_journey, not_all_reached
from journeys.times.ticks import Span, Time

Trend = Literal["flat", "slope"]


class Breakpoints(NamedTuple):
    """Corners of the distance, which runs straight between them. A repeated time is a jump."""

    times: NDArray[Any]
    distances: NDArray[Any]


class Emission(NamedTuple):
    """The departures at which a distance is least."""

    duration: Span
    windows: list[tuple[Time, Time]]
    attained: bool
    frame: Frame
    """That of a search from the first of them."""


@public
class Profile(Displayed, ABC):
    """The foremost journeys from a source to one node, for every departure time.

    Where a method takes `t`, it takes one time or a column of them. Without a journey the answer
    is infinite, or NaT.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> profile = jn.profiles(graph, "u")["w"]
    >>> profile.classes
    [(2.0, 5.0, 7.0)]
    >>> profile.distance([1, 3, 6])
    array([ 8.,  7., inf])
    """

    # Released pickles have neither.
    _seeds: Seeds | None = None
    _to_any = False

    def __init__(
        self, frame: Frame, source: int, seeds: Seeds | None, nodes: Indexes, to_any: bool
    ) -> None:
        self._seeds, self._to_any = seeds, to_any
        self._frame = frame
        self._source = source
        self._nodes = nodes

    @property
    def source(self) -> Hashable:
        """The node that the journeys leave from, or an `AnyOf`."""
        return source_of(self._frame, self._source, self._seeds)

    @property
    def targets(self) -> tuple[Hashable, ...]:
        """The node that they lead to, or those of an eccentricity or an `AnyOf`."""
        return self._frame.schedule.labels.among(self._nodes).nodes

    @property
    def period(self) -> Span | None:
        """After how long the graph repeats, if it does."""
        return self._frame.clock.period_span()

    @property
    def zone(self) -> str | None:
        """That of the graph's datetimes. As everywhere in NumPy, the times are then in UTC."""
        return self._frame.clock.time_type.zone

    @abstractmethod
    def arrival(self, t: Any) -> Any:
        """The earliest arrival of what is ready to leave at `t`."""

    @abstractmethod
    def distance(self, t: Any) -> Any:
        """The temporal distance: the earliest arrival minus `t`."""

    @abstractmethod
    def view(self, t: Any) -> Any:
        """The temporal view: the latest departure that arrives by `t`; -inf or NaT without one."""

    @abstractmethod
    def wait(self, t: Any) -> Any:
        """How long what is ready at `t` can stay at the source and still arrive earliest.

        On a `TimeDependentGraph` it then need not wait on the way, unless a delay jumps upward.
        """

    @abstractmethod
    def journey(self, t: Time) -> Journey:
        """A foremost journey that leaves from `t` on. Its `direct` says whether it never waits.

        For an eccentricity, it leads to a node that is reached last.

        Raises:
            NoJourneyError: There is none.
        """

    @property
    @abstractmethod
    def classes(self) -> list[tuple[Time, Time, Span]]:
        """The maximal classes of journeys, as (first departure, last departure, duration).

        A periodic graph lists one period, in which a class may cross the edge.
        """

    @abstractmethod
    def table(self) -> list[tuple[Time, Span, Trend]]:
        """Rows (time, distance, "flat" or "slope"), from the start and for one period, if any.

        A row gives the distance just after its time, and holds until the next. Along a slope the
        distance falls as fast as time passes. If the graph is not periodic and the distance jumps
        at the very start, a first row of no length holds it.
        """

    @property
    @abstractmethod
    def breakpoints(self) -> Breakpoints:
        """Arrays of times and distances, with a repeated time for a jump.

        They cover one period, if there is one. Otherwise the last distance holds for ever.
        """

    def mean(self, start: Time | None = None, end: Time | None = None) -> Span:
        """The mean distance over the departure times from `start` to `end`.

        The window defaults to that of `breakpoints`: one period, or until the last departure.
        """
        return self._figures(start, end, lambda stretches: [stretches.mean()])[0]

    def quantile(self, q: Any, start: Time | None = None, end: Time | None = None) -> Any:
        """The least distance that a share `q` of the departure times do not exceed.

        `q` is a number from 0 to 1 or a list of them, and the window is that of `mean`.
        """
        shares = checked_shares(q)
        found = self._figures(start, end, lambda stretches: list(map(stretches.quantile, shares)))
        return found[0] if is_single(q) else np.array(found)

    def _listing(self) -> Listing:
        times, distances = self.breakpoints
        rows = zip(times, distances, strict=True)
        return Listing(("departure", "distance"), rows, len(times), self.zone)

    def __repr__(self) -> str:
        goal = show_label(self.targets[0]) if len(self._nodes) == 1 else goal_of(self)
        return f"<Profile from {show_label(self.source)} to {goal}: {self._size()}>"

    @abstractmethod
    def _require_journey(self) -> None:
        """See `require_journey`."""

    @abstractmethod
    def _best_emission(self) -> Emission:
        """See `best_emission`."""

    @abstractmethod
    def _size(self) -> str:
        """What the profile is made of, in a few words."""

    @abstractmethod
    def _figures(
        self, start: Time | None, end: Time | None, measure: Callable[[Stretches], list[float]]
    ) -> list[Span]:
        """Some measures of the distance over a window."""

    def _unreached(self, foremost: Query) -> NoJourneyError:
        if self._to_any:
            return no_journey(foremost, *self._nodes.tolist())
        return not_all_reached(foremost, self._nodes)

    def _deciding(self, foremost: Query) -> int:
        """The node whose arrival is the profile's."""
        if len(self._nodes) > 1:
            arrivals = foremost.values()[self._nodes]
            return int(self._nodes[arrivals.argmin() if self._to_any else arrivals.argmax()])
        return int(self._nodes[0]) if len(self._nodes) else self._source

    @staticmethod
    def _too_late(t: Time, end: Time) -> NoJourneyError:
        return NoJourneyError(
            f"no journey leaves from {show_time(t)} on and arrives by end={show_time(end)}"
        )


def source_of(frame: Frame, source: int, seeds: Seeds | None) -> Hashable:
    """A node's label, or the `AnyOf` of some seeds."""
    labels = frame.schedule.labels
    names: tuple[Hashable, ...] = labels.nodes
    return names[source] if seeds is None else AnyOf(labels.among(seeds.nodes).nodes)


def goal_of(profile: Profile) -> str:
    """Where a profile of several nodes leads, in words."""
    return (
        f"the {'first' if profile._to_any else 'last'} of {count_of(len(profile._nodes), 'node')}"
    )


def require_journey(profile: Profile) -> None:
    """Raise a NoJourneyError that names the cause, unless some departure has a journey."""
    profile._require_journey()


def best_emission(profile: Profile) -> Emission:
    """When to leave for the least distance. It raises as `require_journey` does."""
    profile._require_journey()
    return profile._best_emission()


def like(given: Any, values: NDArray[Any]) -> Any:
    """One value if one was given."""
    return rows_of(values)[0][0] if is_single(given) else values
