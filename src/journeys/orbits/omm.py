"""Element sets as a table with the keys of CCSDS's Orbit Mean-Elements Message."""

import math
import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from sgp4.api import WGS72, Satrec

from journeys.base import cells
from journeys.base.errors import InputError
from journeys.io.table.rows import Rows
from journeys.orbits.listings import numbers_in, text_in
from journeys.times.keys import Floats
from journeys.times.text.parsing import parse_words

_DEGREE, _TURN_A_DAY = math.pi / 180, math.tau / 1440
# In the order of `sgp4init`, with the factors to its radians and minutes.
_ELEMENTS = {
    "ECCENTRICITY": 1,
    "ARG_OF_PERICENTER": _DEGREE,
    "INCLINATION": _DEGREE,
    "MEAN_ANOMALY": _DEGREE,
    "MEAN_MOTION": _TURN_A_DAY,
    "RA_OF_ASC_NODE": _DEGREE,
}
_RANGES = {"ECCENTRICITY": (0, 1), "INCLINATION": (0, 180), "MEAN_MOTION": (0, 100)}
_MEANT_FOR_SGP4 = {
    "MEAN_ELEMENT_THEORY": "SGP4|SDP4|SGP/SGP4|TLE",
    "TIME_SYSTEM": "UTC",
    "REF_FRAME": "TEME",
    "CENTER_NAME": "EARTH",
    "EPHEMERIS_TYPE": r"[0-3]([.,]0*)?|SGP4?|SDP4",
}
# With the year first or the month by name, since no option says which of 5/9 is the day.
_DATE = r"^\d{4}[-/.]\d\d?[-/.]|^\d{4}-\d|^(\d\d?[ -])?[A-Za-z]{3}.*\d{4}"
_DAY_ZERO = np.datetime64("1949-12-31")


def is_key(header: str) -> bool:
    """Whether a header shows a table to be of element sets."""
    return _key(header) == "MEAN_MOTION"


def _key(header: str) -> str:
    return re.sub(r"\s+", "_", header.strip().upper())


def read_omm(rows: Rows) -> Iterator[tuple[str, int | None, Satrec]]:
    """Each set with its name and catalogue number, of which it needs one."""
    positions = {_key(header): k for k, header in enumerate(rows.table.column_names)}
    with rows.locating_errors(positions):
        for key in ("EPOCH", *_ELEMENTS, "BSTAR"):
            if key not in positions:
                raise InputError(f"there is no {key}, which an element set in OMM needs")
        blank = pa.chunked_array([pa.nulls(len(rows.table), pa.string())])
        columns = {key: rows.table[k] for key, k in positions.items()}
        for key, expected in _MEANT_FOR_SGP4.items():
            stated = text_in(columns.get(key, blank))
            fits = pc.match_substring_regex(stated, f"(?i)^({expected})$")
            cells.refuse(pc.invert(fits), stated, key, "is not that of elements for SGP4")
        names, numbers = (text_in(columns.get(k, blank)) for k in ("OBJECT_NAME", "NORAD_CAT_ID"))
        cells.require_filled(pc.coalesce(names, numbers), "OBJECT_NAME")
        is_whole = pc.match_substring_regex(numbers, r"^\d{1,15}(\.0*)?$")
        cells.refuse(pc.invert(is_whole), numbers, "NORAD_CAT_ID", "is not a whole number")
        days, drag = _days(text_in(columns["EPOCH"])), _element(columns["BSTAR"], "BSTAR")
        elements = [_element(columns[key], key) * factor for key, factor in _ELEMENTS.items()]
    catalogue = numbers.cast(pa.float64()).cast(pa.int64()).to_pylist()
    for name, number, day, bstar, *rest in zip(
        names.fill_null("").to_pylist(), catalogue, days, drag, *elements, strict=True
    ):
        model = Satrec()
        # SGP4 does not use the changes of mean motion, and cannot hold every catalogue number.
        model.sgp4init(WGS72, "i", 0, day, bstar, 0, 0, *rest)
        yield name, number, model


def _element(column: pa.ChunkedArray, key: str) -> Floats:
    cells.require_filled(text_in(column), key)
    values, (least, most) = numbers_in(column, key), _RANGES.get(key, (-720, 720))
    outside = pa.chunked_array([~((values >= least) & (values <= most))])
    cells.refuse(outside, column, key, f"is not from {least} to {most}")
    return values


def _days(epochs: pa.ChunkedArray) -> Floats:
    cells.require_filled(epochs, "EPOCH")
    is_date = pc.match_substring_regex(epochs, _DATE)
    cells.refuse(pc.invert(is_date), epochs, "EPOCH", "is not a date such as 2024-05-09T08:48:19")
    if not len(epochs):
        return np.empty(0)
    moments = np.asarray(parse_words(epochs, "EPOCH", are_spans=False))
    days: Floats = (moments.astype("datetime64[us]") - _DAY_ZERO) / np.timedelta64(1, "D")
    return days
