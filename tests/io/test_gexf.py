"""GEXF 1.2 and 1.3."""

import math
from datetime import datetime

import networkx as nx
import numpy as np
import pytest

import journeys as jn


def gexf(edges, nodes="", graph=""):
    return (
        f'<?xml version="1.0"?>\n<gexf xmlns="http://gexf.net/1.3"><graph {graph}>\n'
        f"<nodes>{nodes}</nodes>\n<edges>{edges}</edges></graph></gexf>"
    )


def edge(attributes="", inside="", ends="ab"):
    return f'<edge source="{ends[0]}" target="{ends[1]}" {attributes}>{inside}</edge>'


@pytest.mark.parametrize(
    ("element", "spells"),
    [
        (edge('start="1" end="2.5"'), [(1, 2.5)]),
        (edge('start="1"'), [(1, math.inf)]),
        (edge(), [(-math.inf, math.inf)]),
        (
            edge("", '<spells><spell end="2"/><spell start="5" end="6"/></spells>'),
            [(-math.inf, 2), (5, 6)],
        ),
        (edge('intervals="&lt;[1, 2]; [5, 6]&gt;"'), [(1, 2), (5, 6)]),
        (
            edge('start="1" end="2"') + edge('timestamps="&lt;[4, 7]&gt;"'),
            [(1, 2), (4, None), (7, None)],
        ),
        (
            edge('start="1" end="2"', '<attvalues><attvalue for="0" start="8"/></attvalues>'),
            [(1, 2)],
        ),
    ],
)
def test_ways_to_say_when(read, rows, element, spells):
    assert rows(read(gexf(element)), "start", "end") == spells


@pytest.mark.parametrize(
    ("graph", "directed"),
    [
        ("", False),
        ('defaultedgestyle="undirected"', False),
        ('defaultedgetype="mutual"', False),
        ('defaultedgetype="directed"', True),
    ],
)
def test_direction(read, graph, directed):
    assert read(gexf(edge(), graph=graph)).directed == directed
    assert read(gexf(edge(), graph=graph), directed=not directed).directed != directed


def test_undirected_edges_among_directed_ones_lead_both_ways(read, rows):
    graph = read(gexf(edge('type="directed"') + edge(ends="bc")))
    assert rows(graph, "source", "target") == [("a", "b"), ("b", "c"), ("c", "b")]


def test_node_spells_are_presence(read):
    nodes = '<node id="z"/><node id="b"><spells><spell start="4" end="5"/></spells></node>'
    graph = read(gexf(edge('start="0" end="9"'), nodes))
    assert graph.nodes == ("a", "b", "z")
    assert [graph.next_departure("a", "b", t) for t in (0, 6)] == [4, math.inf]


def test_dates_with_endless_spells_of_edges_and_nodes(read):
    nodes = '<node id="b" start="2024-05-03"/>'
    graph = read(gexf(edge('start="2024-05-01"'), nodes, 'timeformat="date"'))
    assert jn.route(graph, "a", "b").arrival == datetime(2024, 5, 3)


def test_open_ends(read):
    assert read(gexf(edge('start="0" endopen="5"'))).next_departure("a", "b", 5) == math.inf
    with pytest.warns(jn.DataWarning, match="open ones were read as closed"):
        read(gexf(edge('startopen="0" end="5"')))


def test_what_networkx_writes(tmp_path, rows):
    static = nx.DiGraph()
    static.add_edge(1, 2, spells=[(1, 2), (5, 6)], weight=0.5)
    nx.write_gexf(static, tmp_path / "graph")
    graph = jn.read(tmp_path / "graph")
    assert (graph.directed, rows(graph)) == (True, [(1, 2, 1, 2, 0, 0.5), (1, 2, 5, 6, 0, 0.5)])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (gexf(edge('start="5" end="4"')), "line 4, column 8.*end is before start"),
        (gexf(edge('start="soon"')), "line 4, column 8.*'soon' is not a number"),
        (gexf('<edge source="a"/>'), "line 4, column 8.*target is missing"),
        (gexf(edge('type="up"')), "line 4, column 8.*'up' is not one of"),
        (gexf("", "<node/>"), "line 3, column 8.*no id"),
        (gexf("<edge>"), "line 4.*not valid XML"),
        ('<?xml version="1.0"?><graphml/>', "'graphml', not GEXF"),
    ],
)
def test_faults_are_placed(read, text, cause):
    with pytest.raises(jn.InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    "definition", ['[<!ENTITY e "b">]', '[<!ENTITY e SYSTEM "{}">]', 'SYSTEM "{}"']
)
def test_entities_are_not_expanded(read, tmp_path, definition):
    (tmp_path / "other").write_text('<!ENTITY e "b">')
    doctype = f"<!DOCTYPE gexf {definition.format(tmp_path / 'other')}>"
    with pytest.raises(jn.InputError, match="entities are not expanded"):
        read(gexf(edge(ends=("a", "&e;"))).replace("\n", doctype, 1))


def test_the_escapes_of_xml_itself_are_read(read):
    assert read(gexf(edge(ends=("&lt;b&gt;", "&#233;&amp;")))).nodes == ("<b>", "é&")


def document(edges, graph=""):
    titles = '<attribute id="0" title="when"/><attribute id="1" title="until"/>'
    described = f'<attributes class="edge">{titles}</attributes>'
    return f"<gexf><graph {graph}>{described}<edges>{edges}</edges></graph></gexf>"


def test_a_time_that_is_only_an_attribute(read, rows):
    values = '<attvalue for="0" value="5"/><attvalue for="1" value="8"/>'
    text = document(f'<edge source="a" target="b"><attvalues>{values}</attvalues></edge>')
    with pytest.warns(jn.DataWarning, match='always present.*columns={"start": "when"}'):
        always = read(text)
    assert rows(always) == rows(read(text, columns={"start": None}))
    assert rows(read(text, columns={"start": "when"})) == [("a", "b", 5, 0)]
    assert rows(read(text, columns={"start": "when", "end": "until"})) == [("a", "b", 5, 8, 0)]
    assert rows(read(text, columns={"start": "when", "arrival": "until"})) == [("a", "b", 5, 3)]
    with pytest.raises(jn.InputError, match="no column 'time'"):
        read(text, columns={"start": "time"})


def test_the_graph_bounds_what_has_no_times_of_its_own(read, rows):
    edges = '<edge source="a" target="b"/><edge source="b" target="c" start="3" end="20"/>'
    assert rows(read(document(edges, 'start="2" end="9"')), "start", "end") == [(2, 9), (3, 20)]
    with pytest.warns(jn.DataWarning, match="run backwards"):
        graph = read(document(edges, 'start="9" end="2"'))
    assert rows(graph, "start", "end")[0] == (-float("inf"), float("inf"))


def test_a_zone_on_the_graph_and_offsets_on_some_values(read):
    edge = '<edge source="a" target="b" start="2024-05-01T08:00:00" end="2024-05-01T08:00:00Z"/>'
    graph = read(document(edge, 'timezone="Europe/Paris"'))
    assert (graph.zone, jn.latest(graph, "b")["a"].departure) == (
        "Europe/Paris",
        jn.route(graph, "a", "b").departure + np.timedelta64(2, "h"),
    )
