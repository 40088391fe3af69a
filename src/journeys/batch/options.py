"""The keywords of a batch call, and its lists of nodes."""

from typing import TYPE_CHECKING, Any, TypedDict

import numpy as np

from journeys.base.columns import Indexes, Mask, as_row_column, is_single, library_of
from journeys.base.errors import InputError
from journeys.base.labels import Labels
from journeys.search.options import Method, Options, Waiting
from journeys.times.reading import read_query
from journeys.times.ticks import INSTANT, Span

if TYPE_CHECKING:
    from distributed import Client


class Choice(TypedDict, total=False):
    """The options of `foremost` that choose among journeys."""

    max_hops: int | None
    fewest_hops: bool
    method: Method
    waiting: Waiting
    max_wait: Span | None
    budget: int | None
    cost: str | None


class Running(TypedDict, total=False):
    """The options of `matrix` that say where the work runs."""

    workers: int | None
    progress: bool | None
    client: "Client | None"


class Keywords(Choice, Running, total=False):
    """What every batch call takes besides its kind and its times."""


def checked_options(kind: str, keywords: Keywords) -> Options:
    """The options among the keywords."""
    for name in keywords.keys() - Keywords.__optional_keys__:
        raise TypeError(f"got an unexpected keyword argument {name!r}")
    choice: Any = {name: keywords.get(name) for name in keywords.keys() & Choice.__optional_keys__}
    return Options.check(kind, **choice)


def positions(labels: Labels, given: Any, name: str) -> Indexes:
    """The positions of some nodes, or of all. A set has no order, so it takes the graph's."""
    if given is None:
        return restored(None, labels)
    nodes = np.ascontiguousarray(labels.indexes(given, name), np.int32)
    return np.sort(nodes) if isinstance(given, set | frozenset) else nodes


def portable(nodes: Indexes, labels: Labels) -> Indexes | None:
    """None for all nodes in order, which need not be sent with every job."""
    is_all = len(nodes) == len(labels) and (nodes[1:] > nodes[:-1]).all()
    return None if is_all else nodes


def restored(nodes: Indexes | None, labels: Labels) -> Indexes:
    """The inverse of `portable`."""
    return np.arange(len(labels), dtype=np.int32) if nodes is None else nodes


def aligned(given: Any, name: str, rows: int) -> Any:
    """One time as it is, or a column that must have a value for each pair. pandas' NaN is null."""
    if is_single(given):
        return given
    if library_of(given) == "pandas" and given.ndim == 1 and given.dtype.kind == "f":
        given = np.ma.masked_array(given.to_numpy(float, na_value=np.nan), given.isna())
    column = as_row_column(given, name)
    if len(column) != rows:
        raise InputError(f"{name} has {len(column):,} values, but there are {rows:,} pairs")
    return column


def missing_rows(given: Any, name: str, rows: int) -> Mask:
    """Which of the pairs have a null for this bound, in a column of them."""
    missing = np.zeros(rows, np.bool_)
    if not is_single(given):
        missing[read_query(aligned(given, name, rows), name, None).marks.get(INSTANT, [])] = True
    return missing
