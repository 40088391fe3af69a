"""The library's messages, in the words of the command line."""

import re
import sys

_OPTIONS = (
    "format|volatile|delay|duration|crossing|closed|period|unit|resolution|method|start|end|max_hops"
    "|encoding|decimal|date_order|comments|max_size|max_line|max_depth"
    "|waiting|max_wait|budget|link|min_size|max_count|time_limit|workers|block_size"
    "|times|blank_end|case|sheet|loaded_at|rate|min_elevation|crosslinks|max_range|step|offset"
    "|min_wait|date|days|stops|walk_radius|walk_speed"
)
_KEYWORD = re.compile(rf"""(?<![\w'"/-])({_OPTIONS})=(?:["']([\w.,-]+)["']|([\w.-]+))?""")
# An option as the subject of a message. After a line or a row, `start` is that of a contact.
_SUBJECT = re.compile(rf"^(error: (?:[^:,]*: )?)({_OPTIONS})(?= (?:must|is|has|cannot) )")
_PHRASES = {
    "directed=False": "--undirected",
    "directed=True": "--directed",
    "directed= ": "--directed or --undirected ",
    "(max_hops)": "(--max-hops)",
    "error: t is ": "error: --at is ",
    "error: nodes has ": "error: --node has ",
    "so give a timedelta": "so give a span with its unit, such as 90s",
    "is a timedelta": "has a unit",
    "give one in attributes=, or give rate= when reading the file": "give rate=",
    "unroll it with between(start, end)": "unroll it by giving --start and --end",
    "so name the format to write": "so name the format to write with --to",
}
_UNITS = re.compile(r'\(or "\w+", "\w+", "\w+"\)')
_COLUMNS = re.compile(r"columns=\{([^}]*)\}")


def report(message: str) -> None:
    """Write one message to standard error, with nothing in it that a terminal would obey."""
    shown = (c if c.isprintable() or c == "\n" else ascii(c)[1:-1] for c in as_flags(message))
    print(f"journeys: {''.join(shown)}", file=sys.stderr)


def as_flags(message: str) -> str:
    """A message whose advice can be typed at a shell.

    >>> as_flags('try crossing="departure", delay= or columns={"start": 2, "end": None}')
    'try --crossing departure, --delay or --columns start=2,end='
    """

    def keyword(match: re.Match[str]) -> str:
        return f"{flag_of(match[1])} {match[2] or match[3] or ''}".rstrip()

    def columns(match: re.Match[str]) -> str:
        return "--columns " + re.sub(r'[" ]|None', "", match[1]).replace(":", "=")

    for phrase, replacement in _PHRASES.items():
        message = message.replace(phrase, replacement)
    message = _UNITS.sub(lambda units: units[0].replace('"', ""), message)
    message = _SUBJECT.sub(lambda match: f"{match[1]}{flag_of(match[2])}", message)
    return _COLUMNS.sub(columns, _KEYWORD.sub(keyword, message))


def flag_of(keyword: str) -> str:
    """The flag that stands for a keyword."""
    return f"--{keyword.replace('_', '-')}"
