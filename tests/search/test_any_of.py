"""Groups of nodes, against the best of the answers for each, which the brute force has checked."""

import json
import pickle
import random
from contextlib import nullcontext
from functools import partial
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import journeys as jn
from journeys.cli import main
from oracle import timetables
from oracle.network import KINDS
from oracle.shapes import INTERVAL_SHAPES, as_if_large, interval_graph
from oracle.strategies import FAMILIES, cases
from oracle.varying import random_roads

GRAPH = jn.EvolvingGraph.from_contacts([("a", "c", 1), ("b", "c", 5), ("c", "d", 7), ("e", "a", 9)])
FIELDS = {"foremost": "arrival", "shortest": "hops", "fastest": "duration", "latest": "departure"}


def rank(kind, fewest_hops, journey):
    """The optimised value, and the tie-breaks that are promised."""
    value = getattr(journey, FIELDS[kind]) * (-1 if kind == "latest" else 1)
    tie = {"shortest": journey.arrival, "fastest": journey.departure}.get(kind, 0)
    limit = not journey.attained
    return tuple(float(f"{one:.13g}") for one in (value, limit, journey.hops * fewest_hops, tie))


def assert_groups(graph, chance, times, options, near=0):
    """`times` are the starts to draw from, in order."""
    kind, nodes = chance.choice(KINDS), list(graph.nodes)
    if options.get("waiting") == "never" and kind == "latest":
        kind = "foremost"
    if kind == "fastest" and options.keys() & {"max_wait", "waiting"}:
        options = options | {"max_hops": None, "fewest_hops": False}
    sources, targets = (chance.sample(nodes, min(chance.randint(1, 3), len(nodes))) for _ in "st")
    starts = dict.fromkeys(sources, times[0])
    source = jn.AnyOf(sources)
    if chance.random() < 0.5:
        starts = {node: chance.choice(times) for node in sources}
        source = jn.AnyOf(starts)

    def ranked(journey):
        return tuple(
            round(one, 6) if near else one
            for one in rank(kind, options.get("fewest_hops", False), journey)
        )

    def best(froms, tos):
        found = []
        for one, other in ((one, other) for one in froms for other in tos):
            try:
                start = starts.get(one, times[0])
                found.append(ranked(jn.route(graph, one, other, kind=kind, start=start, **options)))
            except jn.NoJourneyError:
                continue
        return min(found, default=None)

    def assert_best(journey, froms, tos):
        # A late source keeps its empty journey, even if another ties with it sooner.
        keys = 1 if set(froms) & set(tos) and len(set(starts.values())) > 1 else None
        assert ranked(journey)[:keys] == best(froms, tos)[:keys], (kind, source, tos, options)
        assert journey.nodes[0] in froms
        assert journey.nodes[-1] in tos
        assert journey.departure >= starts.get(journey.nodes[0], times[0]) - near
        assert graph.check(journey)
        if journey.legs and kind in ("foremost", "shortest"):
            ready = journey.departure - journey.legs[0].wait
            assert ready == pytest.approx(starts[journey.nodes[0]], abs=1e-6)

    route = partial(
        jn.route, graph, source, jn.AnyOf(targets), kind=kind, start=times[0], **options
    )
    if best(sources, targets) is None:
        with pytest.raises(jn.NoJourneyError, match="no journey from"):
            route()
    else:
        assert_best(route(), sources, targets)

    if kind == "latest":
        starts = {}
    root = jn.AnyOf(targets) if kind == "latest" else source
    result = getattr(jn, kind)(graph, root, start=times[0], **options)
    for place, node in enumerate(nodes):
        ends = ([node], targets) if kind == "latest" else (sources, [node])
        assert (node in result) == (best(*ends) is not None)
        if node in result:
            assert_best(result[node], *ends)
            for field in FIELDS.values():
                own = getattr(result[node], field)
                assert getattr(result, field)[place] == pytest.approx(own, abs=near, rel=0)
    if kind == "foremost":
        front = []
        for hops, arrival in sorted(
            (journey.hops, round(journey.arrival, 6))
            for one in sources
            for other in targets
            for journey in jn.pareto(graph, one, other, start=starts[one], **options)
        ):
            if not front or arrival < front[-1][1]:
                front.append((hops, arrival))
        found = jn.pareto(graph, source, jn.AnyOf(targets), start=times[0], **options)
        assert [(one.hops, round(one.arrival, 6)) for one in found] == front


def assert_profiles(graph, chance, times, **bounds):
    sources, targets = (chance.sample(graph.nodes, 2) for _ in "st")
    profiles = jn.profiles(graph, jn.AnyOf(sources), **bounds)
    each = [jn.profiles(graph, node, **bounds) for node in sources]
    for target, members in [(targets[0], targets[:1]), (jn.AnyOf(targets), targets)]:
        singles = [own[node] for own in each for node in members]
        profile, arrivals = profiles[target], np.min([one.arrival(times) for one in singles], 0)
        assert profile.arrival(times) == pytest.approx(arrivals, rel=1e-14, abs=1e-7)
        views = np.max([one.view(times) for one in singles], 0)
        assert profile.view(times) == pytest.approx(views, rel=1e-14, abs=1e-7)
        if arrivals[1] < inf:
            assert profile.journey(times[1]).arrival == pytest.approx(arrivals[1])


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_on_every_kind_of_evolving_graph(family, data):
    network, query = data.draw(cases(bounded=True, **FAMILIES[family]))
    graph, clock, chance = network.build(), network.clock, random.Random(data.draw(st.integers()))
    late = [0] if network.volatile and network.period else [0, 1, 2, 5, 17]
    times = [clock.time(query.start + one) for one in late if query.start + one <= query.end]
    for _ in range(6):
        options = query.options(clock)
        options["method"] = chance.choice(["auto", "search", "auto" if network.period else "sweep"])
        del options["start"]
        if chance.random() < 0.4:
            rules = [{"max_wait": clock.span(1)}, {"waiting": "source"}, {"waiting": "never"}]
            options |= chance.choice(rules)
        with as_if_large(chance.random() < 0.5) if chance.random() < 0.6 else nullcontext():
            assert_groups(graph, chance, times, options)
    assert_profiles(graph, chance, [clock.time(query.start + step) for step in range(-3, 20)])


@pytest.mark.parametrize("make", [timetables.plain, timetables.timetable])
def test_with_least_waits_and_trips(make):
    for chance in map(random.Random, range(300)):
        graph = make(chance).graph()
        options = chance.choice([{}, {}, {"max_hops": 2}, {"fewest_hops": True}])
        assert_groups(graph, chance, [0, 1, 2, 5], {"end": 20, **options})
        assert_profiles(graph, chance, list(range(-2, 16)))


@pytest.mark.parametrize("length", [0, 4])
@pytest.mark.parametrize("extra", [{}, {"min_wait": 1}, {"period": 24}])
def test_with_limited_waiting(length, extra):
    for seed in range(60):
        draw, chance = np.random.default_rng(seed).integers, random.Random(seed)
        start, delay = draw(0, 18, 40), draw(0, 3, 40)
        end = start + delay + draw(0, length, 40) if length else None
        graph = jn.EvolvingGraph(*draw(0, 9, (2, 40)), start, end, delay, **extra)
        rules = [{"max_wait": 1}, {"max_wait": 3}]
        rules += [] if "min_wait" in extra else [{"waiting": "source"}, {"waiting": "never"}]
        options = chance.choice(rules) | chance.choice([{}, {"max_hops": 2}, {"fewest_hops": True}])
        assert_groups(graph, chance, [0, 1, 2, 5], {"end": 40, **options})


@pytest.mark.parametrize("waiting", ["anywhere", "relaxed", "source", "never"])
def test_where_delays_vary(waiting):
    for seed in range(60):
        chance = random.Random(seed)
        graph = random_roads(seed, jumps=waiting in ("anywhere", "relaxed")).graph()
        options = chance.choice([{}, {}, {"max_hops": 2}]) | {"waiting": waiting, "end": 30}
        assert_groups(graph, chance, [-1.5, 0, 2.25, 6], options, near=1e-7)
        if waiting != "never":
            assert_profiles(graph, chance, np.arange(-2, 14, 0.7), waiting=waiting)


@pytest.mark.parametrize("shape", INTERVAL_SHAPES)
def test_on_large_graphs(shape):
    graph, span = interval_graph(shape)
    nodes, bounds = graph.nodes[:: len(graph.nodes) // 4], {"start": span // 4, "end": span // 2}
    for kind, field in FIELDS.items():
        each = np.array([getattr(getattr(jn, kind)(graph, one, **bounds), field) for one in nodes])
        found = getattr(getattr(jn, kind)(graph, jn.AnyOf(nodes), **bounds), field)
        each, found = (np.where(one == -1, inf, one) for one in (each, found))
        assert np.array_equal(found, each.max(0) if kind == "latest" else each.min(0))


def test_starts_as_dates_between_ticks_and_after_the_end():
    times = np.array(["2026-01-01T08:00", "2026-01-01T10:00"], "M8[s]")
    graph = jn.EvolvingGraph(["a", "b"], ["c", "c"], times[[0, 0]], times[[1, 1]])
    late = jn.AnyOf({"a": "2026-01-01 09:00", "b": np.datetime64("2026-01-01T08:30:00.25")})
    assert jn.route(graph, late, "c").arrival == np.datetime64("2026-01-01T08:30:00.25")
    assert jn.foremost(GRAPH, jn.AnyOf({"a": 0.5, "b": 0.25})).arrival.tolist()[:2] == [0.5, 0.25]
    assert list(jn.foremost(GRAPH, jn.AnyOf({"a": 0, "b": 4}), end=3)) == ["a", "c"]
    assert list(jn.foremost(GRAPH, jn.AnyOf({"a": -inf, "b": inf}))) == ["a", "c", "d"]
    assert jn.route(GRAPH, jn.AnyOf({"a": 0, "b": 4}), "d", start=2).nodes == ("b", "c", "d")


def test_results_name_and_keep_their_groups():
    result = jn.foremost(GRAPH, jn.AnyOf({"b": 3, "a": 0}))
    assert repr(result) == "<foremost journeys from any of a, b: 4 of 5 nodes>"
    assert result[jn.AnyOf(["d", "c", "e"])].nodes == ("a", "c")
    assert jn.AnyOf(["e"]) not in result
    assert pickle.loads(pickle.dumps(result)).to_table() == result.to_table()
    profile = pickle.loads(pickle.dumps(jn.profiles(GRAPH, jn.AnyOf({"a", "b"}))))[
        jn.AnyOf(["c", "d"])
    ]
    assert profile.source == jn.AnyOf(["b", "a"])
    assert repr(profile) == "<Profile from any of a, b to the first of 2 nodes: 2 classes>"
    with pytest.raises(jn.NoJourneyError, match="from any of a, b to e; from a to e: nothing ever"):
        result["e"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jn.AnyOf([]), "at least one node"),
        (lambda: jn.AnyOf({}), "at least one node"),
        (lambda: jn.AnyOf("ab"), "takes a list of nodes"),
        (lambda: jn.AnyOf([["a"]]), "unhashable"),
        (lambda: jn.AnyOf({"a": None}), "the start of a must be a time"),
        (lambda: jn.foremost(GRAPH, jn.AnyOf({"a": 1, "b": "soon"})), "'b' in AnyOf"),
        (lambda: jn.foremost(GRAPH, jn.AnyOf(["a", "z"])), "AnyOf has 1 unknown node: 'z'"),
        (lambda: jn.route(GRAPH, "a", jn.AnyOf({"d": 1})), "cannot give starts to targets"),
        (lambda: jn.latest(GRAPH, jn.AnyOf({"d": 1})), "cannot give starts to targets"),
        (lambda: jn.profiles(GRAPH, jn.AnyOf({"a": 1})), "cover every start"),
        (lambda: jn.alternatives(GRAPH, jn.AnyOf(["a"]), "d"), "AnyOf works only in"),
        (lambda: jn.routes(GRAPH, jn.AnyOf(["a"]), "d"), "AnyOf works only in"),
        (lambda: jn.matrix(GRAPH, [jn.AnyOf(["a"])]), "AnyOf works only in"),
        (lambda: jn.multicast_tree(GRAPH, jn.AnyOf(["a", "b"]), ["d"]), "AnyOf works only in"),
        (lambda: jn.fastest_broadcast(GRAPH, jn.AnyOf(["a", "b"])), "AnyOf works only in"),
        (lambda: jn.round_journey(GRAPH, jn.AnyOf(["a", "b"])), "AnyOf works only in"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(jn.JourneysError, match=message):
        call()


def test_the_command(tmp_path, capsys):
    jn.write(GRAPH, path := str(tmp_path / "rows.csv"))
    sources = ["route", path, "--from", "a", "--from", "b"]
    assert main([*sources, "--to", "d", "--to", "e", "--kind", "fastest"]) == 0
    assert capsys.readouterr().out.startswith("b to d: leaves 5, arrives 7")
    assert main([*sources, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["source"] == ["a", "b"]
    assert main([*sources, "--to", "d", "--best", "2"]) != 0
    assert "give one --from and one --to" in capsys.readouterr().err
