"""Journeys as users see them."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from journeys.base.errors import InputError
from journeys.base.html import Displayed, Listing
from journeys.base.labels import Labels
from journeys.base.public import public
from journeys.base.text import align, count_of, show_cell, show_label, show_time
from journeys.times.ticks import Span, Time

LEG_HEADER = ("from", "to", "leaves", "arrives", "after waiting")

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
        legs: None if the source is the target.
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
        """The number of legs."""
        return len(self.legs)

    @property
    def direct(self) -> bool:
        """Whether it never waits once it has left."""
        return not any(leg.wait for leg in self.legs[1:])

    def _listing(self) -> Listing:
        return Listing(LEG_HEADER, self.legs, self.hops, self.zone)

    def __repr__(self) -> str:
        path = [show_label(node) for node in self.nodes]
        if len(path) > 8:
            path[4:-3] = ["..."]
        return f"<Journey {' -> '.join(path)}: {self._figures()}>"

    def __str__(self) -> str:
        title = f"{show_label(self.nodes[0])} to {show_label(self.nodes[-1])}: {self._figures()}"
        return show_legs(title, self.legs, self.zone)

    def _figures(self) -> str:
        leaves = "leaves" if self.attained else "leaves just before"
        return (
            f"{leaves} {show_time(self.departure, self.zone)}, "
            f"arrives {show_time(self.arrival, self.zone)}, "
            f"takes {show_time(self.duration)} in {count_of(self.hops, 'hop')}"
        )


def show_legs(title: str, legs: Sequence[Leg], zone: str | None) -> str:
    """A table of legs under a title."""
    rows = [[show_cell(cell, zone) for cell in leg] for leg in legs]
    return "\n  ".join([title, *(align([LEG_HEADER, *rows]) if rows else [])])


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
