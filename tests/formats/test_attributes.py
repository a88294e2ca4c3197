"""Names, and attributes that only some nodes or edges have, in the formats that list both."""

import io
import json
import pickle
import random
import tracemalloc
from xml.etree import ElementTree

import igraph
import networkx as nx
import pandas as pd
import pytest

from graphcert import InputError, InputWarning, min_arborescence, read_graph
from tests.conventions.rows import rows


def write_json(graph, path):
    path.write_text(json.dumps(nx.node_link_data(graph, edges="links")))


WRITERS = [nx.write_graphml, nx.write_gml, write_json]


def test_igraphs_names_show_and_find_nodes_while_ids_keep_working(tmp_path):
    made = igraph.Graph([(0, 1), (1, 2), (2, 3)], directed=True)
    made.vs["name"] = ["well", "n0", "mill", "mill"]
    made.write_graphml(str(tmp_path / "a.graphml"))
    graph = read_graph(tmp_path / "a.graphml")
    assert graph.nodes == ("well", "n1", "n2", "n3")
    assert min_arborescence(graph, "n0").root == min_arborescence(graph, "well").root == "well"


def test_yeds_labels_name_nodes_in_groups_too():
    def node(own, label, within=""):
        shape = f"<y:ShapeNode><y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode>"
        return f'<node id="{own}"><data key="g">{shape}</data>{within}</node>'

    text = f"""<graphml xmlns:y="y"><key id="g" for="node" yfiles.type="nodegraphics"/><graph>
    {node("n0", "Old&#10;town", f"<graph>{node('n0::n0', 'Well')}</graph>")}{node("n1", "")}
    <edge source="n0::n0" target="n1"><data key="g"><y:Arc><y:EdgeLabel>7</y:EdgeLabel></y:Arc>
    </data></edge></graph></graphml>"""
    with pytest.warns(InputWarning, match="--columns weight=label"):
        assert read_graph(io.StringIO(text)).nodes == ("Old town", "Well", "n1")
    assert rows(read_graph(io.StringIO(text), columns="weight=label")) == ["Well>n1 7"]


def test_ids_that_the_user_chose_stay_and_names_find_them(tmp_path):
    made = nx.DiGraph([("x", "y")])
    made.nodes["x"]["name"] = "well"
    nx.write_graphml(made, tmp_path / "a")
    assert min_arborescence(read_graph(tmp_path / "a"), "well").root == "x"


@pytest.mark.parametrize("key", ["name", "id"])
@pytest.mark.parametrize("ends", [("r", "a"), (0, 1), ({"index": 0}, {"index": 1})])
def test_d3s_links_go_by_name_or_by_index(key, ends):
    document = {
        "nodes": [{key: "r"}, {key: "a"}],
        "links": [{"source": ends[0], "target": ends[1]}],
    }
    assert rows(read_graph(io.StringIO(json.dumps(document)))) == ["r>a 1"]


def test_pajeks_entities_are_letters_and_their_old_spelling_finds_them():
    graph = read_graph(io.StringIO('*Vertices 2\n1 "Ni&#353;"\n2 "R&D &amp; co"\n*Arcs\n1 2\n'))
    assert graph.nodes == ("Niš", "R&D & co")
    assert min_arborescence(graph, "Ni&#353;").root == "Niš"


def test_whole_floats_in_parquet_are_the_ids_that_integers_are(tmp_path):
    frame = pd.DataFrame({"u": [12_000_000_001.0, 7.5], "v": [7, 12_000_000_001], "w": [1e20, 2.0]})
    frame.to_parquet(tmp_path / "a.parquet")
    assert rows(read_graph(tmp_path / "a.parquet")) == [
        f"12000000001>7 {10**20}",
        "7.5>12000000001 2",
    ]


@pytest.mark.parametrize("writer", WRITERS)
def test_weights_on_only_some_edges_count_as_one(tmp_path, writer):
    writer(nx.DiGraph([("a", "b"), ("b", "c", {"weight": 2.5}), ("c", "d")]), tmp_path / "a")
    with pytest.warns(InputWarning, match="2 edges without 'weight' counted as 1"):
        assert rows(read_graph(tmp_path / "a")) == ["a>b 1", "b>c 5/2", "c>d 1"]


@pytest.mark.parametrize("writer", [*WRITERS, nx.write_gexf])
def test_many_sparse_attributes_cost_no_more_than_their_values(tmp_path, writer):
    count = 2000
    made = nx.DiGraph([(f"n{at}", "hub", {f"tag{at}": f"v{at}"}) for at in range(count)])
    writer(made, tmp_path / "a")
    read_graph(tmp_path / "a")
    tracemalloc.start()
    graph = read_graph(tmp_path / "a")
    kept, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 2 * count * count  # A quarter of what a cell for each row would take.
    expected = (None,) * 7 + ("v7",) + (None,) * (count - 8)
    assert (
        graph.edge_data["tag7"] == expected == pickle.loads(pickle.dumps(graph.edge_data["tag7"]))
    )


def test_xml_is_read_as_the_standard_library_reads_it():
    draws = random.Random(0)
    pieces = [
        "a",
        " ",
        "é",
        "&amp;",
        "&lt;",
        "&gt;",
        "&quot;",
        "&apos;",
        "&#233;",
        "&#x1F600;",
        "&#x4e2D;",
    ]
    pieces += ["\t", "\n", "/", ">", "="]
    markup = ["<![CDATA[<&]>]]>", "<!-- <x> -->", "<?pi <?>", '"']
    for _ in range(200):
        name = "x" + "".join(draws.choices(pieces, k=4))
        text = "".join(draws.choices(pieces + markup, k=5))
        document = (
            f"<g:graphml xmlns:g='g'><g:graph><g:node a='\"' id = '{name}'\n>"
            f'<g:data key="k">{text}</g:data ></g:node></g:graph></g:graphml>'
        )
        node, graph = (
            ElementTree.fromstring(document)[0][0],
            read_graph(io.StringIO(document), format="graphml"),
        )
        assert (graph.nodes, graph.node_data["k"]) == (
            (node.get("id"),),
            ((node[0].text or "").strip(),),
        )


def test_json_is_accepted_just_where_the_standard_library_accepts_it():
    draws = random.Random(0)
    sound = '[1, -0.5e+3, "a\\n\\u00e9", {"b": [true, null]}, -Infinity, false, {}]'
    accepted = 0
    for _ in range(2000):
        value = list(sound)
        at = draws.randrange(len(value))
        value[at : at + draws.randrange(3)] = draws.choice(["", *'[]{}",:\\01e.-u \t'])
        text = f'{{"nodes": [{{"id": 1, "x": {"".join(value)}}}], "edges": []}}'
        try:
            expected = json.loads(text)["nodes"][0]["x"]
        except ValueError:
            with pytest.raises(InputError, match="line 1: not valid JSON"):
                read_graph(io.StringIO(text))
        else:
            accepted += 1
            assert read_graph(io.StringIO(text)).node_data["x"] == (expected,)
    assert accepted > 100
