from typing import Any, Self

from numpy.typing import NDArray
from typing_extensions import disjoint_base

from journeys._core.index.departures import DepartureIndex
from journeys._core.run.kernel import Kernel

@disjoint_base
class BudgetedSearch(Kernel):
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
        *_: object,
        **_options: object,
    ) -> Self: ...
    def from_any(self, *group: NDArray[Any]) -> Self: ...

class BudgetSpent(Exception): ...
