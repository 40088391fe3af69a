"""Finds the distinct labels of columns, and the order in which a graph keeps them."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from numbers import Real
from operator import lt
from typing import Any, NamedTuple

import numpy as np

from journeys.base.columns import (
    Array,
    Column,
    Indexes,
    first_true,
    is_arrow,
    is_missing,
    python_values,
)
from journeys.base.errors import InputError

# NumPy raises the second for a timedelta64 without a unit.
NOT_HASHABLE = (TypeError, ValueError)


class Encoded(NamedTuple):
    """Row `k` of a column holds `values[codes[k]]`, or `values[k]` if there are no codes."""

    values: Any
    """An int64 array, or a list of plain Python labels."""
    codes: Array | None

    def spread(self, per_value: Array) -> Array:
        """From one element a value to one a row."""
        return per_value if self.codes is None else per_value.take(self.codes)

    def with_list(self) -> "Encoded":
        """The same column, with a list of values."""
        if isinstance(self.values, list):
            return self
        distinct, codes = np.unique(self.values, return_inverse=True)
        return Encoded(distinct.tolist(), self.spread(codes))


def encode(column: Column, name: str) -> Encoded:
    """The labels of a column. One that is missing or not hashable is refused by row."""
    if not len(column):
        return Encoded(np.empty(0, np.int64), None)
    if is_arrow(column):
        encoded = _encode_arrow(column, name)
    elif isinstance(column, np.ndarray):
        encoded = _encode_array(column, name)
    else:
        encoded = _encode_list(column, name)
    if isinstance(encoded.values, list) and set(map(type, encoded.values)) != {str}:
        absent = [is_missing(label) or bool(label != label) for label in encoded.values]
        _refuse_missing(encoded.spread(np.array(absent)), name)
        return Encoded(list(map(plain, encoded.values)), encoded.codes)
    return encoded


def plain(label: Any) -> Any:
    """A NumPy scalar as the Python value that equals it, inside tuples too."""
    if isinstance(label, np.generic) and label.dtype.kind in "biufcSU":
        return label.item()
    return tuple(map(plain, label)) if type(label) is tuple else label


def _refuse_missing(missing: Array, name: str) -> None:
    row = first_true(missing)
    if row is not None:
        raise InputError(f"{name} is missing or NaN, which cannot be a label", row)


def _encode_arrow(column: Column, name: str) -> Encoded:
    import pyarrow as pa

    if column.null_count:
        _refuse_missing(column.is_null().to_numpy(), name)
    integers = pa.types.is_integer(column.type) and column.type != pa.uint64()
    if integers:
        values = column.to_numpy().astype(np.int64, copy=False)
        if is_dense(int(values.min()), int(values.max()), len(values)):
            return Encoded(values, None)
    try:
        array = column.dictionary_encode().combine_chunks()
    except pa.ArrowException:
        return _encode_list(python_values(column), name)
    dictionary, codes = array.dictionary, array.indices.to_numpy()
    if integers:
        return Encoded(dictionary.to_numpy().astype(np.int64, copy=False), codes)
    labels = python_values(dictionary)
    if not pa.types.is_dictionary(column.type):
        return Encoded(labels, codes)
    # A category that no row uses is not a node.
    used, (codes,) = number_integers([codes.astype(np.int64)])
    return Encoded([labels[code] for code in used.tolist()], codes)


def _encode_array(column: Array, name: str) -> Encoded:
    if isinstance(column, np.ma.MaskedArray):
        _refuse_missing(np.ma.getmaskarray(column), name)
        column = column.data
    letter = column.dtype.kind
    if letter == "i" or (letter == "u" and int(column.max()) < 2**63):
        return Encoded(column.astype(np.int64, copy=False), None)
    if letter == "m" and np.datetime_data(column.dtype)[0] == "generic":
        return _encode_list(list(column), name)
    if letter in "fMm":
        distinct, codes = np.unique(column, return_inverse=True)
        return Encoded(list(distinct), codes)
    return _encode_list(column.tolist(), name)


def _encode_list(column: list[Any], name: str) -> Encoded:
    if type(column[0]) is int and set(map(type, column)) == {int}:
        integers = np.array(column)
        if integers.dtype.kind == "i":
            return Encoded(integers.astype(np.int64, copy=False), None)
    try:
        distinct = list(dict.fromkeys(column))
    except NOT_HASHABLE:
        row = next((row for row, label in enumerate(column) if not _is_label(label)), None)
        if row is None:
            raise InputError(f"the labels of {name} cannot be compared with each other") from None
        if is_missing(column[row]):
            _refuse_missing(np.arange(row + 1) == row, name)
        raise InputError(f"{name} is {column[row]!r}, but a label must be hashable", row) from None
    codes = map(positions_of(distinct).__getitem__, column)
    return Encoded(distinct, np.fromiter(codes, np.int32, len(column)))


def _is_label(value: object) -> bool:
    try:
        hash(value)
    except NOT_HASHABLE:
        return False
    return not is_missing(value)


def positions_of(labels: Sequence[Hashable]) -> dict[Hashable, int]:
    """The last position of each label."""
    return dict(zip(labels, range(len(labels)), strict=True))


def is_dense(low: int, high: int, count: int) -> bool:
    """Whether a table over a range of integers beats sorting or hashing `count` of them."""
    return high - low <= 8 * count + 1024


def number_integers(columns: Sequence[Array]) -> tuple[Array, list[Indexes]]:
    """The distinct integers in order, and each column as positions among them."""
    filled = [column for column in columns if len(column)]
    low = min((int(column.min()) for column in filled), default=0)
    high = max((int(column.max()) for column in filled), default=0)
    count = sum(map(len, columns))
    if not is_dense(low, high, count):
        distinct, codes = np.unique(np.concatenate(columns), return_inverse=True)
        ends = np.cumsum([len(column) for column in columns])
        return distinct, np.split(codes.astype(np.int32), ends[:-1])
    if low >= 0 and is_dense(0, high, count):
        low = 0
    offsets = [column - low if low else column for column in columns]
    seen = np.zeros(high - low + 1, bool)
    for column in offsets:
        seen[column] = True
    if seen.all():
        return np.flatnonzero(seen) + low, [column.astype(np.int32) for column in offsets]
    table = np.cumsum(seen, dtype=np.int32) - np.int32(1)
    return np.flatnonzero(seen) + low, [table.take(column) for column in offsets]


def in_order(labels: Iterable[Any]) -> list[Any]:
    """Distinct labels sorted or, if they have no order of their own, grouped by type."""
    labels = list(labels)
    with suppress(TypeError):
        ordered = sorted(labels)
        # Sets compare without an error, but not every two of them are in order.
        if all(map(lt, ordered, ordered[1:])):
            return ordered
    return sorted(labels, key=_sort_key)


def _sort_key(label: object) -> tuple[Any, ...]:
    if isinstance(label, Real) and not isinstance(label, np.timedelta64):
        return 0, label
    if isinstance(label, str):
        return 1, label
    if isinstance(label, tuple):
        return 2, list(map(_sort_key, label))
    if isinstance(label, frozenset):
        return 3, sorted(map(_sort_key, label))
    # The default repr holds an address, which differs from run to run.
    has_text = type(label).__repr__ is not object.__repr__
    return 4, type(label).__qualname__, repr(label) if has_text else ""
