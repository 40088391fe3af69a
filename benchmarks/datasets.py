"""The data sets, as plain arrays from which every library builds its own graph."""

import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import journeys as jn
from benchmarks import feeds

Integers = NDArray[np.int64]

EVENT_SETS = ("school", "sfhh", "college", "email", "mathoverflow", "uniform")
INTERVAL_SETS = ("school", "sfhh")
NAMES = (
    *EVENT_SETS,
    "random",
    "ring",
    "mesh",
    "walks",
    "50nodes",
    "hospital",
    "grid",
    "constellation",
    "shapes",
    *feeds.DAYS,
)

SLOT = 20  # Seconds for which a proximity sensor's row is present.
SEED = 2003


class _File(NamedTuple):
    name: str
    columns: tuple[int, int, int]  # Where the source, the target and the time are.
    both_directions: bool


_FILES = {
    "school": _File("HighSchool2013_proximity_net.csv.gz", (1, 2, 0), True),
    "sfhh": _File("SFHH_tij.dat.gz", (1, 2, 0), True),
    "hospital": _File("hospital_lyon_contacts.dat.gz", (1, 2, 0), True),
    "college": _File("CollegeMsg.txt.gz", (0, 1, 2), False),
    "email": _File("email-Eu-core-temporal.txt.gz", (0, 1, 2), False),
    "mathoverflow": _File("sx-mathoverflow.txt.gz", (0, 1, 2), False),
}


@dataclass(frozen=True)
class Events:
    """Directed events in time order from time 1, without duplicates or loops."""

    source: Integers
    target: Integers
    time: Integers
    delay: Integers | int = 1

    def __len__(self) -> int:
        return len(self.time)

    def as_instants(self) -> jn.EvolvingGraph:
        return jn.EvolvingGraph(self.source, self.target, self.time, delay=self.delay)

    def as_intervals(self, delay: int = 1) -> jn.EvolvingGraph:
        return jn.EvolvingGraph(self.source, self.target, self.time, self.time + SLOT, delay)

    def write(self, path: Path) -> None:
        """Write `u v t delay` lines."""
        columns = np.broadcast_arrays(self.source, self.target, self.time, self.delay)
        rows = zip(*(column.tolist() for column in columns), strict=True)
        path.write_text("".join("{} {} {} {}\n".format(*row) for row in rows))


@dataclass(frozen=True)
class Grid:
    """A static square grid with a random whole delay on each arc."""

    source: Integers
    target: Integers
    delay: Integers

    def as_endless_contacts(self) -> jn.EvolvingGraph:
        always = np.full(len(self.delay), np.inf)
        return jn.EvolvingGraph(self.source, self.target, -always, always, self.delay)


def is_available(name: str) -> bool:
    if name in ("ring", "mesh"):
        return "JOURNEYS_DATA" in os.environ and cities_path().is_file()
    if name in feeds.DAYS:
        return "JOURNEYS_DATA" in os.environ and feeds.path_of(name).is_file()
    if name == "50nodes":
        return "JOURNEYS_DATA" in os.environ and plan_path().is_file()
    name = "email" if name == "walks" else name
    return name not in _FILES or ("JOURNEYS_DATA" in os.environ and _path(name).is_file())


def cities_path() -> Path:
    return Path(os.environ["JOURNEYS_DATA"], "orbits", "top100_cities.txt")


def plan_path() -> Path:
    return Path(os.environ["JOURNEYS_DATA"], "plans", "50nodes.json")


def seeded_sources(data: Events | Grid, count: int) -> list[int]:
    """The same nodes in every run. Nodes that never send are left out: they cost us nothing."""
    return np.random.default_rng(SEED).permutation(np.unique(data.source))[:count].tolist()


@cache
def events(name: str) -> Events:
    return uniform(1) if name == "uniform" else _tidied(*_read(name))


def events_for(name: str, kind: str) -> Events:
    """With delays of 1 to 20 for "cheapest", which would otherwise only count hops."""
    plain = events(name)
    if kind != "cheapest":
        return plain
    return replace(plain, delay=np.random.default_rng(SEED).integers(1, 21, len(plain)))


def uniform(millions: int) -> Events:
    """Random events on 10,000 nodes, about one in each unit of time."""
    nodes, count, random = 10_000, millions * 1_000_000, np.random.default_rng(SEED)
    source = random.integers(nodes, size=count)
    target = (source + random.integers(1, nodes, size=count)) % nodes
    return _tidied(source, target, random.integers(1, count, size=count, endpoint=True))


@cache
def grid(side: int = 500) -> Grid:
    nodes = np.arange(side * side).reshape(side, side)
    near = np.concatenate([nodes[:, :-1], nodes[:-1]], axis=None)
    far = np.concatenate([nodes[:, 1:], nodes[1:]], axis=None)
    delay = np.random.default_rng(SEED).integers(1, 100, size=2 * len(near), endpoint=True)
    return Grid(np.concatenate([near, far]), np.concatenate([far, near]), delay)


def _tidied(source: Integers, target: Integers, time: Integers) -> Events:
    nodes = int(max(source.max(), target.max())) + 1
    shape = int(np.ptp(time)) + 1, nodes, nodes
    keys = np.sort(
        np.ravel_multi_index((time - time.min(), source, target), shape)[source != target]
    )
    time, source, target = np.unravel_index(keys[np.diff(keys, prepend=-1) > 0], shape)
    return Events(source.copy(), target.copy(), time - time[0] + 1)


def _read(name: str) -> tuple[Integers, Integers, Integers]:
    file = _FILES[name]
    source, target, time = np.loadtxt(_path(name), np.int64, usecols=file.columns, unpack=True)
    if file.both_directions:
        return np.append(source, target), np.append(target, source), np.tile(time, 2)
    return source, target, time


def _path(name: str) -> Path:
    return Path(os.environ["JOURNEYS_DATA"], "events", _FILES[name].name)
