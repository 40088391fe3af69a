"""Classes as straight stretches of the temporal distance, in half ticks."""

from typing import NamedTuple

import numpy as np

from journeys.base.columns import Mask
from journeys.profile.evolving.curve import Classes
from journeys.times.ticks import ENDLESS, UNREACHED, Ticks


class Outline(NamedTuple):
    """The longest straight stretches, in order and without gaps. The last may be endless."""

    begin: Ticks
    end: Ticks
    sloped: Mask
    level: Ticks
    """What stays the same: a slope's arrival, a flat's distance, or UNREACHED without journeys."""

    @classmethod
    def of(cls, classes: Classes, low: int, high: int) -> "Outline":
        """The outline on [low, high] of classes that lie inside it."""
        first, last, delay = classes.in_whole_ticks()
        # A wait for each class, then the class, and at last the time without journeys.
        edges = np.concatenate([[low], np.column_stack([first, last]).ravel(), [high]])
        sloped = np.append(np.tile([True, False], len(first)), False)
        level = np.append(np.column_stack([first + delay, delay]), UNREACHED)
        lasts = edges[:-1] < edges[1:]
        begin, end, sloped, level = edges[:-1][lasts], edges[1:][lasts], sloped[lasts], level[lasts]
        opens = np.ones(len(level) + 1, np.bool_)
        opens[1:-1] = (sloped[1:] != sloped[:-1]) | (level[1:] != level[:-1])
        return cls(begin[opens[:-1]], end[opens[1:]], sloped[opens[:-1]], level[opens[:-1]])

    def distances(self, edge: Ticks) -> Ticks:
        """The distance that each stretch approaches at one of its edges, `begin` or `end`."""
        distance = self.level - np.where(self.sloped, edge, 0)
        return np.where(self.sloped & (edge <= -ENDLESS), UNREACHED, distance)

    def corners(self, opening: int) -> tuple[Ticks, Ticks]:
        """Times and distances. `opening` holds at the very start, and again after a period."""
        times = np.column_stack([self.begin, self.end]).ravel()
        distances = np.column_stack([self.distances(self.begin), self.distances(self.end)]).ravel()
        times = np.concatenate([times[:1], times, times[-1:]])
        distances = np.concatenate([[opening], distances, [opening]])
        kept = times < ENDLESS
        kept[1:] &= (times[1:] != times[:-1]) | (distances[1:] != distances[:-1])
        return times[kept], distances[kept]
