"""The answer of a one-source query."""

from collections.abc import Hashable, Iterator, Mapping
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.any_of import AnyOf
from journeys.base.columns import Mask
from journeys.base.html import Displayed, Listing
from journeys.base.once import cached_property
from journeys.base.public import public
from journeys.base.text import count_of
from journeys.model.journey import Journey
from journeys.search.groups import members
from journeys.search.interface import Outline, Query, SearchTree, least_among
from journeys.search.kinds import KindName
from journeys.search.merged import best_of
from journeys.search.no_journey import no_journey
from journeys.times.ticks import UNREACHED, Ticks

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa


@public
class Result(Displayed, Mapping[Hashable, Journey]):
    """The best journeys from one source, or to one target: a mapping over the nodes reached.

    The arrays follow `graph.nodes`. The optimised one is ready at once. The others, and the
    journeys, mostly come from a second search, which runs when one of them is first used.
    `result[AnyOf(nodes)]` is the best of those nodes' journeys.

    Attributes:
        cost: Only from `cheapest`: that of each journey; inf or NaT without one.
    """

    cost: NDArray[Any]

    def __init__(self, query: Query) -> None:
        self._query = query
        self._values, search_tree = query.first_pass()
        if search_tree is not None:
            self._search_tree = search_tree
        kind = query.options.kind
        vars(self)[kind.field] = kind.field_of(self._values, query.value_clock)

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_trails" in state:  # Its name in released pickles.
            state["_search_tree"] = state.pop("_trails")
        vars(self).update(state)

    @property
    def kind(self) -> KindName:
        """What the journeys optimise."""
        return self._query.options.kind.name

    @cached_property
    def arrival(self) -> NDArray[Any]:
        """When each journey arrives; inf or NaT without one."""
        return self._query.frame.clock.times(self._outline.arrival)

    @cached_property
    def departure(self) -> NDArray[Any]:
        """When each journey's first leg leaves; -inf or NaT without one."""
        return self._query.frame.clock.times(self._outline.departure)

    @cached_property
    def duration(self) -> NDArray[Any]:
        """Each journey's arrival minus its departure; inf or NaT without one."""
        return self._query.frame.clock.spans(self._durations())

    @cached_property
    def hops(self) -> NDArray[np.int32]:
        """The number of legs of each journey; -1 without one."""
        return self._outline.hops.copy()

    @cached_property
    def reached(self) -> Mask:
        """Which nodes have a journey."""
        return self._reached()

    def to_table(self) -> "pa.Table":
        """A row for each node reached: node, departure, arrival, duration, hops and next_hop.

        `next_hop` is where the first leg leads. `cheapest` adds `cost`.
        """
        import pyarrow as pa

        labels, clock = self._query.frame.schedule.labels, self._query.frame.clock
        nodes, outline = np.flatnonzero(self._reached()).astype(np.int32), self._outline
        table = pa.table(
            {
                "node": labels.to_arrow(nodes),
                "departure": clock.to_arrow(outline.departure[nodes]),
                "arrival": clock.to_arrow(outline.arrival[nodes]),
                "duration": clock.to_arrow(self._durations()[nodes], spans=True),
                "hops": outline.hops[nodes],
                "next_hop": labels.to_arrow(outline.next_hop[nodes]),
            }
        )
        if self._query.options.cost is None:
            return table
        costs = self._query.value_clock.to_arrow(self._values[nodes], spans=True)
        return table.append_column("cost", costs)

    def to_pandas(self) -> "pd.DataFrame":
        """`to_table` as a pandas frame."""
        frame: pd.DataFrame = self.to_table().to_pandas(integer_object_nulls=True)
        return frame

    def __getitem__(self, node: Hashable) -> Journey:
        if isinstance(node, AnyOf):
            return self._best_of(node)
        index = self._query.frame.schedule.labels.index(node)
        journey = None if self._values[index] == UNREACHED else self._search_tree.journey(index)
        if journey is None:
            raise no_journey(self._query, index)
        return journey

    def get(self, node: Hashable, default: Any = None) -> Any:
        """The journey of a node, or `default` if there is none."""
        if node not in self:
            return default
        return self[node]

    def __contains__(self, node: object) -> bool:
        if isinstance(node, AnyOf):
            return any(member in self for member in node.nodes)
        index = self._query.frame.schedule.labels.find(node)
        return index is not None and bool(self._values[index] != UNREACHED)

    def __iter__(self) -> Iterator[Hashable]:
        return compress(self._query.frame.schedule.labels.nodes, self._reached().tolist())

    def __len__(self) -> int:
        return int(np.count_nonzero(self._reached()))

    def _listing(self) -> Listing:
        fields: tuple[str, ...] = ("departure", "arrival", "duration", "hops")
        if self._query.options.cost is not None:
            fields += ("cost",)
        columns = (getattr(self, field)[self._reached()] for field in fields)
        rows = zip(self, *columns, strict=True)
        return Listing(("node", *fields), rows, len(self), self._query.frame.clock.time_type.zone)

    def __repr__(self) -> str:
        query = self._query
        way = "to" if query.frame.backward else "from"
        share = f"{len(self):,} of {count_of(len(self._values), 'node')}"
        return f"<{self.kind} journeys {way} {query.origin}: {share}>"

    @cached_property
    def _search_tree(self) -> SearchTree:
        return self._query.search_tree()

    @cached_property
    def _outline(self) -> Outline:
        return self._search_tree.best_outline()

    def _best_of(self, group: AnyOf) -> Journey:
        others = members(self._query.frame.schedule.labels, group, "the keys of a result")
        tied = least_among(self._values, others)
        journey = best_of(map(self._search_tree.journey, tied), self._query.options)
        if journey is None:
            raise no_journey(self._query, *others.tolist())
        return journey

    def _reached(self) -> Mask:
        return np.not_equal(self._values, UNREACHED)

    def _durations(self) -> Ticks:
        spans = self._query.frame.clock.gaps(self._outline.departure, self._outline.arrival)
        return np.where(self._reached(), spans, UNREACHED)
