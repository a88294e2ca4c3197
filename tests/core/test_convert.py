import copy
from decimal import Decimal
from fractions import Fraction

import networkx
import numpy as np
import pandas
import polars
import pyarrow
import pytest
import scipy.sparse

from graphcert import Graph, InputError, InputWarning, max_arborescence, min_arborescence, verify

COLUMNS = {
    "Note": ["x", "y", "z"],
    "To": ["a", "b", "b"],
    "From": ["r", "r", "a"],
    "Cost": [2, 5, 1],
}
MATRIX = np.array([[0, 2, 5], [np.inf, 0, 1], [np.inf, np.inf, 0]])


@pytest.mark.parametrize(
    ("given", "root"),
    [
        (pandas.DataFrame(COLUMNS), "r"),
        (pandas.DataFrame(COLUMNS, index=[9, 4, 4]).astype({"To": "category"}), "r"),
        (pandas.DataFrame([["r", "a", 2], ["r", "b", 5], ["a", "b", 1]]), "r"),
        (polars.DataFrame(COLUMNS), "r"),
        (pyarrow.table(COLUMNS), "r"),
        (pandas.DataFrame(MATRIX, index=list("rab"), columns=list("rab"))[list("bra")], "r"),
        (MATRIX, 0),
        (scipy.sparse.csr_matrix(np.nan_to_num(MATRIX, posinf=0)), 0),
        (
            networkx.from_pandas_edgelist(
                pandas.DataFrame(COLUMNS), "From", "To", True, networkx.DiGraph
            ),
            "r",
        ),
    ],
)
def test_solvers_and_verify_take_the_objects_of_other_libraries(given, root):
    result = min_arborescence(given)
    assert (result.root, result.value, verify(given, result).value) == (root, 3, 3)


def test_networkx_keeps_its_attributes_and_is_left_alone():
    graph = networkx.MultiDiGraph()
    graph.add_node((0, 0), colour="red")
    graph.add_edge((0, 0), "a", key="slow", weight=1.5, length=9)
    graph.add_edge((0, 0), "a", key="fast", weight=2.5)
    before = copy.deepcopy(graph)
    tree = max_arborescence(graph).to_networkx()
    assert dict(tree.nodes) == {(0, 0): {"colour": "red"}, "a": {}}
    assert list(tree.edges(data=True)) == [((0, 0), "a", {"weight": 2.5, "key": "fast"})]
    assert networkx.utils.graphs_equal(graph, before)


def test_an_undirected_networkx_graph_gives_its_spanning_tree():
    graph = networkx.les_miserables_graph()
    result = min_arborescence(graph, "Valjean")
    assert result.value == networkx.minimum_spanning_tree(graph).size("weight")
    assert networkx.is_arborescence(result.to_networkx())


def test_an_in_tree_keeps_the_direction_of_its_edges():
    tree = min_arborescence(Graph("ab", "rr"), "r", direction="in").to_networkx()
    assert sorted(tree.edges) == [("a", "r"), ("b", "r")]


def test_missing_weights_count_as_one_as_in_networkx():
    graph = networkx.path_graph(4, networkx.DiGraph)
    assert min_arborescence(graph).value == 3
    graph[0][1]["weight"] = 10
    with pytest.warns(InputWarning, match="2 edges without 'weight'"):
        assert min_arborescence(graph).value == 12


def test_frames_keep_decimals_and_large_integers_exact():
    frame = polars.DataFrame({"u": [0], "v": [1], "w": [Decimal("0.1")]})
    assert min_arborescence(frame).exact == Fraction(1, 10)
    matrix = pandas.DataFrame({"a": [0, np.inf], "b": [2**53 + 1, 0]}, index=["a", "b"])
    assert min_arborescence(matrix).value == 2**53 + 1


def test_a_oneway_column_of_a_frame_is_heeded():
    frame = pandas.DataFrame({"u": ["a", "b"], "v": ["r", "a"], "oneway": ["-1", "no"]})
    assert min_arborescence(frame, "r").value == 2


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("graph.csv", "read_graph"),
        ([(0, 1, 2)], "not list"),
        (pandas.DataFrame({"u": [0], "v": [1], "w": [None]}), "row 0: the weight"),
        (pandas.DataFrame({"u": ["a", None], "v": ["b", "a"]}), "row 1: .* missing"),
        (pandas.DataFrame({"u": [0], "v": [1], "cost": [1], "length": [2]}), "could each be"),
        (pandas.DataFrame(np.arange(9).reshape(3, 3)), "matrix or a list of edges"),
        (networkx.DiGraph([("a", "b", {"weight": "far"})]), r"the edge \('a', 'b'\)"),
    ],
)
def test_what_is_no_graph_is_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        min_arborescence(given)
