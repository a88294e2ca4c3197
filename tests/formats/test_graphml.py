from fractions import Fraction

import networkx
import pytest

from graphcert import InputError, read_graph
from graphcert.core.graph import labels_at, two_way_flags

KEYS = """<key id="d1" for="edge" attr.name="length" attr.type="double"><default>7</default></key>
<key id="d0" for="edge" attr.name="oneway" attr.type="string"/>"""


def document(body, default="undirected", keys=KEYS):
    space = (
        'xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/graphml"'
    )
    graph = f'<graph edgedefault="{default}">\n{body}</graph>'
    return f'<?xml version="1.0"?>\n<graphml {space}>\n{keys}\n{graph}</graphml>'


def edge(u, v, length, oneway):
    data = f'<data key="d1">{length}</data><data key="d0">{oneway}</data>'
    return f'<edge source="{u}" target="{v}">{data}</edge>\n'


def rows(graph):
    ends = (labels_at(graph, graph.source), labels_at(graph, graph.target))
    return list(zip(*ends, graph.weight.tolist(), (~two_way_flags(graph)).tolist(), strict=True))


def test_a_mixed_graph_with_defaults_and_foreign_markup(write):
    body = """<node id="a&amp;b"><data key="x"><y:ShapeNode><node id="no"/></y:ShapeNode></data>
    </node><node id="007"/>
    <edge source="007" target="a&amp;b" directed="true"><data key="d1">0.1</data></edge>
    <edge source="007" target="007"/>"""
    graph = read_graph(write(document(body), "map.xml"))
    assert rows(graph) == [("007", "a&b", Fraction(1, 10), True), ("007", "007", 7, False)]


def test_graphml_as_networkx_writes_it(tmp_path):
    network = networkx.MultiDiGraph(
        [("São", "b", {"weight": 2}), ("São", "b", {"weight": 0.5, "n": 3})]
    )
    network.nodes["b"]["is_open"] = True
    networkx.write_graphml(network, tmp_path / "graph.graphml", infer_numeric_types=False)
    graph = read_graph(tmp_path / "graph.graphml")
    assert rows(graph) == [("São", "b", 2, True), ("São", "b", 0.5, True)]
    assert (graph.edge_data["n"], graph.node_data["is_open"]) == ((None, 3), (None, True))


def test_osmnx_records_pair_off_by_length(write):
    records = [
        ("a", "b", 1, False),
        ("a", "b", 5, False),
        ("b", "a", 5, False),
        ("b", "a", 1, False),
    ]
    records += [("b", "b", 2, False)] * 2 + [
        ("b", "c", 3, True),
        ("c", "b", 3, True),
        ("c", "a", 4, False),
    ]
    path = write(document("".join(edge(*record) for record in records), "directed"), "map.graphml")
    assert rows(read_graph(path, problem="postman")) == [records[at] for at in (0, 1, 4, 6, 7, 8)]
    assert len(read_graph(path, directed=False).weight) == 6
    assert len(read_graph(path, directed=True).weight) == 9


def test_oneway_in_an_undirected_file_gives_the_directions(write):
    body = edge("a", "b", 1, "yes") + edge("a", "b", 2, "no") + edge("a", "b", 3, -1)
    assert rows(read_graph(write(document(body)))) == [
        ("a", "b", 1, True),
        ("a", "b", 2, False),
        ("b", "a", 3, True),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<?xml version="1.0"?>\n<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "line 2: entities"),
        ('<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml/>', "line 1: entities and external"),
        (
            document('<node id="a"><locator href="other.graphml"/></node>'),
            "line 6: external references",
        ),
        (document('<node id="&b;"/>'), "line 6: .* undefined entity"),
        (document('<node id="a"/>\n<node id="a"/>'), "line 7: the node 'a' comes twice"),
        (document('<edge source="a"/>'), "line 6: the edge has no target"),
        (document(edge("a", "b", "long", "no")), "line 6: the weight 'long'"),
        (document(edge("a", "b", 1, "sometimes")), "line 6: oneway must be"),
        (document("<hyperedge/>"), "line 6: a hyperedge"),
        (document("</graph><graph>"), "2 networks: 1, 2; choose with --layer"),
        (document("<a>" * 2000 + "</a>" * 2000), "nested more than"),
        (document("")[:-5], "not well formed"),
        ('<?xml version="1.0"?><osm/>', "no GraphML"),
    ],
    ids=lambda value: value[-20:],
)
def test_bad_graphml_names_its_line(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text, "map.graphml"))
