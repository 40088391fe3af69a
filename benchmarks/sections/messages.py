"""Bookings, alternatives and sizes, against the plain calls and pydtnsim's route list."""

import pickle
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from statistics import median
from typing import Any

import numpy as np

import journeys as jn
from benchmarks import datasets, interval_sets
from benchmarks.peers import pydtnsim
from benchmarks.plan import Plan
from benchmarks.report import Table, Target
from benchmarks.timing import Race, seconds

MESSAGES, ROUTES, DAY = 100_000, 100, 86_400
RATE = 1e6  # Given to the graphs that have none.
PEER_PAIRS = 3
# pydtnsim joins every two contacts that meet at a node, so it cannot hold a day of the ring road.
PEER_RING_SECONDS = 1800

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


def _listed(graph: jn.EvolvingGraph, pair: tuple[Any, ...]) -> list[jn.Journey]:
    return list(islice(jn.alternatives(graph, *pair[:2], start=pair[2]), ROUTES))


def _alternatives(graph: jn.EvolvingGraph, plan: Plan) -> Iterator[Row]:
    pairs = _some_pairs(graph, plan.sources or 20)
    ours = partial(seconds, partial(_listed, graph), pairs)
    route = partial(seconds, lambda pair: jn.route(graph, *pair[:2], start=pair[2]), pairs)
    label = f"the first {ROUTES} alternatives, over one `route`"
    yield label, _in_turns(plan.repeats, ours, route), ALTERNATIVES


def _against_peer(graph: jn.EvolvingGraph) -> Row:
    """On whole seconds without delays, as pydtnsim has them. Its list is a different one."""
    tail, head, start, end, _ = interval_sets.IntervalSet(graph, {}).rows()
    contacts = np.array([tail, head, np.floor(start), np.ceil(end)], np.int64)
    contacts = contacts[:, contacts[2] < contacts[3]]
    plain = jn.EvolvingGraph(*contacts, crossing="departure", closed="left")
    pairs = _some_pairs(plain, PEER_PAIRS)
    with pydtnsim.router(contacts.T.tolist()) as peer:
        counts, took = peer.listed(pairs, ROUTES)
    ours = median(seconds(partial(_listed, plain), pairs) for _ in range(5))
    label = f"pydtnsim's first {np.mean(counts):.0f} routes, over our first {ROUTES}"
    return label, Race(ours, took / len(pairs), void=False), AGAINST_PEER


def _sizing(build: Callable[[], jn.EvolvingGraph], plan: Plan) -> Row:
    def first_call() -> float:
        return seconds(lambda graph: graph.for_message(RATE), [build()])

    race = _in_turns(plan.repeats, first_call, partial(seconds, lambda _: build(), [None]))
    return "the first `for_message`, over building the graph", race, SIZING


def _bookings(graph: jn.EvolvingGraph, plan: Plan, name: str) -> Iterator[Row]:
    count = MESSAGES // 10 if name == "mesh" else MESSAGES
    sources, targets, starts = _pairs(graph, count)
    volumes = jn.Ledger(graph).usage()["volume"].to_numpy()
    largest = min(volumes.sum() / count, np.median(volumes))
    sizes = np.random.default_rng(datasets.SEED).uniform(0.1, 1, count) * largest
    last: dict[int, tuple[jn.Ledger, Any]] = {}

    def send(first: int) -> None:
        ledger, rows = jn.Ledger(graph), slice(first)
        sent = ledger.send_many(sources[rows], targets[rows], sizes[rows], start=starts[rows])
        last[first] = ledger, sent

    searches = list(zip(sources[:200].tolist(), starts[:200].tolist(), strict=True))
    search = partial(seconds, lambda one: jn.foremost(graph, one[0], start=one[1]), searches)
    few, every = (partial(seconds, send, [first]) for first in (count // 10, count))
    share = _in_turns(min(plan.repeats, 2), lambda: every() / count, search)
    growth = Race(share.ours * count, median(few() for _ in range(3)), void=False)
    ledger, sent = last[count]
    full = ledger.usage()["booked"].to_numpy().sum() / volumes.sum()
    legs = sent["hops"].drop_null().to_numpy()
    stored = len(pickle.dumps(ledger)) - len(pickle.dumps(jn.Ledger(graph)))
    outcome = f"{len(legs) / count:.0%} delivered, {full:.0%} of the volume booked"
    yield f"one of {count:,} messages ({outcome}), over `foremost`", share, A_MESSAGE
    label = f"all of them ({stored / legs.sum():.0f} B pickled a leg), over the first tenth"
    yield label, growth, GROWTH
