"""Cells as the labels of nodes, and the labels that may have been meant as one."""

from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import Column
from journeys.base.errors import warn

_UNSEEN = r"^\pZ+|\pZ+$|[\x{200b}\x{feff}]"


def to_labels(columns: Sequence[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """Integers if every label of every column is a plain one, and otherwise text."""
    if not any(map(cells.is_text, columns)):
        return list(columns)
    texts = [column if cells.is_text(column) else column.cast(pa.string()) for column in columns]
    for kind in (pa.int64(), pa.uint64()):  # Hashed identifiers use all 64 bits.
        integers = [cells.plain_integers(column, kind) for column in texts]
        if all(column is not None for column in integers):
            return integers
    _warn_of_twins(labels := cells.joined(texts))
    _warn_of_float_twins(labels)
    return texts


def _warn_of_float_twins(labels: pa.ChunkedArray) -> None:
    """pandas writes 2 as 2.0 in a column that once had a gap."""
    floats = labels.filter(pc.ends_with(labels, ".0")).unique()
    whole = pc.utf8_slice_codeunits(floats, 0, -2)
    whole = whole.filter(pc.match_substring_regex(whole, cells.PLAIN_INTEGER))
    if len(whole) and (row := cells.first_row(pc.is_in(labels, whole))) >= 0:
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


def by_case(ends: Sequence[Column], case: str | None) -> Sequence[Column]:
    """Sources and targets under the option `case`, which says what `Bergen` and `bergen` are."""
    if case == "keep" or (texts := _as_texts(ends)) is None:
        return ends
    spellings = cells.joined(texts).unique()
    folded = pc.utf8_lower(spellings)
    usual = spellings.take(pc.index_in(folded, folded))
    if (twin := cells.first_row(pc.not_equal(usual, spellings))) < 0:
        return ends
    if case == "ignore":
        return [usual.take(pc.index_in(column.cast(pa.string()), spellings)) for column in texts]
    warn(
        f"the labels {usual[twin].as_py()!r} and {spellings[twin].as_py()!r} differ only in case, "
        'and name two nodes; case="ignore" makes them one, and case="keep" settles it as it is'
    )
    return ends


def _as_texts(ends: Sequence[Column]) -> list[pa.ChunkedArray] | None:
    try:
        texts = [
            cells.plain(one if isinstance(one, pa.ChunkedArray) else pa.chunked_array([one]))
            for one in ends
            if isinstance(one, pa.ChunkedArray) or (len(one) and isinstance(one[0], str))
        ]
    except (pa.ArrowException, UnicodeError):
        return None
    return texts if len(texts) == len(ends) and all(map(cells.is_text, texts)) else None
