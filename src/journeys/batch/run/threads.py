"""Runs jobs on threads."""

from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Any

from journeys.batch.interface import Solver, Workspace
from journeys.batch.run.jobs import Job
from journeys.batch.run.pool import Pool

_POLL_SECONDS = 0.2


class Threads:
    """A `Runner`. A pool lasts for one `run`, so a fork finds none. The workspaces last longer."""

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
        pool = Pool(count)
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
