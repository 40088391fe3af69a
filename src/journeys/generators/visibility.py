"""What ideal and real constellations share: tracks, and the contacts between them.

Lengths are kilometres and times are seconds from the plan's start. The frame turns with the Earth,
with z to the north and x through longitude 0.
"""

import math
from typing import Any

import numpy as np
import pyarrow as pa

from journeys._core.orbits.passes import FEWEST_KNOTS, Sky, Track
from journeys.base.columns import Array
from journeys.base.records import SIGHTING
from journeys.model.evolving.graph import EvolvingGraph
from journeys.times.keys import Floats

ATMOSPHERE = 80.0
"""A link between satellites must pass above this height."""


def knot_times(horizon: float, spacing: float) -> Floats:
    """When to place a satellite, so that every moment of the plan has knots on both sides."""
    beyond = FEWEST_KNOTS // 2
    return np.arange(-beyond, math.ceil(horizon / spacing) + beyond + 1, dtype=np.float64) * spacing


def turned_back(knots: Floats, turn: Array) -> Floats:
    """Move positions, in place, into the Earth's frame, which has turned by `exp(1j * angle)`."""
    knots[:, :2].view(np.complex128)[:, 0] *= turn.conj()
    return knots


def station_tracks(
    degrees: Floats, height: Floats | float, least: Floats | float, radius: float, flattening: float
) -> list[Track]:
    """Stations at rows of latitude and longitude, which see what is `least` degrees up or more."""
    latitude, longitude = np.radians(degrees).reshape(-1, 2).T
    level = np.cos(latitude)
    up = np.column_stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)])
    squashed = (1 - flattening) ** 2
    to_axis = radius / np.sqrt(level**2 + squashed * up[:, 2] ** 2)
    sites = up * (to_axis[:, None] * [1, 1, squashed] + np.reshape(height, (-1, 1)))
    sines = np.broadcast_to(np.sin(np.radians(least)), len(up))
    return [Track(sites[k : k + 1], up=up[k], sine=sines[k]) for k in range(len(up))]


def find_rows(
    sky: Sky, links: Array, step: float | None, *, elevations: bool = False, on_steps: bool = False
) -> Array:
    """`Sky.rows` for two rows of places in the sky, of which a station's comes first."""
    one, other = np.ascontiguousarray(links, np.int32)
    return np.frombuffer(sky.rows(one, other, elevations, step or 0, on_steps), SIGHTING)


def plan_graph(labels: list[str], rows: Array, *times: Any, **options: Any) -> EvolvingGraph:
    """The graph of some rows, with their starts, ends and delays in the plan's own terms."""
    names = pa.array(labels, pa.string())
    source, target = (pa.DictionaryArray.from_arrays(rows[end], names) for end in ("one", "other"))
    return EvolvingGraph(
        source, target, *times, directed=False, crossing="departure", nodes=labels, **options
    )
