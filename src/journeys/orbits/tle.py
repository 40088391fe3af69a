"""Two-line element sets, checked line by line. `sgp4` itself takes whatever it is given."""

import re
from collections.abc import Iterator

from sgp4.api import Satrec

from journeys.io.files.text import Text

_WIDTH = 69
_LINE = re.compile(r"[12] +(?:[A-Z]\d{4}|\d{1,5})(?:[A-Z]? +[\d.].*|[A-Z]?)")
_POWER, _ANGLE = r"[ +-][ \d]{5}[ +-]\d", r" *\d+\.\d{4}"
_CATALOGUE = ("catalogue number", 2, 7, r"[A-HJ-NP-Z]\d{4}| *\d+")
_FIELDS = {
    "1": (
        _CATALOGUE,
        ("epoch", 17, 32, r" \d\d([ 0-2][ \d]\d|3[0-5]\d|36[0-6])\.\d{8}"),
        ("change of mean motion", 32, 43, r" [ +0-]\.\d{8}"),
        ("second change of mean motion", 43, 52, f" ({_POWER}| {{8}})"),
        ("drag term", 52, 61, f" ({_POWER}|[ +-]\\d{{5}}\\d\\d| {{8}})"),
        ("ephemeris type, which must be SGP4's 0", 61, 63, r" [ 0-3]"),
    ),
    "2": (
        _CATALOGUE,
        ("inclination", 7, 16, _ANGLE),
        ("right ascension", 16, 25, _ANGLE),
        ("eccentricity", 25, 33, r" +\d+"),
        ("argument of perigee", 33, 42, _ANGLE),
        ("mean anomaly", 42, 51, _ANGLE),
        ("mean motion", 51, 63, r" +\d+\.\d{8}"),
    ),
}
# A digit counts its value, a minus sign 1, and all else nothing.
_WORTH = bytes(max("0123456789".find(chr(code)), code == ord("-")) for code in range(256))


def read_tles(text: Text) -> Iterator[tuple[str, Satrec]]:
    """Each set with its name, which is empty without a name line."""
    lines = (
        (number, line.strip())
        for number, line in enumerate(text.data.decode().replace("\xa0", " ").split("\n"), 1)
        if line.strip() and not line.lstrip().startswith("#")
    )
    for number, line in lines:
        name = ""
        if _kind(line) is None:
            name = line.removeprefix("0 ").strip()
            number, line = _following(text, lines, "1", number, f"the name {name[:40]!r}")
        if _kind(line) == "2":
            raise text.error("this is line 2 of an element set, and its line 1 is missing", number)
        first = _checked(text, number, line)
        number, line = _following(text, lines, "2", number, "line 1 of an element set")
        second = _checked(text, number, line)
        if first[2:7].lstrip(" 0") != second[2:7].lstrip(" 0"):
            cause = f"this is of satellite {second[2:7]}, and the line before of {first[2:7]}"
            raise text.error(cause, number)
        yield name, Satrec.twoline2rv(first, second)


def _kind(line: str) -> str | None:
    """Which line of a set this is or, if it is cut, begins; None for a name."""
    return line[0] if _LINE.fullmatch(line) or re.match(r"[12] .{50}", line) else None


def _following(
    text: Text, lines: Iterator[tuple[int, str]], kind: str, number: int, what: str
) -> tuple[int, str]:
    following = next(lines, (number, ""))
    if _kind(following[1]) not in (kind, "2"):
        raise text.error(
            f"{what} is not followed by line {kind} of its set. Satellites are read from TLEs, or "
            "from OMM as CSV or JSON",
            number,
        )
    return following


def _checked(text: Text, number: int, line: str) -> str:
    if len(line) < _WIDTH or line[_WIDTH : _WIDTH + 1].strip():
        cause = "it is cut, or has lost spaces" if len(line) < _WIDTH else "its columns have moved"
        raise text.error(f"the line has {len(line)} characters, not {_WIDTH}: {cause}", number)
    line = line[:_WIDTH]
    checksum = sum(line[:-1].encode().translate(_WORTH)) % 10
    if line[-1] != str(checksum):
        raise text.error(f"the checksum is {line[-1]}, but the line adds up to {checksum}", number)
    for name, begin, end, pattern in _FIELDS[line[0]]:
        if not re.fullmatch(pattern, line[begin:end], re.ASCII):
            raise text.error(f"{line[begin:end].strip()!r} cannot be the {name}", number)
    return line.encode("ascii", "replace").decode()
