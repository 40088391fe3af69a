"""Plain descriptions of a graph and of a query, with times in whole steps."""

import warnings
from dataclasses import dataclass, field
from typing import NamedTuple

import journeys as jn
from oracle.clocks import Datetimes, Numbers

KINDS = ("foremost", "shortest", "fastest", "latest")


class Row(NamedTuple):
    source: object
    target: object
    start: float
    end: float | None  # None makes the row an instant.
    delay: int


class Presence(NamedTuple):
    node: object
    start: float
    end: float


@dataclass(frozen=True)
class Network:
    nodes: tuple
    rows: tuple[Row, ...]
    directed: bool = True
    crossing: str = "whole"
    closed: str = "both"
    period: int | None = None
    presence: tuple[Presence, ...] = ()
    volatile: bool = False
    clock: Numbers | Datetimes = field(default_factory=Numbers)

    def build(self, **options):
        """The library's graph of these rows."""
        time, span = self.clock.time, self.clock.span
        ends = [None if row.end is None else time(row.end) for row in self.rows]
        presence = [(node, time(start), time(end)) for node, start, end in self.presence]
        with warnings.catch_warnings():
            # Rows too short for their delay are drawn on purpose.
            warnings.simplefilter("ignore", jn.DataWarning)
            return jn.EvolvingGraph(
                [row.source for row in self.rows],
                [row.target for row in self.rows],
                [time(row.start) for row in self.rows],
                ends if any(end is not None for end in ends) else None,
                [span(row.delay) for row in self.rows],
                directed=self.directed,
                crossing=self.crossing,
                closed=self.closed,
                period=self.period and span(self.period),
                node_presence=presence or None,
                volatile=self.volatile,
                nodes=self.nodes,
                **options,
            )


@dataclass(frozen=True)
class Query:
    """`root` is the source, or the target if the kind is "latest"."""

    kind: str
    root: object
    start: int | None = None
    end: int | None = None
    max_hops: int | None = None
    fewest_hops: bool = False

    def limits(self, clock):
        """The library's keyword arguments that bound a journey."""
        return {
            "start": None if self.start is None else clock.time(self.start),
            "end": None if self.end is None else clock.time(self.end),
            "max_hops": self.max_hops,
        }

    def options(self, clock):
        return {**self.limits(clock), "fewest_hops": self.fewest_hops}

    def ask(self, graph, clock, method="auto"):
        """The library's one-source result."""
        return getattr(jn, self.kind)(graph, self.root, method=method, **self.options(clock))

    def pair(self, node):
        """The source and the target of the journey that answers for `node`."""
        return (node, self.root) if self.kind == "latest" else (self.root, node)
