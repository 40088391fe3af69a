"""Runs the jobs of one call, on threads or on a cluster."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, closing
from itertools import islice
from typing import Any, NamedTuple, Protocol, Self

from journeys.base.errors import require_count
from journeys.batch.interface import Plan, Solver, Workspace
from journeys.batch.options import Running
from journeys.batch.run.machine import usable_cores
from journeys.batch.run.progress import Progress

# Threads are not worth starting for less than this, by the solver's rough estimate.
_LEAST_SECONDS = 1e-3
_POLL_SECONDS = 0.2
_MOST_WORKERS = 1 << 20


class Job(NamedTuple):
    """`compute(workspace)` runs anywhere. `accept(result)` runs in the caller's thread."""

    size: int
    compute: Callable[[Workspace], Any]
    accept: Callable[[Any], object] = lambda _: None


class Runner(Protocol):
    """Where jobs run."""

    slots: int
    job_seconds: float
    """The length of a job that makes the cost of handing it out small."""

    def run(self, jobs: Iterator[Job], finish: Callable[[Job, Any], None]) -> None:
        """Compute every job, a few at a time, and finish each in any order."""

    def close(self) -> None:
        """Let go of the solver."""


class Threads:
    """A pool lasts for one `run`, so a fork finds none. The workspaces last longer."""

    job_seconds = 0.02

    def __init__(self, solver: Solver, slots: int) -> None:
        self.slots = slots
        self._solver = solver
        self._idle: list[Workspace] = []

    def run(self, jobs: Iterator[Job], finish: Callable[[Job, Any], None]) -> None:
        waiting = list(islice(jobs, 2 * self.slots))
        count = min(self.slots, len(waiting))
        self._idle += [self._solver.workspace() for _ in range(count - len(self._idle))]
        if count > 1:
            self._run_pool(count, waiting, jobs, finish)
            return
        for queue in (waiting, jobs):
            for job in queue:
                finish(job, self._compute(job))

    def close(self) -> None:
        self._idle = []

    def _run_pool(
        self, count: int, first: list[Job], jobs: Iterator[Job], finish: Callable[[Job, Any], None]
    ) -> None:
        workspaces = list(self._idle)
        pool = ThreadPoolExecutor(count, "journeys")
        try:
            running: dict[Future[Any], Job] = {pool.submit(self._compute, j): j for j in first}
            while running:
                # Some systems deliver Ctrl-C only between waits.
                for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                    finish(running.pop(future), future.result())
                    running |= {pool.submit(self._compute, job): job for job in islice(jobs, 1)}
        except BaseException as error:
            for workspace in workspaces:
                workspace.cancel()
            # A thread that is building an index cannot be stopped, and Ctrl-C need not wait for it.
            pool.shutdown(wait=not isinstance(error, KeyboardInterrupt), cancel_futures=True)
            raise
        pool.shutdown()

    def _compute(self, job: Job) -> Any:
        idle = self._idle
        workspace = idle.pop()
        try:
            return job.compute(workspace)
        finally:
            idle.append(workspace)


class Engine:
    """The runner and the progress bar of one call. Work happens inside `with`."""

    def __init__(self, solver: Solver, options: Running, unit: str = "pair") -> None:
        self.solver = solver
        self.progress = Progress(options.get("progress"), unit)
        workers, client = checked_workers(options.get("workers")), options.get("client")
        self.is_local = client is None
        self._runner: Runner
        if client is None:
            self._runner = Threads(solver, workers or usable_cores())
        else:
            from journeys.batch.run.cluster import Cluster

            self._runner = Cluster(solver, client, workers)
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        self._stack.enter_context(closing(self.progress))
        self._stack.enter_context(closing(self._runner))
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def slots(self) -> int:
        """How many jobs run at once."""
        return self._runner.slots

    def split(self, plan: Plan, roots: int, most: int) -> Iterator[slice]:
        """Jobs for some roots: whole passes, enough for every slot, and about `most` at most."""
        lanes = plan.lanes or 1
        size = max(min(int(self._runner.job_seconds / plan.seconds), most) // lanes, 1) * lanes
        if roots * plan.seconds > _LEAST_SECONDS:
            # A pass costs much the same however few of its lanes are used.
            step = lanes // 8 or 1
            size = min(size, -(-roots // (self.slots * step)) * step)
        return (slice(begin, min(begin + size, roots)) for begin in range(0, roots, size))

    def run(self, jobs: Iterable[Job]) -> None:
        """Compute and accept every job."""
        self._runner.run(iter(jobs), self._finish)

    def _finish(self, job: Job, result: Any) -> None:
        job.accept(result)
        self.progress.advance(job.size)


def checked_workers(given: object) -> int | None:
    """The number of threads that the user asked for, if any."""
    return None if given is None else require_count("workers", given, 1, _MOST_WORKERS)
