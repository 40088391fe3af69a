from typing_extensions import disjoint_base

from journeys._core.search.waiting_budget import BudgetedSearch

@disjoint_base
class StretchSearch(BudgetedSearch): ...
