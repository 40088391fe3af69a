"""The options of `read`, checked before the file is opened."""

import datetime
import difflib
import inspect
import numbers
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from journeys.base.errors import InputError, require_choice
from journeys.base.sizes import checked_rate
from journeys.io.feed_options import FEED_OPTIONS, FeedOptions
from journeys.io.files.limits import Limits
from journeys.io.files.text import is_encoding
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.service import SERVICE_ROLES
from journeys.times.reading import UNIT_DIGITS, span_of
from journeys.times.text.parsing import TIME_SPELLINGS, Spelling
from journeys.times.ticks import Time

Columns = Mapping[str, str | int | None]
Span = float | datetime.timedelta | np.timedelta64 | str

ROLES = ("source", "target", "start", "end", "delay", "arrival", "duration", "day", *SERVICE_ROLES)
DATE_ORDERS = ("dmy", "mdy", "ymd")

_GRAPH_OPTIONS = [
    name
    for name, parameter in inspect.signature(EvolvingGraph).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY
    and name not in ("attributes", "min_wait", *SERVICE_ROLES)
]


CHOICES = {
    "decimal": (".", ","),
    "date_order": DATE_ORDERS,
    "comments": ("skip", "keep"),
    "times": TIME_SPELLINGS,
    "blank_end": ("instant", "open"),
    "case": ("keep", "ignore"),
}
"""The options that settle what a file leaves open, and their values."""

_LIMITS = [limit.name for limit in fields(Limits)]
_UNLESS_NONE = ["link", "min_wait"]
"""Options of a graph for which None leaves what the file says."""
_READ_OPTIONS = ["duration", "encoding", "sheet", "loaded_at", "rate", *CHOICES]
_OWNERS = {"sheet": "a spreadsheet", "loaded_at": "an ION plan"} | dict.fromkeys(
    FEED_OPTIONS, "a GTFS feed"
)


@dataclass(frozen=True)
class Options:
    """What the user asked for. `graph` goes to `EvolvingGraph` as it is."""

    columns: Columns
    delay: Span | None
    graph: Mapping[str, Any]
    limits: Limits
    duration: Span | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    comments: str | None = None
    times: str | None = None
    blank_end: str | None = None
    case: str | None = None
    sheet: str | int | None = None
    loaded_at: Time | None = None
    rate: float | None = None
    feed: FeedOptions = field(default_factory=FeedOptions)
    owned: tuple[str, ...] = ()
    """The names of those given that belong to one format."""

    def __post_init__(self) -> None:
        # A file can set the unit too, and its rows are read before the graph checks anything.
        if self.graph.get("unit") is not None:
            require_choice("unit", self.graph["unit"], UNIT_DIGITS)

    @classmethod
    def check(cls, columns: Columns | None, delay: Span | None, others: Mapping[str, Any]) -> Self:
        """Options from the arguments of `read`."""
        known = [*_READ_OPTIONS, *_GRAPH_OPTIONS, *_UNLESS_NONE, *FEED_OPTIONS, *_LIMITS]
        for name in others:
            if name in SERVICE_ROLES:
                raise InputError(f'{name} is a column; name it with columns={{"{name}": NAME}}')
            if name not in known:
                others_known = {*known, "format", "columns", "delay"} - {name}
                near = difflib.get_close_matches(name, others_known, 1, cutoff=0.65)
                hint = f"did you mean {near[0]}?" if near else f"there are {', '.join(known)}"
                raise InputError(f"unknown option {name!r}; {hint}")
        given = {name: value for name, value in others.items() if value is not None}
        delay = _checked_span("delay", delay)
        if "duration" in given:
            given["duration"] = _checked_span("duration", given["duration"])
        if "rate" in given:
            given["rate"] = checked_rate(given["rate"])
        sheet = given.get("sheet", 0)
        if isinstance(sheet, bool) or not isinstance(sheet, str | numbers.Integral):
            raise InputError(f"sheet must be a name or a position, not {sheet!r}")
        for name, choices in CHOICES.items():
            if name in given:
                require_choice(name, given[name], choices)
        if "encoding" in given and not is_encoding(given["encoding"]):
            raise InputError(f"{given['encoding']!r} is not a known text encoding")
        return cls(
            {} if columns is None else _checked_columns(columns),
            delay,
            {name: others[name] for name in _GRAPH_OPTIONS if name in others}
            | {name: given[name] for name in _UNLESS_NONE if name in given},
            Limits(**{name: given[name] for name in _LIMITS if name in given}),
            **{name: given[name] for name in _READ_OPTIONS if name in given},
            feed=FeedOptions.check({name: given[name] for name in FEED_OPTIONS if name in given}),
            owned=tuple(name for name in _OWNERS if name in given),
        )

    @property
    def spelling(self) -> Spelling:
        """Those that bear on how cells become times."""
        return Spelling(self.decimal, self.date_order, self.times, self.graph.get("unit"))

    @property
    def wants_instants(self) -> bool:
        """Whether the end is set aside, and no duration is given in its place."""
        has_duration = self.duration is not None or self.columns.get("duration") is not None
        return "end" in self.columns and self.columns["end"] is None and not has_duration

    def refuse_outside(self, subject: str, taken: Collection[str]) -> None:
        """Refuse the options that belong to one format, unless they are `taken`."""
        for name in self.owned:
            if name not in taken:
                raise InputError(f"{name}= applies only to {_OWNERS[name]}, and not to {subject}")

    def for_building(self, but: str) -> list[str]:
        """The keywords given that say how rows become a graph, but for one."""
        given = {"delay": self.delay, "duration": self.duration, "rate": self.rate, **self.graph}
        return [f"{name}=" for name, value in given.items() if value is not None and name != but]

    def with_defaults(self, **defaults: Any) -> Self:
        """These options, with a format's defaults for the graph where the user gave none."""
        return replace(self, graph={**defaults, **self.graph})


def _checked_span(name: str, given: Any) -> Any:
    if (value := span_of(given, name)) is None:
        return None
    if isinstance(value, datetime.timedelta):
        valid = value >= datetime.timedelta(0)
    elif isinstance(value, np.timedelta64):
        valid = bool(value >= np.timedelta64(0, "s"))
    else:
        valid = isinstance(value, numbers.Real) and float(value) >= 0
    if not valid:
        raise InputError(f"{name} must be one number or timedelta, 0 or more, not {given!r}")
    return value


def _checked_columns(columns: Columns) -> Columns:
    if not isinstance(columns, Mapping):
        raise InputError(
            'columns must map roles to names or positions, as in {"source": "from", "start": 3}'
        )
    if "departure" in columns and "start" in columns:
        raise InputError("columns has both 'start' and 'departure', which are the same role")
    for role, column in columns.items():
        require_choice("the role of a column", role, (*ROLES, "departure"))
        if isinstance(column, bool) or not isinstance(column, str | numbers.Integral | None):
            raise InputError(f"columns[{role!r}] must be a name or a position, not {column!r}")
    return {"start" if role == "departure" else role: column for role, column in columns.items()}
