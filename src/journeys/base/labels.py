"""The nodes of a graph: from labels to positions and back."""

import reprlib
from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import chain, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from journeys.base.any_of import AnyOf
from journeys.base.columns import Array, Indexes, as_arrow, as_column, as_text, first_true
from journeys.base.errors import InputError, UnknownNodeError
from journeys.base.factorise import (
    NOT_HASHABLE,
    Encoded,
    encode,
    in_order,
    is_dense,
    number_integers,
    plain,
    positions_of,
)
from journeys.base.once import cached_property
from journeys.base.text import count_of

if TYPE_CHECKING:
    import pyarrow as pa

_SHOWN = 3
# Comparing spellings is slow, so a large graph offers only this many candidates.
_COMPARED = 2_000


class Labels:
    """Distinct labels in a fixed order."""

    def __init__(self, values: Array | Sequence[Hashable]) -> None:
        """`values` is an int64 array, which is kept, or a sequence of plain Python labels."""
        self._values = values if isinstance(values, np.ndarray) else tuple(values)

    @classmethod
    def of(cls, columns: Sequence[Encoded]) -> tuple["Labels", list[Indexes]]:
        """The labels that occur in some columns, in order, and each column as positions."""
        if not any(isinstance(column.values, list) for column in columns):
            distinct, positions = number_integers([column.values for column in columns])
            return cls(distinct), list(map(Encoded.spread, columns, positions))
        columns = [column.with_list() for column in columns]
        labels = cls(in_order(dict.fromkeys(chain.from_iterable(c.values for c in columns))))
        return labels, [labels._locate(column) for column in columns]

    @classmethod
    def given(cls, nodes: Any) -> "Labels":
        """The labels of `nodes=`, in its order. A set has none, so it is sorted."""
        nodes = in_order(nodes) if isinstance(nodes, set | frozenset) else nodes
        column = as_column(nodes, "nodes")
        try:
            distinct, (positions,) = cls.of([encode(column, "a node")])
        except InputError as error:
            raise InputError(f"nodes[{error.row}]: {error.cause}") from None
        if len(distinct) < len(positions):
            repeated = distinct.nodes[int(np.bincount(positions).argmax())]
            raise InputError(f"nodes has {repeated!r} more than once")
        return distinct.among(positions)

    def __len__(self) -> int:
        return len(self._values)

    def __reduce__(self) -> tuple[Any, ...]:
        return Labels, (self._values,)

    @cached_property
    def nodes(self) -> tuple[Any, ...]:
        """The labels as plain Python values."""
        values = self._values
        return values if isinstance(values, tuple) else tuple(values.tolist())

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        return positions_of(self.nodes)

    @cached_property
    def _sorted(self) -> tuple[Array, Indexes]:
        """Integer labels in order, and their positions."""
        integers = np.asarray(self._values)
        order = np.argsort(integers, kind="stable")
        return integers[order], order.astype(np.int32)

    def among(self, indexes: Array) -> "Labels":
        """The labels at some positions, in that order."""
        if isinstance(self._values, tuple):
            return Labels(list(map(self._values.__getitem__, indexes.tolist())))
        return Labels(self._values[indexes])

    def find(self, label: Any) -> int | None:
        """The position of a label, or None if it is not a node."""
        if len(self._values) > _COMPARED and self._is_integer(label):
            # One query on a large graph should not pay for a dictionary of all its nodes.
            integers, order = self._sorted
            place = min(int(integers.searchsorted(label)), len(order) - 1)
            return int(order[place]) if integers[place] == label else None
        try:
            return self._positions.get(label)
        except NOT_HASHABLE:
            return None

    def _is_integer(self, label: Any) -> bool:
        if isinstance(self._values, tuple):
            return False
        return type(label) in (int, np.int64, np.int32) and -(2**63) <= label < 2**63

    def index(self, label: Any) -> int:
        """The position of a label that must be a node."""
        position = self.find(label)
        if position is None:
            raise UnknownNodeError(f"{_show(label)} is not a node{self._advice(label)}")
        return position

    def indexes(self, column: Any, name: str) -> Indexes:
        """The positions of many labels that must all be nodes."""
        encoded = encode(as_column(column, name), name)
        positions = self._locate(encoded)
        if positions.min(initial=0) >= 0:
            return positions
        listed = encoded.with_list()
        rows = np.flatnonzero(positions < 0)
        codes = listed.spread(np.arange(len(listed.values)))[rows]
        unknown = [listed.values[code] for code in dict.fromkeys(codes.tolist())]
        shown = ", ".join(map(_show, unknown[:_SHOWN])) + (", ..." if unknown[_SHOWN:] else "")
        raise UnknownNodeError(
            f"{name} has {count_of(len(unknown), 'unknown node')}: {shown}"
            f"{next(filter(None, map(self._advice, unknown[:_SHOWN])), '')}"
        )

    def members(self, group: AnyOf) -> Indexes:
        """The positions of a group's nodes. `indexes` would take longer than a small search."""
        nodes = group.nodes
        if len(self._values) <= _COMPARED or isinstance(self._values, tuple):
            with suppress(KeyError):
                return np.fromiter(map(self._positions.__getitem__, nodes), np.int32, len(nodes))
        return self.indexes(list(nodes), "AnyOf").astype(np.int32)

    def listed(self, column: Encoded, name: str) -> Indexes:
        """The positions of a column's labels, which `nodes=` must have listed."""
        positions = self._locate(column)
        row = first_true(positions < 0)
        if row is not None:
            label = column.values[row if column.codes is None else column.codes[row]]
            raise InputError(f"{name} {_show(label)} is not in nodes{self._advice(label)}", row)
        return positions

    def _locate(self, column: Encoded) -> Indexes:
        """The position of each row's label, or -1."""
        if isinstance(self._values, tuple) or isinstance(column.values, list) or not len(self):
            column = column.with_list()
            found = map(self._positions.get, column.values, repeat(-1))
            return column.spread(np.fromiter(found, np.int32, len(column.values)))
        integers, order = self._sorted
        low, high = int(integers[0]), int(integers[-1])
        inside = np.clip(column.values, low, high)
        if is_dense(low, high, len(inside)):
            table = np.full(high - low + 1, -1, np.int32)
            table[integers - low] = order
            positions = table.take(inside - low)
        else:
            places = integers.searchsorted(inside)
            positions, inside = order[places], integers[places]
        positions[inside != column.values] = -1
        return column.spread(positions)

    def _advice(self, label: Any) -> str:
        """The end of a message, naming the nodes that may have been meant."""
        if isinstance(label, AnyOf):
            return "; AnyOf works only in the one-source calls, route, pareto and profiles"
        label = plain(label)
        text = str(label)
        numeric = text.strip().removeprefix("-").isdecimal() and len(text) < 100
        for twin in (text, int(text) if numeric else None):
            if self.find(twin) is not None:
                return f"; did you mean {twin!r}, of type {type(twin).__name__}?"
        if not isinstance(label, str | tuple) or not isinstance(self._values, tuple):
            return ""
        candidates = self._values
        if len(candidates) > _COMPARED:
            variants = [text.strip(), text.lower(), text.upper(), text.title()]
            place = max(bisect_left(candidates, text, key=str) - _COMPARED // 2, 0)
            nearby = candidates[place : place + _COMPARED]
            candidates = (*(v for v in variants if v in self._positions), *nearby)
        spellings = {str(node)[:100].casefold(): node for node in reversed(candidates)}
        close = get_close_matches(text[:100].casefold(), spellings, _SHOWN)
        matches = " or ".join(_show(spellings[match]) for match in close)
        return f"; did you mean {matches}?" if close else ""

    @cached_property
    def _arrow(self) -> "pa.Array":
        if isinstance(self._values, tuple):
            kinds = set(map(type, self._values))
            # Arrow would turn a mixture into one of its types, and tuples into lists.
            is_mixed = len(kinds) > 1 and kinds != {int, float}
            if is_mixed or any(issubclass(kind, tuple | frozenset) for kind in kinds):
                texts = as_text(self._values)
                # 1 and "1" have the same text.
                are_distinct = len(texts.unique()) == len(texts)
                return texts if are_distinct else as_text(map(repr, self._values))
        return as_arrow(self._values)

    def to_arrow(self, indexes: Array) -> "pa.Array":
        """The labels at some positions, with null for -1. Those of no one Arrow type are text."""
        import pyarrow as pa

        absent = indexes < 0
        return self._arrow.take(pa.array(indexes, mask=absent if absent.any() else None))


def _show(label: Any) -> str:
    label = plain(label)
    return repr(label) if isinstance(label, str) and len(label) < 200 else reprlib.repr(label)


def chosen_nodes(labels: Labels, given: Iterable[Hashable] | None, name: str) -> Indexes:
    """The positions of some nodes, in order and each once, or else of all."""
    if given is None:
        return np.arange(len(labels), dtype=np.int32)
    return np.unique(labels.indexes(given, name)).astype(np.int32)
