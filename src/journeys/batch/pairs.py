"""The best journey for each row of a list of pairs."""

from collections.abc import Hashable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from journeys.base.columns import (
    Array,
    Indexes,
    aligned_columns,
    as_row_column,
    first_true,
    is_single,
    objects,
    take,
)
from journeys.base.errors import InputError, require_flag
from journeys.base.labels import Labels
from journeys.base.ordering import offsets_of, ranges, sort_order
from journeys.batch.interface import Pairs, Solver, Trips, Workspace
from journeys.batch.options import Keywords, aligned, missing_rows, positions
from journeys.batch.run.engine import Engine
from journeys.batch.run.jobs import Job
from journeys.batch.sides import pair_solver_for
from journeys.model.interface import Graph, Schedule, labels_of
from journeys.search.kinds import KindName, kind_named
from journeys.times.clock import Clock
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
    null where there is no journey. Rows with the same source, or for "latest" the same target,
    share their searches.

    Args:
        sources, targets: Each a column, or one node for all rows.
        start, end: Each one time for all rows, or a column. A null `end` is as if none were given,
            and so is a null `start` for "latest".
        paths: Add the lists `path` (the nodes), `leg_departures` and `leg_arrivals`.
        contacts: Add the list `leg_contacts`, with what `Journey.contacts` would give.
        options: Those of `matrix`.

    >>> from journeys import EvolvingGraph
    >>> graph = EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 3)], delay=1)
    >>> table = routes(graph, ["a", "a"], ["c", "c"], start=[0, 2], paths=True)
    >>> table.select(["arrival", "path"]).to_pylist()
    [{'arrival': 4.0, 'path': ['a', 'b', 'c']}, {'arrival': None, 'path': None}]
    """
    import pyarrow as pa

    require_flag("paths", paths)
    require_flag("contacts", contacts)
    times = {"start": start, "end": end}
    times = {name: one if is_single(one) else _kept(one, name) for name, one in times.items()}
    tails, heads = _ends(labels_of(graph), {"sources": sources, "targets": targets}, times)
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
            name: None if missing[name][rows[0]] else _at(given, name, rows, len(tails))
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


def _kept(column: Any, name: str) -> Any:
    """A column that can be read twice."""
    return as_row_column(column, name) if isinstance(column, Iterator) else column


def _at(given: Any, name: str, rows: Array, count: int) -> Any:
    if is_single(given):
        return given
    column = aligned(given, name, count)
    return objects(column)[rows].tolist() if isinstance(column, list) else take(column, rows)


def _ends(labels: Labels, given: dict[str, Any], times: dict[str, Any]) -> list[Indexes]:
    """The positions of the sources and the targets, with one node repeated for every row."""
    columns = aligned_columns({k: one for k, one in given.items() if not _is_node(labels, one)})
    found = {name: positions(labels, column, name) for name, column in columns.items()}
    lengths = [len(one) for one in found.values()]
    lengths += [len(as_row_column(one, name)) for name, one in times.items() if not is_single(one)]
    rows = next(iter(lengths), 1)
    return [
        found[name] if name in found else np.full(rows, labels.index(one), np.int32)
        for name, one in given.items()
    ]


def _is_node(labels: Labels, given: Any) -> bool:
    """A tuple is one node if the graph has it, and does not have all its parts too."""
    if isinstance(given, tuple | frozenset):
        return labels.find(given) is not None and None in map(labels.find, given)
    return given is not None and is_single(given)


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
    import pyarrow as pa

    solver, bounds = pair_solver_for(graph, kind, start, end, len(tails), options)
    labels = solver.labels
    ends = (heads, tails) if solver.kind.backward else (tails, heads)
    with Engine(solver, options) as engine:
        trips = _trips(engine, Pairs(*ends, bounds.near, bounds.far), bool(paths or contacts))
    clock = bounds.clock
    durations = np.where(trips.hops < 0, UNREACHED, clock.gaps(trips.departure, trips.arrival))
    table = {
        "source": labels.to_arrow(tails),
        "target": labels.to_arrow(heads),
        "departure": clock.to_arrow(trips.departure),
        "arrival": clock.to_arrow(trips.arrival),
        "duration": clock.to_arrow(durations, spans=True),
        "hops": pa.array(trips.hops, mask=trips.hops < 0),
    }
    if paths:
        table |= _path_columns(trips, labels, clock)
    if contacts:
        table["leg_contacts"] = _contact_column(trips, solver.frame.schedule)
    return pa.table(table)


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


def _path_columns(trips: Trips, labels: Labels, clock: Clock) -> dict[str, "pa.Array"]:
    hops = trips.hops.clip(0)
    legs = trips.stops[_leg_places(trips)]
    leg_clock = clock.for_rows(np.repeat(np.arange(len(hops)), hops))
    return {
        "path": _lists(trips, trips.hops + 1, labels.to_arrow(trips.stops["node"])),
        "leg_departures": _lists(trips, hops, leg_clock.to_arrow(legs["departure"])),
        "leg_arrivals": _lists(trips, hops, leg_clock.to_arrow(legs["arrival"])),
    }


def _contact_column(trips: Trips, schedule: Schedule) -> "pa.Array":
    places = _leg_places(trips)
    legs, tails = trips.stops[places], trips.stops["node"][places - 1]
    rows = schedule.rows_of_legs(tails, legs["node"], legs["departure"], legs["arrival"])
    if rows is None:
        return _lists(trips, np.zeros_like(trips.hops), np.empty(0, np.int64))
    return _lists(trips, trips.hops.clip(0), rows)


def _leg_places(trips: Trips) -> Array:
    """Where among the stops a leg ends: everywhere but at the first stop of each journey."""
    return ranges(offsets_of(trips.hops + 1)[:-1] + 1, trips.hops.clip(0))


def _lists(trips: Trips, sizes: Array, values: "pa.Array | Array") -> "pa.Array":
    """A list for each pair, which is null without a journey."""
    import pyarrow as pa

    return pa.LargeListArray.from_arrays(offsets_of(sizes), values, mask=pa.array(trips.hops < 0))
