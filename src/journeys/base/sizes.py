"""Sizes such as `5MB` and rates such as `2 Mbit/s`, as bytes and as bytes a second."""

import re
import reprlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.columns import as_arrow, as_row_column, first_true, is_single
from journeys.base.errors import InputError, as_float

_PREFIXES = {"": 1} | {
    letter + binary: (1024 if binary else 1000) ** power
    for power, letter in enumerate("kmgtp", 1)
    for binary in ("", "i")
}
_AMOUNT = r"^\s*(?P<number>[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(?P<unit>.*?)\s*$"
_SIZE_UNITS = "such as B, kB, MB, GB, KiB, MiB or Mbit"


def bytes_in(unit: str) -> float | None:
    """How many bytes a unit has. A lone `b` could mean bits or bytes, so it is none.

    >>> bytes_in("MiB"), bytes_in("kbit"), bytes_in("mb")
    (1048576.0, 125.0, None)
    """
    found = re.fullmatch(r"(?i:([kmgtp]i?)?)(B|(?i:bytes?)|(?i:(bits?)))", unit)
    return found and _PREFIXES[(found[1] or "").lower()] / (8 if found[3] else 1)


def bytes_a_second(unit: str) -> float | None:
    """The same for the unit of a rate, in which `b` means bits.

    >>> bytes_a_second("Mbps"), bytes_a_second("kB/s"), bytes_a_second("baud")
    (125000.0, 1000.0, None)
    """
    found = re.fullmatch(r"(.+?) ?(?:ps|/ ?s(?:ec)?)", unit.strip())
    return found and bytes_in(re.sub("b$", "bit", found[1]))


def checked_size(size: Any, name: str = "size") -> float:
    """One size in bytes."""
    if not is_single(size):
        raise InputError(f"{name} must be one value, not {reprlib.repr(size)}")
    if 0 <= (count := as_float(size)) < np.inf:
        return count
    try:
        return float(checked_sizes([size], name)[0])
    except InputError as error:
        raise InputError(error.cause) from None


def checked_sizes(given: Any, name: str, unit: float = 1) -> NDArray[np.float64]:
    """A column of sizes in bytes. Plain numbers count `unit` bytes."""
    import pyarrow as pa
    import pyarrow.compute as pc

    column = as_arrow(as_row_column(given, name))
    is_number = pa.types.is_integer(column.type) or pa.types.is_floating(column.type)
    if column.null_count:
        raise InputError(f"{name} is missing", first_true(np.asarray(column.is_null())))
    if pa.types.is_temporal(column.type):
        raise InputError(f"{name} must be a number of bytes, not a time")
    if is_number:
        sizes = np.asarray(column.cast(pa.float64(), safe=False)) * unit
    else:
        try:
            parts = pc.extract_regex(column.cast(pa.string()), _AMOUNT)
        except pa.ArrowException:
            parts = pc.extract_regex(pa.nulls(len(column), pa.string()), _AMOUNT)
        number, word = (pc.struct_field(parts, part) for part in ("number", "unit"))
        words = word.unique()
        worth = [
            one if one is None else bytes_in(one) if one else unit for one in words.to_pylist()
        ]
        factors = pa.array(worth, pa.float64()).take(pc.index_in(word, words))
        if (row := first_true(np.asarray(factors.is_null()))) is not None:
            shown = reprlib.repr(column[row].as_py())
            raise InputError(
                f"{name} {shown} is not a number of bytes, or one with a unit {_SIZE_UNITS}", row
            )
        sizes = _product(np.asarray(number.cast(pa.float64())), np.asarray(factors))
    if (row := first_true(~((sizes >= 0) & (sizes < np.inf)))) is not None:
        raise InputError(
            f"{name} must be a finite number of bytes, 0 or more, not {sizes[row]:g}", row
        )
    return np.array(sizes, np.float64)


def _product(number: Any, factor: Any) -> Any:
    """1.1 kB is 1100 bytes, though the floats make it a little more."""
    with np.errstate(over="ignore", invalid="ignore"):
        product = number * factor
        whole = np.rint(product)
        return np.where(np.abs(product - whole) <= 4e-16 * np.abs(product), whole, product)


def checked_rate(rate: Any) -> float:
    """One rate in bytes a second: a positive number, or text with a unit."""
    count = as_float(rate)
    if isinstance(rate, str) and (found := re.match(_AMOUNT, rate.replace("inf", "1e999"))):
        factor = bytes_a_second(found["unit"]) if found["unit"] else 1
        count = np.nan if factor is None else float(_product(float(found["number"]), factor))
    if not count > 0:
        raise InputError(
            "rate must be a positive number of bytes a second, or have a unit such as 10kB/s or "
            f"2Mbit/s, not {rate!r}"
        )
    return count


def show_size(size: float) -> str:
    """A size to three digits.

    >>> show_size(5_250_000), show_size(12)
    ('5.25 MB', '12 B')
    """
    for power, prefix in reversed(list(enumerate("kMGTP", 1))):
        if np.inf > size >= 0.9995 * 1000**power:
            return f"{size / 1000**power:.3g} {prefix}B"
    return "no limit" if size == np.inf else f"{size:.3g} B"
