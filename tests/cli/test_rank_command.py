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


SPELLS = "a,b,1,5\nb,c,3,9\n"
EDGES = '<edge source="a" target="b" start="1" end="5"/><edge source="b" target="c" start="3"/>'
INTERVALS = {
    "csv": f"u,v,start,end\n{SPELLS}",
    "ccsds": f"source,target,contact_start (s),contact_end (s)\n{SPELLS}",
    "sociopatterns": "20 a b\n40 b c\n",
    "konect": "% asym dynamic\na b 1 1\nb c 1 3\na b -1 5\n",
    "one": "1 CONN 1 2 up\n3 CONN 2 3 up\n5 CONN 1 2 down\n",
    "gexf": f'<gexf><graph mode="dynamic"><edges>{EDGES}</edges></graph></gexf>',
    "ion": "a contact +1 +5 1 2 9\na contact +3 +9 2 3 9\n",
}


@pytest.mark.parametrize("format", [*INTERVALS, "journeys", "parquet", "hdtn"])
def test_the_advice_on_intervals_works(command, tmp_path, format):
    path, reading = tmp_path / "intervals", ("--format", format, "--delay", 1)
    if format in INTERVALS:
        path.write_text(INTERVALS[format])
    else:
        rows = [1, 2], [2, 3], [1, 3], [5, 9], 1
        rates = {"rate": [8, 8], "rate_unit": ["bit/s"] * 2}
        graph = jn.EvolvingGraph(*rows, crossing="departure", closed="left", attributes=rates)
        jn.write(graph, path, format=format)
        reading = ()
    words = "rank", path, "--by", "betweenness", "--top", 1, "--csv", *reading
    refused, advice = command(*words), "--columns end=,duration="
    assert refused.status == 2
    assert advice in refused.err
    middle = "b" if "b" in INTERVALS.get(format, "") else "2"
    assert command(*words, *advice.split()) == (0, f"node,betweenness\n{middle},1\n", "")


def test_a_contact_without_a_start_is_no_instant(command, tmp_path):
    jn.save(jn.EvolvingGraph(["a"], ["b"], [-float("inf")], [5]), path := tmp_path / "plan")
    refused = command("rank", path, "--by", "betweenness", "--columns", "end=")
    assert "contact 0 has no start" in refused.err
