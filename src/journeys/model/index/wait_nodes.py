"""Least waits, as legs that leave so much earlier and take so much longer.

Arrivals then stay true, and so does `end`. The first leg needs no wait, so every search begins
early by the commonest one, the *lead*. A node with another wait sends its first legs from an
outlet that has the lead; if it never relays, it sends from there alone.
"""

from dataclasses import dataclass, replace

import numpy as np

from journeys._core.run.legend import Legend
from journeys.base.columns import Indexes
from journeys.base.once import cached_property
from journeys.model.index.intervals import moved
from journeys.model.index.stay_nodes import StayNodes
from journeys.model.index.windows import Windows, concatenated
from journeys.times.ticks import ENDLESS, Ticks


@dataclass(frozen=True)
class WaitNodes:
    """The `InnerNodes` of a graph with `min_wait`, on top of those of its volatile nodes."""

    stay_nodes: StayNodes | None
    outlet: Indexes
    owner: Indexes
    wait: Ticks
    lead: int

    @classmethod
    def of(cls, waits: Ticks, stay_nodes: StayNodes | None) -> "WaitNodes":
        """Choose the lead, and number the outlets."""
        nodes = np.arange(len(waits), dtype=np.int32)
        owner = nodes if stay_nodes is None else stay_nodes.owner
        outlet = np.array(nodes if stay_nodes is None else stay_nodes.outlet)
        spans, uses = np.unique(waits[waits < ENDLESS], return_counts=True)
        lead = int(spans[uses.argmax()]) if len(spans) else 0
        odd = nodes[(outlet == nodes) & (waits != lead)]
        outlet[odd] = np.arange(len(owner), len(owner) + len(odd))
        owner = np.append(owner, odd)
        wait = waits[owner]
        wait[outlet] = lead
        return cls(stay_nodes, outlet, owner, wait, lead)

    @property
    def added(self) -> int:
        """How many outlets the waits have added. They are the last nodes."""
        before = self.outlet if self.stay_nodes is None else self.stay_nodes.owner
        return len(self.owner) - len(before)

    @cached_property
    def legend(self) -> Legend:
        """It takes the waits out of the legs again."""
        return Legend(self.wait, self.lead, 0)

    def spread(self, windows: Windows, backward: bool) -> Windows:
        """See `InnerNodes`."""
        if self.stay_nodes is not None:
            windows = self.stay_nodes.spread(windows, backward)
        elif backward:
            windows = windows.reversed()
        wait = np.array([self.lead])
        if (self.wait != self.lead).any():
            sender = np.append(self.outlet, np.arange(len(self.outlet), len(self.owner)))
            first_legs = windows.between(sender.astype(np.int32)[windows.tail], windows.head)
            parts = [
                windows.take(self.wait[windows.tail] < ENDLESS),
                first_legs.take(first_legs.tail != windows.tail),
            ]
            windows = concatenated(parts)
            wait = self.wait[windows.tail]
        first = moved(windows.first, -wait)
        last = first if windows.are_instants else moved(windows.last, -wait)
        return replace(windows, first=first, last=last, delay=windows.delay + wait).compacted()
