"""One checked query, whatever the kind of graph."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from journeys.base.any_of import show_any
from journeys.base.columns import Array, Indexes
from journeys.model.interface import Frame
from journeys.model.journey import Journey
from journeys.search.options import Options
from journeys.times.clock import Clock
from journeys.times.ticks import UNREACHED, Ticks


class Outline(NamedTuple):
    """The main figures of some journeys. Where there is none, `hops` is -1."""

    departure: Ticks
    arrival: Ticks
    hops: Indexes
    next_hop: Indexes


class Seeds(NamedTuple):
    """Several nodes at which one search begins, from the first to start to the last."""

    nodes: Indexes
    starts: Ticks
    """-UNREACHED for those that begin at the frame's start."""

    @classmethod
    def together(cls, nodes: Indexes) -> "Seeds":
        """With no starts of their own."""
        return cls(nodes, np.full(len(nodes), -UNREACHED))

    @property
    def are_staggered(self) -> bool:
        """Whether some begin later than the frame."""
        return bool(self.starts[-1] > -UNREACHED)

    def ready(self, node: int, time: int) -> int:
        """When a journey that is replayed from `time` on can leave one of them."""
        if not self.are_staggered:
            return time
        return int(self.starts[self.nodes == node].max(initial=time))


def least_among(values: Ticks, nodes: Indexes) -> list[int]:
    """Those of some nodes that are reached, and have the least value."""
    own = values[nodes]
    tied: list[int] = nodes[own == min(own.min(), UNREACHED - 1)].tolist()
    return tied


class SearchTree(Protocol):
    """What a search has kept, from which its journeys are rebuilt."""

    def best_outline(self) -> Outline:
        """The figures of every node's journey."""

    def journey(self, node: int) -> Journey | None:
        """The best journey of a node."""


class Query(ABC):
    """A search from `node` or, if its kind runs backward, towards it.

    With `seeds` it begins at them all, and `node` is the first.
    """

    def __init__(
        self, options: Options, frame: Frame, node: int, seeds: Seeds | None = None
    ) -> None:
        self.seeds = seeds
        self.options = options
        self.frame = frame
        self.node = node

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.options, self.frame, self.node, self.seeds)

    @property
    def value_clock(self) -> Clock:
        """That of the optimised field."""
        return self.frame.clock

    @property
    def origin(self) -> str:
        """Where it begins, in words."""
        names = self.frame.schedule.labels.nodes
        roots = [self.node] if self.seeds is None else self.seeds.nodes.tolist()
        return show_any([names[node] for node in roots])

    def begins_at(self, node: int) -> bool:
        """Whether this is `node`, or one of the seeds."""
        return node == self.node if self.seeds is None else node in self.seeds.nodes

    @staticmethod
    def serves_at_once(options: Options, schedule: Any, seeds: Seeds) -> bool:
        """Whether one search can begin at all these seeds."""
        return False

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

    def nearest(self, others: Indexes) -> list[Journey | None]:
        """The journeys of those of some nodes whose optimised field is best."""
        tied = least_among(self.values(), others)
        return list(map(self.search_tree().journey if len(tied) > 1 else self.journey, tied))

    @abstractmethod
    def why_unreached(self, other: int) -> str:
        """The cause that a node has no journey, which takes more searches to find."""

    # The rest is for foremost queries.

    @abstractmethod
    def pareto(self, others: list[int]) -> list[Journey]:
        """For each node, the journeys that no other beats in both arrival and hops, or cost."""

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
        return type(self)(replace(self.options, **changes), self.frame, self.node, self.seeds)

    def _target_among(self, others: list[int]) -> int:
        """The node at which a search for these may stop, or -1."""
        is_seed = self.seeds is not None and self.begins_at(others[0])
        return -1 if len(others) > 1 or is_seed else others[0]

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
