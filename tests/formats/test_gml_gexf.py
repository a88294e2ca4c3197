from fractions import Fraction

import networkx as nx
import pytest

from graphcert import InputError, InputWarning, max_closure, read_graph
from tests.core.test_graph import edges

WRITERS = [nx.write_gml, nx.write_gexf, nx.write_graphml]
NAMES = ['Sé & "北"', "007", "[x] # y"]


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("kind", [nx.MultiDiGraph, nx.MultiGraph])
def test_files_as_networkx_writes_them(tmp_path, writer, kind):
    a, b, c = NAMES
    made = kind()
    made.add_weighted_edges_from([(a, b, 0.1), (a, b, 1e-7), (b, c, 2.0**70)], road="<A&B>")
    made.add_node("alone", height=3)
    writer(made, tmp_path / "graph")
    graph = read_graph(tmp_path / "graph")
    weights = map(Fraction, ("0.1", "1e-7", repr(2.0**70)))
    assert edges(graph) == list(zip((a, a, b), (b, b, c), weights, strict=True))
    assert (graph.nodes, graph.directed) == ((*NAMES, "alone"), made.is_directed())
    assert set(graph.edge_data["road"]) == {"<A&B>"}
    assert graph.node_data["height"] == (None, None, None, 3)


@pytest.mark.parametrize("writer", WRITERS)
def test_signs_lengths_and_node_values(tmp_path, writer):
    made, path = nx.DiGraph([("a", "b", {"sign": -1, "length": 2.5})]), tmp_path / "graph"
    nx.set_node_attributes(made, {"a": -0.1, "b": 0.3}, "value")
    writer(made, path)
    graph = read_graph(path, problem="path")
    assert (edges(graph), graph.sign.tolist()) == ([("a", "b", 2.5)], [-1])
    assert max_closure(read_graph(path, problem="closure")).exact == Fraction(1, 5)


def test_gml_of_other_programs(write):
    text = """Creator "igraph"
    graph
    [ # a note
      node [ id 0 name "Sé" graphics [ x 1 Line [ point [ x 2 ] ] ] ]
      node [ id 1 name "b" ]
      edge [ source 0 target 1 value 2.5 directed 1 ] edge [ source 0 target 1 value 3 ]
    ]"""
    with pytest.warns(InputWarning, match="--columns weight=value"):
        read_graph(write(text))
    graph = read_graph(write(text), columns="weight=value")
    assert edges(graph) == [("Sé", "b", 2.5), ("Sé", "b", 3)]
    assert graph.directed.tolist() == [True, False]


def test_gml_nodes_that_share_a_label_go_by_id(write):
    with pytest.warns(InputWarning, match="go by their ids"):
        graph = read_graph(write('graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]'))
    assert (graph.nodes, graph.node_data["label"]) == (("1", "2"), ("a", "a"))


def gexf(body, head=""):
    return f"""{head}<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
    <graph defaultedgetype="directed"><attributes class="edge">
      <attribute id="0" title="kind" type="string"><default>road</default></attribute></attributes>
    <nodes><node id="0" label="Sé"><viz:size value="2"/></node><node id="1" label="b"/></nodes>
    <edges>{body}</edges></graph></gexf>"""


def test_gexf_as_gephi_writes_it(write):
    body = '<edge source="0" target="1"/><edge source="1" target="0" weight="2.5" type="mutual"/>'
    text = gexf(body, '\n<?xml version="1.0" encoding="ISO-8859-2"?>')
    graph = read_graph(write(text.replace("Sé", "Łódź").encode("iso-8859-2")))
    assert edges(graph) == [("Łódź", "b", 1), ("b", "Łódź", 2.5)]
    assert (graph.directed.tolist(), graph.edge_data["kind"]) == ([True, False], ("road", "road"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('graph [\nnode [ id 1 label "a ] ]', "line 2: a quote is never closed"),
        ("graph [\nnode [ id 1 ]", "line 2: the file ends too soon"),
        ("graph [ " + "a [ " * 100_000, "line 1: the file ends too soon"),
        ("graph [\nnode [ id ] ]", "line 2: the key 'id' has no value"),
        ("graph [ ]\n]", "line 2: ']' stands where GML needs a key"),
        ("graph [ ]\ngraph [ ]", "2 networks: 1, 2; choose with --layer"),
        ("graph [ node [ id 1 ]\nnode [ id 1 ] ]", "line 2: the node '1' comes twice"),
        ('graph [ node [ id 1 label "a" ]\nedge [ source 1 target 2 ] ]', "line 2: no node has"),
        (gexf('<edge source="0"/>'), "line 5: the edge has no target"),
        (gexf('<edge source="0" target="1" weight=""/>'), "line 5: the weight is empty"),
        (
            gexf(
                '<edge source="0" target="1"><attvalues><attvalue for="weight" value="1" end="2"/>'
                '<attvalue for="weight" value="5" start="2"/></attvalues></edge>'
            ),
            "line 5: the weight '1; 5' is not a number",
        ),
        (gexf("", '<!DOCTYPE a [<!ENTITY b "c">]>'), "line 1: entities .* are refused"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_gets_its_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text))
