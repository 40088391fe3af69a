"""Indexes and attributes that are built on first use."""

import functools
import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any, TypeVar

_Built = TypeVar("_Built")
_MISSING = object()


class cached_property(functools.cached_property[_Built]):  # noqa: TID251
    """That of Python 3.12. In 3.11 all instances share a lock, which can deadlock with `once`."""

    def __init__(self, build: Callable[[Any], _Built]) -> None:
        super().__init__(build)
        self.lock = nullcontext()


class BuildsOnce:
    """Builds each thing once, whichever threads ask for it."""

    def __init__(self) -> None:
        self._built: dict[object, Any] = {}
        self._lock = threading.RLock()

    def once(self, key: object, build: Callable[[], _Built]) -> _Built:
        """What `build` returned when `key` was first asked for."""
        built: _Built = self._built.get(key, _MISSING)
        if built is _MISSING:
            with self._lock:
                if key not in self._built:
                    self._built[key] = build()
                built = self._built[key]
        return built
