"""What all columns of cells share: casts and checks that name the bad row."""

from collections.abc import Callable, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError

PLAIN_INTEGER = r"^(0|-?[1-9][0-9]*)$"


def is_text(column: pa.ChunkedArray) -> bool:
    """Whether the cells are still text."""
    return column.type in (pa.string(), pa.large_string())


def plain(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A column in the plain form of its type, which every compute function takes."""
    if pa.types.is_dictionary(column.type):
        chunks = [plain(chunk.dictionary).take(chunk.indices) for chunk in column.chunks]
        return pa.chunked_array(chunks, None if chunks else pa.string())
    return column.cast(pa.large_string()) if pa.types.is_string_view(column.type) else column


def joined(columns: Sequence[pa.ChunkedArray]) -> pa.ChunkedArray:
    """Columns of text, one after another."""
    chunks = [chunk.cast(pa.string()) for column in columns for chunk in column.chunks]
    return pa.chunked_array(chunks, pa.string())


def require_filled(column: pa.ChunkedArray, role: str, remedy: str = "") -> None:
    """Refuse a column with an empty cell."""
    if column.null_count:
        raise InputError(f"the {role} is missing{remedy}", first_row(column.is_null()))


def first_text(column: pa.ChunkedArray) -> str:
    """The first cell that is filled, as text; or else nothing."""
    row = first_row(column.is_valid())
    return "" if row < 0 else str(column[row].as_py())


def trimmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Text without its padding, and null where nothing else is left."""
    if all(map(_is_bare, column.chunks)):
        return column
    bare = pc.ascii_trim(column, " \t")
    return blanked(bare, pc.equal(bare, ""))


def _is_bare(chunk: pa.Array) -> bool:
    """Whether no cell is empty or padded, which its first and last bytes tell."""
    if chunk.type != pa.string() or not len(chunk):
        return False
    _, offsets, content = chunk.buffers()
    edges = np.frombuffer(offsets, np.int32, len(chunk) + 1, 4 * chunk.offset)
    filled = edges[1:] != edges[:-1]
    if np.count_nonzero(filled) != len(chunk) - chunk.null_count:
        return False
    if chunk.null_count and not np.array_equal(filled, chunk.is_valid().to_numpy(False)):
        return False
    codes = np.frombuffer(content or b"", np.uint8)
    ends = codes.take(edges[:-1][filled]), codes.take(edges[1:][filled] - 1)
    return all((each > ord(" ")).all() for each in ends)


def blanked(column: pa.ChunkedArray, mask: pa.ChunkedArray) -> pa.ChunkedArray:
    """The column with nulls under a mask."""
    # Given None and a slice of text, `if_else` in pyarrow 18 returns other bytes.
    is_slice = any(chunk.offset for chunk in getattr(column, "chunks", [column]))
    is_slice |= getattr(column, "num_chunks", 1) > 1 or getattr(mask, "num_chunks", 1) > 1
    return pc.if_else(mask, pa.nulls(len(column), column.type) if is_slice else None, column)


def first_row(mask: pa.ChunkedArray) -> int:
    """The position of the first true value, or -1."""
    return int(pc.index(mask, True).as_py())


def refuse(mask: pa.ChunkedArray, column: pa.ChunkedArray, role: str, complaint: str) -> None:
    """Refuse the first cell under a mask."""
    row = first_row(mask)
    if row >= 0:
        raise bad_cell(column, row, role, complaint)


def bad_cell(column: pa.ChunkedArray, row: int, role: str, complaint: str) -> InputError:
    """The error for one cell."""
    cell = str(column[row].as_py())
    return InputError(f"the {role} {cell[:40] + '...' * (len(cell) > 40)!r} {complaint}", row)


def all_match(column: pa.ChunkedArray, pattern: str) -> bool:
    """Whether every cell that is filled matches a regular expression."""
    return all(
        pc.all(pc.match_substring_regex(part, pattern), min_count=0).as_py()
        for part in (column[:64], column[64:])
    )


def starting_with(column: pa.ChunkedArray, prefix: str) -> pa.Array:
    """The distinct cells with a prefix."""
    return column.filter(pc.starts_with(column, prefix)).unique()


def rewrite(
    column: pa.ChunkedArray, mask: pa.ChunkedArray, change: Callable[[str], str]
) -> pa.ChunkedArray:
    """The column with `change` made to the cells under a mask, once for each distinct one."""
    old = column.filter(mask).unique()
    if not len(old):
        return column
    new = pa.array(map(change, old.to_pylist()), column.type)
    return pc.coalesce(new.take(pc.index_in(column, old)), column)


def cast(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray | None:
    """The column as another type, or None if a cell does not fit."""
    try:
        # Arrow goes on after a failure, slowly, so let the usual failure show on a few cells.
        column[:64].cast(kind)
        return column.cast(kind)
    except pa.ArrowInvalid:
        return None


def first_misfit(column: pa.ChunkedArray, kind: pa.DataType) -> int:
    """The first cell that `cast` fails on. Arrow does not say which it is."""
    low, high = 0, len(column)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if cast(column[low:middle], kind) is None else (middle, high)
    return low


def plain_integers(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray | None:
    """The cells as integers, if those would be written back the same."""
    integers = cast(column, kind)
    # Of all that Arrow takes for an integer, only cells that start so can be other than plain.
    if integers is not None and all(
        all_match(starting_with(column, prefix), PLAIN_INTEGER) for prefix in ("0", "-")
    ):
        return integers
    return None
