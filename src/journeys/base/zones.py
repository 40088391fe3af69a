"""Time zones by their names."""

import re
from datetime import UTC, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from journeys.base.errors import InputError


def zone_named(name: str) -> tzinfo:
    """The zone that Arrow calls so: a name such as Europe/Oslo, or an offset."""
    try:
        if offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)", name):
            size = timedelta(hours=int(offset[2]), minutes=int(offset[3]))
            return timezone(size if offset[1] == "+" else -size)
        return UTC if name == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f"the zone {name[:60]!r} is not a known one such as Europe/Oslo") from None
