"""The best journey for each row of a list of pairs."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from journeys.base.columns import Array, Indexes, first_true
from journeys.base.errors import InputError, require_flag
from journeys.base.ordering import offsets_of, ranges, sort_order
from journeys.batch.interface import Pairs, Solver, Trips, Workspace
from journeys.batch.options import Keywords, missing_rows
from journeys.batch.pair_rows import at_rows, ends_of, leg_places, rereadable, table_of
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import pair_solver_for
from journeys.model.interface import Graph, WalkFinder, labels_of
from journeys.search.kinds import KindName, kind_named
from journeys.times.ticks import UNREACHED

if TYPE_CHECKING:
    import pyarrow as pa

_JOB_SECONDS = 0.02
_JOB_ROWS = 1 << 18
# A later start from the same root is often answered by the search before it.
_STARTS_A_SEARCH = 8


def routes(
    graph: Graph,
    sources: Iterable[Hashable] | Hashable,
    targets: Iterable[Hashable] | Hashable,
    *,
    kind: KindName = "foremost",
    start: Any = None,
    end: Any = None,
    paths: bool = False,
    contacts: bool = False,
    **options: Unpack[Keywords],
) -> "pa.Table":
    """The best journey from `sources[i]` to `targets[i]`, as row `i` of an Arrow table.

    The columns are source, target, departure, arrival, duration and hops, and the last four are
    null where there is no journey. "cheapest" adds cost. Rows with the same source, or for "latest"
    the same target, share their searches.

    Args:
        sources, targets: Each a column, or one node for all rows.
        start, end: Each one time for all rows, or a column. A null `end` is as if none were given,
            and so is a null `start` for "latest".
        paths: Add the lists `path` (the nodes), `leg_departures` and `leg_arrivals`.
        contacts: Add the list `leg_contacts`, with what `Journey.contacts` would give.
        options: Those of `matrix`.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> table = jn.routes(graph, ["a", "a"], ["c", "c"], start=[0, 2], paths=True)
    >>> table.select(["arrival", "path"]).to_pylist()
    [{'arrival': 4.0, 'path': ['a', 'b', 'c']}, {'arrival': None, 'path': None}]
    """
    import pyarrow as pa

    require_flag("paths", paths)
    require_flag("contacts", contacts)
    times = rereadable({"start": start, "end": end})
    tails, heads = ends_of(labels_of(graph), sources, targets, times)
    answer = partial(_table, graph, kind, paths, contacts, options)
    missing = {name: missing_rows(given, name, len(tails)) for name, given in times.items()}
    if not kind_named(kind).backward and (row := first_true(missing["start"])) is not None:
        raise InputError("start is missing", row)
    if not any(rows.any() for rows in missing.values()):
        return answer(tails, heads, **times)
    group = missing["start"] + 2 * missing["end"]
    tables = []
    for rows in (np.flatnonzero(group == one) for one in np.unique(group)):
        bounds = {
            name: None if missing[name][rows[0]] else at_rows(given, name, rows, len(tails))
            for name, given in times.items()
        }
        try:
            tables.append(answer(tails[rows], heads[rows], **bounds))
        except InputError as error:
            raise InputError(
                error.cause, None if error.row is None else int(rows[error.row])
            ) from None
    whole = pa.concat_tables(tables, promote_options="permissive")
    return whole.take(np.argsort(np.argsort(group, kind="stable")))


def _table(
    graph: Graph,
    kind: str,
    paths: bool,
    contacts: bool,
    options: Keywords,
    tails: Indexes,
    heads: Indexes,
    start: Any,
    end: Any,
) -> "pa.Table":
    solver, bounds = pair_solver_for(graph, kind, start, end, len(tails), options)
    ends = (heads, tails) if solver.kind.backward else (tails, heads)
    schedule = solver.frame.schedule
    needs_stops = bool(paths or contacts or schedule.walk_finder or solver.options.cost)
    with Engine(solver, options) as engine:
        trips = _trips(engine, Pairs(*ends, bounds.near, bounds.far), needs_stops)
    find_rows = partial(_rows_used, solver) if contacts else None
    hops = (
        trips.hops if schedule.walk_finder is None else _without_walks(schedule.walk_finder, trips)
    )
    table = table_of(trips, hops, tails, heads, solver.labels, bounds.clock, paths, find_rows)
    if solver.options.cost is None:
        return table
    return table.add_column(table.column_names.index("hops") + 1, "cost", _costs(solver, trips))


def _costs(solver: Solver, trips: Trips) -> "pa.Array":
    places = leg_places(trips)
    _, costs = solver.priced_rows(trips.stops["node"][places - 1], trips.stops[places])
    assert costs is not None
    # The running sum may wrap round, but its differences are right.
    sums = np.diff(offsets_of(costs)[offsets_of(trips.hops.clip(0))])
    return solver.arrow(np.where(trips.hops < 0, UNREACHED, sums))


def _without_walks(are_walks: WalkFinder, trips: Trips) -> Array:
    places = leg_places(trips)
    legs, tails = trips.stops[places], trips.stops["node"][places - 1]
    walks = offsets_of(are_walks(tails, legs["node"], legs["departure"], legs["arrival"]))
    return trips.hops - np.diff(walks[offsets_of(trips.hops.clip(0))]).astype(np.int32)


def _rows_used(solver: Solver, tails: Array, legs: Array) -> Array | None:
    return solver.priced_rows(tails, legs)[0]


def _trips(engine: Engine, given: Pairs, paths: bool) -> Trips:
    """The journeys in the order of the rows given."""
    # Among equal starts the widest bounds come first, and their search may serve the rest.
    order = _sorted_order(given.roots, given.near, -given.far)
    pairs = Pairs(*(column[order] for column in given))
    parts: dict[int, Trips] = {}
    engine.progress.total = len(order)
    engine.run(
        Job(
            end - begin,
            partial(_trace, Pairs(*(column[begin:end] for column in pairs)), paths),
            partial(parts.__setitem__, begin),
        )
        for begin, end in _cuts(engine.solver, pairs)
    )
    found = [parts.pop(begin) for begin in sorted(parts)]
    found = found or [engine.solver.workspace().trips(pairs, paths)]
    departure, arrival, hops, stops = map(np.concatenate, zip(*found, strict=True))
    place = np.empty_like(order)
    place[order] = np.arange(len(order))
    if paths:
        stops = stops[ranges(offsets_of(hops + 1)[place], hops[place] + 1)]
    return Trips(departure[place], arrival[place], hops[place], stops)


def _sorted_order(*keys: Array) -> Array:
    return sort_order(*keys) if keys[-1].dtype.kind == "i" else np.lexsort(keys[::-1])


def _cuts(solver: Solver, pairs: Pairs) -> Iterator[tuple[int, int]]:
    """Where jobs begin and end. The number of workers has no say, since cuts can decide ties."""
    count = len(pairs.roots)
    work = np.maximum(
        pairs.roots[1:] != pairs.roots[:-1], (pairs.near[1:] != pairs.near[:-1]) / _STARTS_A_SEARCH
    )
    job = (np.cumsum(work) * min(solver.search_seconds / _JOB_SECONDS, 1)).astype(np.int64)
    cuts = np.flatnonzero(np.diff(job, prepend=0)) + 1
    for begin, end in pairwise([0, *cuts.tolist(), count]):
        yield from pairwise([*range(begin, end, _JOB_ROWS), end])


def _trace(pairs: Pairs, paths: bool, workspace: Workspace) -> Trips:
    return workspace.trips(pairs, paths)
