"""Every batch call against the one-source calls, which are tested against the brute force."""

from dataclasses import replace
from itertools import product
from random import Random

import numpy as np
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

import journeys as jn
from journeys.batch.reach import reach_bits
from oracle.brute import Oracle, deciding_fields
from oracle.network import KINDS
from oracle.results import OPTIMISED
from oracle.shapes import as_if_large
from oracle.strategies import FAMILIES, cases

fewer = settings(max_examples=max(settings().max_examples // 3, 1))


def one_by_one(graph, kind, **options):
    """The whole matrix from one-source calls."""
    rows = [getattr(getattr(jn, kind)(graph, v, **options), OPTIMISED[kind]) for v in graph.nodes]
    return np.array(rows).T if kind == "latest" else np.array(rows)


@pytest.mark.parametrize("family", FAMILIES)
@fewer
@given(data=st.data())
def test_matrices_from_either_side(family, data):
    network, query = data.draw(cases(**FAMILIES[family]))
    graph, options = network.build(), query.options(network.clock)
    # Many copies of the nodes on one side make it worth searching from the other.
    nodes = list(graph.nodes)
    many = nodes * 300
    for kind in KINDS:
        note(kind)
        expected = one_by_one(graph, kind, **options)
        for method in ("auto", "search"):
            given = {"kind": kind, "method": method, "workers": 1, **options}
            np.testing.assert_array_equal(jn.matrix(graph, **given).values, expected, strict=True)
            is_quick = method == "auto" and family == "instants"
            side = many if is_quick else nodes * 5
            found = jn.matrix(graph, side, nodes, **given).values
            np.testing.assert_array_equal(found, expected[side])
            found = jn.matrix(graph, side, [query.root], **given).values
            np.testing.assert_array_equal(found, expected[side][:, [query.root]])
            found = jn.matrix(graph, [query.root], side, **given).values
            np.testing.assert_array_equal(found, expected[[query.root]][:, side])


@pytest.mark.parametrize("mesh", [False, True])
@given(cases(instants=False, periodic=False))
def test_matrices_of_intervals_by_the_kernels_of_large_graphs(mesh, case):
    network, query = case
    graph, options = network.build(), query.options(network.clock)
    nodes = list(graph.nodes)
    some, many = nodes * 17, nodes * 300  # Enough for lanes, and to search from the other side.
    for kind in KINDS:
        expected = one_by_one(graph, kind, method="search", **options)
        for sources, targets in [(some, some), (many, some), (many, nodes[:1])]:
            note(f"{kind}, {len(sources)} x {len(targets)}")
            with as_if_large(mesh):
                found = jn.matrix(graph, sources, targets, kind=kind, workers=1, **options)
            np.testing.assert_array_equal(found.values, expected[sources][:, targets])


@fewer
@given(cases())
def test_reach_against_the_brute_force(case):
    network, query = case
    graph, oracle, limits = network.build(), Oracle(network), query.limits(network.clock)
    reached = [oracle.best(replace(query, kind="foremost", root=node)) for node in graph.nodes]
    expected = [[node in best for node in graph.nodes] for best in reached]
    bits = np.unpackbits(reach_bits(graph, **limits), axis=1, bitorder="little")
    assert bits[:, : len(expected)].tolist() == expected
    assert not bits[:, len(expected) :].any()
    assert jn.reach_counts(graph, **limits).tolist() == list(map(len, reached))


def journey_of(row):
    legs = zip(
        row["path"], row["path"][1:], row["leg_departures"], row["leg_arrivals"], strict=False
    )
    legs = tuple(jn.Leg(*leg, 0.0) for leg in legs)
    figures = row["departure"], row["arrival"], row["duration"]
    return jn.Journey(tuple(row["path"]), legs, *figures, attained=False)


@pytest.mark.parametrize("family", FAMILIES)
@fewer
@given(data=st.data())
def test_routes_with_their_own_times(family, data):
    network, query = data.draw(cases(**FAMILIES[family]))
    graph, clock, random = network.build(), network.clock, Random(repr(query))
    sources, targets = (random.choices(graph.nodes[:3], k=12), random.choices(graph.nodes, k=12))
    if query.kind == "latest":
        sources, targets = targets, sources
    starts = [random.randint(-3, 14) for _ in sources]
    ends = [start + random.choice([0, 4, 9, 30]) for start in starts]
    columns = {"start": list(map(clock.time, starts)), "end": list(map(clock.time, ends))}
    single = {"start": clock.time(-3), "end": clock.time(44)}
    styles = random.choice([*list(product([columns, single, {}], repeat=2))[:4], ({}, columns)])
    bounds = {name: style.get(name) for name, style in zip(columns, styles, strict=True)}
    options = {"kind": query.kind, "max_hops": query.max_hops, "fewest_hops": query.fewest_hops}
    table = jn.routes(graph, sources, targets, paths=True, **bounds, **options)
    assert table.select(range(6)).equals(jn.routes(graph, sources, targets, **bounds, **options))
    for place, row in enumerate(table.to_pylist()):
        own = {name: at[place] if isinstance(at, list) else at for name, at in bounds.items()}
        note(f"{row} {own}")
        assert (row["source"], row["target"]) == (sources[place], targets[place])
        try:
            expected = jn.route(graph, sources[place], targets[place], **own, **options)
        except jn.NoJourneyError:
            assert set(list(row.values())[2:]) == {None}
            continue
        for field in deciding_fields(query):
            assert row[field] == getattr(expected, field)
        journey = journey_of(row)
        assert graph.check(journey)
        assert (journey.nodes[0], journey.nodes[-1]) == (sources[place], targets[place])
        assert journey.hops == row["hops"]
        if journey.legs:
            assert journey.legs[0].departure == row["departure"]
            assert journey.legs[-1].arrival == row["arrival"]
            assert own["start"] is None or row["departure"] >= own["start"]
            assert own["end"] is None or row["arrival"] <= own["end"]
        else:
            assert row["departure"] == row["arrival"] == expected.arrival


@fewer
@given(cases(bounded=True))
def test_measures_follow_their_definitions(case):
    network, query = case
    graph, kind, options = network.build(), query.kind, query.options(network.clock)
    values = one_by_one(graph, kind, **options)
    costs = {
        "foremost": lambda: values - options["start"],
        "shortest": lambda: np.where(values < 0, np.inf, values),
        "fastest": lambda: values,
        "latest": lambda: options["end"] - values.T,
    }[kind]()
    others = costs[~np.eye(len(costs), dtype=bool)].reshape(len(costs), -1)
    finite = np.where(np.isinf(costs), 0, costs)
    options["kind"] = kind
    assert jn.closeness(graph, offset=2, **options) == pytest.approx((1 / (others + 2)).mean(1))
    assert jn.eccentricity(graph, **options) == pytest.approx(costs.max(1))
    assert jn.eccentricity(graph, reached_only=True, **options) == pytest.approx(finite.max(1))
    assert jn.diameter(graph, reached_only=True, **options) == pytest.approx(finite.max())
    if others.all():
        assert jn.closeness(graph, **options) == pytest.approx((1 / others).mean(1))
    else:
        with pytest.raises(jn.InputError, match=r"from \d to \d costs 0.*offset"):
            jn.closeness(graph, **options)
