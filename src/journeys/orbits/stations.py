"""Ground stations, from a mapping, from GeoJSON or from a table."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from journeys.base import cells
from journeys.base.columns import first_true
from journeys.base.errors import InputError, as_float
from journeys.io.files import json_text
from journeys.io.files.file import File, Source, opened
from journeys.io.table.guarding import unguarded
from journeys.io.table.rows import Rows, unnamed
from journeys.orbits.listings import (
    LIMITS,
    find_column,
    numbers_in,
    read_listing,
    refuse_repeats,
    text_in,
)
from journeys.times.keys import Floats

Places = Source | Mapping[str, Any]

_OWNER = "(ground|gs)?(station|site|city|location|place|facility|gateway)?"
_DEGREES = "(deg|degrees|dd|decimal)?"
# For each role, its headers without case or punctuation. An earlier pattern is preferred.
_HEADERS = {
    "name": (f"{_OWNER}name", f"(?=.){_OWNER}|label|title", f"{_OWNER}(id|code)"),
    "latitude": (f"{_OWNER}(geodetic)?lat(itude)?{_DEGREES}n?",),
    "longitude": (f"{_OWNER}(lon|long|lng|longitude){_DEGREES}e?",),
    "height": (
        f"{_OWNER}(alt|altitude|height|elev|elevation)(in)?(m|meters|metres|km|ft|feet)?|metres|meters",
    ),
    "min_elevation": (
        f"((min|minimum)(el|elev|elevation)|(el|elev|elevation|horizon)?mask|elevationmin)(angle)?"
        f"{_DEGREES}|elev(ation)?(deg|degrees)",
    ),
}
_METRES_IN = {"km": 1000, "ft": 0.3048, "feet": 0.3048}
_HEMISPHERES = {"latitude": ("N", "S"), "longitude": ("E", "W")}
_SWAPPED = "; are latitude and longitude swapped?"
_RANGES = {
    "latitude": (-90, 90),
    "longitude": (-360, 360),
    "height": (-12_000, 100_000),
    "min_elevation": (-90, 90),
}


class Stations(NamedTuple):
    """Columns in degrees and metres. A station without its own `min_elevation` has NaN."""

    names: list[str]
    latitude: Floats
    longitude: Floats
    height: Floats
    min_elevation: Floats


def read_stations(given: Places) -> Stations:
    """The stations that `passes` was given."""
    if isinstance(given, Mapping):
        return _from_mapping(given)
    with opened(given, LIMITS) as file:
        if re.search(r'"(?:features|geometry)"\s*:', file.opening):
            return _from_rows(_features(file), True, "; GeoJSON has the longitude first")
        return _from_rows(*read_listing(file, partial(_fits, _HEADERS["latitude"][0])), _SWAPPED)


def _from_mapping(places: Mapping[str, Any]) -> Stations:
    values = np.full((len(places), len(_RANGES)), np.nan)
    for row, (name, place) in enumerate(places.items()):
        is_listed = isinstance(place, tuple | list) or getattr(place, "ndim", 0) == 1
        numbers = list(map(as_float, place)) if is_listed else []
        if not isinstance(name, str) or len(numbers) not in (2, 3) or np.isnan(numbers).any():
            raise InputError(
                "stations must map names to (latitude, longitude) or (latitude, longitude, "
                f"metres); {name!r} does not"
            )
        values[row, : len(numbers)] = numbers
    try:
        return _checked(list(places), dict(zip(_RANGES, values.T, strict=True)), _SWAPPED)
    except InputError as error:
        raise InputError(f"station {list(places)[error.row or 0]!r}: {error.cause}") from None


def _checked(names: list[str], columns: dict[str, Floats], swapped: str) -> Stations:
    for role, (least, most) in _RANGES.items():
        if (row := first_true((columns[role] < least) | (columns[role] > most))) is not None:
            advice = {"latitude": swapped, "height": " metres"}.get(role, "")
            cause = f"the {role} {columns[role][row]:g} is not from {least:,} to {most:,}{advice}"
            raise InputError(cause, row)
    return Stations(names, **columns | {"height": np.nan_to_num(columns["height"])})


def _fits(pattern: str, header: str) -> bool:
    return re.fullmatch(pattern, re.sub(r"[\W_]", "", header.lower())) is not None


def _from_rows(rows: Rows, has_header: bool, swapped: str) -> Stations:
    with rows.locating_errors():
        roles = _by_header(rows) if has_header else _by_position(rows)
        if not len(rows.table):
            raise InputError("there are no stations")
    with rows.locating_errors(roles):
        text = {role: text_in(rows.table[position]) for role, position in roles.items()}
        for role in ("name", "latitude", "longitude"):
            cells.require_filled(text[role], role)
        names = (unguarded(text["name"]) if rows.delimiter else text["name"]).to_pylist()
        refuse_repeats(names, "station")
        blank = np.full(len(names), np.nan)
        columns = {role: _numbers(text, role) if role in text else blank for role in _RANGES}
        if "height" in roles:
            unit = re.search(r"(km|ft|feet)\W*$", rows.table.column_names[roles["height"]].lower())
            columns["height"] = columns["height"] * (_METRES_IN[unit[1]] if unit else 1)
        return _checked(names, columns, swapped)


def _numbers(columns: Mapping[str, pa.ChunkedArray], role: str) -> Floats:
    """Angles may end in a degree sign, and in the letter of a hemisphere."""
    text = columns[role]
    plus, minus = _HEMISPHERES.get(role, ("°", "°"))
    bare = pc.replace_substring_regex(text, rf"^([\d.,]+) *°? *[{plus}{minus}]$|(.) *°$", r"\1\2")
    is_negative = pc.ends_with(text, minus).fill_null(False).to_numpy() & (role in _HEMISPHERES)
    numbers = numbers_in(bare, role, _mark_of_heights(columns) if role == "height" else None)
    if role in _HEMISPHERES:
        cells.refuse(pa.chunked_array([np.isnan(numbers)]), text, role, "is not a number")
    return np.where(is_negative, -numbers, numbers)


def _mark_of_heights(columns: Mapping[str, pa.ChunkedArray]) -> str | None:
    """Only heights reach the thousands, so the angles say whether 1,270 is more than 2."""
    angles = cells.joined([columns[role] for role in _HEMISPHERES])
    for mark, other in (".,", ",."):
        is_shown = not cells.all_match(angles, f"^[^{mark}]*$")
        if is_shown and cells.all_match(
            columns["height"], rf"^[^{other}]*([{other}]\d{{3}}\b.*)?$"
        ):
            return mark
    return None


def _by_header(rows: Rows) -> dict[str, int]:
    roles = {}
    for role, patterns in _HEADERS.items():
        found = (find_column(rows, role, partial(_fits, pattern)) for pattern in patterns)
        if (position := next((k for k in found if k is not None), None)) is not None:
            roles[role] = position
        elif role in ("name", *_HEMISPHERES):
            headers = ", ".join(map(repr, rows.table.column_names[:8]))
            raise InputError(f"the stations have no {role}; their columns are {headers}")
    return roles


def _by_position(rows: Rows) -> dict[str, int]:
    """Perhaps a number, then a name, a latitude, a longitude and perhaps metres."""
    table = rows.table
    while table.num_columns > 3 and text_in(table.columns[-1]).null_count == len(table):
        table = table.remove_column(table.num_columns - 1)
    is_text = [not cells.all_match(one[:1], r"^[-+.,\d°]+ *[NSEW]?$") for one in table.columns]
    first = is_text.index(True) if any(is_text) else 0
    is_plain = any(is_text) or table.num_columns == 3
    if (
        table.column_names[0] != unnamed(0)
        or not is_plain
        or table.num_columns - first not in (3, 4)
    ):
        raise InputError("no header says what the columns are; add one: name, latitude, longitude")
    return dict(zip(_HEADERS, range(first, table.num_columns), strict=False))


def _features(file: File) -> Rows:
    """The points of GeoJSON, as a table with their properties."""
    text = json_text.opened(file, LIMITS)
    json_text.check_nesting(text.name, text.data, LIMITS)
    with json_text.locating_faults(text):
        document = json_text.decoder(text, None).decode(text.data.decode())
    features = document.get("features", [document]) if isinstance(document, dict) else document
    if not isinstance(features, list):
        raise text.error("the features must be a list")
    stations = [_station(f"{file.name}, feature {k}", one) for k, one in enumerate(features, 1)]
    columns = {
        role: pa.array([one.get(role) for one in stations], pa.string()) for role in _HEADERS
    }
    return Rows(file.name, pa.table(columns), lambda row: f"feature {row + 1}")


def _station(place: str, feature: Any) -> dict[str, str]:
    match feature:
        case {"geometry": {"type": "Point", "coordinates": [str(), str(), *_] as point}}:
            properties = feature.get("properties")
        case _:
            raise InputError(f"{place}: a station must be a Point with its coordinates")
    given = {"id": feature.get("id"), **(properties if isinstance(properties, dict) else {})}
    found = {}
    for role, patterns in _HEADERS.items():
        for pattern in reversed(patterns):
            for key in filter(partial(_fits, pattern), given):
                if isinstance(given[key], str):
                    found[role] = given[key].encode(errors="replace").decode()
                    unit = re.search(r"(km|ft|feet)\W*$", key.lower())
                    if role == "height" and unit:
                        raise InputError(f"{place}: give {key!r} in metres, as a third coordinate")
    placed = zip(("longitude", "latitude", "height"), point, strict=False)
    return found | {role: str(value) for role, value in placed if value is not None}
