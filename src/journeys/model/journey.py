"""Journeys as users see them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from journeys.base.errors import InputError
from journeys.base.html import Displayed, Listing
from journeys.base.labels import Labels
from journeys.base.once import cached_property
from journeys.base.public import public
from journeys.base.text import align, count_of, show_cell, show_label, show_time
from journeys.times.ticks import Span, Time

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

LEG_HEADER = ("from", "to", "leaves", "arrives", "after waiting")

_LOOKUPS = ("_lookup", "_count_walks", "_total")
_State = TypeVar("_State")


@public
class Leg(NamedTuple):
    """One crossing of a link, and the wait at its source before it."""

    source: Hashable
    target: Hashable
    departure: Time
    arrival: Time
    wait: Span


@public
@dataclass(frozen=True, repr=False)
class Journey(Displayed):
    """Legs in order, each of which leaves at or after the previous one arrives.

    Attributes:
        nodes: The source, the nodes on the way and the target.
        legs: Empty if the source is the target.
        departure: That of the first leg.
        duration: The arrival minus the departure.
        attained: False if the times are a limit: the journey leaves just before a link closes, and
            leaving exactly at `departure` is too late.
        zone: That of the graph's datetimes, if they have one. The times here are then in UTC.
    """

    nodes: tuple[Hashable, ...]
    legs: tuple[Leg, ...]
    departure: Time
    arrival: Time
    duration: Span
    attained: bool = True
    zone: str | None = field(default=None, compare=False)

    @property
    def hops(self) -> int:
        """The number of legs that are not walks."""
        return len(self.legs) - self._walks

    @cached_property
    def _walks(self) -> int:
        count = vars(self).get("_count_walks")
        return 0 if count is None else int(count(*vars(self)["_lookup"][1:]))

    @cached_property
    def cost(self) -> Any:
        """The sum that `cheapest`, or `pareto` with `cost=`, weighed; otherwise None."""
        total = vars(self).get("_total")
        return None if total is None else total(self.contacts)

    @property
    def direct(self) -> bool:
        """Whether it never waits once it has left."""
        return not any(leg.wait for leg in self.legs[1:])

    @cached_property
    def contacts(self) -> tuple[int, ...]:
        """For each leg, the number of the row of `graph.to_table()` that it used.

        That row is in force when the leg leaves, and has its delay; for a ride it is the row that
        it boards by. The tuple is empty on a `TimeDependentGraph`, and for a journey that no search
        returned.

        >>> import journeys as jn
        >>> graph = jn.EvolvingGraph.from_contacts([("b", "c", 5), ("a", "b", 9), ("a", "b", 1)])
        >>> jn.route(graph, "a", "c").contacts
        (2, 0)
        """
        if "_lookup" not in vars(self):
            return ()
        find, *path = vars(self)["_lookup"]
        rows: tuple[int, ...] = find(*path)
        return rows

    def to_table(self) -> "pa.Table":
        """A row for each leg: the fields of `Leg`, and `contact`, which is null without one."""
        import pyarrow as pa

        distinct = {node: place for place, node in enumerate(dict.fromkeys(self.nodes))}
        path = Labels(list(distinct)).to_arrow(np.array([distinct[node] for node in self.nodes]))
        return pa.table(
            {
                "source": path[:-1],
                "target": path[1:],
                "departure": self._column("departure", self.departure),
                "arrival": self._column("arrival", self.arrival),
                "wait": self._column("wait", self.duration),
                "contact": pa.array(self.contacts or [None] * len(self.legs), pa.int64()),
            }
        )

    def to_pandas(self) -> "pd.DataFrame":
        """`to_table` as a pandas frame."""
        frame: pd.DataFrame = self.to_table().to_pandas(integer_object_nulls=True)
        return frame

    def __getstate__(self) -> dict[str, Any]:
        # The lookup would take all the graph's rows along.
        found = {"contacts": self.contacts, "cost": self.cost, "_walks": self._walks}
        return {name: one for name, one in vars(self).items() if name not in _LOOKUPS} | found

    def _column(self, name: str, example: Time | Span) -> "pa.Array":
        """One field of the legs. The example gives even an empty column its type."""
        import pyarrow as pa

        column = pa.array(np.array([example, *(getattr(leg, name) for leg in self.legs)])[1:])
        if pa.types.is_timestamp(column.type):
            return column.cast(pa.timestamp(column.type.unit, self.zone))
        return column

    def _listing(self) -> Listing:
        return Listing(LEG_HEADER, self.legs, len(self.legs), self.zone)

    def __repr__(self) -> str:
        path = [show_label(node) for node in self.nodes]
        if len(path) > 8:
            path[4:-3] = ["..."]
        return f"<Journey {' -> '.join(path)}: {self._figures()}>"

    def __str__(self) -> str:
        return show_journey(self, (), self.legs)

    def _figures(self) -> str:
        leaves = "leaves" if self.attained else "leaves just before"
        costs = "" if self.cost is None else f", costs {show_cell(self.cost, self.zone)}"
        return (
            f"{leaves} {show_time(self.departure, self.zone)}, "
            f"arrives {show_time(self.arrival, self.zone)}, "
            f"takes {show_cell(self.duration, self.zone)} in {count_of(self.hops, 'hop')}"
            f"{costs}"
        )


def show_journey(journey: Journey, extra: Sequence[str], legs: Sequence[Sequence[Any]]) -> str:
    """A journey as text. After its own fields, each leg has a cell for each `extra` heading."""
    ends = f"{show_label(journey.nodes[0])} to {show_label(journey.nodes[-1])}"
    return show_legs(f"{ends}: {journey._figures()}", legs, journey.zone, extra)


def show_legs(
    title: str, legs: Sequence[Sequence[Any]], zone: str | None, extra: Sequence[str] = ()
) -> str:
    """A table of legs under a title."""
    if not legs:
        return title
    rows = [["-" if cell is None else show_cell(cell, zone) for cell in leg] for leg in legs]
    return "\n  ".join([title, *align([[*LEG_HEADER, *map(show_label, extra)], *rows])])


def check_legs(
    labels: Labels, journey: Journey, take: Callable[[Leg, _State | None], _State]
) -> None:
    """Check a journey on any kind of graph. `take` checks one leg, given what it returned last."""
    if not isinstance(journey, Journey):
        raise InputError(f"expected a Journey, not {type(journey).__name__}")
    for node in journey.nodes:
        labels.index(node)
    if not journey.legs:
        return
    first, last = journey.legs[0], journey.legs[-1]
    place, state = first.source, None
    for number, leg in enumerate(journey.legs):
        try:
            if leg.source != place:
                raise InputError(f"the leg before ends at {show_label(place)}")
            place, state = leg.target, take(leg, state)
        except InputError as error:
            link = f"{show_label(leg.source)} to {show_label(leg.target)}"
            raise InputError(f"leg {number}, from {link}: {error}") from None
    if journey.nodes != (first.source, *(leg.target for leg in journey.legs)):
        raise InputError("the journey's nodes are not those of its legs")
    if journey.departure != first.departure or journey.arrival != last.arrival:
        raise InputError("the journey's departure and arrival are not those of its legs")
