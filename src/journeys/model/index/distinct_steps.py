"""Builds steps in which each leg stands once, so that journeys can be counted."""

from typing import NamedTuple

import numpy as np

from journeys._core.index.indexes import StepIndex
from journeys.base.errors import LimitError
from journeys.base.ordering import group_openings, ranges, ranks, sort_order
from journeys.model.index.steps import build_steps
from journeys.model.index.windows import Windows
from journeys.times.ticks import Ticks

# Each has two moments, and those are numbered in 30 bits.
_MOST_INSTANTS = 2**28


class DistinctSteps(NamedTuple):
    """The times of `steps` are positions in `moments`, so that one fits in a word beside hops."""

    steps: StepIndex
    moments: Ticks


def build_distinct_steps(instants: Windows, node_count: int) -> DistinctSteps:
    """From at least one instant. Those with the same nodes and times are one leg."""
    if len(instants) > _MOST_INSTANTS:
        raise LimitError(
            f"journeys can be counted over {_MOST_INSTANTS:,} instants, not {len(instants):,}"
        )
    columns = instants.first, instants.delays(), instants.tail, instants.head
    order = sort_order(*columns)
    legs = instants.take(order[group_openings(*(column[order] for column in columns))])
    times = np.append(legs.first, legs.first + legs.delay)
    places = ranks(times)
    moments = np.empty(places.max() + 1, np.int64)
    moments[places] = times
    departure, arrival = places.reshape(2, -1)
    numbered = Windows(legs.tail, legs.head, departure, departure, arrival - departure)
    index = build_steps(numbered.compacted(), node_count, backward=False)
    _disarm_repeats(index)
    return DistinctSteps(index, moments)


def _disarm_repeats(index: StepIndex) -> None:
    """A leg may run twice in a zero-delay cycle. The second becomes a loop, which gains nothing."""
    steps, _, cycles, *_ = index.parts
    sizes = cycles[:, 1] - cycles[:, 0]
    inside = ranges(cycles[:, 0], sizes)
    columns = np.repeat(np.arange(len(sizes)), sizes), *steps[inside].T
    order = sort_order(*columns)
    repeats = inside[order[~group_openings(*(column[order] for column in columns))]]
    steps[repeats, 1] = steps[repeats, 0]
