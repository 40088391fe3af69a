"""The data rates among a graph's extra columns."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from journeys.base.columns import Column, as_arrow, first_true
from journeys.base.errors import InputError
from journeys.base.sizes import bytes_a_second
from journeys.times.keys import Floats
from journeys.times.text.units import UNIT_OF

BITS, BYTES = "bit/s", "B/s"
"""The values of the column `rate_unit` in a contact plan."""

TIMES_IN = "times_in"
"""A column that names what the plain times count, if that is not seconds."""

_HEADER = re.compile(r"(?i:(?:data[ _]?)?rate)(?: ?[(\[](.+)[)\]]|[ _]([A-Za-z]+(?:ps|/s)))?")


def rate_column(attributes: Mapping[str, Column]) -> str | None:
    """The name of the column of rates: `rate`, or else one such as `Data rate (Mbit/s)`."""
    return "rate" if "rate" in attributes else next(filter(_HEADER.fullmatch, attributes), None)


def rates_of(attributes: Mapping[str, Column], rows: int) -> Floats:
    """Each row's bytes a unit of time, which is infinite where there is no limit."""
    import pyarrow as pa

    from journeys.times.text.spans import is_numeric

    name = rate_column(attributes)
    if name is None and rows:
        raise InputError(
            "the graph has no column `rate`, which a size needs; give one in attributes=, or give "
            "rate= when reading the file"
        )
    if name is None:
        return np.empty(0)
    column = as_arrow(attributes[name])
    if not is_numeric(column) and column.null_count < rows:
        raise InputError(
            f"the column {name!r} must hold numbers; their unit goes in a column `rate_unit`"
        )
    rates = np.asarray(column.cast(pa.float64(), safe=False).fill_null(np.inf))
    if (row := first_true(rates < 0)) is not None:
        raise InputError("the rate is negative; leave it blank for no limit", row)
    factors, is_hdtn = units_of(attributes, name)
    # HDTN writes 0 for no limit, and is the one format that counts in plain bits and has a 0.
    return np.where(np.isnan(rates) | (is_hdtn & (rates == 0)), np.inf, rates * factors)


def has_units(attributes: Mapping[str, Column]) -> bool:
    """Whether a column or a header says what the rates count."""
    return "rate_unit" in attributes or bool(_unit_in(rate_column(attributes) or ""))


def units_of(attributes: Mapping[str, Column], name: str) -> tuple[Any, Any]:
    """The bytes a unit of time in each row's unit, and whether that is `BITS`."""
    import pyarrow as pa
    import pyarrow.compute as pc

    stated, seconds = _unit_in(name), _seconds(attributes)
    if "rate_unit" not in attributes:
        return _factor(stated, seconds, None), False
    try:
        units = pc.cast(as_arrow(attributes["rate_unit"]), pa.string())
    except pa.ArrowException:
        raise InputError(f"the column `rate_unit` must hold text such as {BYTES}") from None
    distinct = units.unique()
    words, place = distinct.to_pylist(), np.asarray(pc.index_in(units, distinct))
    factors = [
        _factor(word or stated, seconds, first_true(place == code))
        for code, word in enumerate(words)
    ]
    return np.array(factors)[place], np.array([word == BITS for word in words], np.bool_)[place]


def _unit_in(header: str) -> str | None:
    return found[1] or found[2] if (found := _HEADER.fullmatch(header)) else None


def time_unit(attributes: Mapping[str, Column]) -> str | None:
    """The NumPy unit that plain times count, as far as the rates show it."""
    if TIMES_IN in attributes and len(words := as_arrow(attributes[TIMES_IN]).unique()):
        unit = UNIT_OF.get(str(words[0].as_py()))
        if unit is None or len(words) > 1:
            raise InputError(f"the column `{TIMES_IN}` must name one unit, such as minutes")
        return unit
    return "s" if has_units(attributes) else None


def _seconds(attributes: Mapping[str, Column]) -> float:
    step = np.dtype(f"m8[{time_unit(attributes) or 's'}]")
    return float(np.ones((), step) / np.timedelta64(1, "s"))


def _factor(unit: str | None, seconds: float, row: int | None) -> float:
    if unit is None:
        return 1
    if (factor := bytes_a_second(unit)) is None:
        raise InputError(
            f"the unit of rate {unit!r} is unknown; use one such as {BYTES}, kB/s or Mbit/s",
            row,
        )
    return factor * seconds


def with_rate(attributes: Mapping[str, Column], rate: float, rows: int) -> dict[str, Column]:
    """The columns with a rate, in bytes a second, for the rows that have none."""
    import pyarrow as pa
    import pyarrow.compute as pc

    name = rate_column(attributes)
    if name is None:
        return {**attributes, "rate": np.full(rows, rate), "rate_unit": pa.repeat(BYTES, rows)}
    rates_of(attributes, rows)  # Refuses a column that holds no rates.
    column = as_arrow(attributes[name]).cast(pa.float64(), safe=False)
    filler = np.broadcast_to(rate * _seconds(attributes) / units_of(attributes, name)[0], rows)
    return {**attributes, name: pc.if_else(column.is_null(nan_is_null=True), filler, column)}
