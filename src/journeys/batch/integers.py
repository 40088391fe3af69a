"""What the solvers of both kinds of graph share: kernels whose values are 64-bit integers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from journeys._core.run.kernel import Cancelled, Kernel
from journeys.base.columns import Array, Mask
from journeys.base.labels import Labels
from journeys.base.once import cached_property
from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.evolving.goal import Goal, Kind
from journeys.search.fields import optimised_field
from journeys.search.varying.goal import DelayGoal
from journeys.times.ticks import UNREACHED, Ticks

if TYPE_CHECKING:
    import pyarrow as pa

_Kernel = TypeVar("_Kernel", bound=Kernel)


@dataclass(frozen=True)
class IntegerSolver:
    """The part of a `Solver` that reads half ticks, keys or hops."""

    goal: Goal | DelayGoal
    frame: EvolvingFrame | VaryingFrame

    @property
    def kind(self) -> Kind:
        return self.goal.kind

    @property
    def labels(self) -> Labels:
        return self.frame.schedule.labels

    @property
    def dated(self) -> bool:
        return self.frame.clock.dated

    @property
    def zone(self) -> str | None:
        return self.frame.clock.time_type.zone

    @cached_property
    def dtype(self) -> np.dtype[np.generic]:
        return self.field(np.zeros(0, np.int64)).dtype

    def reached(self, values: Ticks) -> Mask:
        return np.not_equal(values, UNREACHED)

    def field(self, values: Ticks) -> Array:
        return optimised_field(self.kind, values, self.frame.clock, overwrite=True)

    def arrow(self, values: Ticks) -> "pa.Array":
        import pyarrow as pa

        if self.kind == "shortest":
            return pa.array(self.field(values), mask=values == UNREACHED)
        times = -values if self.kind == "latest" else values
        return self.frame.clock.to_arrow(times, spans=self.kind == "fastest")


class KernelKeeper:
    """The part of a `Workspace` that makes each kernel on first use, keeps it and cancels it."""

    def __init__(self) -> None:
        self._kernels: dict[object, Any] = {}
        self._cancelled = False

    def cancel(self) -> None:
        self._cancelled = True
        for kernel in list(self._kernels.values()):
            kernel.cancelled = True

    def _kernel(self, key: object, build: Callable[[], _Kernel]) -> _Kernel:
        if key not in self._kernels:
            self._kernels[key] = build()
        self._check()
        kernel: _Kernel = self._kernels[key]
        return kernel

    def _check(self) -> None:
        if self._cancelled:
            raise Cancelled
