"""Features in pairs, on graphs as they were built and as they come back from a file or a pickle."""

import json
import math
import os
import pickle
import random
from datetime import timedelta
from functools import partial
from math import inf

import numpy as np
import pytest

import journeys as jn
from journeys.cli import main
from oracle import elements, feeds, timetables
from oracle.timetables import Row, Timetable

SEEDS = range(400 if os.environ.get("HYPOTHESIS_PROFILE") == "thorough" else 12)
START, END = 1, 19
VALUES = {
    "foremost": lambda departure, arrival, hops: arrival,
    "shortest": lambda departure, arrival, hops: hops,
    "fastest": lambda departure, arrival, hops: arrival - departure,
    "latest": lambda departure, arrival, hops: -departure,
}


@pytest.fixture(params=["built", "saved", "parquet", "pickled"])
def carried(request, tmp_path):
    def through(path, store, fetch, graph):
        store(graph, tmp_path / path)
        return fetch(tmp_path / path)

    return {
        "built": lambda graph: graph,
        "saved": partial(through, "graph.journeys", jn.save, jn.load),
        "parquet": partial(through, "graph.parquet", jn.write, jn.read),
        "pickled": lambda graph: pickle.loads(pickle.dumps(graph)),
    }[request.param]


@pytest.fixture
def command(capsys):
    def run(*words):
        return main([str(word) for word in words]), *capsys.readouterr()

    return run


# Each maker gives a graph, and the fares and the rows that it should have, worked out without it.


def priced(table, chance, **attributes):
    fares = [chance.randrange(6) for _ in table.rows]
    columns = {name: [getattr(row, name) for row in table.rows] for name in Row._fields}
    graph = jn.EvolvingGraph(
        **columns,
        crossing="departure",
        nodes=table.nodes,
        min_wait=dict(enumerate(table.waits)),
        directed=table.directed,
        period=table.period,
        attributes={"fare": fares, **attributes},
    )
    return graph, fares


def with_rows(table, rows, period=None):
    return Timetable(len(table.nodes), rows, table.waits, table.directed, period)


def whole(chance, table):
    return *priced(table, chance), table


def without(chance, table):
    graph, fares = priced(table, chance)
    node, gone = chance.choice(table.nodes), chance.randrange(len(fares))
    kept = [k for k, row in enumerate(table.rows) if node not in row[:2] and k != gone]
    rows = [table.rows[k] for k in kept]
    return graph.without([node], [gone]), [fares[k] for k in kept], with_rows(table, rows)


def between(chance, table):
    table = with_rows(table, table.rows, chance.choice([None, 7]))
    graph, fares = priced(table, chance)
    moves = [move for moves in table.moves.values() for move in moves if 3 <= move.departure <= 9]
    rows = [Row(*move[:3], None, move.arrival - move.departure) for move in moves]
    return graph.between(3, 9), [fares[move.row] for move in moves], with_rows(table, rows)


def sized(chance, table):
    """The rows of a link differ in delay, so none are joined."""
    rows = list({(frozenset(row[:2]), row.delay): row for row in table.rows}.values())
    rates = [chance.choice([3, 6, inf]) for _ in rows]
    graph, fares = priced(with_rows(table, rows), chance, rate=rates)
    fits, left = [], []
    for row, rate, fare in zip(rows, rates, fares, strict=True):
        sending, end = math.ceil(6 / rate), row.start if row.end is None else row.end
        if row.start <= end - sending:
            fits.append(row._replace(end=end - sending, delay=row.delay + sending))
            left.append(fare)
    return graph.for_message(6), left, with_rows(table, fits)


def rewaited(chance, table):
    graph, fares = priced(table, chance)
    table.waits = [chance.choice([0, 2, inf]) for _ in table.nodes]
    return graph.with_min_wait(dict(enumerate(table.waits))), fares, table


each_maker = pytest.mark.parametrize("maker", [whole, without, between, sized, rewaited])


def groups(chance, table):
    """Sources with their starts, and targets, which are none of those."""
    nodes = chance.sample(table.nodes, len(table.nodes))
    cut = chance.randrange(1, len(nodes))
    is_staggered = chance.random() < 0.5
    starts = {node: chance.randrange(START, 8) if is_staggered else START for node in nodes[:cut]}
    return jn.AnyOf(starts if is_staggered else list(starts)), starts, nodes[cut:][:2]


def assert_groups(chance, table, graph, **rule):
    sources, starts, targets = groups(chance, table)
    found = [table.outcomes(node, start, END, **rule) for node, start in starts.items()]
    outcomes = [one for each in found for target in targets for one in each[target]]
    ask = graph, sources, jn.AnyOf(targets)
    options = {"start": START, "end": END, **rule}
    for kind, value in VALUES.items():
        if not outcomes:
            with pytest.raises(jn.NoJourneyError, match="no journey from"):
                jn.route(*ask, kind=kind, **options)
            continue
        journey = jn.route(*ask, kind=kind, **options)
        assert graph.check(journey)
        assert journey.departure >= starts[journey.nodes[0]]
        assert journey.nodes[-1] in targets
        best = min(value(*one) for one in outcomes)
        assert value(journey.departure, journey.arrival, journey.hops) == best, (table, kind)
        if kind != "latest":
            result = pickle.loads(pickle.dumps(getattr(jn, kind)(graph, sources, **options)))
            journey = result[jn.AnyOf(targets)]
            assert value(journey.departure, journey.arrival, journey.hops) == best, (table, kind)
    trade_off = [(one.hops, one.arrival) for one in jn.pareto(*ask, **options)]
    assert trade_off == front((hops, arrival) for _, arrival, hops in outcomes), table


def front(pairs):
    kept = []
    for pair in sorted(pairs):
        if not kept or pair[1] < kept[-1][1]:
            kept.append(pair)
    return kept


def least_costs(table, fares, starts):
    """The least fare of each node and arrival."""
    least = {}
    todo = [
        (move, fares[move.row])
        for node, start in starts.items()
        for move in table.moves[node]
        if move.departure >= start
    ]
    while todo:
        move, cost = todo.pop(0)
        if move.arrival <= END and cost < least.get((move.target, move.arrival), inf):
            least[move.target, move.arrival] = cost
            onward = (one for one in table.moves[move.target] if table.may_follow(move, one))
            todo += [(one, cost + fares[one.row]) for one in onward]
    return least


@each_maker
def test_groups_with_least_waits_on_derived_graphs(maker, carried):
    for chance in map(random.Random, SEEDS):
        graph, _, table = maker(chance, timetables.plain(chance))
        assert_groups(chance, table, carried(graph))


def test_groups_with_trips(carried):
    for chance in map(random.Random, SEEDS):
        table = timetables.timetable(chance)
        assert_groups(chance, table, carried(table.graph()))


@pytest.mark.parametrize("maker", [whole, without, between, sized])
def test_groups_with_a_least_wait_and_a_longest(maker, carried):
    for chance in map(random.Random, SEEDS):
        table = timetables.plain(chance)
        table.waits = [chance.choice([1, 1, 1, inf]) for _ in table.nodes]
        graph, _, table = maker(chance, table)
        assert_groups(chance, table, carried(graph), max_wait=chance.choice([1, 2, 4]))


@each_maker
@pytest.mark.parametrize("column", ["fare", "delay"])
def test_costs_with_least_waits_and_groups_on_derived_graphs(maker, column, carried):
    for chance in map(random.Random, SEEDS):
        graph, fares, table = maker(chance, timetables.plain(chance))
        fares = fares if column == "fare" else [row.delay for row in table.rows]
        graph, (sources, starts, targets) = carried(graph), groups(chance, table)
        options = {"cost": column, "start": START, "end": END}

        def costs(starts, targets, table=table, fares=fares):
            least = least_costs(table, fares, starts).items()
            return front((cost, time) for (node, time), cost in least if node in targets)

        trade_off = jn.pareto(graph, sources, jn.AnyOf(targets), **options)
        assert [(one.cost, one.arrival) for one in trade_off] == costs(starts, targets), table
        assert all(map(graph.check, trade_off))
        result = jn.cheapest(graph, sources, **options)
        matrix = jn.matrix(graph, list(starts), targets, kind="cheapest", workers=1, **options)
        for place, target in enumerate(targets):
            best = [(result[target].cost, result.arrival[target])] if target in result else []
            assert best == costs(starts, [target])[:1], table
            alone = [[*costs({node: START}, [target]), (inf,)][0][0] for node in starts]
            assert list(matrix.values[:, place]) == alone, table


@pytest.mark.parametrize("period", [None, 16])
@pytest.mark.parametrize("closed", ["both", "left"])
@pytest.mark.parametrize("crossing", ["whole", "departure"])
def test_a_message_pays_the_fare_of_the_row_in_which_it_begins(crossing, closed, period, carried):
    for chance in map(random.Random, SEEDS):
        starts = [chance.randrange(12) for _ in range(5)]
        ends = [start + chance.randrange(1, 6) for start in starts]
        rates, fares = chance.choices([2, 3], k=5), chance.choices(range(9), k=5)
        rules = {"crossing": crossing, "closed": closed, "period": period}
        rules["directed"] = chance.random() < 0.5
        build = partial(jn.EvolvingGraph, ["a"] * 5, ["b"] * 5, starts, ends, 1, **rules)
        plain = build(attributes={"rate": rates}).for_message(6)
        graph = carried(build(attributes={"rate": rates, "fare": fares}).for_message(6))
        shifts = (0, -16, 16) if period else (0,)
        for time in range(17):
            for rate in (2, 3):
                window = {"start": time, "end": time + 6 // rate + 1}
                arrival = jn.foremost(plain, "a", **window).arrival[1]
                assert jn.foremost(graph, "a", **window).arrival[1] == arrival
            # Only the faster rate can arrive so soon, and only by leaving at once.
            present = [
                fare
                for start, end, rate, fare in zip(starts, ends, rates, fares, strict=True)
                for shift in shifts
                if rate == 3 and start <= time + shift < end + (closed == "both")
            ]
            cost = jn.cheapest(graph, "a", cost="fare", **window).cost[1]
            assert cost == (min(present) if arrival < inf else inf)


def test_the_command_shows_the_fare_that_a_message_paid(command, tmp_path):
    file = tmp_path / "plan.csv"
    file.write_text("from,to,start,end,rate,fare\na,b,0,10,1,9\na,b,5,20,1,2\n")
    words = "--from", "a", "--to", "b", "--size", 4, "--kind", "cheapest", "--cost", "fare"
    answer = json.loads(command("route", file, *words, "--show", "fare", "--json")[1])
    assert (answer["cost"], answer["arrival"], answer["legs"][0]["fare"]) == (2, 9, 2)


def test_a_sized_message_with_least_waits_on_orbits(carried, tmp_path):
    pytest.importorskip("sgp4")
    (file := tmp_path / "fleet.tle").write_text(elements.text_of(elements.ORBITS))
    given = file, elements.STATIONS, elements.START, elements.END
    plan = jn.orbits.contact_plan(*given, step=None, rate="8Mbit/s")
    wait, sending = timedelta(minutes=40), timedelta(seconds=300)
    waits = dict.fromkeys(elements.ORBITS, wait) | dict.fromkeys(elements.STATIONS, inf)
    rows = plan.to_table().to_pylist()

    def arrival(source, target):
        """By one satellite, since those have no crosslinks and the stations do not relay."""

        def over(station, satellite, ready):
            return [
                max(row["start"], ready) + sending + row["delay"]
                for row in rows
                if (row["source"], row["target"]) == (station, satellite)
                and max(row["start"], ready) + sending <= row["end"]
            ]

        return min(
            down
            for satellite in elements.ORBITS
            for up in over(source, satellite, elements.START)
            for down in over(target, satellite, up + wait)
        ).replace(tzinfo=None)

    waiting = carried(plan.with_min_wait(waits))
    sized = waiting.for_message("300MB"), carried(plan.for_message("300MB").with_min_wait(waits))
    for source, target in (("mountain", "south pole"), ("north pole", "date line")):
        expected = np.datetime64(arrival(source, target))
        assert jn.Ledger(waiting).send(source, target, "300MB").arrival == expected
        for graph in sized:
            assert jn.route(graph, source, target).arrival == expected
            assert next(jn.alternatives(graph, source, target)).arrival == expected
    soonest = min(arrival("north", target) for target in ("far side", "south pole"))
    journey = jn.route(sized[1], "north", jn.AnyOf(["far side", "south pole"]))
    assert journey.arrival == np.datetime64(soonest)


@pytest.fixture
def feed(tmp_path):
    (path := tmp_path / "feed.zip").write_bytes(feeds.zipped())
    return path


def test_groups_of_named_stations_at_local_times(command, feed, tmp_path):
    reading = "--date", feeds.MONDAY, "--stops", "name", "--min-wait", "1min"
    saved = tmp_path / "feed.journeys"
    assert command("convert", feed, saved, *reading)[0] == 0
    ends = "--from", "Alpha", "--from", "Beta", "--to", "Delta", "--to", "Gamma"
    for source in ((feed, *reading), (saved,)):
        for words, nodes, arrival in (
            (["--start", "08:05"], ["Beta", "Gamma"], "06:20"),
            (["--start", "08:11:30"], ["Beta", "Delta"], "06:30"),
            (["--kind", "latest", "--end", "08:25"], ["Beta", "Gamma"], "06:20"),
        ):
            answer = json.loads(command("route", *source, *ends, *words, "--json")[1])
            assert (answer["nodes"], answer["arrival"][11:16]) == (nodes, arrival)
        status, _, error = command("route", *source, *ends, "--start", "08:13")
        assert status == 1
        assert "from any of Alpha, Beta to any of Delta, Gamma" in error


def test_rank_on_a_feed(command, feed):
    def ranked(*words):
        answer = command("rank", feed, "--date", feeds.MONDAY, "--json", *words)[1]
        return {one["node"]: one[words[1]] for one in json.loads(answer)["ranking"]}

    assert ranked("--by", "reach") == {"A": 5, "B": 4, "D": 2, "E": 2, "C": 1}
    assert ranked("--by", "reach", "--start", "08:01")["A"] == 1
    minutes = np.array([10, 20, 30, 32])
    closeness = ranked("--by", "closeness", "--start", "08:00")["A"]
    assert closeness == pytest.approx(np.mean(1 / (60 * minutes)))
    assert ranked("--by", "eccentricity", "--start", "08:00")["A"] == 32 * 60


def test_rank_on_a_plan_for_a_message_with_least_waits(command, tmp_path):
    file = tmp_path / "plan.ionrc"
    contacts = "a contact +0 +10 1 2 1\na contact +10 +20 2 3 1\n"
    file.write_text(f"{contacts}a range +0 +20 1 2 1\na range +0 +20 2 3 1\n")

    def farthest(*words):
        answer = command("rank", file, "--by", "eccentricity", "--top", 1, "--csv", *words)[1]
        return float(answer.split(",")[-1])

    assert farthest() == 11
    assert farthest("--size", 4) == 15
    assert farthest("--size", 4, "--min-wait", 8) == 18
    assert farthest("--size", 4, "--no-relay", 2) == inf


def test_what_a_timetable_cannot_do_is_refused_by_name(carried, feed):
    graph = carried(jn.read(feed, date=feeds.MONDAY))
    for call, name in (
        (partial(jn.cheapest, graph, jn.AnyOf(["A", "B"])), "cost"),
        (partial(jn.foremost, graph, jn.AnyOf(["A", "B"]), max_wait="5min"), "max_wait"),
        (partial(jn.betweenness, graph), "betweenness"),
        (partial(graph.for_message, 1), "size"),
    ):
        with pytest.raises(jn.InputError, match=f"{name}.* cannot be combined with trips"):
            call()
