"""The options of `read`, checked before the file is opened."""

import datetime
import difflib
import inspect
import numbers
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from journeys.base.errors import InputError, require_choice
from journeys.io.files.limits import Limits
from journeys.io.files.text import is_encoding
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.reading import UNIT_DIGITS

Columns = Mapping[str, str | int | None]
Span = float | datetime.timedelta | np.timedelta64

ROLES = ("source", "target", "start", "end", "delay", "arrival", "duration")
DATE_ORDERS = ("dmy", "mdy", "ymd")

_GRAPH_OPTIONS = [
    name
    for name, parameter in inspect.signature(EvolvingGraph).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY and name != "attributes"
]


_CHOICES = {"decimal": (".", ","), "date_order": DATE_ORDERS, "comments": ("skip", "keep")}
_LIMITS = [limit.name for limit in fields(Limits)]
_VARYING_OPTIONS = ["link"]
_READ_OPTIONS = ["duration", "encoding", *_CHOICES]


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

    def __post_init__(self) -> None:
        # A file can set the unit too, and its rows are read before the graph checks anything.
        if self.graph.get("unit") is not None:
            require_choice("unit", self.graph["unit"], UNIT_DIGITS)

    @classmethod
    def check(cls, columns: Columns | None, delay: Span | None, others: Mapping[str, Any]) -> Self:
        """Options from the arguments of `read`."""
        known = [*_READ_OPTIONS, *_GRAPH_OPTIONS, *_VARYING_OPTIONS, *_LIMITS]
        for name in others:
            if name not in known:
                near = difflib.get_close_matches(
                    name, {*known, "format", "columns", "delay"} - {name}, 1
                )
                hint = f"did you mean {near[0]}?" if near else f"there are {', '.join(known)}"
                raise InputError(f"unknown option {name!r}; {hint}")
        given = {name: value for name, value in others.items() if value is not None}
        _check_span("delay", delay)
        _check_span("duration", given.get("duration"))
        for name, choices in _CHOICES.items():
            if name in given:
                require_choice(name, given[name], choices)
        if "encoding" in given and not is_encoding(given["encoding"]):
            raise InputError(f"{given['encoding']!r} is not a known text encoding")
        return cls(
            {} if columns is None else _checked_columns(columns),
            delay,
            {name: others[name] for name in _GRAPH_OPTIONS if name in others}
            | {name: given[name] for name in _VARYING_OPTIONS if name in given},
            Limits(**{name: given[name] for name in _LIMITS if name in given}),
            **{name: given[name] for name in _READ_OPTIONS if name in given},
        )

    def with_defaults(self, **defaults: Any) -> Self:
        """These options, with a format's defaults for the graph where the user gave none."""
        return replace(self, graph={**defaults, **self.graph})


def _check_span(name: str, value: object) -> None:
    if value is None:
        return
    if isinstance(value, datetime.timedelta):
        valid = value >= datetime.timedelta(0)
    elif isinstance(value, np.timedelta64):
        valid = bool(value >= np.timedelta64(0, "s"))
    else:
        valid = isinstance(value, numbers.Real) and float(value) >= 0
    if not valid:
        raise InputError(f"{name} must be one number or timedelta, 0 or more, not {value!r}")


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
