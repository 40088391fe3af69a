"""The optimised field of many sources and targets, whole or in blocks."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, Unpack

import numpy as np

from journeys.base.columns import Array, Indexes
from journeys.base.errors import optional_count
from journeys.base.html import Displayed, Listing
from journeys.base.labels import Labels
from journeys.base.public import public
from journeys.base.text import count_of
from journeys.batch.interface import Plan, Workspace
from journeys.batch.options import Keywords, portable, positions, restored
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.run.machine import allocate
from journeys.batch.sides import solver_for
from journeys.model.interface import Graph
from journeys.search.kinds import KindName
from journeys.times.ticks import Time

if TYPE_CHECKING:
    import pandas as pd

_BLOCK_VALUES = 1 << 24


@public
@dataclass(frozen=True, eq=False, repr=False)
class Matrix(Displayed):
    """The best value for each source and target.

    Attributes:
        values: `values[i, j]` leads from `sources[i]` to `targets[j]`: an arrival, a count of hops,
            a duration, a departure or a cost, as `kind` says. Without a journey it is inf, -1, -inf
            or NaT, as in a `Result`. It is in C or Fortran order, whichever was quicker to write.
        zone: That of the graph's datetimes. As in every NumPy array, `values` is then in UTC.
    """

    values: Array
    sources: tuple[Hashable, ...]
    targets: tuple[Hashable, ...]
    kind: KindName
    zone: str | None = None

    def to_pandas(self) -> "pd.DataFrame":
        """A frame with a row for each source and a column for each target."""
        import pandas as pd

        index, columns = _axis(self.sources, "source"), _axis(self.targets, "target")
        if not self.zone or self.values.dtype.kind != "M":
            return pd.DataFrame(self.values, index, columns)
        frame: pd.DataFrame = pd.DataFrame(self.values, index).apply(
            lambda column: column.dt.tz_localize("UTC").dt.tz_convert(self.zone)
        )
        return frame.set_axis(columns, axis="columns")

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype) if copy else np.asarray(self.values, dtype)

    def _listing(self) -> Listing:
        grid = Listing.of_grid(self.sources, self.targets, self.values.__getitem__)
        return grid._replace(zone=self.zone)

    def __repr__(self) -> str:
        sources, targets = self.values.shape
        return f"<{self.kind} matrix: {count_of(sources, 'source')}, {count_of(targets, 'target')}>"


def _axis(labels: tuple[Any, ...], name: str) -> "pd.Index[Any]":
    import pandas as pd

    try:
        axis: pd.Index[Any] = pd.Index(labels, name=name, tupleize_cols=False)
    except UnicodeEncodeError:
        # pandas keeps text as UTF-8, in which a lone surrogate has no form.
        axis = pd.Index(labels, dtype=object, name=name, tupleize_cols=False)
    return axis


def matrix(
    graph: Graph,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    **options: Unpack[Keywords],
) -> Matrix:
    """The optimal value of a kind from each source to each target. None stands for all nodes.

    A set of nodes, such as a component, comes in the order of `graph.nodes`.

    Args:
        start, end, max_hops, fewest_hops, method: As for `foremost` or `latest`.
        waiting, max_wait, budget: Likewise. The budget is that of each search.
        cost: As for `cheapest`.
        workers: The number of threads. By default, one for each core that the process may use.
        progress: Whether to show a bar. By default, for long jobs on a terminal or in a notebook.
        client: A `distributed.Client`, on whose cluster the work then runs.

    Raises:
        LimitError: The matrix does not fit in memory, or a search used up its budget.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> jn.matrix(graph, ["a", "b"]).values
    array([[ 1.,  2.,  4.],
           [inf,  1.,  4.]])
    """
    solver = solver_for(graph, kind, start, end, options)
    rows = positions(solver.labels, sources, "sources")
    columns = positions(solver.labels, targets, "targets")
    with Engine(solver, options) as engine:
        engine.progress.total = len(rows) * len(columns)
        return _compute(engine, rows, columns, _named(solver.labels, columns))


def matrix_blocks(
    graph: Graph,
    sources: Iterable[Hashable] | None = None,
    targets: Iterable[Hashable] | None = None,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    block_size: int | None = None,
    **options: Unpack[Keywords],
) -> Iterator[Matrix]:
    """The rows of `matrix` in order, `block_size` at a time, each block computed when asked for.

    By default a block has about 16 million values. Arguments are checked at once.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> [block.sources for block in jn.matrix_blocks(graph, block_size=2)]
    [('a', 'b'), ('c',)]
    """
    solver = solver_for(graph, kind, start, end, options)
    rows = positions(solver.labels, sources, "sources")
    columns = positions(solver.labels, targets, "targets")
    fitting = max(_BLOCK_VALUES // max(len(columns), 1), 1)
    power_of_two = 1 << (fitting.bit_length() - 1)  # So that no pass over lanes is left part full.
    size = optional_count("block_size", block_size, 1) or power_of_two
    return _blocks(Engine(solver, options), rows, columns, size)


def _blocks(engine: Engine, rows: Indexes, columns: Indexes, size: int) -> Iterator[Matrix]:
    targets = _named(engine.solver.labels, columns)
    with engine:
        engine.progress.total = len(rows) * len(columns)
        for begin in range(0, len(rows), size):
            yield _compute(engine, rows[begin : begin + size], columns, targets)


def _compute(
    engine: Engine, rows: Indexes, columns: Indexes, targets: tuple[Hashable, ...]
) -> Matrix:
    solver = engine.solver
    plan = solver.plan(len(rows), len(columns))
    roots, others = (columns, rows) if plan.roots_are_targets else (rows, columns)
    out = allocate(
        (len(roots), len(others)),
        solver.dtype,
        _order(plan),
        f"a matrix of {len(rows):,} x {len(columns):,} values",
        "use write_matrix or matrix_blocks, or fewer sources or targets",
    )

    sent = portable(others, solver.labels)

    def job(part: slice) -> Job:
        block, task = out[part], partial(_fill, plan, roots[part])
        if engine.is_local:
            return Job(block.size, partial(task, others, block))
        return Job(block.size, partial(task, sent, None), partial(np.copyto, block))

    if out.size:
        engine.run(map(job, engine.split(plan, len(roots), _BLOCK_VALUES // len(others))))
    values = out.T if plan.roots_are_targets else out
    return Matrix(values, _named(solver.labels, rows), targets, solver.kind.name, solver.zone)


def _fill(
    plan: Plan, roots: Indexes, others: Indexes | None, out: Array | None, workspace: Workspace
) -> Array:
    solver = workspace.solver
    others = restored(others, solver.labels)
    if out is None:
        out = np.empty((len(roots), len(others)), solver.dtype, _order(plan))
    for _ in workspace.tiles(plan, roots, others, solver.field, out):
        pass
    return out


def _order(plan: Plan) -> Literal["C", "F"]:
    return "F" if plan.lanes else "C"


def _named(labels: Labels, nodes: Indexes) -> tuple[Hashable, ...]:
    return labels.nodes if portable(nodes, labels) is None else labels.among(nodes).nodes
