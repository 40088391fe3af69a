"""What computes a block of rows or a group of pairs, whatever the kind of graph."""

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import Array, Indexes, Mask
from journeys.base.labels import Labels
from journeys.search.evolving.goal import Kind

if TYPE_CHECKING:
    import pyarrow as pa

Bits = NDArray[np.uint8]
Convert = Callable[[Array], Array]
"""A solver's `field` or `costs`."""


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
    stops: Array
    """Records of a node, and the departure and arrival of the leg that leads there."""


class Workspace(Protocol):
    """Memory for searches, used by one thread at a time."""

    @property
    def solver(self) -> "Solver":
        """The solver that made it."""

    def tiles(self, plan: Plan, roots: Indexes, others: Indexes) -> Iterator[Tile]:
        """Cover roots by others. The tiles of one root come from left to right."""

    def reach(self, roots: Indexes, out: Bits) -> None:
        """Fill a row for each root with a bit for each node that it reaches, low bit first."""

    def trips(self, pairs: Pairs, paths: bool) -> Trips:
        """The best journey of each pair."""

    def cancel(self) -> None:
        """From any thread: make the work under way, and all later work, raise."""


class Solver(Protocol):
    """A graph and a checked query. It is picklable and may be shared between threads."""

    @property
    def kind(self) -> Kind:
        """What is optimised."""

    @property
    def labels(self) -> Labels:
        """The nodes."""

    @property
    def zone(self) -> str | None:
        """That of the graph's datetimes."""

    @property
    def search_seconds(self) -> float:
        """A rough cost of one search."""

    @property
    def dtype(self) -> np.dtype[np.generic]:
        """That of `field`."""

    def plan(self, sources: int, targets: int, *, may_reverse: bool = True) -> Plan:
        """For a matrix of this shape. Unless reversed, only "latest" has the targets as roots."""

    def workspace(self) -> Workspace:
        """A new one."""

    def reached(self, values: Array) -> Mask:
        """Which of a tile's values stand for a journey."""

    def field(self, values: Array) -> Array:
        """A tile's values as users get them. They may be overwritten."""

    def arrow(self, values: Array) -> "pa.Array":
        """A column of a tile's values, with null where there is no journey."""

    def costs(self, values: Array) -> NDArray[np.float64]:
        """A tile's values as costs, with inf where there is no journey. They may be overwritten."""

    @property
    def dated(self) -> bool:
        """Whether times are datetimes."""

    def fingerprint(self) -> str:
        """Text that is equal only if graph and query are, in any process."""


class Bounds(Protocol):
    """The times of a list of pairs, and the way back from the solver's terms."""

    @property
    def near(self) -> Array:
        """As in `Pairs`, in the order of the rows given."""

    @property
    def far(self) -> Array:
        """Likewise."""

    def times(self, values: Array, rows: Array | None = None) -> "pa.Array":
        """Moments that belong to these rows, or one to each row."""

    def durations(self, trips: Trips) -> "pa.Array":
        """Arrivals minus departures."""


def converted_tiles(
    workspace: Workspace,
    plan: Plan,
    roots: Indexes,
    others: Indexes,
    convert: Convert,
    out: Array | None = None,
    gaps: bool = False,
) -> Iterator[Tile]:
    """Tiles with their values converted, and written to `out` if there is one.

    With `gaps`, others that none of a tile's roots reaches may be left out. A workspace that has a
    quicker way offers it as a method of this name.
    """
    quicker: Callable[..., Iterator[Tile]] | None = getattr(workspace, "converted_tiles", None)
    if quicker is not None:
        return quicker(plan, roots, others, convert, out, gaps)
    return convert_each(workspace.tiles(plan, roots, others), convert, out)


def convert_each(
    tiles: Iterator[Tile], convert: Convert | None, out: Array | None
) -> Iterator[Tile]:
    """The plain way of `converted_tiles`."""
    for tile in tiles:
        values = tile.values if convert is None else convert(tile.values)
        if out is not None:
            out[tile.roots, tile.others] = values
        yield tile._replace(values=values)
