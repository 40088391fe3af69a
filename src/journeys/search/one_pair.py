"""One source to one target."""

from collections.abc import Hashable

from journeys.base.any_of import AnyOf
from journeys.base.errors import NoJourneyError
from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.search.groups import best_to_any, in_time, members, unbeaten
from journeys.search.interface import Query
from journeys.search.kinds import KindName
from journeys.search.merged import MergedQuery
from journeys.search.no_journey import no_journey
from journeys.search.options import Method, Options, Waiting
from journeys.search.sides import query_for, query_from
from journeys.times.ticks import UNREACHED, Span, Time


def route(
    graph: Graph,
    source: Hashable,
    target: Hashable,
    *,
    kind: KindName = "foremost",
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
    cost: str | None = None,
) -> Journey:
    """The best journey of a kind between two nodes. The search stops as soon as it is known.

    The options are those of `foremost`, `shortest`, `fastest`, `latest` or `cheapest`. Either
    end may be an `AnyOf`.

    Raises:
        NoJourneyError: There is none. The message gives the cause where one can be found.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> print(jn.route(graph, "u", "w"))
    u to w: leaves 1, arrives 9, takes 8 in 2 hops
      from  to  leaves  arrives  after waiting
      u     v   1       4        0
      v     w   5       9        1
    """
    options = Options.check(kind, max_hops, fewest_hops, method, waiting, max_wait, budget, cost)
    near, far = (target, source) if options.kind.backward else (source, target)
    query = query_for(graph, near, options, start, end)
    if isinstance(far, AnyOf):
        return _route_to_any(query, far)
    other = query.frame.schedule.labels.index(far)
    journey = query.journey(other)
    if journey is None:
        raise no_journey(query, other)
    return journey


def _route_to_any(query: Query, group: AnyOf) -> Journey:
    labels = query.frame.schedule.labels
    if query.frame.backward and group.starts is not None:
        others = in_time(query, group)
        if not len(others) and (query.values()[others := labels.members(group)] < UNREACHED).any():
            cause = "every one leaves before its source's own start"
            raise NoJourneyError(f"no journey from {group} to {query.origin}: {cause}")
    else:
        others = members(labels, group, "targets")
    journey = best_to_any(query, others)
    if journey is None:
        raise no_journey(query, *others.tolist())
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
    cost: str | None = None,
) -> list[Journey]:
    """The journeys that no other beats in both arrival and hops, from the shortest to the foremost.

    The list is empty if there is no journey. The options are those of `foremost`, though each
    journey has the fewest hops for its arrival in any case. With `cost`, as for `cheapest`, they
    trade arrival against that in place of hops, from the cheapest to the foremost.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)])
    >>> [(journey.hops, journey.arrival) for journey in jn.pareto(graph, "a", "c")]
    [(1, 9.0), (2, 2.0)]
    """
    kind = "foremost" if cost is None else "cheapest"
    options = Options.check(kind, max_hops, fewest_hops, method, waiting, max_wait, budget, cost)
    query = query_for(graph, source, options, start, end)
    others = members(query.frame.schedule.labels, target, "targets").tolist()
    if query.seeds is not None and any(map(query.begins_at, others)):
        # A late source can be reached before its own start, but not in as few hops.
        query = MergedQuery(query.options, query.frame, query.seeds, query_from)
    found = query.pareto(others)
    if query.seeds is None and len(others) == 1:
        return found
    return unbeaten(found, "hops" if cost is None else "cost")
