"""One source to all nodes, or all nodes to one target."""

from collections.abc import Hashable

from journeys.model.interface import Graph
from journeys.search.options import Method, Options, Waiting
from journeys.search.result import Result
from journeys.search.sides import query_for
from journeys.times.ticks import Span, Time


def foremost(
    graph: Graph,
    source: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Result:
    """The journeys that arrive earliest, from `source` to every node.

    Every prefix is foremost too, so they form a tree, unless nodes are volatile, hops count or
    waiting is limited.

    Args:
        source: A node, or an `AnyOf` for the best journeys from any of several.
        start: Leave at or after this. By default the earliest finite edge of any window, or the
            first breakpoint; 0 if the graph is periodic.
        end: Arrive at or before this.
        max_hops: Take at most this many legs.
        fewest_hops: Among equally good journeys, take one with the fewest legs.
        method: "search" works on any graph, "sweep" on an `EvolvingGraph` without a period, and
            "auto" picks. The optimal values are the same.
        waiting: "source" allows no wait after the first leg, and "never" also leaves exactly at
            `start`. Journeys may then visit a node more than once. "relaxed" is for a
            `TimeDependentGraph`: it waits on the way only just after a delay that jumps upward.
        max_wait: Bounds each wait after the first leg.
        budget: How many states a search with limited waiting may hold before it raises LimitError.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> jn.foremost(graph, "u").arrival
    array([1., 4., 9.])
    """
    options = Options.check("foremost", max_hops, fewest_hops, method, waiting, max_wait, budget)
    return Result(query_for(graph, source, options, start, end))


def shortest(
    graph: Graph,
    source: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Result:
    """The journeys with the fewest hops, from `source` to every node.

    Ties go to the earliest arrival. The options are those of `foremost`.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "b", 1), ("b", "c", 2), ("a", "c", 9)])
    >>> jn.shortest(graph, "a")["c"]
    <Journey a -> c: leaves 9, arrives 9, takes 0 in 1 hop>
    """
    options = Options.check("shortest", max_hops, fewest_hops, method, waiting, max_wait, budget)
    return Result(query_for(graph, source, options, start, end))


def fastest(
    graph: Graph,
    source: Hashable,
    *,
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Result:
    """The journeys that spend the least time on the way, from `source` to every node.

    Waiting before the first leg is free, and ties go to the earliest departure. The options are
    those of `foremost`; with `max_hops` or `fewest_hops`, every method uses class lists.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> jn.fastest(graph, "u")["w"]
    <Journey u -> v -> w: leaves 2, arrives 9, takes 7 in 2 hops>
    """
    options = Options.check("fastest", max_hops, fewest_hops, method, waiting, max_wait, budget)
    return Result(query_for(graph, source, options, start, end))


def latest(
    graph: Graph,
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
) -> Result:
    """The journeys that leave last and still arrive by `end`, from every node to `target`.

    `end` defaults to the latest finite edge of any window plus its delay, or to one period, and
    `start` to no bound. The other options are those of `foremost`.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("u", "v", 1, 8, 3), ("v", "w", 5, 13, 4)])
    >>> jn.latest(graph, "w").departure
    array([ 5.,  9., 13.])
    """
    options = Options.check("latest", max_hops, fewest_hops, method, waiting, max_wait, budget)
    return Result(query_for(graph, target, options, start, end))


def cheapest(
    graph: Graph,
    source: Hashable,
    *,
    cost: str = "delay",
    start: Time | None = None,
    end: Time | None = None,
    max_hops: int | None = None,
    fewest_hops: bool = False,
    method: Method = "auto",
    waiting: Waiting = "anywhere",
    max_wait: Span | None = None,
    budget: int | None = None,
) -> Result:
    """The journeys whose rows cost the least together, from `source` to every node.

    Ties go to the earliest arrival. The options are those of `foremost`, but for a waiting rule.

    Args:
        cost: The name of an extra column, whose numbers are not negative; or "delay", the time on
            the move. They add up exactly, as times do.
        budget: Over intervals the problem is NP-hard. This bounds the states that a search may
            hold, beyond one for each window, before it raises LimitError.

    >>> import journeys as jn
    >>> rows = [("a", "c", 1), ("a", "b", 2), ("b", "c", 3)]
    >>> graph = jn.EvolvingGraph.from_contacts(rows, attributes={"fare": [0.5, 0.1, 0.2]})
    >>> jn.cheapest(graph, "a", cost="fare")["c"]
    <Journey a -> b -> c: leaves 2, arrives 3, takes 1 in 2 hops, costs 0.3>
    """
    choices = max_hops, fewest_hops, method, waiting, max_wait, budget, cost
    return Result(query_for(graph, source, Options.check("cheapest", *choices), start, end))
