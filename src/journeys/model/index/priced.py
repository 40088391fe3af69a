"""Windows that each have a cost, with their indexes (see src/_core/costs/indexes.pxd)."""

from dataclasses import replace
from typing import Any

import numpy as np

from journeys._core.costs.indexes import CostIndex, StepCosts
from journeys._core.index.indexes import StepIndex
from journeys.base.ordering import Order, group_bounds, in_grains, sort_order
from journeys.model.index.intervals import folded
from journeys.model.index.network import Network
from journeys.model.index.steps import build_priced_steps
from journeys.model.index.windows import Windows
from journeys.times.ticks import ENDLESS, Ticks


class PricedNetwork(Network):
    """A network whose windows have a row as their contact. `cost` is that of each row."""

    def __init__(self, windows: Windows, plain: Network, cost: Ticks) -> None:
        super().__init__(windows, plain.node_count, plain.period, plain.inner)
        self.cost = cost

    @property
    def is_lasting(self) -> bool:
        """Whether nothing is ever missed by coming late."""
        return bool(self.period or (self.windows.last >= ENDLESS).all())

    def priced_steps(self) -> tuple[StepIndex, StepCosts]:
        """The indexes for the sweeps over instants."""
        return self.once("priced steps", self._build_steps)

    def by_opening(self, inner: bool = True) -> tuple[CostIndex, Order]:
        """The index of the windows of each inner node, or of each node, and their rows."""
        if inner and self.inner is not None:
            return self.once(
                "inner openings", lambda: self._by_opening(self._facing(False), self.inner_count)
            )
        return self.once("openings", lambda: self._by_opening(self.windows, self.node_count))

    def _build_steps(self) -> tuple[StepIndex, StepCosts]:
        instants = self._facing(False)
        index, cost = build_priced_steps(instants, self.inner_count, self.cost[instants.contact])
        grains, scale = in_grains(np.append(cost, 0))
        most = min(scale.span * index.nodes, int(grains.sum(dtype=np.float64) * 1.001))
        wide = max(most, scale.span) >= 2**30
        held: Any = grains.astype(np.int64 if wide else np.int32).view(np.uint8)
        return index, StepCosts(held, wide, scale.grain, most)

    def _by_opening(self, windows: Windows, node_count: int) -> tuple[CostIndex, Order]:
        if self.period:
            first, last = folded(windows.first, windows.last, self.period)
            windows = replace(windows, first=first, last=last)
        windows = windows.take(sort_order(windows.tail, windows.first))
        rows = np.empty(0, np.int64) if windows.contact is None else windows.contact
        index = CostIndex(
            group_bounds(windows.tail, node_count),
            windows.head,
            windows.first,
            windows.last,
            np.ascontiguousarray(windows.delays()),
            self.cost[rows],
            np.empty(len(windows), np.int64),
            self.period,
        )
        return index, rows
