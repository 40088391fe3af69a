"""Which rows are left when nodes or contacts are taken out of a graph."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from journeys.base.columns import Array, Indexes, Mask, as_column, first_true, is_arrow
from journeys.base.errors import InputError
from journeys.base.factorise import plain
from journeys.base.labels import Labels


def avoiding(labels: Labels, nodes: Iterable[Hashable], source: Indexes, target: Indexes) -> Mask:
    """Which rows touch none of these nodes."""
    kept = np.ones(len(labels), np.bool_)
    kept[labels.indexes(nodes, "nodes")] = False
    return kept[source] & kept[target]


def row_numbers(given: Any, count: int) -> Array:
    """The checked numbers of some of `count` rows."""
    column = as_column(given, "contacts")
    if is_arrow(column):
        column = column.to_pylist() if column.null_count else column.to_numpy()
    if isinstance(column, np.ma.MaskedArray):
        column = column.tolist()
    types = set(map(type, column)) if isinstance(column, list) else {column.dtype.type}
    if len(column) and not all(map(_is_integer, types)):
        odd = next(value for value in column if not _is_integer(type(value)))
        raise InputError(f"contacts must be row numbers, not {plain(odd)!r}")
    rows = np.asarray(column) if len(column) else np.empty(0, np.int64)
    place = first_true((rows < 0) | (rows >= count))
    if place is not None:
        held = f"its rows are 0 to {count - 1:,}" if count else "it has no rows"
        raise InputError(f"contact {int(column[place]):,} is not a row of the graph: {held}")
    return rows.astype(np.int64)


def _is_integer(kind: type) -> bool:
    return issubclass(kind, int | np.integer) and kind not in (bool, np.timedelta64)
