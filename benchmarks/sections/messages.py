"""Bookings, alternatives and sizes, against the plain calls and pydtnsim's route list."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets, interval_sets
from benchmarks.peers import pydtnsim
from benchmarks.plan import Plan
from benchmarks.report import Table, Target
from benchmarks.timing import Race, seconds

MESSAGES, ROUTES = 100_000, 100
RATE = 1e6  # Given to the graphs that have none.
PEER_PAIRS = 3
# pydtnsim joins every two contacts that meet at a node, so it cannot hold a day of the ring road.
PEER_RING_SECONDS = 3 * 3600

A_MESSAGE = Target(5, at_most=True)
GROWTH = Target(15, at_most=True)
ALTERNATIVES = Target(300, at_most=True)
AGAINST_PEER = Target(100)
SIZING = Target(1.5, at_most=True)

Row = tuple[str, Race, Target]


def measure(plan: Plan) -> Table:
    table = Table("Messages", ["job", "journeys", "baseline", "ratio", "target", "verdict"])
    for name in plan.among(["50nodes", "ring", "school", "mesh"]):
        build = _builder(name)
        graph = build()
        rows = [*_alternatives(graph, plan)]
        if name != "school":  # An instant has no room for a message.
            rows += [_sizing(build, plan), *_bookings(graph, plan, name)]
        if name in ("50nodes", "ring"):
            short = graph.between(0, PEER_RING_SECONDS) if name == "ring" else graph
            rows.append(_against_peer(short))
        for label, race, target in rows:
            table.add_race(f"{name}: {label}", race, target)
    return table


def _builder(name: str) -> Callable[[], jn.EvolvingGraph]:
    """A call that builds the graph from arrays, with a rate."""
    if name == "50nodes":
        with warnings.catch_warnings(action="ignore", category=jn.DataWarning):
            graph = jn.read(datasets.plan_path())
    elif name == "school":
        graph = datasets.events(name).as_instants()
    else:
        graph = interval_sets.build(name)
        graph = graph.between(0, 3600) if name == "mesh" else graph
    table = graph.to_table()
    names = [one for one in ("source", "target", "start", "end") if one in table.column_names]
    rules = {"crossing": "departure", "closed": "left"} if "end" in names else {}
    return partial(
        jn.EvolvingGraph,
        *table.select(names).columns,
        delay=table["delay"],
        attributes={"rate": np.full(len(table), RATE)},
        directed=graph.directed,
        **rules,
    )


def _pairs(graph: jn.EvolvingGraph, count: int) -> tuple[Any, Any, Any]:
    """Sources, other targets, and starts in the first half of the graph's time."""
    random, nodes = np.random.default_rng(datasets.SEED), np.array(graph.nodes)
    source = random.integers(len(nodes), size=count)
    target = (source + random.integers(1, len(nodes), count)) % len(nodes)
    horizon = int(graph.to_table()["start"].to_numpy().max())
    return nodes[source], nodes[target], random.integers(horizon // 2, size=count)


def _some_pairs(graph: jn.EvolvingGraph, count: int) -> list[tuple[Any, ...]]:
    """Pairs that have a journey."""
    columns = _pairs(graph, 20 * count)
    found = jn.routes(graph, *columns[:2], start=columns[2], progress=False)["hops"].is_valid()
    return list(zip(*(one[np.asarray(found)][:count].tolist() for one in columns), strict=True))


def _in_turns(repeats: int, *timers: Callable[[], float]) -> Race:
    turns = [[timer() for timer in timers] for _ in range(repeats + 1)][1:]
    return Race(*map(median, zip(*turns, strict=True)), void=False)


def _listed(graph: jn.EvolvingGraph, pair: tuple[Any, ...], most: int = ROUTES) -> list[jn.Journey]:
    return list(islice(jn.alternatives(graph, *pair[:2], start=pair[2]), most))


def _alternatives(graph: jn.EvolvingGraph, plan: Plan) -> Iterator[Row]:
    pairs = _some_pairs(graph, plan.sources or 20)
    ours = partial(seconds, partial(_listed, graph), pairs)
    route = partial(seconds, lambda pair: jn.route(graph, *pair[:2], start=pair[2]), pairs)
    label = f"the first {ROUTES} alternatives, over one `route`"
    yield label, _in_turns(plan.repeats, ours, route), ALTERNATIVES


def _against_peer(graph: jn.EvolvingGraph) -> Row:
    """On whole passes in whole seconds, without delays. The two lists follow different rules."""
    tail, head, start, end, _ = interval_sets.IntervalSet(graph, {}).rows()
    rows = np.array([tail, head, np.floor(start), np.ceil(end)], np.int64)
    rated = {"rate": np.ones(len(tail))}
    unjoined = jn.EvolvingGraph(*rows, crossing="departure", closed="left", attributes=rated)
    plain = unjoined.for_message(0)
    contacts = np.array(plain.to_table().select(["source", "target", "start", "end"]).columns)
    pairs = _some_pairs(plain, PEER_PAIRS)
    with pydtnsim.router(contacts.T.astype(np.int64).tolist()) as peer:
        counts, took = peer.listed(pairs, ROUTES)
    asked = list(zip(pairs, counts, strict=True))
    ours = median(seconds(lambda one: _listed(plain, *one), asked) for _ in range(5))
    label = f"pydtnsim's first {np.mean(counts):.0f} routes, over as many alternatives"
    return label, Race(ours, took / len(pairs), void=False), AGAINST_PEER


def _sizing(build: Callable[[], jn.EvolvingGraph], plan: Plan) -> Row:
    def first_call() -> float:
        return seconds(lambda graph: graph.for_message(RATE), [build()])

    race = _in_turns(plan.repeats, first_call, partial(seconds, lambda _: build(), [None]))
    return "the first `for_message`, over building the graph", race, SIZING


def _bookings(graph: jn.EvolvingGraph, plan: Plan, name: str) -> Iterator[Row]:
    count = MESSAGES // 5 if name == "mesh" else MESSAGES
    sources, targets, starts = _pairs(graph, count)
    volumes = jn.Ledger(graph).usage()["volume"].to_numpy()
    largest = min(volumes.sum() / count, np.median(volumes))
    sizes = np.random.default_rng(datasets.SEED).uniform(0.1, 1, count) * largest
    searches = list(zip(sources[:200].tolist(), starts[:200].tolist(), strict=True))

    def send(first: int, factor: int = 1) -> tuple[float, jn.Ledger, Any]:
        ledger, rows, begun = jn.Ledger(graph), slice(first), perf_counter()
        given = sources[rows], targets[rows], factor * sizes[rows]
        sent = ledger.send_many(*given, start=starts[rows])
        return perf_counter() - begun, ledger, sent

    def search() -> float:
        return seconds(lambda one: jn.foremost(graph, one[0], start=one[1]), searches)

    before = [search() for _ in range(plan.repeats + 1)]
    took, ledger, sent = send(count)  # Once: it is long.
    searching = median(before[1:] + [search() for _ in range(plan.repeats)])
    full = ledger.usage()["booked"].to_numpy().sum() / volumes.sum()
    legs = sent["hops"].drop_null().to_numpy()
    stored = len(pickle.dumps(ledger)) - len(pickle.dumps(jn.Ledger(graph)))
    outcome = f"{len(legs) / count:.0%} delivered, {full:.0%} of the volume booked"
    label = f"one of {count:,} messages ({outcome}), over `foremost`"
    yield label, Race(took / count, searching, void=False), A_MESSAGE
    label = f"all of them ({stored / legs.sum():.0f} B pickled a leg), over the first tenth"
    yield label, Race(took, send(count // 10)[0], void=False), GROWTH
    if 10 * largest <= np.median(volumes):
        label = "all of them, over a tenth as many of ten times the size"
        yield label, Race(took, send(count // 10, 10)[0], void=False), GROWTH
