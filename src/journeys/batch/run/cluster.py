"""Runs jobs on Dask distributed.

The solver travels as a worker plugin. Unlike scattered data, a plugin is kept by the scheduler, so
it survives the loss of any worker and reaches those that join later, once each.
"""

import pickle
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from typing import Any

from journeys.base.errors import InputError, JourneysError, LimitError
from journeys.batch.interface import Solver, Workspace
from journeys.batch.run.jobs import Job

try:
    import cloudpickle
    import distributed
    from distributed.client import ClosedClientError
except ImportError:
    raise InputError("a cluster needs Dask: pip install 'journeys[dask]'") from None

_JOBS_A_SLOT = 3
_JOBS_BETWEEN_COUNTS = 64
_ATTEMPTS = 5
_SETTLING_SECONDS = 0.5


def connect(address: str) -> distributed.Client:
    """A client of the scheduler at an address."""
    if not address.strip():  # Dask would start a cluster of its own.
        raise InputError("the address of the scheduler is empty")
    try:
        return distributed.Client(address, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


class Parcel:
    """Travels as plain bytes. Dask would leave arrays where they lie in a message, unaligned."""

    def __init__(self, content: Any) -> None:
        self.content = content

    def __getstate__(self) -> bytes:
        packed: bytes = cloudpickle.dumps(self.content)
        return packed

    def __setstate__(self, packed: bytes) -> None:
        self.content = pickle.loads(packed)


class Resident(distributed.WorkerPlugin):
    """The solver on one worker, with a workspace for each of its threads."""

    def __init__(self, solver: Solver) -> None:
        self.solver = Parcel(solver)
        self.workspaces: dict[int, Workspace] = {}

    def teardown(self, worker: distributed.Worker) -> None:
        for workspace in list(self.workspaces.values()):
            workspace.cancel()


class Keeper(distributed.SchedulerPlugin):
    """Takes the solver off the cluster if its client goes without doing so."""

    def __init__(self, client: str, name: str) -> None:
        self.client, self.name = client, name

    def remove_client(self, scheduler: Any, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            # The last thing that the client sent may be the solver itself.
            scheduler.loop.call_later(_SETTLING_SECONDS, self._free, scheduler)

    async def _free(self, scheduler: Any) -> None:
        with suppress(OSError, ValueError):
            await scheduler.unregister_worker_plugin(None, self.name)


class Cluster:
    """A `Runner`. `limit` bounds the jobs that run at once, which is otherwise one a thread."""

    job_seconds = 0.5

    def __init__(self, solver: Solver, client: Any, limit: int | None) -> None:
        if not isinstance(client, distributed.Client):
            raise InputError(f"client must be a distributed.Client, not {type(client).__name__}")
        if client.asynchronous or client.status != "running":
            raise InputError("client must be connected, and not asynchronous")
        self._client: Any = client
        self._solver = solver
        self._limit = limit
        self._name: str | None = None
        self.slots = self._count_slots()

    def run(self, jobs: Iterator[Job], finish: Callable[[Job, Any], None]) -> None:
        running: dict[Any, Job] = {}
        finished = 0
        try:
            while True:
                room = (self._limit or _JOBS_A_SLOT * self.slots) - len(running)
                for job in islice(jobs, max(room, 0)):
                    running[self._submit(job)] = job
                if not running:
                    return
                for future in self._wait(list(running)):
                    finish(running.pop(future), future.result().content)
                    future.release()
                    finished += 1
                    if finished % _JOBS_BETWEEN_COUNTS == 0:
                        self.slots = self._count_slots()
        except distributed.KilledWorker as error:
            raise LimitError(
                "one job ended several workers in turn; they may need more memory, or fewer threads"
            ) from error
        except (CancelledError, OSError, ClosedClientError) as error:
            raise JourneysError(f"the cluster dropped the work: {error}") from error
        finally:
            for future in running:
                future.release()

    def close(self) -> None:
        if self._name is not None and self._client.status == "running":
            for unregister in ("unregister_worker_plugin", "unregister_scheduler_plugin"):
                # A worker that is dying cannot answer, and holds nothing for long.
                with suppress(OSError, KeyError, ValueError):
                    getattr(self._client, unregister)(self._name)
        self._name = None

    def _wait(self, futures: list[Any]) -> Any:
        wait: Any = distributed.wait
        with self._client.as_current():  # It need not be the default one.
            return wait(futures, return_when="FIRST_COMPLETED").done

    def _count_slots(self) -> int:
        return self._limit or max(sum(self._client.nthreads().values()), 1)

    def _send_solver(self) -> None:
        """Dask gives up if a worker is lost on the way, and soon forgets that worker."""
        for attempts_left in reversed(range(_ATTEMPTS)):
            try:
                self._client.register_plugin(Resident(self._solver), name=self._name)
            except OSError:
                if not attempts_left or self._client.status != "running":
                    raise
                time.sleep(_SETTLING_SECONDS)
            else:
                return

    def _submit(self, job: Job) -> Any:
        if self._name is None:
            self._name = f"journeys-{uuid.uuid4().hex}"
            self._client.register_plugin(Keeper(self._client.id, self._name), name=self._name)
            self._send_solver()
        key = f"journeys-{uuid.uuid4().hex}"
        return self._client.submit(_compute, self._name, Parcel(job.compute), key=key)


def _compute(name: str, compute: Parcel) -> Parcel:
    resident: Any = distributed.get_worker().plugins[name]
    thread = threading.get_ident()
    if thread not in resident.workspaces:
        resident.workspaces[thread] = resident.solver.content.workspace()
    return Parcel(compute.content(resident.workspaces[thread]))
