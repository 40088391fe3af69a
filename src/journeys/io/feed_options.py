"""The options of `read` that say which part of a GTFS feed is wanted, and how one changes."""

import datetime
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from journeys.base.errors import (
    InputError,
    as_float,
    require_choice,
    require_count,
    require_flag,
)

GROUPINGS = ("station", "stop", "name")

_MOST_DAYS = 3660
_YEARS = range(1900, 9000)


@dataclass(frozen=True)
class FeedOptions:
    """With their defaults. `walk_radius` is in metres, and `walk_speed` in metres a second."""

    date: np.datetime64 | None = None
    days: int = 1
    stops: str = "station"
    transfers: bool = True
    walk_radius: float = 200
    walk_speed: float = 1.2

    @classmethod
    def check(cls, given: Mapping[str, Any]) -> Self:
        """From those that were given, by name."""
        raw = cls(**given)
        require_choice("stops", raw.stops, GROUPINGS)
        require_flag("transfers", raw.transfers)
        radius, speed = as_float(raw.walk_radius), as_float(raw.walk_speed)
        if not 0 <= radius < math.inf:
            raise InputError(f"walk_radius must be metres, 0 or more, not {raw.walk_radius!r}")
        if not 0.001 <= speed < math.inf:
            raise InputError(
                f"walk_speed must be metres a second, 0.001 or more, not {raw.walk_speed!r}"
            )
        return cls(
            None if raw.date is None else service_day(raw.date),
            require_count("days", raw.days, 1, _MOST_DAYS),
            raw.stops,
            bool(raw.transfers),
            radius,
            speed,
        )


FEED_OPTIONS = tuple(field.name for field in fields(FeedOptions))


def service_day(given: Any) -> np.datetime64:
    """A moment would leave open which service day it belongs to, unless it is a bare midnight."""
    text = re.sub(r"[T ]00(:00){0,2}(\.0+)?$", "", str(given).strip())
    if parts := re.fullmatch(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)", text):
        with suppress(ValueError):
            if (day := datetime.date(int(parts[1]), int(parts[3]), int(parts[4]))).year in _YEARS:
                return np.datetime64(day)
    raise InputError(f"date must be a day such as 2024-05-13, not {given!r}")
