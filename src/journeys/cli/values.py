"""Words typed on the command line as times, spans, columns and nodes."""

import argparse
import datetime
import math
import re
import unicodedata
from collections.abc import Hashable
from functools import partial
from typing import Any

from journeys.base.errors import InputError
from journeys.base.sizes import checked_size
from journeys.model.interface import Graph
from journeys.times.columns import Kind
from journeys.times.reading import read_value, span_of


def parse_time(word: str) -> Any:
    """A number, a date or a clock time, read as a cell of a file would be."""
    try:
        pieces = read_value(word, "time", None).pieces
    except InputError:
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a number, an ISO date such as 2024-05-01T08:30, or a clock time"
        ) from None
    if not pieces:  # An infinity.
        return float(word)
    [piece] = pieces
    if piece.kind is Kind.NUMBER:
        return piece.values.tolist()[0]
    if piece.kind is Kind.CLOCK:
        return word
    moment = piece.values.view(f"datetime64[{'ns' if piece.digits == 9 else 'us'}]")[0]
    # Keep the zone where Python can, so that a graph without one can object to it.
    plain = moment.item()
    zoned = piece.zone and isinstance(plain, datetime.datetime)
    return plain.replace(tzinfo=datetime.UTC) if zoned else moment


def parse_span(word: str) -> Any:
    """A number in the file's own unit, or a span as a cell would spell it: `90s`, `1h 30min`."""
    try:
        return span_of(word, "span")
    except InputError:
        raise argparse.ArgumentTypeError(
            f"{word!r} is not a number, or a span of up to 292 years such as 90s, 1.5h or 2d"
        ) from None


def parse_limit(word: str) -> float:
    """A whole number, or inf for no limit."""
    if word.lower() in ("inf", "infinity"):
        return math.inf
    try:
        return int(word)
    except ValueError:
        raise argparse.ArgumentTypeError(f"invalid int value: {word!r}") from None


def parse_message_size(word: str) -> float:
    """Bytes, or a size with its unit."""
    try:
        return checked_size(word, "the size")
    except InputError as error:
        raise argparse.ArgumentTypeError(error.cause) from None


def parse_size(word: str) -> int:
    """A number of bytes, with K, M, G or T for a power of 1024."""
    match = re.fullmatch(r"([0-9]{1,20}) ?(?:([KMGT])i?)?B?", word, re.IGNORECASE)
    if match is None:
        raise argparse.ArgumentTypeError(f"{word!r} is not a size such as 5000, 64M or 16G")
    return int(match[1]) << 10 * " KMGT".index((match[2] or " ").upper())


def parse_columns(word: str) -> dict[str, str | int | None]:
    """`source=from,start=3,end=` as the `columns` of `read`."""
    columns: dict[str, str | int | None] = {}
    for item in word.split(","):
        role, equals, column = (part.strip() for part in item.partition("="))
        if not equals or role in columns:
            raise argparse.ArgumentTypeError(
                f"expected ROLE=COLUMN once for each role, as in source=from,target=2, not {word!r}"
            )
        columns[role] = int(column) if column.isdecimal() else column or None
    return columns


def find_node(graph: Graph, word: str) -> Hashable:
    """The node that prints as `word`, or else the word, for the query to report as unknown."""
    for node in graph.nodes:
        if str(node) == word:
            return node
    # An ASCII locale passes UTF-8 on undecoded, and macOS may store accents apart from letters.
    typed = word.encode(errors="surrogateescape").decode(errors="replace")
    composed = partial(unicodedata.normalize, "NFC")
    return next((node for node in graph.nodes if composed(str(node)) == composed(typed)), word)
