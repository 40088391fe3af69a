"""A piece of work, and what runs such pieces."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol

from journeys.batch.interface import Workspace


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
