"""--min-wait and --no-relay."""

import json

import pytest

import journeys as jn

ROWS = "u,v,start,end,delay\na,1,0,99,1\n1,x=y,0,99,1\nx=y,d,0,99,1\na,d,50,99,1\n"


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "rows.csv").write_text(ROWS)
    return path


@pytest.mark.parametrize(
    ("words", "arrival"),
    [
        ("", 3),
        ("--min-wait 5", 13),
        ("--min-wait 1=5", 8),
        ("--min-wait x=y=0 --min-wait 5", 8),
        ("--min-wait 1=5 --min-wait x=y=2.5", 10.5),
        ("--no-relay 1", 51),
        ("--min-wait inf", 51),
        ("--no-relay a --no-relay d --no-relay d", 3),
    ],
)
def test_waits_delay_the_arrival(command, table, words, arrival):
    outcome = command("route", table, "--from", "a", "--to", "d", "--json", *words.split())
    assert json.loads(outcome.out)["arrival"] == arrival


def test_nodes_that_are_not_named_keep_the_waits_of_the_file(command, table, tmp_path):
    first, second = tmp_path / "first.journeys", tmp_path / "second.parquet"
    command("convert", table, first, "--min-wait", "1=4")
    command("convert", first, second, "--no-relay", "a")
    assert jn.read(second).min_wait == {"1": 4, "a": float("inf")}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--min-wait soon", "'soon' is not a number"),
        ("--min-wait -1", "--min-wait is negative"),
        ("--min-wait 1 --min-wait 2", "twice for all nodes"),
        ("--min-wait a=1 --no-relay a", "gives a a second least wait"),
        ("--min-wait z=1", "--min-wait has 1 unknown node: 'z'"),
        ("--no-relay z", "--no-relay has 1 unknown node: 'z'"),
    ],
)
def test_bad_waits(command, table, words, message):
    outcome = command("info", table, *words.split())
    assert outcome.status == 2
    assert message in outcome.err
