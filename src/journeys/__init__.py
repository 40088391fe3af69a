"""Exact, fast time-respecting paths in networks whose links follow a schedule."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from journeys.base.any_of import AnyOf
from journeys.base.errors import (
    DataWarning,
    InputError,
    JourneysError,
    LimitError,
    NoJourneyError,
    UnknownNodeError,
)
from journeys.base.moved import stand_in_for_old_modules
from journeys.model.evolving.graph import EvolvingGraph
from journeys.model.evolving.snapshot import Snapshot
from journeys.model.journey import Journey, Leg
from journeys.model.varying.graph import TimeDependentGraph
from journeys.search.one_pair import pareto, route
from journeys.search.one_source import cheapest, fastest, foremost, latest, shortest
from journeys.search.result import Result

if TYPE_CHECKING:
    from journeys import generators, tclocks
    from journeys import orbits as orbits  # Not in __all__, since it needs sgp4.
    from journeys import plot as plot  # Not in __all__, since it needs matplotlib.
    from journeys.analysis.betweenness import betweenness
    from journeys.analysis.broadcast import Broadcast, fastest_broadcast
    from journeys.analysis.connectivity import (
        Component,
        Reachability,
        components,
        is_strongly_connected,
        largest_component,
        reachability,
        unreachable_pair,
    )
    from journeys.analysis.measures import closeness, diameter, eccentricity, reach_counts
    from journeys.analysis.round_journey import round_journey
    from journeys.analysis.trees import Tree, multicast_tree, multicast_trees
    from journeys.batch import Matrix, matrix, matrix_blocks, routes, write_matrix
    from journeys.io import from_frame, from_snapshots, read, to_networkx, write
    from journeys.io.saved import load, save
    from journeys.profile import Profile, Profiles, profiles
    from journeys.traffic import Ledger, alternatives

stand_in_for_old_modules()

__version__ = "0.2.0"

__all__ = [
    "AnyOf",
    "Broadcast",
    "Component",
    "DataWarning",
    "EvolvingGraph",
    "InputError",
    "Journey",
    "JourneysError",
    "Ledger",
    "Leg",
    "LimitError",
    "Matrix",
    "NoJourneyError",
    "Profile",
    "Profiles",
    "Reachability",
    "Result",
    "Snapshot",
    "TimeDependentGraph",
    "Tree",
    "UnknownNodeError",
    "alternatives",
    "betweenness",
    "cheapest",
    "closeness",
    "components",
    "diameter",
    "eccentricity",
    "fastest",
    "fastest_broadcast",
    "foremost",
    "from_frame",
    "from_snapshots",
    "generators",
    "is_strongly_connected",
    "largest_component",
    "latest",
    "load",
    "matrix",
    "matrix_blocks",
    "multicast_tree",
    "multicast_trees",
    "pareto",
    "profiles",
    "reach_counts",
    "reachability",
    "read",
    "round_journey",
    "route",
    "routes",
    "save",
    "shortest",
    "tclocks",
    "to_networkx",
    "unreachable_pair",
    "write",
    "write_matrix",
]

# These wait for their first use, so that importing the library loads only NumPy.
_LAZY_MODULES = ("generators", "orbits", "plot", "tclocks")
_LAZY_HOMES = {
    "journeys.io": ("from_frame", "from_snapshots", "read", "to_networkx", "write"),
    "journeys.io.saved": ("load", "save"),
    "journeys.batch": ("Matrix", "matrix", "matrix_blocks", "routes", "write_matrix"),
    "journeys.analysis.measures": ("closeness", "diameter", "eccentricity", "reach_counts"),
    "journeys.analysis.betweenness": ("betweenness",),
    "journeys.profile": ("Profile", "Profiles", "profiles"),
    "journeys.analysis.broadcast": ("Broadcast", "fastest_broadcast"),
    "journeys.analysis.round_journey": ("round_journey",),
    "journeys.analysis.connectivity": (
        "Component",
        "Reachability",
        "components",
        "is_strongly_connected",
        "largest_component",
        "reachability",
        "unreachable_pair",
    ),
    "journeys.analysis.trees": ("Tree", "multicast_tree", "multicast_trees"),
    "journeys.traffic": ("Ledger", "alternatives"),
}
_LAZY_NAMES = {name: home for home, names in _LAZY_HOMES.items() for name in names}


def __getattr__(name: str) -> Any:
    if name in _LAZY_MODULES:
        return import_module(f"journeys.{name}")
    if name in _LAZY_NAMES:
        return getattr(import_module(_LAZY_NAMES[name]), name)
    raise AttributeError(f"module 'journeys' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_LAZY_MODULES})
