"""Runs the jobs of one call, on threads or on a cluster."""

import math
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from typing import Any, Self

from journeys.base.errors import require_count
from journeys.batch.interface import Plan, Solver
from journeys.batch.options import Running
from journeys.batch.run.jobs import Job, Runner
from journeys.batch.run.machine import usable_cores
from journeys.batch.run.progress import Progress
from journeys.batch.run.threads import Threads

# Threads are not worth starting for less than this, by the solver's rough estimate.
_LEAST_SECONDS = 1e-3
_MOST_WORKERS = 1 << 20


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
        wanted = min(int(self._runner.job_seconds / plan.seconds), most)
        size = max(wanted // lanes, 1) * lanes
        if roots * plan.seconds > _LEAST_SECONDS:
            # A pass costs much the same however few of its lanes are used.
            step = lanes // 8 or 1
            steps_a_slot = math.ceil(roots / (self.slots * step))
            size = min(size, steps_a_slot * step)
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
