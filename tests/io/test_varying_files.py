"""Time-dependent graphs in files and on the command line."""

import json
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from io import BytesIO, StringIO

import numpy as np
import pytest

import journeys as jn
from journeys.cli import main
from journeys.io.saved import from_bytes
from journeys.io.saved.container import write_container
from journeys.io.saved.varying import parts_of
from oracle.varying import random_roads

TABLE = "from,to,breakpoint,delay\ns,a,0,1\na,b,0,2\nb,a,0,2\na,z,4,20\na,z,5,1\na,z,6,20\n"
DAY, HOUR = datetime(2024, 5, 1, tzinfo=UTC), timedelta(hours=1)
DATED = [("x", "=y", DAY, HOUR), ("x", "=y", DAY + 8 * HOUR, 1.5 * HOUR)]


def assert_same(graph, other):
    assert other.nodes == graph.nodes
    assert other.summary() == graph.summary()
    assert other.to_table().to_pylist() == graph.to_table().to_pylist()
    assert np.array_equal(jn.matrix(other).values, jn.matrix(graph).values, equal_nan=True)


def test_save_and_load(tmp_path):
    build, path = jn.TimeDependentGraph.from_breakpoints, tmp_path / "roads.journeys"
    dated = build(DATED, period=24 * HOUR, attributes={"road": ["A1", None]})
    for graph in [dated, build([]), *(random_roads(seed).graph() for seed in range(8))]:
        jn.save(graph, path)
        assert_same(graph, jn.load(path))
        jn.write(graph, f"{path}.gz")
        assert_same(graph, jn.read(f"{path}.gz"))


def forged(header, arrays):
    file = BytesIO()
    write_container(file, {"model": "varying", **header}, arrays)
    return from_bytes(file.getvalue())


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("source", 99), ("target", -1), ("time", np.nan), ("time", np.inf), ("time", 1e99),
        ("delay", 0), ("delay", np.nan), ("delay", 1e300), ("delay", 1e-300),
    ],
)  # fmt: skip
def test_an_altered_array_is_refused(name, value):
    header, arrays = parts_of(jn.read(StringIO(TABLE), period=10))
    column = arrays[name].copy()
    column[-1] = value
    with pytest.raises(jn.InputError, match="was altered"):
        forged(header, {**arrays, name: column})
    with pytest.raises(jn.InputError, match="was altered"):
        forged(header, {**arrays, name: arrays[name][1:]})


@pytest.mark.parametrize(
    ("part", "name", "value"),
    [
        ("clock", "period", -1), ("clock", "period", 10**400), ("clock", "period", 1),
        ("clock", "origin", 3), ("clock", "dated", 1), ("rules", "link", "rubber"),
    ],
)  # fmt: skip
def test_an_altered_header_is_refused(part, name, value):
    header, arrays = parts_of(jn.read(StringIO(TABLE), period=10))
    header[part][name] = value
    with pytest.raises(jn.InputError, match="was altered"):
        forged(header, arrays)


def test_no_values_that_load_can_crash_a_search():
    rng, answered = np.random.default_rng(0), 0
    odd = [0, 1e-300, 1e-13, 1 + 1e-15, -1e-20, 1e15, -1e15, 1e99, -1e99]
    for seed in range(150):
        header, arrays = parts_of(random_roads(seed).graph())
        for name in ("time", "delay"):
            arrays[name] = arrays[name].copy()
            arrays[name][rng.integers(len(arrays[name]))] = rng.choice(odd)
        with suppress(jn.InputError):
            graph = forged(header, arrays)
            reached = jn.foremost(graph, 0).reached
            assert (jn.fastest(graph, 0, waiting="relaxed").hops >= 0).tolist() == reached.tolist()
            assert 0 in dict(jn.latest(graph, 0, waiting="relaxed"))
            with suppress(jn.LimitError):
                assert len(dict(jn.foremost(graph, 0, waiting="never", budget=500))) == sum(reached)
            answered += 1
    assert answered > 30


def test_only_a_breakpoint_column_is_recognised():
    assert jn.route(jn.read(StringIO(TABLE)), "s", "z").arrival == 6
    timed = TABLE.replace("breakpoint", "time")
    assert isinstance(jn.read(StringIO(timed)), jn.EvolvingGraph)
    assert isinstance(jn.read(StringIO("u,v,t,delay,breakpoint\na,b,1,2,3\n")), jn.EvolvingGraph)
    assert_same(jn.read(StringIO(TABLE)), jn.read(StringIO(timed), format="breakpoints"))
    assert jn.read(StringIO(TABLE), link="elastic", directed=True).summary()["link"] == "elastic"


def test_dates_units_and_extra_columns():
    text = "# roads\nfrom;to;Breakpoint;Travel time (min);lanes\nx;y;2024-05-01 08:00;1,5;2\n"
    graph = jn.read(StringIO(text))
    assert jn.route(graph, "x", "y").arrival == np.datetime64("2024-05-01T08:01:30")
    assert graph.to_table()["lanes"].to_pylist() == [2]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TABLE + "z,s,1,0\n", {}, "line 8, column 4.*positive.*link from z to s"),
        (TABLE + "a,z,6,1\na,z,6,2\n", {}, "line 9.*three breakpoints"),
        (TABLE, {"closed": "left"}, "closed= cannot apply"),
        ("u,v,t\na,b,1\n", {"format": "breakpoints"}, "either the delay or the arrival"),
        ("u,v,t\na,b,1\n", {"link": "elastic"}, "link= applies only"),
    ],
)
def test_bad_tables(text, options, message):
    with pytest.raises(jn.InputError, match=message):
        jn.read(StringIO(text), **options)


def test_csv_gives_back_the_graph_or_says_what_it_loses(tmp_path):
    path, build = tmp_path / "roads.csv", jn.TimeDependentGraph.from_breakpoints
    for graph in (jn.read(StringIO(TABLE)), build(DATED, attributes={"road": ["A1", "=B"]})):
        jn.write(graph, path)
        assert_same(graph, jn.read(path))
    with pytest.warns(jn.DataWarning, match='link="elastic".*nodes without links'):
        jn.write(build(DATED, link="elastic", nodes=["x", "=y", "w"]), path)
    with pytest.raises(jn.InputError, match="ion cannot hold a TimeDependentGraph"):
        jn.write(graph, path, format="ion")


@pytest.fixture
def run(tmp_path, capsys):
    def run(command, words, table=TABLE):
        (path := tmp_path / "table.csv").write_text(table)
        return main([command, str(path), *words.split()]), *capsys.readouterr()

    return run


def test_route_takes_waiting_rules_on_both_kinds_of_graph(run):
    for flags, nodes, departure in [
        ("", "saz", 0),
        ("--waiting source", "saz", 4),
        ("--max-wait 1", "saz", 4),
        ("--waiting never --budget 50", "sabaz", 0),
    ]:
        answer = json.loads(run("route", f"--from s --to z --json {flags}")[1])
        assert (answer["nodes"], answer["departure"], answer["arrival"]) == ([*nodes], departure, 6)
    status, _, error = run("route", "--from s --waiting never --budget 0")
    assert (status, "raise --budget" in error) == (2, True)
    instants = "u,v,t\na,b,1\nb,c,5\n"
    assert run("route", "--from a --to c --max-wait 4", instants)[0] == 0
    assert run("route", "--from a --to c --max-wait 3", instants)[0] == 1
    assert run("route", "--from a --to c --waiting source", instants)[0] == 1


def test_the_other_commands(run):
    assert run("profile", "--from s --to z --csv")[1] == "time,distance\n0,6\n4,2\n5,21\n"
    assert "takes 2\nsend at 4\n" in run("broadcast", "--from s --to z")[1]
    assert json.loads(run("info", "--json --link elastic")[1])["link"] == "elastic"
    assert run("convert", "-")[1] == TABLE.replace("from,to", "source,target")
    status, _, error = run("profile", "--from s --classes")
    assert (status, "has breakpoints" in error) == (2, True)
