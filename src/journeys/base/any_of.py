"""A group of nodes, any of which will do."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from journeys.base.columns import is_missing, is_single
from journeys.base.errors import InputError
from journeys.base.public import public
from journeys.base.text import show_label

_NAMED = 4


@public
class AnyOf:
    """Stands for a source or a target: the best journey from, or to, any of these nodes.

    It works in the one-source calls, `route`, `pareto` and `profiles`, and as a key of their
    results. A journey's `nodes` say which were used. A mapping gives each source its own start,
    and a query's `start` then only holds back those that are earlier.

    >>> import journeys as jn
    >>> graph = jn.EvolvingGraph.from_contacts([("a", "c", 1), ("b", "c", 5), ("c", "d", 7)])
    >>> jn.route(graph, jn.AnyOf(["a", "b"]), "d").nodes
    ('a', 'c', 'd')
    >>> jn.foremost(graph, jn.AnyOf({"a": 2, "b": 3})).arrival
    array([2., 3., 5., 7.])
    """

    __slots__ = ("_nodes", "_starts")

    def __init__(self, nodes: Iterable[Hashable] | Mapping[Any, Any]) -> None:
        if is_single(nodes):
            raise InputError(f"AnyOf takes a list of nodes, or a mapping to starts, not {nodes!r}")
        self._starts = dict(nodes) if isinstance(nodes, Mapping) else None
        try:
            self._nodes = tuple(dict.fromkeys(getattr(nodes, "to_pylist", lambda: nodes)()))
        except TypeError as error:
            raise InputError(f"AnyOf takes nodes, and one is of an {error}") from None
        if not self._nodes:
            raise InputError("AnyOf needs at least one node")
        for node, start in (self._starts or {}).items():
            if is_missing(start) or not is_single(start):
                raise InputError(f"the start of {show_label(node)} must be a time, not {start!r}")

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """Each once, in the order given."""
        return self._nodes

    @property
    def starts(self) -> Mapping[Hashable, Any] | None:
        """The start of each node, if they have their own."""
        return None if self._starts is None else MappingProxyType(self._starts)

    def __reduce__(self) -> tuple[Any, ...]:
        return AnyOf, (self._starts or self._nodes,)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AnyOf):
            return NotImplemented
        return set(self._nodes) == set(other._nodes) and self._starts == other._starts

    def __hash__(self) -> int:
        return hash(frozenset(self._nodes))

    def __repr__(self) -> str:
        return f"AnyOf({self._starts or list(self._nodes)!r})"

    def __str__(self) -> str:
        return show_any(self._nodes)


def show_any(nodes: Sequence[Hashable]) -> str:
    """One node, or any of several, in words."""
    listed = ", ".join(map(show_label, nodes[:_NAMED]))
    rest = f" and {len(nodes) - _NAMED:,} more" if nodes[_NAMED:] else ""
    return listed if len(nodes) == 1 else f"any of {listed}{rest}"
