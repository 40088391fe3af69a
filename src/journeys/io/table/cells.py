"""What all columns of cells share: casts that name the bad row, and labels."""

from collections.abc import Callable, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base.errors import InputError, warn

_PLAIN_INTEGER = r"^(0|-?[1-9][0-9]*)$"
_UNSEEN = r"^\pZ+|\pZ+$|[\x{200b}\x{feff}]"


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
        all_match(starting_with(column, prefix), _PLAIN_INTEGER) for prefix in ("0", "-")
    ):
        return integers
    return None


def to_labels(columns: Sequence[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """Integers if every label of every column is a plain one, and otherwise text."""
    if not any(map(is_text, columns)):
        return list(columns)
    texts = [column if is_text(column) else column.cast(pa.string()) for column in columns]
    for kind in (pa.int64(), pa.uint64()):  # Hashed identifiers use all 64 bits.
        integers = [plain_integers(column, kind) for column in texts]
        if all(column is not None for column in integers):
            return integers
    _warn_of_twins(labels := joined(texts))
    _warn_of_float_twins(labels)
    return texts


def _warn_of_float_twins(labels: pa.ChunkedArray) -> None:
    """pandas writes 2 as 2.0 in a column that once had a gap."""
    floats = labels.filter(pc.ends_with(labels, ".0")).unique()
    whole = pc.utf8_slice_codeunits(floats, 0, -2)
    whole = whole.filter(pc.match_substring_regex(whole, _PLAIN_INTEGER))
    if len(whole) and (row := first_row(pc.is_in(labels, whole))) >= 0:
        label = labels[row].as_py()
        warn(
            f"the labels {label} and {label}.0 name two nodes; spell them one way to make them one"
        )


def _warn_of_twins(labels: pa.ChunkedArray) -> None:
    """Point out labels that look the same, and differ in their accents or in unseen characters."""
    if pc.all(pc.string_is_ascii(labels), min_count=0).as_py():
        return
    looks = pc.replace_substring(labels.unique().drop_null(), "\N{NO-BREAK SPACE}", " ")
    looks = pc.replace_substring_regex(looks, _UNSEEN, "")
    counts = pc.value_counts(pc.utf8_normalize(looks, "NFC"))
    twins = counts.field("values").filter(pc.greater(counts.field("counts"), 1))
    if len(twins):
        warn(
            f"the label {twins[0].as_py()!r} is spelled with both joined and separate accents, or "
            "with unseen spaces, and so names more than one node; spell it one way to make them one"
        )
