"""Columns from any library, brought down to three forms: a list, a NumPy array, an Arrow array."""

from collections.abc import Container, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from journeys.base.errors import InputError

if TYPE_CHECKING:
    import pyarrow as pa

Column: TypeAlias = Any
"""A list, a one-dimensional NumPy array, masked or not, or an Arrow ChunkedArray."""

Array: TypeAlias = NDArray[Any]
Indexes: TypeAlias = NDArray[np.int32]
Mask: TypeAlias = NDArray[np.bool_]


def library_of(value: object) -> str:
    """The package that defines a value's type or a base of it, found without importing any."""
    for kind in type(value).__mro__:
        package = kind.__module__.partition(".")[0]
        if package in ("pyarrow", "pandas", "polars"):
            return package
    return ""


def is_arrow(column: object) -> bool:
    """Whether a column is held by Arrow."""
    return library_of(column) == "pyarrow"


def is_single(value: object) -> bool:
    """Whether this is one value rather than a column of them."""
    if isinstance(value, str | bytes) or getattr(value, "ndim", None) == 0:
        return True
    return not (isinstance(value, Iterable) or hasattr(value, "__array__"))


def is_missing(value: object) -> bool:
    """Whether a value is None or one of its counterparts in NumPy and pandas. NaN is not."""
    return value is None or type(value).__name__ in ("NAType", "NaTType", "MaskedConstant")


def as_column(column: Any, name: str) -> Column:
    """The column in one of the three forms. It may share memory with the original."""
    if isinstance(column, list):
        return column
    if is_single(column):
        raise InputError(f"{name} must be a column, such as a list, not the one value {column!r}")
    shape = getattr(column, "shape", (0,))
    if len(shape) != 1:
        raise InputError(f"{name} must be one-dimensional, but its shape is {tuple(shape)}")
    if isinstance(column, np.ndarray):
        return column.tolist() if column.dtype == object else column
    library = library_of(column)
    if library == "pandas":
        return _from_pandas(column, name)
    if library == "polars":
        has_no_arrow_type = str(column.dtype) in ("Object", "Int128", "UInt128")
        return column.to_list() if has_no_arrow_type else _chunked(column.to_arrow())
    if library == "pyarrow":
        return _chunked(column)
    return as_column(np.asarray(column), name) if hasattr(column, "__array__") else list(column)


def as_row_column(column: Any, name: str) -> Column:
    """`as_column` for one that lines up with others, and so needs an order of its own."""
    if isinstance(column, set | frozenset | Mapping):
        raise InputError(f"{name} must be a column in row order, not a {type(column).__name__}")
    return as_column(column, name)


def _from_pandas(column: Any, name: str) -> Column:
    if isinstance(column.dtype, np.dtype):
        return as_column(column.to_numpy(), name)
    import pyarrow as pa

    try:
        return _chunked(pa.array(column))
    except (pa.ArrowException, TypeError):
        return list(column)


def _chunked(array: Any) -> "pa.ChunkedArray":
    import pyarrow as pa

    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])


def aligned_columns(
    given: Mapping[str, Any],
    attributes: Mapping[str, Any] | None = None,
    reserved: Container[str] = (),
) -> dict[str, Column]:
    """Columns and attributes by name, all of one length. No attribute has a `reserved` name."""
    attributes = {} if attributes is None else attributes
    if not isinstance(attributes, Mapping):
        raise InputError("attributes must be a mapping from names to columns")
    for name in attributes:
        if not isinstance(name, str) or name in reserved:
            raise InputError(f"{name!r} cannot name an attribute; choose other text")
    columns = {name: as_row_column(each, name) for name, each in {**given, **attributes}.items()}
    require_equal_lengths(columns)
    return columns


def require_equal_lengths(columns: Mapping[str, Column]) -> None:
    """Refuse columns that do not line up as rows."""
    if len(set(map(len, columns.values()))) > 1:
        lengths = ", ".join(f"{name} has {len(column):,}" for name, column in columns.items())
        raise InputError(f"the columns differ in length: {lengths}")


def python_values(column: "pa.Array | pa.ChunkedArray") -> list[Any]:
    """The values of an Arrow column. Arrow itself gives a pandas Period as a bare ordinal."""
    is_of_pandas = getattr(column.type, "extension_name", "").startswith("pandas.")
    return list(column.to_pandas() if is_of_pandas else column.to_pylist())


def first_true(mask: Array) -> int | None:
    """The position of the first true element."""
    return int(mask.argmax()) if mask.any() else None


def objects(values: list[Any]) -> Array:
    """An array with one value a cell, even where the values are tuples."""
    return np.fromiter(values, object, len(values))


def private_copy(column: Column) -> Column:
    """A NumPy or Arrow copy that no later change to the original can reach."""
    if isinstance(column, list):
        return objects(column)
    if not is_arrow(column):
        return column.copy()
    import pyarrow as pa

    # An Arrow array can be a view of a NumPy array, which its owner may still write to.
    return pa.chunked_array([pa.concat_arrays([chunk]) for chunk in column.chunks], column.type)


def sealed(column: Any) -> Any:
    """An array as read-only, and aligned for the kernels, which one from a message may not be."""
    if isinstance(column, np.ndarray):
        column = np.require(column, requirements="A")
        column.flags.writeable = False
    return column


def take(column: Column, rows: Array) -> Column:
    """The given rows of a NumPy or Arrow column."""
    if not is_arrow(column):
        return column[rows]
    import pyarrow as pa

    # Arrow cannot pick rows from its view types.
    plain = {pa.string_view(): pa.large_string(), pa.binary_view(): pa.large_binary()}
    return column.cast(plain.get(column.type, column.type)).take(rows)


def as_arrow(column: Column) -> "pa.Array | pa.ChunkedArray":
    """The column in Arrow. Values that share no Arrow type become text."""
    import pyarrow as pa

    if is_arrow(column):
        return column
    try:
        return pa.array(column)
    except (pa.ArrowException, OverflowError, TypeError, ValueError):
        return as_text(column)


def as_cells(column: Column) -> "pa.ChunkedArray":
    """`as_arrow`, always in chunks."""
    return _chunked(as_arrow(column))


def as_text(values: Iterable[object]) -> "pa.Array":
    """An Arrow array of each value's text."""
    import pyarrow as pa

    texts = (None if is_missing(value) else str(value) for value in values)
    # A lone surrogate has no UTF-8 form.
    return pa.array(
        [text and text.encode(errors="backslashreplace") for text in texts], pa.string()
    )


def rows_of(*columns: Array) -> list[Any]:
    """Columns as rows of plain values, in which datetimes stay those of NumPy."""
    plain = (list(column) if column.dtype.kind in "mM" else column.tolist() for column in columns)
    return list(zip(*plain, strict=True))
