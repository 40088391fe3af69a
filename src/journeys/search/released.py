"""Stand-ins for the tuples in released pickles. Each makes the object that has taken its place."""

from typing import Any

from journeys.model.evolving.schedule import EvolvingFrame
from journeys.model.varying.schedule import VaryingFrame
from journeys.search.evolving.query import EvolvingQuery
from journeys.search.kinds import kind_named
from journeys.search.options import Options
from journeys.search.varying.query import VaryingQuery


class Goal:
    def __new__(cls, kind: str, *fields: Any) -> Any:
        *choices, patience = fields
        return Options(kind_named(kind), *choices, *(patience or ()))


class Patience:
    def __new__(cls, waiting: str, max_wait: Any, budget: int) -> Any:
        return waiting, max_wait, budget


class DelayGoal:
    def __new__(cls, kind: str, *fields: Any) -> Any:
        max_hops, fewest_hops, waiting, max_wait, _longest_wait, budget = fields
        return Options(kind_named(kind), max_hops, fewest_hops, "auto", waiting, max_wait, budget)


class EvolvingTuple:
    def __new__(cls, options: Options, frame: EvolvingFrame, node: int, _network: object) -> Any:
        return EvolvingQuery(options, frame, node)


class VaryingTuple:
    def __new__(cls, options: Options, frame: VaryingFrame, node: int) -> Any:
        return VaryingQuery(options, frame, node)
