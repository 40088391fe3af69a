from typing import Self

from typing_extensions import disjoint_base

from journeys._core.index.departures import DepartureIndex
from journeys._core.run.kernel import Kernel
from journeys._core.search.waiting_budget import BudgetedSearch

@disjoint_base
class RankedSearch(BudgetedSearch):
    def __new__(
        cls,
        index: DepartureIndex,
        free_waiting: Kernel,
        answers: int,
        max_wait: int,
        at_once: bool,
        horizon: int,
        budget: int,
        /,
        *,
        unit: str,
    ) -> Self: ...
