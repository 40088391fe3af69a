"""The arguments of `contact_plan`, its limits, and `journeys plan`."""

import subprocess
import sys
from datetime import timedelta, timezone

import numpy as np
import pytest

import journeys as jn
from journeys.cli import main
from oracle.elements import END, START, STATIONS, text_of, tle
from oracle.ion import Ion


@pytest.fixture
def shell(write):
    orbits = {f"s{k}": tle(k + 1, 15, 53, node=k % 10 * 36, anomaly=k * 2.9) for k in range(120)}
    return write(text_of(orbits), "shell.tle")


def test_times_in_any_spelling(fleet):
    expected = jn.orbits.passes(fleet, STATIONS, START, END)
    east = START.astimezone(timezone(timedelta(hours=9)))
    for start in (east, START.date(), np.datetime64("2025-03-01"), "2025-03-01T01:00+01:00"):
        assert jn.orbits.passes(fleet, STATIONS, start, "2025-03-02") == expected


def test_listed_crosslinks_are_those_rows_of_all(fleet):
    def plan(crosslinks):
        return jn.orbits.contact_plan(fleet, {}, START, END, crosslinks=crosslinks).to_table()

    chosen = {("low", "polar"), ("polar", "molniya")}
    rows = [row for row in plan(True).to_pylist() if (row["source"], row["target"]) in chosen]
    assert plan([("molniya", "polar"), (2, 3), ("polar", "low")]).to_pylist() == rows != []
    assert len(plan([])) == len(plan(False)) == 0


def test_workers_and_blocks_change_nothing(shell, capsys):
    options = {"crosslinks": True, "max_range": 1500, "step": None}
    one = jn.orbits.contact_plan(shell, STATIONS, START, END, workers=1, **options)
    many = jn.orbits.contact_plan(shell, STATIONS, START, END, workers=3, progress=True, **options)
    assert one.to_table() == many.to_table()
    assert {*one.to_table()["target"].to_pylist()} >= set(one.nodes[len(STATIONS) + 1 :])
    assert "100%" in capsys.readouterr().err


def test_a_rate_serves_messages(fleet):
    graph = jn.orbits.contact_plan(fleet, STATIONS, START, END, rate="8Mbit/s", step=None)
    leg = jn.route(graph.for_message("5MB"), "mountain", "low", max_hops=1).legs[0]
    assert 5 < (leg.arrival - leg.departure) / np.timedelta64(1, "s") < 5.02


@pytest.mark.parametrize(
    "options",
    [{}, {"step": 5}, {"crosslinks": True}, {"crosslinks": [("s0", "s10"), ("s1", "s2")]}],
)
def test_a_plan_too_large_is_refused_with_its_size(shell, monkeypatch, options):
    rows = len(jn.orbits.contact_plan(shell, STATIONS, START, END, **options).to_table())
    monkeypatch.setattr("journeys.orbits.survey.usable_memory", lambda: 100 * rows)
    with pytest.raises(jn.LimitError, match=r"need about \S+ [MG]B") as caught:
        jn.orbits.contact_plan(shell, STATIONS, START, END, **options)
    assert int(str(caught.value).split()[5].replace(",", "")) == pytest.approx(rows, rel=0.25)


def test_a_century_is_refused_at_once(shell):
    with pytest.raises(jn.LimitError, match="shorter time"):
        jn.orbits.contact_plan(shell, STATIONS, START, "2125-01-01", crosslinks=True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"start": 0}, "start must be a date"),
        ({"end": "08:00"}, "end must be a date"),
        ({"end": START}, "not after start"),
        ({"min_elevation": 91}, "min_elevation"),
        ({"step": 0}, "step must be"),
        ({"step": np.inf}, "step must be"),
        ({"rate": -1}, "rate must be"),
        ({"workers": 0}, "workers"),
        ({"max_range": 100}, "give crosslinks"),
        ({"crosslinks": "all"}, "crosslinks must be"),
        ({"crosslinks": [("low", "polar"), ("low", "polr")]}, "row 1.*'polar'"),
        ({"crosslinks": [("low", "north")]}, "joins two satellites"),
        ({"crosslinks": [("low", 2)]}, "to itself"),
        ({"crosslinks": [("low",)]}, "two satellites for each"),
    ],
)
def test_bad_arguments(fleet, options, cause):
    with pytest.raises(jn.InputError, match=cause):
        jn.orbits.contact_plan(fleet, STATIONS, **{"start": START, "end": END} | options)


@pytest.fixture
def command(fleet, write):
    stations = write("name,lat,lon\nmountain,46.5,8\nnorth,67.9,21.1\n", "stations.csv")
    times = ["--start", "2025-03-01", "--end", "2025-03-02"]
    return ["plan", str(fleet), "--stations", str(stations), *times]


@pytest.mark.parametrize("step", ["60", "none"])
@pytest.mark.parametrize("suffix", ["journeys", "parquet", "csv", "json", "ionrc"])
def test_the_command_writes_plans_that_route(command, tmp_path, capsys, suffix, step):
    out = tmp_path / f"plan.{suffix}"
    assert main([*command, "--out", str(out), "--rate", "1Mbit/s", "--step", step]) == 0
    assert "among 12 nodes" in capsys.readouterr().out
    unheld = ["--undirected", "--crossing", "departure"] * (suffix == "csv")
    ends = ["--from", "mountain", "--to", "north"]
    assert main(["route", str(out), *ends, "--size", "1kB", *unheld]) == 0
    if suffix == "ionrc":
        loaded = Ion(out.read_text())
        assert loaded.refused == []
        assert {link[4] for link in loaded.links()} == {125_000}


def test_from_orbits_to_a_route_through_a_pipe(command):
    program = [sys.executable, "-m", "journeys"]
    plan = subprocess.run([*program, *command, "--out", "-"], capture_output=True, check=True)
    route = [*program, "route", "-", "--from", "north", "--to", "mountain"]
    found = subprocess.run(route, input=plan.stdout, capture_output=True, check=True)
    assert found.stdout.startswith(b"north to mountain: leaves 2025-03-01T")


def test_the_command_reads_crosslinks(command, write, tmp_path, capsys):
    out = ["--out", str(tmp_path / "plan.journeys")]
    assert main([*command, *out, "--crosslinks", str(write("from,to\nvery low,3\n"))]) == 0
    assert jn.route(jn.load(out[1]).subgraph(["very low", "polar"]), "polar", "very low").hops == 1
    assert main([*command, *out, "--crosslinks", str(write("low,polar\nlow,x\n"))]) == 2
    assert "file.txt, line 2: a crosslink joins" in capsys.readouterr().err
    assert main([*command, *out, "--max-range", "5"]) == 2
    assert "--max-range limits crosslinks, so give --crosslinks" in capsys.readouterr().err


def test_without_sgp4_the_error_says_what_to_install(command):
    hidden = "import sys; sys.modules['sgp4'] = None; import journeys, journeys.cli; "
    for code, status in (("journeys.orbits", 1), ("sys.exit(journeys.cli.main())", 2)):
        words = [sys.executable, "-c", hidden + code, *command, "--out", "-"]
        result = subprocess.run(words, capture_output=True, text=True)
        assert result.returncode == status
        assert "pip install 'journeys[orbits]'" in result.stderr
