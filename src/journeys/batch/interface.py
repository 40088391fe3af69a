"""What computes a block of rows or a group of pairs, whatever the kind of graph."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from journeys._core.run.kernel import Cancelled, Kernel
from journeys.base.columns import Array, Indexes
from journeys.base.labels import Labels
from journeys.base.once import cached_property
from journeys.model.interface import Frame
from journeys.search.kinds import Kind
from journeys.search.options import Options
from journeys.times.clock import Clock
from journeys.times.ticks import UNREACHED, Ticks

if TYPE_CHECKING:
    import pyarrow as pa

Bits = NDArray[np.uint8]
Convert = Callable[[Array], Array]
"""A solver's `field` or `costs`."""
_Kernel = TypeVar("_Kernel", bound=Kernel)


class Plan(NamedTuple):
    """How to compute a matrix. Searches begin at its roots, and the other side is read off."""

    roots_are_targets: bool
    lanes: int
    """How many roots share a pass, or 0 if each has its own search."""
    seconds: float
    """A rough cost of one root, for sizing jobs."""


class Tile(NamedTuple):
    """Values in the solver's own terms, valid until the next tile is asked for."""

    roots: slice
    others: slice | Array
    """Positions in rising order."""
    values: Array


class Pairs(NamedTuple):
    """Rows for one search each at most, sorted by root and then by `near`."""

    roots: Indexes
    others: Indexes
    near: Array
    """The bound at the root, which grows as it tightens."""
    far: Array


class Trips(NamedTuple):
    """The journeys of some pairs. `stops` has hops + 1 rows for each, if paths were asked for."""

    departure: Array
    arrival: Array
    hops: Indexes
    """Here walks count too."""
    stops: Array
    """Records of a node, and the departure and arrival of the leg that leads there."""


class Workspace(ABC):
    """Memory for searches, used by one thread at a time. Kernels are made on first use."""

    def __init__(self, solver: "Solver") -> None:
        self.solver = solver
        self._kernels: dict[object, Any] = {}
        self._cancelled = False

    @abstractmethod
    def tiles(
        self,
        plan: Plan,
        roots: Indexes,
        others: Indexes,
        convert: Convert | None = None,
        out: Array | None = None,
        gaps: bool = False,
    ) -> Iterator[Tile]:
        """Cover roots by others. The tiles of one root come from left to right.

        The values are converted if there is a `convert`, and written to `out` if there is one.
        With `gaps`, others that none of a tile's roots reaches may be left out.
        """

    @abstractmethod
    def reach(self, roots: Indexes, out: Bits) -> None:
        """Fill a row for each root with a bit for each node that it reaches, low bit first."""

    @abstractmethod
    def trips(self, pairs: Pairs, paths: bool) -> Trips:
        """The best journey of each pair."""

    def cancel(self) -> None:
        """From any thread: make the work under way, and all later work, raise."""
        self._cancelled = True
        for kernel in list(self._kernels.values()):
            kernel.cancelled = True

    def _kernel(self, key: object, build: Callable[[], _Kernel]) -> _Kernel:
        if key not in self._kernels:
            self._kernels[key] = build()
        self._stop_if_cancelled()
        kernel: _Kernel = self._kernels[key]
        return kernel

    def _stop_if_cancelled(self) -> None:
        if self._cancelled:
            raise Cancelled


@dataclass(frozen=True)
class Solver(ABC):
    """A graph and a checked query. It is picklable and may be shared between threads."""

    options: Options
    frame: Frame

    @property
    def kind(self) -> Kind:
        """What is optimised."""
        return self.options.kind

    @property
    def labels(self) -> Labels:
        """The nodes."""
        return self.frame.schedule.labels

    @property
    def zone(self) -> str | None:
        """That of the graph's datetimes."""
        return self.frame.clock.time_type.zone

    @property
    def value_clock(self) -> Clock:
        """That of the optimised field."""
        return self.frame.clock

    @property
    @abstractmethod
    def search_seconds(self) -> float:
        """A rough cost of one search."""

    def checked(self) -> "Solver":
        """Itself, unless its options cannot be honoured within the bounds of its frame."""
        return self

    @abstractmethod
    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        """For a matrix of this shape. Unless reversed, only a backward kind starts at targets."""

    def root_order(self, plan: Plan) -> Indexes:
        """All nodes, in the order in which they are best searched from."""
        return np.arange(len(self.labels), dtype=np.int32)

    @abstractmethod
    def for_pairs(self, start: Any, end: Any, rows: int) -> tuple["Solver", "Bounds"]:
        """Check bounds that are each None, one time or a column, for a solver that holds them."""

    @abstractmethod
    def workspace(self) -> Workspace:
        """A new one."""

    @abstractmethod
    def fingerprint(self) -> str:
        """Text that is equal only if graph and query are, in any process and any release."""

    def priced_rows(self, tail: Array, legs: Array) -> tuple[Array | None, Ticks | None]:
        """The row that each leg of a `Trips` used, if rows are contacts; and its cost, if any."""
        schedule = self.frame.schedule
        return schedule.rows_of_legs(tail, legs["node"], legs["departure"], legs["arrival"]), None

    def field(self, values: Ticks) -> Array:
        """A tile's values as users get them. They may be overwritten."""
        return self.kind.field_of(values, self.value_clock, overwrite=True)

    @cached_property
    def dtype(self) -> np.dtype[np.generic]:
        """That of `field`."""
        return self.field(np.zeros(0, np.int64)).dtype

    def arrow(self, values: Ticks) -> "pa.Array":
        """A column of a tile's values, with null where there is no journey."""
        import pyarrow as pa

        if self.kind.unit == "count":
            return pa.array(self.field(values), mask=values == UNREACHED)
        signed = -values if self.kind.backward else values
        return self.value_clock.to_arrow(signed, spans=self.kind.is_amount)

    def costs(self, values: Ticks) -> NDArray[np.float64]:
        """A tile's values as costs, with inf where there is no journey. They may be overwritten."""
        if self.kind.unit == "count":
            return np.where(values == UNREACHED, np.inf, values)
        return self._lengths(values, from_start=self.kind.unit == "time")

    @abstractmethod
    def _lengths(self, values: Ticks, from_start: bool) -> NDArray[np.float64]:
        """Spans, or else the time from the start to some moments, as plain numbers."""


class Bounds(NamedTuple):
    """The times of a list of pairs, as in `Pairs` but in the order of the rows given."""

    near: Ticks
    far: Ticks
    clock: Clock
    """On a periodic graph it has an origin for each row."""


def convert_each(
    tiles: Iterator[Tile], convert: Convert | None, out: Array | None
) -> Iterator[Tile]:
    """The plain way to honour the `convert` and the `out` of `Workspace.tiles`."""
    for tile in tiles:
        values = tile.values if convert is None else convert(tile.values)
        if out is not None:
            out[tile.roots, tile.others] = values
        yield tile._replace(values=values)
