"""The errors and the warning that the library raises."""

import math
import operator
import sys
import warnings
from collections.abc import Callable, Collection
from decimal import Decimal
from numbers import Real
from pathlib import Path
from types import FrameType
from typing import Any, Self, TypeVar

import numpy as np

from journeys.base.public import public

_PACKAGE = str(Path(__file__).parents[1])
_Unlimited = TypeVar("_Unlimited")
_FLAGS = (int, np.bool_, np.integer)
_ARGS = vars(BaseException)["args"]


@public
class JourneysError(Exception):
    """The base of every error that this library raises."""


@public
class InputError(JourneysError, ValueError):
    """Data or an argument cannot be used.

    Where one row is at fault, `row` is its position from 0 and `cause` the message without it.
    """

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause if row is None else f"row {row}: {cause}")
        self.cause = cause
        self.row = row


class _ReadableKeyError(JourneysError, KeyError):
    # KeyError would print its message in quotes.
    __str__ = Exception.__str__


@public
class UnknownNodeError(_ReadableKeyError):
    """A label is not a node of the graph. It is a `KeyError`, and suggests near matches."""


@public
class NoJourneyError(_ReadableKeyError):
    """No journey meets the query. It is a `KeyError`.

    The message gives the cause where one can be found, and looks for it only when it is read.
    """

    __slots__ = ("_explain",)
    _explain: Callable[[], str] | None

    @classmethod
    def _explained_by(cls, explain: Callable[[], str]) -> Self:
        """Finding the cause takes more searches, so they wait until the message is read."""
        error = cls()
        error._explain = explain
        return error

    @property
    def args(self) -> tuple[Any, ...]:
        return self._explained()

    @args.setter
    def args(self, args: tuple[Any, ...]) -> None:
        _ARGS.__set__(self, args)
        self._explain = None

    def __str__(self) -> str:
        self._explained()
        return super().__str__()

    def __repr__(self) -> str:
        self._explained()
        return super().__repr__()

    def __reduce__(self) -> str | tuple[Any, ...]:
        self._explained()
        return super().__reduce__()

    def _explained(self) -> tuple[Any, ...]:
        if not _ARGS.__get__(self) and (explain := getattr(self, "_explain", None)):
            self.args = (explain(),)
        args: tuple[Any, ...] = _ARGS.__get__(self)
        return args


@public
class LimitError(JourneysError):
    """The work would exceed a limit on size, count or time."""


@public
class DataWarning(UserWarning):
    """The data was accepted, but part of it probably does not mean what was intended."""


def warn(message: str) -> None:
    """Issue a DataWarning that points at the caller's own code."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame = frame.f_back
        level += 1
    warnings.warn(message, DataWarning, stacklevel=level)


def require_choice(name: str, value: object, choices: Collection[str]) -> None:
    """Refuse an option value that is not among `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def require_count(name: str, value: Any, least: int = 0, most: float = math.inf) -> int:
    """A whole number from `least` to `most`."""
    # Before pyarrow 21, its scalars cannot be used as an index.
    value = value.as_py() if hasattr(value, "as_py") else value
    try:
        count = None if isinstance(value, (bool, np.bool_)) else operator.index(value)
    except TypeError:
        count = None
    if count is None or count < least:
        raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")
    if count > most:
        raise InputError(f"{name} must be at most {most:,}, not {value!r}")
    return count


def optional_count(name: str, value: Any, least: int = 0) -> int | None:
    """`require_count`, if a value was given."""
    return None if value is None else require_count(name, value, least)


def optional_limit(name: str, value: Any, unlimited: _Unlimited) -> int | _Unlimited:
    """`require_count`, unless the value is None or infinity."""
    return unlimited if value is None or as_float(value) == math.inf else require_count(name, value)


def require_flag(name: str, value: object) -> None:
    """Refuse a flag that is not a truth value, such as the text "no"."""
    if not isinstance(value, _FLAGS):
        raise InputError(f"{name} must be True or False, not {value!r}")


def as_float(value: object) -> float:
    """A real number of any size as a float. Anything else is NaN, which fails every range check."""
    if not isinstance(value, Real | Decimal) or isinstance(value, bool | np.timedelta64):
        return math.nan
    try:
        return float(value)
    except OverflowError:
        return -math.inf if value < 0 else math.inf
