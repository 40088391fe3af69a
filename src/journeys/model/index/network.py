"""Windows with their indexes: all that a kernel needs."""

from collections.abc import Callable
from typing import Any

from journeys._core.index.arc_slices import ArcSlices
from journeys._core.index.departures import DepartureIndex
from journeys._core.index.indexes import ArcIndex, StepIndex
from journeys._core.index.timeline_index import TimelineIndex
from journeys._core.rides.routes import RouteIndex
from journeys._core.run.legend import Legend
from journeys.base.columns import Indexes
from journeys.base.errors import LimitError
from journeys.base.once import BuildsOnce, cached_property
from journeys.base.ordering import Scale
from journeys.model.index.arcs import build_arcs, slice_arcs
from journeys.model.index.crowding import Crowding
from journeys.model.index.departures import build_departures
from journeys.model.index.distinct_steps import DistinctSteps, build_distinct_steps
from journeys.model.index.inner_nodes import InnerNodes
from journeys.model.index.steps import build_steps
from journeys.model.index.timeline import build_timeline, scale_of
from journeys.model.index.trip_nodes import TripNodes
from journeys.model.index.windows import Shape, Windows

# Windows and steps are numbered in 32 bits, and a window makes up to three of either.
MOST_WINDOWS = 2**31 // 3
_INDEX_NAMES = {ArcIndex: "arcs", StepIndex: "steps", TimelineIndex: "timeline"}


class Network(BuildsOnce):
    """Indexes are built on first use, once, whichever threads ask."""

    def __init__(
        self,
        windows: Windows | Callable[[], Windows],
        node_count: int,
        period: int,
        inner: InnerNodes | Callable[[], InnerNodes] | None = None,
    ) -> None:
        self._windows = windows
        self.node_count = node_count
        self.period = period
        self._inner = inner
        super().__init__()

    def __reduce__(self) -> tuple[Any, ...]:
        return Network, (self.windows, self.node_count, self.period, self.inner)

    @cached_property
    def windows(self) -> Windows:
        """Among the graph's own nodes, in forward time."""
        return self.once("windows", self._windows) if callable(self._windows) else self._windows

    @cached_property
    def inner(self) -> InnerNodes | None:
        """The nodes of its indexes, unless they are just the graph's."""
        return self.once("inner", self._inner) if callable(self._inner) else self._inner

    @cached_property
    def legend(self) -> Legend | None:
        """That of its inner nodes."""
        return None if self.inner is None else self.inner.legend

    @property
    def is_timetable(self) -> bool:
        """Whether some legs are rides or walks."""
        return isinstance(self.inner, TripNodes)

    @cached_property
    def shape(self) -> Shape:
        """The outline of the windows."""
        return self.windows.shape()

    def adopt(self, shape: Shape, index: ArcIndex | StepIndex | TimelineIndex) -> None:
        """Take what was built before, so that a query need not wait even for the windows."""
        self.shape = shape
        self._built[_INDEX_NAMES[type(index)], index.backward] = index

    @property
    def are_instants(self) -> bool:
        """Whether there is a last window, and each is a single moment."""
        return self.shape.are_instants and not self.period and not self.is_timetable

    @property
    def horizon(self) -> int:
        """A departure after which nothing changes any more, if there is no period."""
        return self.shape.last_edge + 2

    @property
    def reversed_horizon(self) -> int:
        """`horizon` for a search against time."""
        return 2 - self.shape.first_edge

    def arcs(self, backward: bool) -> ArcIndex:
        """The index for the heap, the hop layers and the class lists."""
        return self.once(
            ("arcs", backward),
            lambda: build_arcs(self._facing(backward), self.inner_count, self.period, backward),
        )

    def steps(self, backward: bool) -> StepIndex:
        """The index for the sweeps over instants."""
        return self.once(
            ("steps", backward),
            lambda: build_steps(self._facing(backward), self.inner_count, backward),
        )

    def timeline(self, backward: bool) -> TimelineIndex:
        """The index for the sweeps over intervals."""
        return self.once(
            ("timeline", backward),
            lambda: build_timeline(self._facing(backward), self.inner_count, backward),
        )

    def timeline_scale(self, backward: bool) -> Scale:
        """Grains for all the times that a sweep over the timeline can meet."""
        return self.once(("scale", backward), lambda: scale_of(self.timeline(backward)))

    @cached_property
    def crowding(self) -> Crowding:
        """How many windows are open at once."""
        return Crowding.of(self.timeline(False))

    def arc_slices(self, backward: bool) -> ArcSlices | None:
        """The arcs by slices of time, unless they have too few windows to gain by that."""
        return self.once(("slices", backward), lambda: slice_arcs(self.arcs(backward)))

    def steps_with_returns(self, backward: bool) -> StepIndex:
        """The index for the sweep with limited waiting, where coming back to a node can help."""
        return self.once(
            ("returns", backward),
            lambda: build_steps(self._facing(backward), self.inner_count, backward, True),
        )

    def distinct_steps(self) -> DistinctSteps:
        """The index for counting journeys."""
        return self.once(
            "distinct steps", lambda: build_distinct_steps(self._facing(False), self.inner_count)
        )

    def departures(self, backward: bool) -> DepartureIndex:
        """The index for the searches with limited waiting."""
        return self.once(
            ("departures", backward),
            lambda: build_departures(self._facing(backward), self.inner_count, backward),
        )

    def routes(self, backward: bool) -> RouteIndex:
        """The index of a timetable for rounds of rides."""

        def build() -> RouteIndex:
            assert isinstance(self.inner, TripNodes)
            rides, *others = self.inner.facing(backward)
            links, walks = (build_arcs(one, self.node_count, 0, backward) for one in others)
            return rides.by_route(links, walks, self.inner.waits)

        return self.once(("routes", backward), build)

    def outlet(self, node: int) -> int:
        """The node of an index at which searches from `node` begin."""
        return node if self.inner is None else int(self.inner.outlet[node])

    def outlets(self, nodes: Indexes) -> Indexes:
        """`outlet` for several."""
        return nodes if self.inner is None else self.inner.outlet[nodes]

    def owners(self, nodes: Indexes) -> Indexes:
        """The graph's nodes behind those of an index. -1 stays -1."""
        return nodes if self.inner is None else self.inner.owner[nodes] | (nodes >> 31)

    @property
    def inner_count(self) -> int:
        """How many nodes an index has."""
        return self.node_count if self.inner is None else len(self.inner.owner)

    def _facing(self, backward: bool) -> Windows:
        if self.inner is not None:
            windows = self.inner.spread(self.windows, backward)
        else:
            windows = self.windows.reversed() if backward else self.windows
        if len(windows) > MOST_WINDOWS:
            raise LimitError(f"{len(windows):,} windows are more than the {MOST_WINDOWS:,} allowed")
        return windows
