"""A query from several nodes, by a search for each part of them, where no kernel takes them all."""

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import numpy as np

from journeys.base.columns import Indexes
from journeys.model.interface import Frame
from journeys.model.journey import Journey
from journeys.search.interface import Outline, Query, SearchTree, Seeds
from journeys.search.options import Options
from journeys.times.clock import Clock
from journeys.times.ticks import Ticks

QueryMaker = Callable[[Options, Frame, Seeds], Query]


def best_of(journeys: Iterable[Journey | None], options: Options) -> Journey | None:
    """The one that a search would choose among them."""
    found = [journey for journey in journeys if journey is not None]
    if len(found) == 1:
        return found[0]
    found.sort(key=lambda one: (not one.attained, options.fewest_hops and one.hops, one.arrival))
    choose = max if options.kind.backward else min
    return choose(found, key=lambda one: getattr(one, options.kind.field), default=None)


class MergedQuery(Query):
    """The parts are the seeds of each start or, if they start together, each seed."""

    def __init__(self, options: Options, frame: Frame, seeds: Seeds, make: QueryMaker) -> None:
        super().__init__(options, frame, int(seeds.nodes[0]), seeds)
        self._make = make
        keys = seeds.starts if seeds.are_staggered else np.arange(len(seeds.nodes))
        cuts = np.flatnonzero(keys[1:] != keys[:-1]) + 1
        starts = np.maximum(seeds.starts[np.append(0, cuts)], frame.start).tolist()
        self._parts = [
            make(options, frame._replace(start=start), Seeds.together(nodes))
            for start, nodes in zip(starts, np.split(seeds.nodes, cuts), strict=True)
        ]

    def __reduce__(self) -> tuple[Any, ...]:
        return MergedQuery, (self.options, self.frame, self.seeds, self._make)

    @staticmethod
    def fitted(options: Options, schedule: Any) -> Options:
        return options

    @property
    def value_clock(self) -> Clock:
        return self._parts[0].value_clock

    def values(self) -> Ticks:
        least = self._parts[0].values()
        for part in self._parts[1:]:
            np.minimum(least, part.values(), out=least)
        return least

    def search_tree(self, other: int = -1) -> SearchTree:
        return _MergedTree(self.options, self._parts)

    def journey(self, other: int) -> Journey | None:
        return best_of((part.journey(other) for part in self._parts), self.options)

    def why_unreached(self, other: int) -> str:
        return self._parts[0].why_unreached(other)

    def pareto(self, others: list[int]) -> list[Journey]:
        return [journey for part in self._parts for journey in part.pareto(others)]

    def branches(self, targets: Indexes, kept: dict[Any, Any]) -> NoReturn:
        raise TypeError("a tree has one root")

    def round_journey(self) -> NoReturn:
        raise TypeError("a round journey has one home")


class _MergedTree:
    """A tree for every part at once may not fit, so each is searched again when it is wanted."""

    def __init__(self, options: Options, parts: list[Query]) -> None:
        def ranked(number: int) -> Ticks:
            """A column for each node: how its journey ranks, the part, and the outline."""
            outline, values = parts[number].search_tree().best_outline(), parts[number].values()
            ties = outline.hops * options.fewest_hops, outline.arrival
            return np.stack([values, *ties, np.full_like(values, number), *outline])

        best = ranked(0)
        for found in map(ranked, range(1, len(parts))):
            wins = np.zeros(best.shape[1], np.bool_)
            for rank in (2, 1, 0):
                wins = (found[rank] < best[rank]) | (wins & (found[rank] == best[rank]))
            best[:, wins] = found[:, wins]
        self._parts, self._winner = parts, best[3]
        self._outline = Outline(best[4], best[5], *best[6:].astype(np.int32))
        self._trees: dict[int, SearchTree] = {}

    def best_outline(self) -> Outline:
        return self._outline

    def journey(self, node: int) -> Journey | None:
        if (number := int(self._winner[node])) not in self._trees:
            self._trees[number] = self._parts[number].search_tree()
        return self._trees[number].journey(node)
