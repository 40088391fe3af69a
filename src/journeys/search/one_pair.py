"""One source to one target."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from journeys.base.errors import InputError
from journeys.model.journey import Journey
from journeys.model.varying import Graph
from journeys.search.evolving.goal import Kind
from journeys.search.evolving.kernels import Method
from journeys.search.evolving.query import AnyQuery, check_query
from journeys.search.evolving.waiting import Waiting
from journeys.search.no_journey import no_journey
from journeys.search.varying.query import VaryingQuery
from journeys.times.ticks import Span, Time


def route(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    kind: Kind = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Journey:
    """The best journey of a kind between two nodes. The search stops as soon as it is known.

    The options are those of `foremost`, `shortest`, `fastest` or `latest`.

    Raises:
        NoJourneyError: There is none. The message gives the cause where one can be found.

    >>> from journeys import EvolvingGraph
    >>> graph = EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> print(route(graph, "u", "w"))
    u to w: leaves 1, arrives 9, takes 8 in 2 hops
      from  to  leaves  arrives  after waiting
      u     v   1       4        0
      v     w   5       9        1
    """
    backward = isinstance(kind, str) and kind == "latest"
    near, far = (target, source) if backward else (source, target)
    query = check_query(
        graph, near, kind, start, end, max_hops, fewest_hops, method, waiting, max_wait, budget
    )
    other = query.frame.schedule.labels.index(far)
    journey = query.journey(other)
    if journey is None:
        raise no_journey(query, other)
    return journey


def pareto(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> list[Journey]:
    """The journeys that no other beats in both arrival and hops, from the shortest to the foremost.

    The list is empty if there is no journey. The options are those of `foremost`, though each
    journey has the fewest hops for its arrival in any case.

    >>> from journeys import EvolvingGraph
    >>> graph = EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)])
    >>> [(journey.hops, journey.arrival) for journey in pareto(graph, "a", "c")]
    [(1, 9.0), (2, 2.0)]
    """
    options = max_hops, fewest_hops, method, waiting, max_wait, budget
    query = check_query(graph, source, "foremost", start, end, *options)
    other = query.frame.schedule.labels.index(target)
    if isinstance(query, VaryingQuery):
        if waiting != "anywhere" or max_wait is not None:
            return _by_falling_hops(query, other)
        layered = query._replace(goal=query.goal._replace(fewest_hops=True))
        return layered.trails(other).pareto(other)
    if (patience := query.goal.patience) is not None:
        if not query.frame.schedule.windows.are_instants:
            raise InputError(f"{patience} cannot be combined with pareto over intervals")
        return _by_falling_hops(query, other)
    # Layers improve the arrival hop by hop, and a sweep improves the hops arrival by arrival.
    method = query.goal.method
    if method == "auto" and query.network.are_instants:
        method = "search"
    kind: Kind = "shortest" if method == "sweep" else "foremost"
    goal = query.goal._replace(kind=kind, fewest_hops=True, method=method)
    trails = query._replace(goal=goal).trails(other)
    found = np.flatnonzero(trails.labels["node"] == other).astype(np.int32)
    if other == query.node:
        found = trails.best[other : other + 1]
    outline = trails.outline(found, np.full(len(found), query.frame.start))
    order = np.lexsort((outline.arrival, outline.hops))
    arrivals = outline.arrival[order]
    improves = np.ones(len(order), np.bool_)
    improves[1:] = arrivals[1:] < np.minimum.accumulate(arrivals)[:-1]
    return [trails.replay(label, query.frame.start) for label in found[order[improves]].tolist()]


def _by_falling_hops(query: AnyQuery, other: int) -> list[Journey]:
    """A search for each journey, since those with a waiting rule keep only the best."""
    found: list[Journey] = []
    most = query.goal.max_hops
    while most >= 0:
        goal: Any = query.goal._replace(max_hops=most, fewest_hops=True)
        journey = query._replace(goal=goal).journey(other)
        if journey is None:
            break
        found.append(journey)
        most = journey.hops - 1
    return found[::-1]
