"""One source to one target."""

from collections.abc import Hashable

from journeys.model.interface import Graph
from journeys.model.journey import Journey
from journeys.search.kinds import KindName
from journeys.search.no_journey import no_journey
from journeys.search.options import Method, Options, Waiting
from journeys.search.sides import query_for
from journeys.times.ticks import Span, Time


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
    options = Options.check(kind, max_hops, fewest_hops, method, waiting, max_wait, budget)
    near, far = (target, source) if options.kind.backward else (source, target)
    query = query_for(graph, near, options, start, end)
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
    options = Options.check("foremost", max_hops, fewest_hops, method, waiting, max_wait, budget)
    query = query_for(graph, source, options, start, end)
    return query.pareto(query.frame.schedule.labels.index(target))
