"""How long a class list keeps each distance, over a window of departures."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from journeys.profile.evolving.curve import Curve
from journeys.profile.evolving.outline import Outline
from journeys.profile.statistics import Stretches
from journeys.times.tick_clock import DATED_DIGITS, TickClock
from journeys.times.ticks import UNREACHED, Span


class Spread(NamedTuple):
    """Stretches, counted in the largest `grain` of half ticks that keeps them whole numbers."""

    stretches: Stretches
    grain: int

    @classmethod
    def of(cls, curve: Curve, period: int, low: int, high: int) -> "Spread":
        """Over [low, high], whose edges may be of any size. Whole periods are only counted."""
        turns, rest = divmod(high - low, period) if period else (0, high - low)
        low = low % period if period else low
        columns, repeats = [], []
        for span, count in ((period, turns), (rest, 1)):
            if span and count:
                outline = Outline.of(curve.between(low, low + span), low, low + span)
                begin, end = outline.begin, outline.end
                columns.append([end - begin, outline.distances(end), outline.distances(begin)])
                repeats.append(np.full(len(begin), float(count)))
        ticks = np.concatenate(columns, axis=1)
        grain = int(np.gcd.reduce(ticks[ticks != UNREACHED]))
        length, least, most = np.where(ticks == UNREACHED, math.inf, ticks // grain)
        return cls(Stretches(length * np.concatenate(repeats), least, most), grain)

    @classmethod
    def constant(cls, distance: int) -> "Spread":
        """One distance all the time."""
        value = np.array([math.inf if distance == UNREACHED else 1.0])
        return cls(Stretches(np.ones(1), value, value), distance)

    def with_stranded(self, span: int) -> "Spread":
        """With a further time in which there is no journey."""
        extra = (span / self.grain, math.inf, math.inf)
        return self._replace(stretches=Stretches(*map(np.append, self.stretches, extra)))

    def spans(self, figures: list[float], clock: TickClock) -> list[Span]:
        """Figures of the stretches in the user's terms.

        Dated ones are to the nanosecond if they all fit. They share one unit, since NumPy
        overflows, or turns NaT into zero, when it makes an array of mixed units.
        """
        unit = Fraction(self.grain) / (2 * clock.scale)
        exact = [None if grains == math.inf else Fraction(grains) * unit for grains in figures]
        if not clock.dated:
            return [math.inf if span is None else float(span) for span in exact]
        counts = [None if span is None else round(span * 10**DATED_DIGITS) for span in exact]
        if all(count is None or count < UNREACHED for count in counts):
            return [np.timedelta64(count, "ns") for count in counts]
        return [
            clock.span(UNREACHED if span is None else 2 * round(span * clock.scale))
            for span in exact
        ]
