"""The cheapest journeys in every call, against a brute force."""

import pickle
import random
from fractions import Fraction
from math import inf

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import journeys as jn
from journeys.cli import main
from oracle.costs import Fares
from oracle.shapes import INTERVAL_SHAPES, interval_graph
from oracle.strategies import FAMILIES, cases

# A network takes one of these, and each row one value from it.
FARES = [(1,), (0, 0, 1), (1, 2, 5, 9), ("0.1", "0.2", "0.3", "1.25"), (1, 3, 10**12)]
ROWS = [("a", "c", 1, None, 9), ("a", "b", 2, None, 1), ("b", "c", 20, None, 1)]


def priced(fares=(5, 1, 2), rows=ROWS, **options):
    return jn.EvolvingGraph.from_contacts(rows, attributes={"fare": fares}, **options)


def drawn(data, family):
    network, query = data.draw(cases(bounded=True, **FAMILIES[family]))
    assume(not (network.volatile and network.period))
    chance = random.Random(data.draw(st.integers()))
    fares = [Fraction(one) for one in chance.choices(chance.choice(FARES), k=len(network.rows))]
    wait = chance.choice([0, 0, 1, 2])
    options = {"attributes": {"fare": np.array(fares, float)}}
    graph = network.build(min_wait=network.clock.span(wait) if wait else None, **options)
    return chance, network, query, graph, Fares(network, fares, wait)


def figures(fares, graph, journey):
    """A journey's cost, arrival and hops, from the rows that it names."""
    clock = fares.network.clock
    assert graph.check(journey)
    for leg, row in zip(journey.legs, journey.contacts, strict=True):
        leaves, arrives = clock.read_time(leg.departure), clock.read_time(leg.arrival)
        assert row in fares.rows(leg.source, leg.target, leaves, arrives - leaves)
    cost = sum(fares.fares[row] for row in journey.contacts)
    assert journey.cost == float(cost)
    return cost, clock.read_time(journey.arrival), journey.hops


def most_hops(query):
    return 30 if query.max_hops is None else query.max_hops


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_every_call(family, data):
    chance, network, query, graph, fares = drawn(data, family)
    method = chance.choice(["auto", "search", "auto" if network.period else "sweep"])
    options = {"cost": "fare", "method": method, **query.options(network.clock)}
    if chance.random() < 0.5:
        options["fewest_hops"] = False

    def rank(outcome):
        return outcome[0], outcome[2] * options["fewest_hops"], outcome[1]

    expected = []
    for root in network.nodes:
        outcomes = fares.outcomes({root: query.start}, query.end, most_hops(query))
        best = {node: min(map(rank, each)) for node, each in outcomes.items() if each}
        expected.append([float(best.get(node, [inf])[0]) for node in network.nodes])
        result = jn.cheapest(graph, root, **options)
        assert result.cost.tolist() == expected[-1]
        table = jn.routes(graph, root, list(best), kind="cheapest", contacts=True, **options)
        for node, row in zip(best, table.to_pylist(), strict=True):
            for journey in (result[node], jn.route(graph, root, node, kind="cheapest", **options)):
                assert rank(figures(fares, graph, journey)) == best[node]
            assert result.arrival[node] == row["arrival"] == result[node].arrival
            assert row["cost"] == float(sum(fares.fares[k] for k in row["leg_contacts"]))
            assert row["cost"] == result.cost[node]
    many = list(network.nodes) * 30
    assert jn.matrix(graph, many, kind="cheapest", **options).values.tolist() == expected * 30


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_groups_and_the_trade_off(family, data):
    chance, network, query, graph, fares = drawn(data, family)
    sources, targets = (chance.sample(network.nodes, chance.choice([1, 2])) for _ in range(2))
    lateness = chance.choice([[0], [0, 1, 3]])
    starts = {node: min(query.start + chance.choice(lateness), query.end) for node in sources}
    source = jn.AnyOf({node: network.clock.time(start) for node, start in starts.items()})
    options = {"cost": "fare", **query.limits(network.clock)}
    outcomes = fares.outcomes(starts, query.end, most_hops(query))
    assert jn.cheapest(graph, source, **options).cost.tolist() == [
        float(min(each, default=[inf])[0]) for each in outcomes.values()
    ]
    front = []
    for cost, arrival, _ in sorted(set.union(*(outcomes[node] for node in targets))):
        if not front or arrival < front[-1][1]:
            front.append((cost, arrival))
    found = jn.pareto(graph, source, jn.AnyOf(targets), **options)
    assert [figures(fares, graph, journey)[:2] for journey in found] == front
    if front and not set(sources) & set(targets):
        best = jn.route(graph, source, jn.AnyOf(targets), kind="cheapest", **options)
        assert figures(fares, graph, best)[:2] == front[0]


@pytest.mark.parametrize("family", FAMILIES)
@given(data=st.data())
def test_the_time_on_the_move_without_an_end(family, data):
    network, query = data.draw(cases(bounded=True, **FAMILIES[family]))
    assume(not (network.volatile and network.period))
    graph, clock = network.build(), network.clock
    delays = Fares(network, [row.delay for row in network.rows])
    outcomes = delays.outcomes({query.root: query.start}, query.start + 75, 30)
    result = jn.cheapest(graph, query.root, start=clock.time(query.start))
    assume(all(clock.read_time(one.arrival) <= query.start + 75 for one in result.values()))
    found = {n: (clock.read_span(j.cost), clock.read_time(j.arrival)) for n, j in result.items()}
    assert found == {node: min(each)[:2] for node, each in outcomes.items() if each}


@pytest.mark.parametrize("shape", INTERVAL_SHAPES)
def test_a_ticket_for_each_leg_counts_hops(shape):
    graph, _ = interval_graph(shape)
    if shape == "volatile":
        graph = graph.between()
    table = graph.to_table()
    columns = [table[name] for name in ("source", "target", "start", "end", "delay")]
    options = {"directed": graph.directed, "attributes": {"fare": np.ones(len(table))}}
    graph = jn.EvolvingGraph(*columns, crossing="departure", **options)
    cheapest, shortest = (
        jn.cheapest(graph, graph.nodes[0], cost="fare"),
        jn.shortest(graph, graph.nodes[0]),
    )
    assert np.array_equal(np.where(cheapest.reached, cheapest.cost, -1), shortest.hops)
    assert np.array_equal(cheapest.arrival, shortest.arrival)


def test_results_show_and_keep_their_costs():
    result = jn.cheapest(priced(), "a", cost="fare")
    journey = result["c"]
    assert str(journey).startswith("a to c: leaves 2, arrives 21, takes 19 in 2 hops, costs 3")
    assert result.to_table()["cost"].to_pylist() == [0, 1, 3]
    assert pickle.loads(pickle.dumps(result))["c"].cost == 3
    copy = pickle.loads(pickle.dumps(journey))
    assert (copy.cost, copy.contacts) == (3, (1, 2))
    assert jn.route(priced(), "a", "c").cost is None
    assert "cost" not in jn.foremost(priced(), "a").to_table().column_names
    assert "cost" not in jn.routes(priced(), "a", "c").column_names


def test_on_dates_a_delay_is_a_span_and_a_fare_a_number():
    times = np.array(["2026-01-01T08:00", "2026-01-01T09:00"], "M8[s]")
    delay, minute = np.timedelta64(90, "s"), np.timedelta64(1, "m")
    graph = jn.EvolvingGraph([0, 1], [1, 2], times, None, delay, attributes={"fare": [1.5, 2]})
    assert (
        jn.cheapest(graph, 0)[2].cost == jn.matrix(graph, kind="cheapest").values[0, 2] == 2 * delay
    )
    assert jn.routes(graph, 0, 2, kind="cheapest", cost="fare")["cost"].to_pylist() == [3.5]
    assert jn.eccentricity(graph, kind="cheapest")[0] == 180
    assert jn.closeness(graph, kind="cheapest", offset=minute)[1] == 1 / 150 / 2
    with pytest.raises(jn.InputError, match="offset must be a finite number"):
        jn.closeness(graph, kind="cheapest", cost="fare", offset=minute)


def test_a_matrix_folder_knows_its_costs(tmp_path):
    options = {"kind": "cheapest", "cost": "fare"}
    written = pq.read_table(jn.write_matrix(priced(), tmp_path, ["a"], **options))
    assert written["cost"].to_pylist() == [0, 1, 3]
    with pytest.raises(jn.InputError, match=r"another|other|different"):
        jn.write_matrix(priced([5, 1, 3]), tmp_path, ["a"], **options)


def test_a_derived_graph_after_a_save_and_a_load(tmp_path):
    jn.save(priced().without(contacts=[1]), tmp_path / "graph.jnz")
    assert jn.cheapest(jn.load(tmp_path / "graph.jnz"), "a", cost="fare").cost.tolist() == [
        0,
        inf,
        5,
    ]


@pytest.mark.parametrize(
    ("fares", "message"),
    [
        ([1, None, 2], "row 1.*'fare' is blank"),
        ([1, 2, float("nan")], "row 2.*'fare' is blank"),
        ([1, -2, 2], "row 1.*is -2, but must be finite and not negative"),
        ([1, 2, inf], "row 2.*must be finite"),
        (["1", "free", "2"], "row 1.*the text 'free', not a number"),
        ([True, False, True], "row 0.*not a number"),
        ([1e300, 1, 1], "too large to add up exactly"),
        (pa.chunked_array([[1], [2, None]]), "row 2.*is blank"),
    ],
)
def test_a_bad_cost_names_its_row(fares, message):
    with pytest.raises(jn.InputError, match=message):
        jn.cheapest(priced(fares), "a", cost="fare")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jn.cheapest(priced(), "a", cost="price"), "no column 'price'.*'delay', 'fare'"),
        (lambda: jn.cheapest(priced(), "a", cost=[1, 2, 3]), "cost must be the name of a column"),
        (lambda: jn.route(priced(), "a", "c", cost="fare"), "idle for foremost journeys"),
        (lambda: jn.reach_counts(priced(), cost="fare"), "idle for foremost journeys"),
        (lambda: jn.cheapest(priced(), "a", max_wait=1), "max_wait=1 cannot be combined"),
        (lambda: jn.betweenness(priced(), kind="cheapest"), "cheapest"),
        (lambda: jn.cheapest(priced(trip=[1, 2, 3]), "a"), "a cost cannot be combined"),
        (lambda: jn.cheapest(jn.TimeDependentGraph([0], [1], [0], [1]), 0), "an EvolvingGraph"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(jn.InputError, match=message):
        call()


def test_a_knapsack_stops_at_its_budget():
    """Each step is either slow or dear, by a power of two, and the last link closes half way."""
    steps = 30
    rows = [(k, k + 1, 0, inf, delay) for k in range(steps) for delay in (2**k, 0)]
    fares = [fare for k in range(steps) for fare in (0, 2**k)]
    graph = priced([*fares, 0], [*rows, (steps, steps + 1, 0, 2**29 // 3, 0)])
    for call in (jn.cheapest, lambda *ends, **more: jn.matrix(graph, [0], kind="cheapest", **more)):
        with pytest.raises(jn.LimitError, match="by cost used its budget of 5,000 states"):
            call(graph, 0, cost="fare", budget=5000)
    assert jn.route(graph, 0, 5, kind="cheapest", cost="fare", budget=5000).cost == 0


def test_the_command(tmp_path, capsys):
    jn.write(priced(), path := str(tmp_path / "rows.csv"))
    query = [path, "--kind", "cheapest", "--cost", "fare"]
    for words, shown in [
        (["route", *query, "--from", "a", "--to", "c"], "in 2 hops, costs 3"),
        (["route", *query, "--from", "a", "--to", "c", "--json"], '"cost": 3'),
        (["route", *query, "--from", "a", "--csv"], "next_hop,cost\n"),
        (["matrix", *query, "--csv"], "source,target,cost\na,a,0\na,b,1\na,c,3\n"),
        (["rank", *query, "--by", "eccentricity", "--csv"], "a,3"),
        (["plot", *query, "--from", "a", "--to", "c", f"{tmp_path}/a.png"], ""),
    ]:
        assert main(words) == 0
        assert shown in capsys.readouterr().out
    assert main(["route", path, "--from", "a", "--cost", "fare"]) != 0
    assert "is idle for foremost journeys" in capsys.readouterr().err


def test_the_heatmap():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = jn.plot.heatmap(jn.matrix(priced(), kind="cheapest", cost="fare"), ax=figure)
    assert ax.get_title().startswith("Least cost")
