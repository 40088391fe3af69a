"""The name under which a public class shows."""

from typing import TypeVar

_Class = TypeVar("_Class", bound=type)


def public(cls: _Class) -> _Class:
    """Have tracebacks, reprs and pickles say `journeys.Name`, which stays when a module moves."""
    cls.__module__ = "journeys"
    return cls
