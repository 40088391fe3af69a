"""Waiting rules on intervals and periodic graphs, from the command line."""

import json

import pytest


@pytest.fixture
def table(tmp_path):
    """The way through bob needs a wait of 3."""
    path = tmp_path / "links.csv"
    path.write_text(
        "source,target,start,end,delay\nann,bob,20,27,1\nbob,cy,30,32,1\n"
        "ann,dee,0,9,3\ndee,eve,3,9,3\neve,cy,6,9,3\n"
    )
    return path


@pytest.mark.parametrize("period", [(), ("--period", 50)])
@pytest.mark.parametrize("kind", ["shortest", "fastest", "latest"])
@pytest.mark.parametrize(("max_wait", "expected"), [(3, (26, 31, 2)), (2, (0, 9, 3))])
def test_route(command, table, period, kind, max_wait, expected):
    words = ("--kind", kind, "--max-wait", max_wait, "--start", 0, "--end", 40, *period)
    answer = json.loads(
        command("route", table, "--from", "ann", "--to", "cy", "--json", *words).out
    )
    assert (answer["departure"], answer["arrival"], answer["hops"]) == expected


def test_rank(command, table):
    words = ("rank", table, "--by", "closeness", "--kind", "shortest", "--json", "--max-wait")
    patient, hasty = (json.loads(command(*words, wait).out)["ranking"] for wait in (3, 2))
    assert patient[0] == {"node": "ann", "closeness": (1 + 1 + 1 / 2 + 1 / 2) / 4}
    assert hasty[0]["closeness"] == pytest.approx((1 + 1 + 1 / 2 + 1 / 3) / 4)


def test_a_periodic_graph_needs_an_end(command, table):
    outcome = command("route", table, "--from", "ann", "--period", 50, "--max-wait", 2)
    assert outcome.status == 2
    assert "--max-wait 2 on a periodic graph needs a finite --end, near" in outcome.err
