"""--show, --avoid, and the bounds of `journeys convert`."""

import json

import pytest

FLIGHTS = """source,target,start,end,delay,flight,wait
a,b,1,3,1,=AB 1,
b,c,4,6,1,BC2,long
a,c,8,9,1,AC3,
c,a,10,12,1,CA4,
"""
A_TO_C = ("--from", "a", "--to", "c")


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "plan.csv").write_text(FLIGHTS)
    return tmp_path / "plan.csv"


def test_show_as_text(command, plan):
    assert command("route", plan, *A_TO_C, "--show", "flight", "--show", "contact").out == (
        "a to c: leaves 1, arrives 5, takes 4 in 2 hops\n"
        "  from  to  leaves  arrives  after waiting  flight  contact\n"
        "  a     b   1       2        0              =AB 1   0\n"
        "  b     c   4       5        2              BC2     1\n"
    )


def test_show_as_csv_and_json(command, plan):
    shown = ("--show", "flight", "--show", "wait", "--show", "end")
    header, first, _ = command("route", plan, *A_TO_C, *shown, "--csv").out.splitlines()
    assert header == "source,target,departure,arrival,wait,flight,wait_,end"
    assert first.startswith("a,b,1,2,0,")
    assert ",=AB" not in first
    leg = json.loads(command("route", plan, *A_TO_C, *shown, "--json").out)["legs"][1]
    assert (leg["flight"], leg["wait"], leg["wait_"], leg["end"]) == ("BC2", 2, "long", 6)


def test_show_on_an_empty_journey(command, plan):
    outcome = command("route", plan, "--from", "a", "--to", "a", "--show", "flight", "--csv")
    assert outcome.out == "source,target,departure,arrival,wait,flight\n"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("route", *A_TO_C, "--show", "fligt"), "no column fligt; there are contact, source,"),
        (("route", "--from", "a", "--show", "flight"), "give --from and --to"),
        (("info", "--avoid", "z"), "--avoid has 1 unknown node: 'z'"),
        (("convert", "-", "--to", "csv", "--start", "5", "--end", "4"), "is before"),
    ],
)
def test_refusals(command, plan, words, message):
    outcome = command(words[0], plan, *words[1:])
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_avoid(command, plan):
    assert (
        "a,c,8,9,0,AC3"
        in command("route", plan, *A_TO_C, "--avoid", "b", "--show", "flight", "--csv").out
    )
    matrix = json.loads(command("matrix", plan, "--avoid", "b", "--json").out)
    assert matrix["values"][0] == [8, None, 9]
    assert command("route", plan, *A_TO_C, "--avoid", "c").status == 1


def test_an_avoided_node_is_not_among_all_nodes(command, plan):
    assert command("components", plan, "--check").status == 1
    assert command("components", plan, "--check", "--avoid", "b").out == "strongly connected\n"
    assert "takes 1" in command("broadcast", plan, "--from", "a", "--avoid", "b").out
    outcome = command("profile", plan, "--from", "a", "--avoid", "b")
    assert outcome.out.startswith("eccentricity from a to all nodes")


def test_convert_cuts_and_unrolls(command, plan):
    def rows(*words):
        lines = command("convert", plan, "-", "--to", "csv", *words).out.splitlines()
        return [",".join(line.split(",")[:4]) for line in lines[1:]]

    assert rows("--start", "5", "--end", "8.5") == ["b,c,5,6", "a,c,8,8.5"]
    assert rows("--period", "20", "--start", "11", "--end", "22") == ["a,b,21,22", "c,a,11,12"]
