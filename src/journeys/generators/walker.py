"""Walker constellations: circular orbits round a spherical Earth, with ground stations."""

import math
from collections.abc import Mapping

import numpy as np

from journeys._core.orbits.passes import Sky, Track
from journeys.base.columns import Array
from journeys.base.errors import InputError, LimitError, as_float, require_choice, require_flag
from journeys.generators.arguments import (
    Seed,
    require_between,
    require_positive,
    require_whole,
    seeded,
)
from journeys.generators.visibility import (
    ATMOSPHERE,
    find_rows,
    knot_times,
    plan_graph,
    station_tracks,
    turned_back,
)
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.keys import Floats

_EARTH_RADIUS = 6371.0
_EARTH_GRAVITY = 398_600.4418  # GM, in km^3 / s^2
_SIDEREAL_DAY = 86_164.0905
_KNOT_SPACING = 60.0

_STATIONS = {"Goldstone": (35.4, -116.9), "Madrid": (40.4, -4.2), "Canberra": (-35.4, 149.0)}
_MOST_STEPS = 2**31
_SPREAD_OF_PLANES = {"delta": math.tau, "star": math.pi}


def walker_constellation(
    satellites: int = 24,
    planes: int = 6,
    phasing: int = 1,
    *,
    altitude: float = 780.0,
    inclination: float = 53.0,
    pattern: str = "delta",
    stations: Mapping[str, tuple[float, float]] | None = None,
    min_elevation: float = 10.0,
    crosslinks: bool = True,
    max_range: float | None = None,
    horizon: float = 86_400.0,
    step: float = 60.0,
    seed: Seed = None,
) -> EvolvingGraph:
    """The contact plan of a Walker constellation in circular orbits, with ground stations.

    The graph is undirected, with `crossing="departure"`. Times are seconds from 0 and delays are
    light times. Satellites are labelled "sat-PLANE-SLOT", and come after the stations.

    Args:
        satellites: How many there are in all; a multiple of `planes`.
        planes: How many evenly spaced orbital planes there are.
        phasing: Each plane is `phasing / satellites` of a turn ahead of the one before.
        altitude: In kilometres.
        inclination: In degrees.
        pattern: "delta" spreads the planes over 360 degrees, "star" over 180.
        stations: Names with latitude and longitude in degrees. By default Goldstone, Madrid and
            Canberra.
        min_elevation: The degrees above the horizon from which a station sees a satellite.
        crosslinks: Whether a satellite links to its neighbours ahead, behind and in the planes on
            either side, whenever the Earth and its atmosphere are not in the way.
        max_range: The longest crosslink, in kilometres.
        horizon: How many seconds the plan covers.
        step: The seconds for which one light time holds. A pass between two is left out.
        seed: Turns the constellation and moves it along its orbits at random. Without one,
            "sat-0-0" starts above latitude 0, longitude 0.

    >>> import journeys as jn
    >>> jn.generators.walker_constellation(horizon=3600).nodes[:5]
    ('Goldstone', 'Madrid', 'Canberra', 'sat-0-0', 'sat-0-1')
    """
    require_whole("planes", planes, 1)
    require_whole("satellites", satellites, 1)
    if satellites % planes:
        raise InputError(f"satellites ({satellites}) must be a multiple of planes ({planes})")
    require_whole("phasing", phasing, 0)
    require_between("inclination", inclination, 0, 180)
    require_between("min_elevation", min_elevation, 0, 90)
    require_choice("pattern", pattern, _SPREAD_OF_PLANES)
    require_flag("crosslinks", crosslinks)
    for name, value in (("altitude", altitude), ("horizon", horizon), ("step", step)):
        require_positive(name, value)
    if (steps := as_float(horizon) / as_float(step)) > _MOST_STEPS:
        raise LimitError(f"{steps:.3g} steps are too many; lower horizon= or raise step=")
    if max_range is not None:
        require_positive("max_range", max_range)
    stations = _STATIONS if stations is None else stations
    ground = _place_stations(stations, min_elevation)

    slots = satellites // planes
    plane, slot = np.divmod(np.arange(satellites), slots)
    turn, advance = (0.0, 0.0) if seed is None else seeded(seed).uniform(0, math.tau, 2)
    node = turn + _SPREAD_OF_PLANES[pattern] * plane / planes
    phase = advance + math.tau * (slot / slots + phasing * plane / satellites)
    orbits = _circles(float(altitude), math.radians(inclination), node, phase, float(horizon))

    labels = [*stations, *(f"sat-{p}-{s}" for p, s in zip(plane, slot, strict=True))]
    if len(set(labels)) < len(labels):
        raise InputError("a station has the name of a satellite")
    links = np.indices((len(stations), satellites)).reshape(2, -1) + np.array(
        [[0], [len(stations)]]
    )
    if crosslinks:
        grid = _grid(planes, slots, phasing, wraps=pattern == "delta") + len(stations)
        links = np.hstack([links, grid])

    sky = Sky([*ground, *orbits], horizon, max_range or math.inf, _EARTH_RADIUS + ATMOSPHERE)
    rows = find_rows(sky, links, step, on_steps=True)
    return plan_graph(labels, rows, rows["start"], rows["end"], rows["value"] / 1e6)


def _circles(
    altitude: float, tilt: float, node: Floats, phase: Floats, horizon: float
) -> list[Track]:
    """Orbits that cross the equator northwards at longitude `node`, and start `phase` past it."""
    radius, times = _EARTH_RADIUS + altitude, knot_times(horizon, _KNOT_SPACING)
    round_orbit = radius * np.exp(1j * math.sqrt(_EARTH_GRAVITY / radius**3) * times)
    earth = np.exp(1j * math.tau / _SIDEREAL_DAY * times)

    def track(rising: complex, start: complex) -> Track:
        flat = round_orbit * start
        knots = np.column_stack([flat.real, flat.imag * math.cos(tilt), flat.imag * math.sin(tilt)])
        return Track(turned_back(knots, earth / rising), times[0], _KNOT_SPACING)

    return list(map(track, np.exp(1j * node), np.exp(1j * phase)))


def _place_stations(stations: Mapping[str, tuple[float, float]], least: float) -> list[Track]:
    if not isinstance(stations, Mapping):
        raise InputError("stations must map names to (latitude, longitude)")
    for name, place in stations.items():
        if not isinstance(name, str) or np.shape(place) != (2,):
            raise InputError(f"stations must map names to (latitude, longitude); {name!r} does not")
        require_between(f"the latitude of {name!r}", place[0], -90, 90)
        require_between(f"the longitude of {name!r}", place[1], -360, 360)
    return station_tracks(
        np.array(list(stations.values()), float), 0, float(least), _EARTH_RADIUS, 0
    )


def _grid(planes: int, slots: int, phasing: int, *, wraps: bool) -> Array:
    """Two rows that pair each satellite with the next in its plane and in the next plane."""
    satellite = np.arange(planes * slots).reshape(planes, slots)
    pairs = [(satellite, np.roll(satellite, -1, axis=1)), (satellite[:-1], satellite[1:])]
    # In a star the last plane runs against the first. In a delta it leads on to it, and by then
    # the phasing has added up to whole slots.
    if wraps and planes > 1:
        pairs.append((satellite[-1], np.roll(satellite[0], -phasing)))
    links = np.hstack([np.stack(pair).reshape(2, -1) for pair in pairs])
    # With one or two planes or slots, neighbours coincide.
    return np.unique(np.sort(links[:, links[0] != links[1]], axis=0), axis=1)
