"""The table of kinds. Every call, command and plot learns here what a kind means."""

from dataclasses import dataclass
from math import inf
from typing import Any, Literal

import numpy as np

from journeys.base.columns import Array
from journeys.base.errors import require_choice
from journeys.search.evolving import kernels
from journeys.search.evolving import lanes as lane_kernels
from journeys.search.varying import kernels as varying_kernels
from journeys.times.clock import Clock
from journeys.times.ticks import Ticks

KindName = Literal["foremost", "shortest", "fastest", "latest", "cheapest"]


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """What a journey can be best at."""

    name: KindName
    title: str
    """What is best, in words."""
    field: str
    """The attribute of a `Result` that is optimised, and its column in tables."""
    unit: Literal["time", "span", "count", "cost"]
    """What the field holds. Kernels minimise it, so a backward search negates its times."""
    unreached: float
    """The field without a journey. Among datetimes and timedeltas it is NaT."""
    backward: bool = False
    """Whether the search runs from the target, against time."""

    # Kernels. A kind that lacks one is refused there, or served by a search for each source.
    evolving: kernels.Chooser
    """For one source of an evolving graph, when waiting is free."""
    reversed: kernels.ReversedChooser | None = None
    """For the same values from the other end, when a matrix has fewer nodes there."""
    lanes: lane_kernels.Chooser | None = None
    """For many sources in one pass."""
    limited_waiting: bool = False
    """Whether the kernels for limited waiting on an evolving graph know its `unit`."""
    varying: varying_kernels.Chooser | None = None
    """For one source of a time-dependent graph."""
    countable: bool = False
    """Whether the kernel for betweenness, which goes by `unit`, counts its optimal journeys."""

    def __reduce__(self) -> tuple[Any, ...]:
        return kind_named, (self.name,)

    @property
    def is_amount(self) -> bool:
        """Whether a clock turns the values into spans. A cost has a clock of its own."""
        return self.unit in ("span", "cost")

    def field_of(self, values: Ticks, clock: Clock, overwrite: bool = False) -> Array:
        """A kernel's values as users get them. With `overwrite`, they may replace `values`."""
        if self.unit == "count":
            return values.astype(np.int32)  # The low half of UNREACHED is -1.
        if self.is_amount:
            return clock.spans(values, overwrite)
        if self.backward:
            return clock.times(-values, overwrite=True)
        return clock.times(values, overwrite)


_TABLE = (
    Kind(
        name="foremost",
        title="earliest arrival",
        field="arrival",
        unit="time",
        unreached=inf,
        evolving=kernels.arrival_kernel,
        lanes=lane_kernels.arrival_lanes,
        limited_waiting=True,
        varying=varying_kernels.arrival_kernel,
        countable=True,
    ),
    Kind(
        name="shortest",
        title="fewest hops",
        field="hops",
        unit="count",
        unreached=-1,
        evolving=kernels.hop_kernel,
        reversed=kernels.reversed_hop_kernel,
        lanes=lane_kernels.hop_lanes,
        limited_waiting=True,
        varying=varying_kernels.hop_kernel,
        countable=True,
    ),
    Kind(
        name="fastest",
        title="least duration",
        field="duration",
        unit="span",
        unreached=inf,
        evolving=kernels.duration_kernel,
        reversed=kernels.reversed_duration_kernel,
        lanes=lane_kernels.duration_lanes,
        limited_waiting=True,
        varying=varying_kernels.duration_kernel,
        countable=True,
    ),
    Kind(
        name="latest",
        title="latest departure",
        field="departure",
        unit="time",
        unreached=-inf,
        backward=True,
        evolving=kernels.arrival_kernel,
        lanes=lane_kernels.arrival_lanes,
        limited_waiting=True,
        varying=varying_kernels.arrival_kernel,
    ),
    Kind(
        name="cheapest",
        title="least cost",
        field="cost",
        unit="cost",
        unreached=inf,
        evolving=kernels.cost_kernel,
        lanes=lane_kernels.cost_lanes,
    ),
)
KINDS: dict[str, Kind] = {kind.name: kind for kind in _TABLE}


def kind_named(name: str) -> Kind:
    """The kind that the user asked for."""
    require_choice("kind", name, KINDS)
    return KINDS[name]
