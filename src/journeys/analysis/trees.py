"""Multicast trees (Bhadra and Ferreira, section 4): foremost trees, pruned to their targets."""

import threading
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Indexes, rows_of
from journeys.base.errors import NoJourneyError
from journeys.base.html import Displayed, Listing
from journeys.base.labels import chosen_nodes
from journeys.base.once import cached_property
from journeys.base.public import public
from journeys.base.text import count_of, show_label, show_time
from journeys.batch.run.engine import checked_workers
from journeys.batch.run.machine import usable_cores
from journeys.batch.run.pool import Pool
from journeys.model.interface import Frame, Graph, labels_of, schedule_of
from journeys.model.journey import LEG_HEADER, Journey, Leg, show_legs
from journeys.search.no_journey import not_all_reached
from journeys.search.sides import foremost_query
from journeys.times.ticks import Time

# Roots times windows: some milliseconds of searching.
_WORTH_THREADS = 10**6


@public
class Tree(Displayed):
    """Legs that carry a message from a root to each target as early as can be.

    Every path from the root is a journey. A node is entered once, unless it is volatile: then it
    may be entered once in each stay.
    """

    def __init__(self, frame: Frame, root: int, targets: Indexes, branches: NDArray[Any]) -> None:
        self._frame = frame
        self._names: tuple[Hashable, ...] = frame.schedule.labels.nodes
        self._root = root
        self._targets = targets
        self._branches = branches

    @property
    def root(self) -> Hashable:
        """The node that has the message first."""
        return self._names[self._root]

    @property
    def start(self) -> Time:
        """When the root has the message."""
        return self._frame.clock.time(self._frame.start)

    @property
    def zone(self) -> str | None:
        """That of the graph's datetimes. As everywhere in NumPy, the times are then in UTC."""
        return self._frame.clock.time_type.zone

    @property
    def arrival(self) -> Time:
        """When the last target has the message."""
        return self._frame.clock.time(self._branches["arrival"].max(initial=self._frame.start))

    @cached_property
    def arrivals(self) -> dict[Hashable, Time]:
        """When each node of the tree first has the message."""
        first = {self.root: self.start}
        for leg in sorted(self.legs, key=lambda leg: leg.arrival):
            first.setdefault(leg.target, leg.arrival)
        return first

    @cached_property
    def legs(self) -> tuple[Leg, ...]:
        """In order of departure, each after the leg that leads to its source."""
        branches, clock = self._branches, self._frame.clock
        order = np.argsort(branches["departure"], kind="stable")
        parent, departure = branches["parent"][order], branches["departure"][order]
        sender = np.append(branches["node"], self._root)[parent]
        ready = np.append(branches["arrival"], self._frame.start)[parent]
        rows = rows_of(
            sender,
            branches["node"][order],
            clock.times(departure),
            clock.times(branches["arrival"][order]),
            clock.spans(clock.gaps(ready, departure)),
        )
        names = self._names
        return tuple(Leg(names[source], names[target], *times) for source, target, *times in rows)

    @cached_property
    def helpers(self) -> frozenset[Hashable]:
        """The nodes that pass the message on without being targets, apart from the root."""
        helping = np.setdiff1d(self._branches["node"], np.append(self._targets, self._root))
        return frozenset(self._names[node] for node in helping.tolist())

    def journey(self, node: Hashable) -> Journey:
        """The path from the root to a node's first arrival in the tree."""
        index, branches = self._frame.schedule.labels.index(node), self._branches
        place = -1
        if index != self._root:
            entries = np.flatnonzero(branches["node"] == index)
            if not len(entries):
                raise NoJourneyError(f"{show_label(node)} is not in the tree")
            place = entries[branches["arrival"][entries].argmin()]
        nodes, times = [], []
        while place >= 0:
            departure, arrival, index, place = branches[place].item()
            nodes.append(index)
            times.append((departure, arrival))
        return self._frame.journey([self._root, *nodes[::-1]], times[::-1], self._frame.start)

    def _listing(self) -> Listing:
        return Listing(LEG_HEADER, self.legs, len(self.legs), self.zone)

    def __repr__(self) -> str:
        return f"<Tree from {self._figures()}>"

    def __str__(self) -> str:
        return show_legs(f"Tree from {self._figures()}", self.legs, self.zone)

    def _figures(self) -> str:
        when = "just before" if self._frame.clock.is_just_before(self._frame.start) else "at"
        return (
            f"{show_label(self.root)} {when} {show_time(self.start, self.zone)}: "
            f"{count_of(len(self._branches), 'leg')}, {count_of(len(self.helpers), 'helper')}, "
            f"done at {show_time(self.arrival, self.zone)}"
        )


def multicast_tree(
    graph: Graph,
    root: Hashable,
    targets: Iterable[Hashable] | None = None,
    *,
    start: Time | None = None,
    end: Time | None = None,
) -> Tree:
    """The tree that reaches each of `targets`, by default all nodes, as early as can be.

    `start` and `end` are those of `foremost`.

    Raises:
        NoJourneyError: Some targets cannot be reached. The message names them.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("a", "d", 3)])
    >>> tree = jn.multicast_tree(graph, "a", ["c"])
    >>> [(leg.source, leg.target) for leg in tree.legs], tree.helpers, tree.arrival
    ([('a', 'b'), ('b', 'c')], frozenset({'b'}), 2.0)
    """
    labels = labels_of(graph)
    node = labels.index(root)
    frame = schedule_of(graph).frame(start, end, backward=False)
    return Grower(frame, chosen_nodes(labels, targets, "targets")).tree(node)


def multicast_trees(
    graph: Graph,
    roots: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    *,
    start: Time | None = None,
    end: Time | None = None,
    workers: int | None = None,
) -> dict[Hashable, Tree]:
    """The `multicast_tree` of each of `roots`, by default all nodes.

    `targets` defaults to the roots, so a component gives the trees among its members. `workers`
    is the number of threads, by default one for each core that the process may use.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("c", "a", 3)])
    >>> trees = jn.multicast_trees(graph, {"a", "c"})
    >>> {root: sorted(tree.helpers) for root, tree in trees.items()}
    {'a': ['b'], 'c': []}
    """
    labels = labels_of(graph)
    nodes = chosen_nodes(labels, roots, "roots")
    goals = nodes if targets is None else chosen_nodes(labels, targets, "targets")
    frame = schedule_of(graph).frame(start, end, backward=False)
    grower = Grower(frame, goals)
    names = [labels.nodes[node] for node in nodes.tolist()]
    threads = checked_workers(workers) or usable_cores()
    if threads == 1 or len(nodes) * frame.schedule.size < _WORTH_THREADS:
        return dict(zip(names, map(grower.tree, nodes.tolist()), strict=True))
    with Pool(min(threads, len(nodes))) as pool:
        return dict(zip(names, pool.map(grower.tree, nodes.tolist()), strict=True))


class Grower(threading.local):
    """Grows trees to the same targets from the same time. Each thread reuses its own kernels."""

    def __init__(self, frame: Frame, targets: Indexes) -> None:
        self._frame = frame
        self._targets = targets
        self._kept: dict[Any, Any] = {}

    def tree(self, root: int) -> Tree:
        """The tree of one root."""
        query = foremost_query(self._frame, root)
        branches = query.branches(self._targets, self._kept)
        if branches is None:
            raise not_all_reached(query, self._targets)
        return Tree(self._frame, root, self._targets, branches)
