"""How much of the optimal journeys between other nodes passes through each node."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Never

import numpy as np
from numpy.typing import NDArray

from journeys._core.run.sums import SUM_WORDS, add_sums, read_sums
from journeys.base.columns import Indexes
from journeys.base.errors import InputError
from journeys.batch.evolving.counting import require_countable
from journeys.batch.evolving.workspace import EvolvingWorkspace
from journeys.batch.interface import Plan, Workspace
from journeys.batch.options import Choice, Running, positions
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import solver_for
from journeys.model.evolving.schedule import EvolvingSchedule
from journeys.model.interface import Graph, schedule_of
from journeys.search.kinds import KINDS, KindName, kind_named
from journeys.times.ticks import Time

if TYPE_CHECKING:
    from distributed import Client


def betweenness(
    graph: Graph,
    *,
    kind: KindName = "shortest",
    sources: Iterable[Hashable] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    workers: int | None = None,
    progress: bool | None = None,
    client: "Client | None" = None,
    **refused: Never,
) -> NDArray[np.float64]:
    """For each node, its share of the optimal journeys, summed over ordered pairs of other nodes.

    The graph must be one of instants. Journeys differ if the nodes or the times of any leg do, so
    duplicate rows count once. The sum is not normalised.

    Args:
        graph: An `EvolvingGraph` without intervals, trips, a period or volatile nodes.
        kind: "shortest", "foremost" or "fastest". Of the last two, only the journeys with the
            fewest hops count.
        sources: Only the pairs that begin at these nodes count, each once.
        start: Journeys leave at or after this.
        end: Journeys arrive at or before this.
        workers: As for `matrix`. The result is the same to the last bit for any number.
        progress: As for `matrix`.
        client: As for `matrix`.
        refused: The other options of `matrix` are an `InputError`.

    Raises:
        LimitError: More than 1e300 optimal journeys join one pair.

    >>> import journeys as jn
    >>> rows = [("a", "b", 1), ("a", "c", 1), ("b", "d", 2), ("c", "d", 3)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, delay=1)
    >>> jn.betweenness(graph), jn.betweenness(graph, kind="foremost")
    (array([0. , 0.5, 0.5, 0. ]), array([0., 1., 0., 0.]))
    """
    _refuse_options(refused)
    _require_countable_kind(kind)
    schedule = schedule_of(graph)
    if not isinstance(schedule, EvolvingSchedule):
        raise InputError("betweenness needs an EvolvingGraph of instants, not a TimeDependentGraph")
    require_countable(schedule)
    solver = solver_for(graph, kind, start, end, {})
    roots = np.unique(positions(solver.labels, sources, "sources"))
    sums = np.zeros((len(solver.labels), SUM_WORDS), np.uint64)
    running = Running(workers=workers, progress=progress, client=client)
    with Engine(solver, running, "source") as engine:
        engine.progress.total = len(roots)
        if schedule.size:
            plan = Plan(roots_are_targets=False, lanes=0, seconds=solver.search_seconds)
            engine.run(
                Job(len(roots[part]), partial(_shares, roots[part]), partial(add_sums, sums))
                for part in engine.split(plan, len(roots), len(roots))
            )
    figures = np.empty(len(sums))
    read_sums(sums, figures)
    return figures


def _refuse_options(names: Iterable[str]) -> None:
    for name in names:
        if name in Choice.__optional_keys__:
            raise InputError(f"{name} cannot be combined with betweenness")
        raise TypeError(f"betweenness() got an unexpected keyword argument {name!r}")


def _require_countable_kind(kind: str) -> None:
    if not kind_named(kind).countable:
        others = ", ".join(name for name, known in KINDS.items() if known.countable)
        raise InputError(f"betweenness cannot count {kind} journeys; its kinds are {others}")


def _shares(roots: Indexes, workspace: Workspace) -> NDArray[np.uint64]:
    assert isinstance(workspace, EvolvingWorkspace)
    return workspace.shares(roots)
