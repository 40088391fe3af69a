"""Labels and times as short, harmless text."""

from collections.abc import Sequence
from typing import Literal

import numpy as np


def show_label(label: object) -> str:
    """A label as text in which no control character can reach a terminal."""
    text = str(label)
    return text if text.isprintable() and text else repr(text)


def shortened(text: str, longest: int) -> str:
    """Text with its middle left out if it is too long, since labels often differ at the end.

    >>> shortened("ground-station-12", 12)
    'groun...n-12'
    """
    tail = (longest - 3) // 2
    return text if len(text) <= longest else f"{text[: longest - 3 - tail]}...{text[-tail:]}"


def show_time(value: object, zone: str | None = None) -> str:
    """A time or a span without trailing zeros. NumPy holds the times of a `zone` in UTC."""
    if isinstance(value, np.datetime64):
        whole_seconds = value == value.astype("datetime64[s]")
        mark: Literal["UTC", "naive"] = "UTC" if zone else "naive"
        return str(np.datetime_as_string(value, "s" if whole_seconds else "auto", mark))
    if isinstance(value, np.timedelta64):
        return "NaT" if np.isnat(value) else f"{show_time(value / np.timedelta64(1, 's'))} s"
    if isinstance(value, float):
        return np.format_float_positional(value, trim="-")
    return str(value)


def show_cell(value: object, zone: str | None) -> str:
    """A label, a time or a span."""
    return show_label(show_time(value, zone))


def count_of(count: int, noun: str) -> str:
    """'1 hop', '1,200 hops'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def align(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines in which the cells of each column start at the same place."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
