"""`journeys rank`."""

import json

import pytest

import journeys as jn

ROWS = "a,b,1\na,b,2\na,c,1\nb,d,3\nc,d,5\nd,e,7\na,e,9\n"


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "rows.csv"
    path.write_text(f"source,target,time\n{ROWS}")
    return path


@pytest.fixture
def rank(command, file):
    return lambda *words: command("rank", file, "--delay", 1, "--by", *words)


def test_text_is_best_first_and_ties_keep_the_order_of_the_nodes(rank):
    assert rank("reach") == (0, "node  reach\na     5\nb     3\nc     3\nd     2\ne     1\n", "")


def test_the_least_eccentricity_is_best(rank):
    assert rank("eccentricity", "--csv", "--top", 2).out == "node,eccentricity\na,7\nb,inf\n"
    assert json.loads(rank("eccentricity", "--json", "--top", 2).out) == {
        "by": "eccentricity",
        "ranking": [{"node": "a", "eccentricity": 7}, {"node": "b", "eccentricity": None}],
    }


@pytest.mark.parametrize(
    ("words", "call", "options"),
    [
        ("closeness", jn.closeness, {}),
        ("closeness --kind latest --offset 2", jn.closeness, {"kind": "latest", "offset": 2}),
        ("betweenness --workers 2", jn.betweenness, {}),
        ("betweenness --kind fastest --end 6", jn.betweenness, {"kind": "fastest", "end": 6}),
        ("betweenness --from b --from c", jn.betweenness, {"sources": ["b", "c"]}),
        ("reach --max-wait 0", jn.reach_counts, {"max_wait": 0}),
        ("reach --max-hops 0", jn.reach_counts, {"max_hops": 0}),
        ("eccentricity --reached-only", jn.eccentricity, {"reached_only": True}),
    ],
)
def test_the_figures_are_the_library_s(rank, file, words, call, options):
    by, *rest = words.split()
    graph = jn.read(file, delay=1)
    ranking = json.loads(rank(by, *rest, "--json").out)["ranking"]
    expected = dict(zip(graph.nodes, call(graph, **options).tolist(), strict=True))
    assert {row["node"]: row[by] for row in ranking} == expected
    assert [row[by] for row in ranking] == sorted(expected.values(), reverse=by != "eccentricity")


def test_an_avoided_node_is_not_among_the_nodes(rank):
    lines = rank("eccentricity", "--avoid", "b", "--csv").out.split()
    assert lines == ["node,eccentricity", "a,7", "c,inf", "d,inf", "e,inf"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("betweenness --offset 0", "--offset cannot be combined with --by betweenness"),
        ("betweenness --max-hops 2", "--max-hops cannot be combined with --by betweenness"),
        ("betweenness --fewest-hops", "--fewest-hops cannot be combined with --by betweenness"),
        ("betweenness --max-wait 2", "--max-wait cannot be combined with --by betweenness"),
        ("betweenness --kind latest", "cannot count latest journeys"),
        ("betweenness --period 20", "unroll it"),
        ("betweenness --from z", "z"),
        ("reach --kind foremost", "--kind cannot be combined with --by reach"),
        ("closeness --reached-only", "--reached-only cannot be combined with --by closeness"),
        ("closeness --from a", "--from cannot be combined with --by closeness"),
        ("closeness --delay 0", "give a positive --offset"),
        ("closeness --top 0", "--top"),
        ("pagerank", "invalid choice"),
    ],
)
def test_what_does_not_apply_is_refused(rank, words, cause):
    status, out, err = rank(*words.split())
    assert (status, out) == (2, "")
    assert cause in err


@pytest.mark.parametrize(
    ("text", "reading", "advice"),
    [
        ("u,v,start,end\na,b,1,5\nb,c,3,9\n", "", "--columns end=,duration="),
        ("20 a b\n40 b c\n", "--format sociopatterns", "--duration 0 and --crossing departure"),
    ],
)
def test_the_advice_on_intervals_works(command, tmp_path, text, reading, advice):
    path = tmp_path / "intervals.txt"
    path.write_text(text)
    words = "rank", path, "--by", "betweenness", "--delay", 1, "--top", 1, "--csv", *reading.split()
    refused = command(*words)
    assert refused.status == 2
    assert advice in refused.err
    assert command(*words, *advice.replace(" and", "").split()) == (
        0,
        "node,betweenness\nb,1\n",
        "",
    )
