"""Graphs whose contacts join uniformly random pairs at uniformly random whole times."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from journeys.base.errors import InputError
from journeys.generators.arguments import Seed, require_whole, seeded
from journeys.model.evolving.graph import EvolvingGraph

Integers = NDArray[np.int64]


def random_instants(
    nodes: int,
    contacts: int,
    *,
    horizon: int = 1000,
    delay: float | tuple[int, int] = 1,
    seed: Seed = None,
    **options: Any,
) -> EvolvingGraph:
    """Instants between random pairs of different nodes.

    Args:
        nodes: How many nodes there are. They are labelled from 0, and some may be isolated.
        contacts: How many rows to draw, independently, so that some may be equal.
        horizon: Times are whole numbers from 0 up to, but not including, this one.
        delay: One for all contacts, or the least and the most of a random whole number.
        seed: The same seed gives the same graph.
        **options: As for `EvolvingGraph`.

    >>> import journeys as jn
    >>> jn.generators.random_instants(50, 400, seed=1).summary()["contacts"]
    400
    """
    random = seeded(seed)
    source, target, start = _draw_contacts(random, nodes, contacts, horizon)
    delays = _draw_spans(random, "delay", delay, contacts)
    return EvolvingGraph(source, target, start, None, delays, nodes=range(nodes), **options)


def random_intervals(
    nodes: int,
    contacts: int,
    *,
    horizon: int = 1000,
    length: float | tuple[int, int] = (10, 50),
    delay: float | tuple[int, int] = 1,
    seed: Seed = None,
    **options: Any,
) -> EvolvingGraph:
    """Intervals of presence between random pairs of different nodes.

    Each starts before `horizon` and lasts `length`: one value, or the least and the most of a
    random whole number. The other arguments are those of `random_instants`.

    >>> import journeys as jn
    >>> jn.generators.random_intervals(50, 400, length=20, directed=False, seed=1).directed
    False
    """
    random = seeded(seed)
    source, target, start = _draw_contacts(random, nodes, contacts, horizon)
    end = start + _draw_spans(random, "length", length, contacts)
    delays = _draw_spans(random, "delay", delay, contacts)
    return EvolvingGraph(source, target, start, end, delays, nodes=range(nodes), **options)


def _draw_contacts(
    random: np.random.Generator, nodes: int, contacts: int, horizon: int
) -> tuple[Integers, Integers, Integers]:
    require_whole("contacts", contacts, 0)
    require_whole("nodes", nodes, 2 if contacts else 0)
    require_whole("horizon", horizon, 1)
    source = random.integers(nodes, size=contacts)
    target = random.integers(nodes - 1, size=contacts)
    target += target >= source  # Uniform over the other nodes.
    return source, target, np.sort(random.integers(horizon, size=contacts))


def _draw_spans(
    random: np.random.Generator, name: str, span: float | tuple[int, int], count: int
) -> float | Integers:
    if isinstance(span, int | float | np.number) and span >= 0:
        return span
    if not isinstance(span, tuple | list) or len(span) != 2:
        raise InputError(f"{name} must be a number, 0 or more, or (least, most), not {span!r}")
    least, most = span
    require_whole(f"the least {name}", least, 0)
    require_whole(f"the most {name}", most, least)
    return random.integers(least, most, size=count, endpoint=True)
