"""Cells as numbers, with a decimal point or a decimal comma."""

from collections.abc import Mapping

import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells

_LAST_EXACT_INTEGER = 2**53
_TOO_LARGE = "is too large to hold exactly; use a coarser unit or a later origin"
_MINUS = "\N{MINUS SIGN}"
_SPACERS = " '\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{RIGHT SINGLE QUOTATION MARK}"
_OTHER_MARK = {".": ",", ",": "."}
_MARK_NAMES = {".": "point", ",": "comma"}


def to_numbers(column: pa.ChunkedArray, role: str, expected: str = "a number") -> pa.ChunkedArray:
    """Text as integers if all of it is, and otherwise as floats."""
    integers = cells.cast(column, pa.int64())
    # Arrow reads 0xFFFFFFFFFFFFFFFF as the integer -1.
    if integers is not None and cells.all_match(cells.starting_with(column, "0"), r"^[0-9]+$"):
        return integers
    floats = cells.cast(column, pa.float64())
    if floats is None:
        row = cells.first_misfit(column, pa.float64())
        raise cells.bad_cell(column, row, role, f"is not {expected}")
    huge = pc.greater_equal(pc.abs(floats), float(_LAST_EXACT_INTEGER))
    if pc.any(huge).as_py():
        overflowed = pc.and_not(
            pc.is_inf(floats), pc.match_substring(column, "n", ignore_case=True)
        )
        rounded = pc.and_(huge, pc.match_substring_regex(column, r"^[+-]?[0-9]+$"))
        cells.refuse(pc.or_(overflowed, rounded), column, role, _TOO_LARGE)
    return floats


def to_floats(column: pa.ChunkedArray, role: str) -> pa.ChunkedArray:
    """Text as floats, of which none is NaN or a rounded integer."""
    numbers = to_numbers(column, role)
    floats = numbers.cast(pa.float64(), safe=False)
    cells.refuse(pc.is_nan(floats), column, role, "is not a number")
    if pa.types.is_integer(numbers.type):
        cells.refuse(
            pc.greater_equal(pc.abs(floats), float(_LAST_EXACT_INTEGER)), column, role, _TOO_LARGE
        )
    return floats


def decimal_mark(columns: Mapping[str, pa.ChunkedArray], delimiter: str) -> str:
    """The mark that the columns show. `1,500` alone shows none, and may be refused."""
    votes = dict.fromkeys(_OTHER_MARK, 0)
    doubts = {}
    for role, column in columns.items():
        fits = {mark: pc.match_substring_regex(column, _spelling(mark)) for mark in votes}
        for mark, other in _OTHER_MARK.items():
            votes[mark] += pc.sum(pc.and_not(fits[mark], fits[other]), min_count=0).as_py()
        doubts[role] = pc.and_(*fits.values())
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    # Semicolons are there to leave the comma to the numbers.
    usual = "," if delimiter == ";" else "."
    for role, column in columns.items():
        cells.refuse(
            pc.and_(doubts[role], pc.match_substring(column, _OTHER_MARK[usual])),
            column,
            role,
            'may have decimals or thousands; name the decimal mark with decimal="." or decimal=","',
        )
    return usual


def respelled(column: pa.ChunkedArray, role: str, mark: str) -> pa.ChunkedArray:
    """Numbers with this decimal mark, and perhaps with groups of thousands, as Arrow reads them."""
    fits = pc.match_substring_regex(column, _spelling(mark))
    stray = pc.and_not(pc.match_substring_regex(column, _spelling(_OTHER_MARK[mark])), fits)
    cells.refuse(stray, column, role, f"lacks the decimal {_MARK_NAMES[mark]} of this table")
    return pc.if_else(fits, _plainly(column, mark), column)


def to_attribute(column: pa.ChunkedArray, mark: str | None) -> pa.ChunkedArray:
    """An extra column as numbers if it plainly holds numbers, and otherwise as it is."""
    if not cells.is_text(column):
        return column
    text = column
    if mark is not None and cells.all_match(column, _spelling(mark)):
        text = _plainly(column, mark)
    integers = cells.plain_integers(text, pa.int64())
    if integers is not None:
        return integers
    floats = cells.cast(text, pa.float64())
    # A long or zero-padded run of digits is a code, which a float would spoil.
    decimal = r"^-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?([eE][+-]?[0-9]{1,2})?$"
    return floats if floats is not None and cells.all_match(text, decimal) else column


def _spelling(mark: str) -> str:
    whole = rf"[1-9]\d{{0,2}}([{_OTHER_MARK[mark]}{_SPACERS}]\d{{3}})+|\d*"
    return rf"^[-+{_MINUS}]?({whole})([{mark}]\d*)?([eE][+-]?\d+)?$"


def _plainly(column: pa.ChunkedArray, mark: str) -> pa.ChunkedArray:
    column = pc.replace_substring_regex(column, f"[{_OTHER_MARK[mark]}{_SPACERS}]", "")
    return pc.replace_substring(pc.replace_substring(column, mark, "."), _MINUS, "-")
