from collections.abc import Hashable, Sequence
from typing import Any, TypeVar

_Leg = TypeVar("_Leg")

def timed_legs(
    leg_type: type[_Leg],
    nodes: Sequence[Hashable],
    times: Sequence[tuple[int, int]],
    ready: int,
    clock: Any,
) -> tuple[tuple[_Leg, ...], Any, Any, Any]: ...
