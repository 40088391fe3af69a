"""One checked query, whatever the kind of graph."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, Self

from journeys.base.columns import Array, Indexes
from journeys.model.interface import Frame
from journeys.model.journey import Journey
from journeys.search.options import Options
from journeys.times.ticks import Ticks


class Outline(NamedTuple):
    """The main figures of some journeys. Where there is none, `hops` is -1."""

    departure: Ticks
    arrival: Ticks
    hops: Indexes
    next_hop: Indexes


class SearchTree(Protocol):
    """What a search has kept, from which its journeys are rebuilt."""

    def best_outline(self) -> Outline:
        """The figures of every node's journey."""

    def journey(self, node: int) -> Journey | None:
        """The best journey of a node."""


class Query(ABC):
    """A search from `node` or, if its kind runs backward, towards it."""

    def __init__(self, options: Options, frame: Frame, node: int) -> None:
        self.options = options
        self.frame = frame
        self.node = node

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.options, self.frame, self.node)

    @staticmethod
    @abstractmethod
    def fitted(options: Options, schedule: Any) -> Options:
        """The options for a schedule of this side, which refuses by name what it cannot honour."""

    @abstractmethod
    def values(self) -> Ticks:
        """The optimised field of every node, as the kernel has it."""

    def first_pass(self) -> tuple[Ticks, SearchTree | None]:
        """`values`, and `search_tree` too where keeping it is a small part of the search."""
        return self.values(), None

    @abstractmethod
    def search_tree(self, other: int = -1) -> SearchTree:
        """The journeys of every node or, sooner, of just one."""

    def journey(self, other: int) -> Journey | None:
        """The journey of one node, by a search that stops as soon as it is known."""
        return self.search_tree(other).journey(other)

    @abstractmethod
    def why_unreached(self, other: int) -> str:
        """The cause that a node has no journey, which takes more searches to find."""

    # The rest is for foremost queries.

    @abstractmethod
    def pareto(self, other: int) -> list[Journey]:
        """The journeys to a node that no other beats in both arrival and hops."""

    @abstractmethod
    def branches(self, targets: Indexes, kept: dict[Any, Any]) -> Array | None:
        """The legs of the tree to some nodes, each after its parent, if all are reached.

        `kept` holds what one thread may use again for another root.
        """

    @abstractmethod
    def round_journey(self) -> Journey | None:
        """The earliest return to the node."""

    def with_options(self, **changes: Any) -> Self:
        """The same query, but for some options."""
        return type(self)(replace(self.options, **changes), self.frame, self.node)

    def _pareto_by_falling_hops(self, other: int) -> list[Journey]:
        """A search for each journey, since those with a waiting rule keep only the best."""
        found: list[Journey] = []
        most = self.options.max_hops
        while most >= 0:
            journey = self.with_options(max_hops=most, fewest_hops=True).journey(other)
            if journey is None:
                break
            found.append(journey)
            most = journey.hops - 1
        return found[::-1]
