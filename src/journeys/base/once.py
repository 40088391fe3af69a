"""Indexes and attributes that are built on first use."""

import functools
import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

_Built = TypeVar("_Built")
_MISSING = object()
# Not the process's number, which a grandchild can be given again.
_PROCESS = [object()]

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: _PROCESS.__setitem__(0, object()))


class cached_property(functools.cached_property[_Built]):  # noqa: TID251
    """That of Python 3.12. In 3.11 all instances share a lock, which can deadlock with `once`."""

    def __init__(self, build: Callable[[Any], _Built]) -> None:
        super().__init__(build)
        self.lock = nullcontext()


class Lock:
    """A reentrant lock that is free in a forked child, where its holder no longer runs."""

    __slots__ = ("_by_process",)

    def __init__(self) -> None:
        self._by_process: dict[object, threading.RLock] = {}

    def held(self) -> AbstractContextManager[object]:
        """The lock of this process, for a `with`."""
        process = _PROCESS[0]
        return self._by_process.get(process) or self._by_process.setdefault(
            process, threading.RLock()
        )


class BuildsOnce:
    """Builds each thing once, whichever threads ask for it."""

    def __init__(self) -> None:
        self._built: dict[object, Any] = {}
        self._lock = Lock()

    def once(self, key: object, build: Callable[[], _Built]) -> _Built:
        """What `build` returned when `key` was first asked for."""
        built: _Built = self._built.get(key, _MISSING)
        if built is _MISSING:
            with self._lock.held():
                if key not in self._built:
                    self._built[key] = build()
                built = self._built[key]
        return built
