"""A pool of as many threads as the system will start."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, Future
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class Pool(Executor):
    """Python's own raises from `submit` if a thread cannot start, with the job left queued.

    Without any thread, `submit` does the work itself.
    """

    def __init__(self, wanted: int) -> None:
        self._jobs: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._drops_jobs = False
        for number in range(wanted):
            thread = threading.Thread(target=self._work, name=f"journeys_{number}")
            try:
                thread.start()
            except (RuntimeError, MemoryError):
                break
            except BaseException:
                self._threads.append(thread)  # Ctrl-C came while it was starting.
                self.shutdown(wait=False)
                raise
            self._threads.append(thread)

    def submit(
        self,
        fn: Callable[_Arguments, _Result],
        /,
        *args: _Arguments.args,
        **kwargs: _Arguments.kwargs,
    ) -> Future[_Result]:
        future: Future[_Result] = Future()
        if self._threads:
            self._jobs.put((future, lambda: fn(*args, **kwargs)))
        else:
            future.set_result(fn(*args, **kwargs))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._drops_jobs = cancel_futures
        for _ in self._threads:
            self._jobs.put(None)
        for thread in self._threads if wait else ():
            thread.join()

    def _work(self) -> None:
        for future, job in iter(self._jobs.get, None):
            if self._drops_jobs:
                future.cancel()
            if future.set_running_or_notify_cancel():
                try:
                    future.set_result(job())
                except BaseException as error:
                    future.set_exception(error)
