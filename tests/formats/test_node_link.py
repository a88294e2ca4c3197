import json
from fractions import Fraction

import networkx
import pytest

from graphcert import InputError, InputWarning, read_graph
from tests.core.test_graph import edges


@pytest.mark.parametrize("key", ["edges", "links"])
@pytest.mark.parametrize("weight", ["weight", "w"])
def test_reads_what_networkx_writes(write, key, weight):
    graph = networkx.MultiDiGraph()
    graph.add_node("alone", x=0.5)
    graph.add_edges_from([(1, (2, 3), {weight: 0.1, "to": "sea"}), (1, (2, 3), {weight: 2**70})])
    read = read_graph(write(json.dumps(networkx.node_link_data(graph, edges=key)), "graph.txt"))
    assert edges(read) == [(1, (2, 3), Fraction(1, 10)), (1, (2, 3), 2**70)]
    assert (read.nodes, read.node_data["x"]) == (("alone", 1, (2, 3)), (0.5, None, None))
    assert (read.directed, read.edge_data["to"]) == (True, ("sea", None))


def test_the_files_direction_holds_unless_overridden(write):
    path = write(json.dumps(networkx.node_link_data(networkx.path_graph(2), edges="edges")))
    assert (read_graph(path).directed, read_graph(path, directed=True).directed) == (False, True)


def test_d3_names_nodes_by_position_and_its_weight_is_not_guessed(write):
    text = '{"nodes": [{"name": "a"}, {}], "links": [{"source": 1, "target": 0, "value": 7}]}'
    with pytest.warns(InputWarning, match="--columns weight=value"):
        assert edges(read_graph(write(text))) == [(1, 0, 1)]
    assert edges(read_graph(write(text), columns="weight=value")) == [(1, 0, 7)]


def test_a_node_that_is_not_listed_is_added_with_a_warning(write):
    with pytest.warns(InputWarning, match="not listed, such as 'b'"):
        graph = read_graph(write('{"nodes": ["a"], "edges": [{"source": "a", "target": "b"}]}'))
    assert graph.nodes == ("a", "b")


def second_edge(text):
    return (
        f'{{"graph": {{"edges": []}},\n"edges": [\n{{"source": 0, "target": 1, "w": 1}},\n{text}]}}'
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (second_edge('{"source": 0, "target": 1, "w": NaN}'), "line 4: .*NaN"),
        (second_edge('{"source": 0, "target": 1, "w": "far"}'), "line 4: .*'far'"),
        (second_edge('{"source": 0, "target": 1, "w": true}'), "line 4: .*true is not a number"),
        (second_edge('{"source": 0, "target": 1, "w": 1e999999999}'), "line 4: .*digits"),
        (second_edge('{"source": 0, "w": 1}'), "line 4: .*target is missing"),
        (second_edge('{"source": 0, "target": 1, "w": 1, "w": 2}'), "key 'w' twice"),
        (second_edge("7"), "line 4: .*must be an object"),
        (second_edge("{"), "line 4: not valid JSON"),
        ('{"edges": [], "nodes": [{"id": 1},\n{"id": 1}]}', "line 2: .*comes twice"),
        ('{"edges": [], "nodes": []}', "empty"),
        ('{"edges": [], "links": []}', "one list of edges"),
        ('{"edges": [], "nodes": [1], "directed": "no"}', "true or false"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read_graph(write(text, "graph.json"))
