"""Journeys as users see them."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from journeys._core.run.legs import timed_legs
from journeys.base.html import Displayed, Listing
from journeys.base.text import align, count_of, show_cell, show_label, show_time
from journeys.times.tick_clock import TickClock
from journeys.times.ticks import Span, Time

LEG_HEADER = ("from", "to", "leaves", "arrives", "after waiting")


class Leg(NamedTuple):
    """One crossing of a link, and the wait at its source before it."""

    source: Hashable
    target: Hashable
    departure: Time
    arrival: Time
    wait: Span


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


def build_journey(
    nodes: Sequence[Hashable], times: Sequence[tuple[int, int]], ready: int, clock: TickClock
) -> Journey:
    """A journey from the half ticks of its legs. The first wait is counted from `ready`."""
    legs, departure, arrival, duration = timed_legs(Leg, nodes, times, ready, clock)
    # A frozen class sets its fields one by one, which costs more than a small search.
    journey = object.__new__(Journey)
    vars(journey).update(
        nodes=tuple(nodes),
        legs=legs,
        departure=departure,
        arrival=arrival,
        duration=duration,
        attained=(times[0][0] if times else ready) % 2 == 0,
        zone=clock.time_type.zone,
    )
    return journey
