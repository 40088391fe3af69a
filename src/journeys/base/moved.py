"""Where the classes are that the pickles of earlier releases name."""

import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import Any

# Within `journeys`, from the name in a pickle to today's. Never take a line away.
_MOVED = {
    "model.clock.Clock": "times.tick_clock.TickClock",
    "model.contacts.Contacts": "model.evolving.contacts.Contacts",
    "model.contacts.Presence": "model.evolving.contacts.Presence",
    "model.copies.Copies": "model.index.stay_nodes.StayNodes",
    "model.errors.DataWarning": "base.errors.DataWarning",
    "model.errors.InputError": "base.errors.InputError",
    "model.errors.JourneysError": "base.errors.JourneysError",
    "model.errors.LimitError": "base.errors.LimitError",
    "model.errors.NoJourneyError": "base.errors.NoJourneyError",
    "model.errors.UnknownNodeError": "base.errors.UnknownNodeError",
    "model.extent.Extent": "times.time_range.TimeRange",
    "model.graph.EvolvingGraph": "model.evolving.graph.EvolvingGraph",
    "model.labels.Labels": "base.labels.Labels",
    "model.network.Network": "model.index.network.Network",
    "model.presence.Stays": "model.index.stays.Stays",
    "model.rules.Rules": "model.evolving.rules.Rules",
    "model.schedule.Frame": "model.evolving.schedule.EvolvingFrame",
    "model.schedule.Schedule": "model.evolving.schedule.EvolvingSchedule",
    "model.snapshot.Snapshot": "model.evolving.snapshot.Snapshot",
    "model.terms.Terms": "times.time_type.TimeType",
    "model.varying.delays.DelayFrame": "model.varying.schedule.VaryingFrame",
    "model.varying.delays.Delays": "model.varying.schedule.VaryingSchedule",
    "model.varying.timescale.Timescale": "times.float_clock.FloatClock",
    "model.windows.Windows": "model.index.windows.Windows",
    "profile.bounded.Bounded": "profile.evolving.bounded.Bounded",
    "profile.curve.Classes": "profile.evolving.curve.Classes",
    "profile.curve.Curve": "profile.evolving.curve.Curve",
    "profile.distances.Distance": "profile.varying.distances.Distance",
    "profile.distances.Distances": "profile.varying.distances.Distances",
    "profile.evolving.ClassProfile": "profile.evolving.profile.EvolvingProfile",
    "profile.lists.ClassLists": "profile.evolving.lists.ClassLists",
    "profile.profile.Breakpoints": "profile.interface.Breakpoints",
    "profile.varying.DelayProfile": "profile.varying.profile.VaryingProfile",
    "search.goal.Goal": "search.released.Goal",
    "search.query.Query": "search.released.EvolvingTuple",
    "search.trails.Outline": "search.interface.Outline",
    "search.trails.Trails": "search.evolving.search_tree.EvolvingSearchTree",
    "search.varying.goal.DelayGoal": "search.released.DelayGoal",
    "search.varying.query.DelayQuery": "search.released.VaryingTuple",
    "search.varying.trails.DelayTrails": "search.varying.search_tree.VaryingSearchTree",
    "search.waiting.Patience": "search.released.Patience",
}
# These still exist, and call `forwarder` themselves.
_STILL_THERE = {"profile.evolving", "profile.varying", "search.varying.query"}


def forwarder(module: str) -> Callable[[str], Any]:
    """A `__getattr__` for a module, which finds the classes that have left it."""

    def find(name: str) -> Any:
        moved = _MOVED.get(f"{module}.{name}".removeprefix("journeys."))
        if moved is None:
            raise AttributeError(f"module {module!r} has no attribute {name!r}")
        home, _, new_name = moved.rpartition(".")
        return getattr(import_module(f"journeys.{home}"), new_name)

    return find


def stand_in_for_old_modules() -> None:
    """Let pickle import the modules that are gone."""
    for old in {name.rpartition(".")[0] for name in _MOVED} - _STILL_THERE:
        module = ModuleType(f"journeys.{old}")
        vars(module)["__getattr__"] = forwarder(module.__name__)
        sys.modules[module.__name__] = module
