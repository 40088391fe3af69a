"""The words for units of time, in headers, in cells and on the command line."""

WORDS = {
    "W": "w wk week weeks",
    "D": "d day days",
    "h": "h hr hrs hour hours",
    "m": "m min mins minute minutes",
    "s": "s sec secs second seconds",
    "ms": "ms msec millis millisecond milliseconds",
    "us": "us µs μs usec micros microsecond microseconds",
    "ns": "ns nsec nanos nanosecond nanoseconds",
}
"""By NumPy's code, from the longest unit down."""

CALENDAR_WORDS = {"Y": "y yr yrs year years", "M": "month months"}
"""Units of no fixed length."""

UNIT_OF = {word: unit for unit, words in (WORDS | CALENDAR_WORDS).items() for word in words.split()}

YEAR_10000 = 253_402_300_800
"""The Unix time from which years no longer have four digits."""


def name_of(unit: str) -> str:
    """A unit in the plural, for a message."""
    return (WORDS | CALENDAR_WORDS)[unit].split()[-1]
