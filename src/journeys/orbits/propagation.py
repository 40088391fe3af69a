"""From an element set to a track: SGP4 at even times, in the frame that turns with the Earth."""

import math

import numpy as np

from journeys._core.orbits.passes import FEWEST_KNOTS, Track
from journeys.base.columns import Array
from journeys.generators.visibility import knot_times, turned_back
from journeys.orbits.satellites import Satellite
from journeys.times.keys import Floats

DAY = 86_400
# With knots so far apart, the curve through them stays within a decimetre of SGP4.
ROUND_SPACING, ECCENTRIC_SPACING = 180.0, 60.0
_MOST_ROUND = 0.02
_J2000 = 946_728_000  # As a Unix time.
# SGP4 fails for a while after a decay, and then makes up positions again. That while is a good
# share of the time since the epoch, so samples at these shares of the way to the plan meet it.
_SHARES_OF_THE_WAY = 0.85 ** np.arange(80)
_LEAST_LIFE = 1800


def spacing_of(satellite: Satellite) -> float:
    """The seconds between the knots of its track."""
    return ROUND_SPACING if satellite.model.ecco <= _MOST_ROUND else ECCENTRIC_SPACING


def sidereal_angle(unix_time: Floats) -> Floats:
    """Greenwich mean sidereal time by the IAU's formula of 1982, with UTC standing for UT1."""
    seconds = unix_time - _J2000
    centuries = seconds / (36_525 * DAY)
    drift = (8_640_184.812866 + (0.093104 - 6.2e-6 * centuries) * centuries) * centuries
    return (67_310.54841 + seconds % DAY + drift) % DAY * (math.tau / DAY)


class Propagator:
    """Makes the tracks of a plan that lasts `horizon` seconds from a Unix time."""

    def __init__(self, start: float, horizon: float, spacings: set[float]) -> None:
        self._start, self._horizon = start, horizon
        self._times = {spacing: knot_times(horizon, spacing) for spacing in spacings}
        self._turns = {
            spacing: np.exp(1j * sidereal_angle(start + times))
            for spacing, times in self._times.items()
        }

    def track(self, satellite: Satellite) -> tuple[Track, bool]:
        """Its track between the errors nearest to its epoch, and whether that is the whole plan."""
        spacing, epoch = spacing_of(satellite), satellite.epoch - self._start
        times = self._times[spacing]
        way = (min(max(epoch, times[0]), times[-1]) - epoch) * _SHARES_OF_THE_WAY
        ages = np.concatenate([times - epoch, way[np.abs(way) > _LEAST_LIFE]])
        knots, failed = _positions(satellite, ages)
        first, last = 0, len(times)
        if failed.any():
            errors = ages[failed]
            born, lost = (
                errors[errors < 0].max(initial=-np.inf),
                errors[errors >= 0].min(initial=np.inf),
            )
            first = int(ages[: len(times)].searchsorted(born, "right"))
            last = max(int(ages[: len(times)].searchsorted(lost)), first)
        if last - first < FEWEST_KNOTS:
            return Track(np.empty((0, 3)), 0, spacing), False
        knots = turned_back(knots[first:last], self._turns[spacing][first:last])
        is_whole = times[first] <= 0 and times[last - 1] >= self._horizon
        return Track(knots, times[first], spacing), bool(is_whole)


def _positions(satellite: Satellite, ages: Floats) -> tuple[Floats, Array]:
    """Where it is so many seconds after its epoch, and where that cannot be trusted."""
    model = satellite.model
    days = np.full(len(ages), model.jdsatepoch), model.jdsatepochF + ages / DAY
    errors, positions, _ = model.sgp4_array(*days)
    # A negative drag term carries a satellite away without any error.
    farthest = 1.5 * model.a * (1 + model.ecco) * model.radiusearthkm
    in_orbit = np.einsum("ij,ij->i", positions, positions) < farthest**2
    return positions, (errors != 0) | ~in_orbit
