"""Graphs from a sequence of static ones. Neither NetworkX nor SciPy is imported."""

import math
import reprlib
from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from itertools import chain
from numbers import Real
from operator import itemgetter
from typing import Any, NamedTuple, cast

import numpy as np

from journeys.base.columns import Array, Column, as_column, is_single, library_of, objects, take
from journeys.base.errors import InputError, warn
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.snapshot import Snapshot
from journeys.times.ticks import Span


class _Static(NamedTuple):
    """One snapshot. `directed` is None if it does not say, and `nodes` empty if it lists none."""

    source: Array
    target: Array
    nodes: Sequence[Any] = ()
    directed: bool | None = None
    weight: Array | None = None


def from_snapshots(
    snapshots: Iterable[Any], times: Any, *, delay: Span = 0, **options: Any
) -> EvolvingGraph:
    """A graph in which the i-th snapshot holds on [times[i], times[i + 1]).

    Args:
        snapshots: NetworkX graphs, `Snapshot`s, lists or arrays of pairs, or adjacency matrices:
            NumPy, SciPy, nested lists, or a pandas frame with labels on both axes. The rows of
            the other matrices are the nodes from 0, or those of `nodes=`. Weights are kept as
            the attribute `weight`.
        times: Rising numbers or datetimes, one more than there are snapshots. With just as many,
            the last snapshot holds for ever.
        delay: The time that any crossing takes.
        **options: As for `EvolvingGraph`. The graph is directed unless all the snapshots say
            that they are not.

    >>> import journeys as jn
    >>> graph = jn.from_snapshots([[("a", "b")], [("b", "c")]], [0, 10, 20])
    >>> graph.snapshot(10).edges
    (('b', 'c'),)
    """
    if is_single(snapshots) or hasattr(snapshots, "is_directed"):
        raise InputError(
            f"snapshots must be a sequence of graphs, not one {type(snapshots).__name__}"
        )
    if isinstance(snapshots, Mapping):
        raise InputError("snapshots must be a sequence; give a mapping's values, and keys as times")
    given = list(snapshots)
    edges = _checked_times(times, len(given))
    pairs = any(map(_is_edge_list, given))
    statics = []
    for position, snapshot in enumerate(given):
        try:
            statics.append(_static(snapshot, options.get("nodes"), pairs))
        except InputError as error:
            raise InputError(f"snapshots[{position}]: {error}") from None
    if any(map(_has_delays, given)):
        warn("the edges' attribute 'delay' is not used: delay= is the one delay of all edges")
    if "directed" not in options:
        options["directed"] = {one.directed for one in statics} != {False}
        if options["directed"]:
            statics = [_both_ways(one) if one.directed is False else one for one in statics]
    source = _joined([one.source for one in statics])
    target = _joined([one.target for one in statics])
    if options.get("nodes") is None and any(len(one.nodes) for one in statics):
        listed = (one.nodes or chain(one.source.tolist(), one.target.tolist()) for one in statics)
        options["nodes"] = set(chain.from_iterable(listed))
    weights = [np.ones(len(one.source)) if one.weight is None else one.weight for one in statics]
    if any((weight != 1).any() for weight in weights):
        options.setdefault("attributes", {"weight": _joined(weights)})
    turn = np.repeat(np.arange(len(statics)), [len(one.source) for one in statics])
    options.setdefault("closed", "left")
    return EvolvingGraph(source, target, take(edges, turn), take(edges, turn + 1), delay, **options)


def _checked_times(times: Any, count: int) -> Column:
    """The `count` + 1 edges of the snapshots, as a column to take rows from."""
    column = as_column(times, "times")
    if len(column) not in (count, count + 1):
        raise InputError(
            f"times has {len(column):,} values, but {count:,} snapshots need {count + 1:,}"
        )
    values = column.to_pylist() if library_of(column) == "pyarrow" else list(column)
    for position in range(1, len(values)):
        try:
            rising = bool(values[position - 1] < values[position])
        except TypeError:
            rising = False
        if not rising:
            raise InputError(f"times must rise, but times[{position}] is not after the one before")
    if len(values) == count:
        values = column = [*values, math.inf]
    if not isinstance(column, list):
        return column
    small = all(
        isinstance(v, int | float | np.number) and not 2**53 < abs(cast(float, v)) < math.inf
        for v in values
    )
    return np.array(values) if small else objects(values)


def _has_delays(snapshot: Any) -> bool:
    return hasattr(snapshot, "is_directed") and any(
        delay is not None for *_, delay in snapshot.edges(data="delay")
    )


def _shape(snapshot: Any) -> tuple[int, ...]:
    return tuple(getattr(snapshot, "shape", ()))


def _is_edge_list(snapshot: Any) -> bool:
    """Whether a snapshot has two columns, and cannot be a matrix."""
    if not isinstance(snapshot, list):
        return _shape(snapshot)[1:] == (2,) and _shape(snapshot)[0] != 2
    return bool(snapshot) and not _is_nested_matrix(snapshot, pairs=False)


def _is_nested_matrix(rows: list[Any], pairs: bool) -> bool:
    """Two lists of two are edges, unless they hold only what a matrix would: 0, 1 and floats."""
    if not rows or not all(isinstance(row, list) and len(row) == len(rows) for row in rows):
        return False
    return len(rows) != 2 or (
        not pairs
        and all(isinstance(v, float) or (isinstance(v, int) and v in (0, 1)) for v in chain(*rows))
    )


def _static(snapshot: Any, nodes: Any, pairs: bool) -> _Static:
    """`pairs` says that arrays of two columns are edge lists, even with two rows."""
    if isinstance(snapshot, Snapshot):
        return _from_pairs(snapshot.edges)._replace(
            nodes=snapshot.nodes, directed=snapshot.directed
        )
    if hasattr(snapshot, "is_directed"):
        edges = list(snapshot.edges(data="weight", default=1))
        source, target, weight = (objects([edge[k] for edge in edges]) for k in range(3))
        return _Static(source, target, list(snapshot), snapshot.is_directed(), weight)
    if hasattr(snapshot, "tocoo"):
        return _from_matrix(snapshot, nodes)
    if library_of(snapshot) == "pandas" and len(_shape(snapshot)) == 2:
        labels = list(snapshot.index)
        if set(labels) == set(snapshot.columns):
            return _from_matrix(snapshot[labels].to_numpy(), labels)
        snapshot, pairs = snapshot.to_numpy(), True
    if isinstance(snapshot, np.ndarray) and snapshot.ndim == 2:
        array = np.asarray(snapshot)
        if array.shape[1] == 2 and (pairs or array.dtype.kind not in "biuf"):
            return _Static(array[:, 0], array[:, 1])
        if array.shape == (2, 2) and array.dtype.kind in "iu" and not np.isin(array, (0, 1)).all():
            raise InputError(
                "a 2 by 2 array may be a matrix or two edges; give floats for a matrix, or a "
                "list of pairs"
            )
        return _from_matrix(array, nodes)
    if is_single(snapshot) or isinstance(snapshot, Mapping):
        raise InputError(f"expected a graph, pairs or a matrix, not {type(snapshot).__name__}")
    rows = list(snapshot)
    if _is_nested_matrix(rows, pairs):
        if not all(isinstance(value, Real | np.bool_) for value in chain(*rows)):
            raise InputError("a matrix must hold numbers, and an edge must be a pair (u, v)")
        return _from_matrix(np.array(rows), nodes)
    return _from_pairs(rows)


def _from_pairs(rows: Sequence[Any]) -> _Static:
    for row in rows:
        if not isinstance(row, tuple | list | np.ndarray) or len(row) != 2:
            raise InputError(f"an edge must be a pair (u, v), not {reprlib.repr(row)}")
    source, target = (objects(list(map(itemgetter(end), rows))) for end in (0, 1))
    return _Static(source, target)


def _from_matrix(matrix: Any, nodes: Any) -> _Static:
    size = matrix.shape[0]
    if matrix.shape != (size, size) or matrix.dtype.kind not in "biuf":
        raise InputError(
            f"a matrix must be square and hold numbers, not {matrix.dtype} in the shape "
            f"{matrix.shape}"
        )
    if isinstance(matrix, np.ndarray):
        source, target = np.nonzero(matrix)
        weight = matrix[source, target]
    else:
        entries = matrix.tocoo(copy=True)
        entries.sum_duplicates()
        entries.eliminate_zeros()
        source, target, weight = entries.row, entries.col, entries.data
    if np.isnan(weight).any():
        raise InputError("the matrix has a NaN; 0 stands for no link")
    if nodes is None:
        return _Static(source, target, range(size), weight=weight)
    if not isinstance(nodes, Collection) or isinstance(nodes, Set) or len(nodes) != size:
        raise InputError(f"nodes must list the labels of the matrix's {size:,} rows, in order")
    labels = objects(list(nodes))
    return _Static(labels[source], labels[target], list(nodes), weight=weight)


def _both_ways(static: _Static) -> _Static:
    source, target, weight = static.source, static.target, static.weight
    return static._replace(
        source=np.append(source, target),
        target=np.append(target, source),
        weight=None if weight is None else np.tile(weight, 2),
    )


def _joined(parts: Sequence[Array]) -> Array:
    """The parts end to end, with no number turned into text or a float to match another part."""
    parts = [part for part in parts if len(part)] or [np.empty(0, np.int64)]
    alike = len({part.dtype.kind for part in parts}) == 1
    return np.concatenate(parts if alike else [part.astype(object) for part in parts])
