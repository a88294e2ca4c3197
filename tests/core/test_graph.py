import pickle

import numpy as np
import pytest
import scipy.sparse

from graphcert import Graph, InputError, max_arborescence
from graphcert.core.graph import with_edges


def edges(graph):
    ends = zip(graph.source, graph.target, graph.weight, strict=True)
    return [(graph.nodes[tail], graph.nodes[head], weight) for tail, head, weight in ends]


@pytest.mark.parametrize("offset", [0, -7, 2**40])
@pytest.mark.parametrize("stretch", [1, 10**9])
def test_arrays_and_lists_number_nodes_by_first_appearance(offset, stretch):
    tail, head = np.random.default_rng(0).integers(0, 30, (2, 50)) * stretch + offset
    from_arrays, from_lists = Graph(tail, head), Graph(tail.tolist(), head.tolist())
    assert from_arrays.nodes == from_lists.nodes == tuple(dict.fromkeys(np.c_[tail, head].flat))
    assert edges(from_arrays) == edges(from_lists) == list(zip(tail, head, [1] * 50, strict=True))


def test_labels_keep_their_types_and_isolated_nodes_their_place():
    graph = Graph([1, "1"], [(0, 1), 1], nodes=["alone", (0, 1), "1", 1])
    assert (graph.source.tolist(), graph.target.tolist()) == ([3, 2], [1, 3])


def test_a_graph_neither_changes_nor_follows_the_callers_arrays():
    ends, weight, colour = np.array([0, 1], np.int32), np.array([3, 4]), np.array([7, 8])
    graph = Graph(ends, ends[::-1], weight=weight, nodes=2, edge_data={"colour": colour})
    max_arborescence(graph)
    assert weight.tolist() == [3, 4]
    ends[0] = weight[0] = colour[0] = 1
    assert (edges(graph), graph.edge_data["colour"][0]) == ([(0, 1, 3), (1, 0, 4)], 7)


def test_a_graph_is_immutable_and_stays_so_through_pickle():
    built = Graph("ab", "ba", sign=[1, -1], directed=[True, False], node_data={"x": [1, 2]})
    for graph in (built, pickle.loads(pickle.dumps(built, protocol=4))):
        assert repr(graph) == "<Graph: 2 nodes, 2 edges, mixed>"
        assert (graph.sign.tolist(), graph.node_data["x"]) == ([1, -1], (1, 2))
        with pytest.raises(AttributeError):
            graph.weight = None
        for array in (graph.source, graph.sign, graph.directed, graph.weight.numerators):
            with pytest.raises(ValueError, match="read-only"):
                array[0] = 0


@pytest.mark.parametrize(
    ("source", "target", "extra", "cause"),
    [
        ("ab", "c", {}, "target has 1 value for 2 edges"),
        (3, 4, {}, "source must be a sequence"),
        ("a", "b", {"weight": 1}, "weight must be a sequence"),
        ("a", "b", {"weight": np.ones((1, 2))}, "shape"),
        ("ab", "ba", {"sign": [1, 0]}, r"row 1: sign must be \+1 or -1"),
        ("a", "b", {"directed": ["no"]}, "True or False"),
        ("a", "b", {"nodes": "aab"}, "lists 'a' twice"),
        ("a", "b", {"nodes": "a"}, "row 0: the target 'b' is not among"),
        ("a", "b", {"nodes": 2.5}, "nodes must be"),
        ([0, 2**32], [1, 1], {"nodes": 2}, "row 1: the source 4294967296"),
        ([0], [-1], {"nodes": 2}, "the target -1"),
        ([0.5], [1], {"nodes": 2}, "the source 0.5"),
        (["a"], ["b"], {"nodes": 2}, "must hold integers"),
        ([0], [1], {"nodes": 2**31}, "number of nodes"),
        (["a", None], "bb", {}, "row 1: a node's label is missing"),
        ([1.0, np.nan], [2, 2], {}, "row 1: a node's label is missing"),
        ([[1]], [2], {}, "hashable"),
        ("a", "b", {"node_data": {"x": [1]}}, "1 value for 2 nodes"),
    ],
)
def test_bad_arguments_are_refused(source, target, extra, cause):
    with pytest.raises(InputError, match=cause):
        Graph(source, target, **extra)


@pytest.mark.parametrize(
    "matrix",
    [
        np.array([[np.nan, 2, np.inf], [-np.inf, 0, 3], [np.inf, np.inf, 9]]),
        np.ma.array([[0, 2, 0], [5, 0, 3], [0, 0, 0]], mask=[[0, 0, 1], [1, 0, 0], [1, 1, 0]]),
        [["x", "2", ""], [None, 0, 3], ["inf", None, None]],
        scipy.sparse.csc_array(np.array([[0, 2, 0], [0, 0, 3], [0, 0, 0]])),
    ],
)
def test_rows_are_sources_and_blank_cells_are_absent(matrix):
    assert edges(Graph.from_matrix(matrix, nodes="abc")) == [("a", "b", 2), ("b", "c", 3)]


def test_a_zero_in_a_dense_matrix_must_be_explained():
    matrix = np.array([[0, 5], [0, 0]])
    with pytest.raises(InputError, match=r'row 1, column 0: .*zeros="absent"'):
        Graph.from_matrix(matrix)
    assert edges(Graph.from_matrix(matrix, zeros="absent")) == [(0, 1, 5)]
    assert edges(Graph.from_matrix(matrix, zeros="edge")) == [(0, 1, 5), (1, 0, 0)]
    assert edges(Graph.from_matrix(matrix > 0)) == [(0, 1, 1)]


def test_stored_zeros_and_duplicates_of_a_sparse_matrix_are_edges():
    matrix = scipy.sparse.coo_array(([0, 4], ([0, 0], [1, 1])), shape=(2, 2))
    assert edges(Graph.from_matrix(matrix)) == [(0, 1, 0), (0, 1, 4)]


@pytest.mark.parametrize(
    ("matrix", "extra", "cause"),
    [
        (np.ones((2, 3)), {}, "square"),
        ([[1, 2], [3]], {}, "square"),
        (np.array([[1, 1], [np.nan, 1]]), {}, "row 1, column 0: the weight is NaN"),
        (np.ones((2, 2)), {"nodes": "abc"}, "3 labels for 2 rows"),
        (np.ones((2, 2)), {"zeros": "free"}, "'absent' or 'edge'"),
    ],
)
def test_bad_matrices_are_refused(matrix, extra, cause):
    with pytest.raises(InputError, match=cause):
        Graph.from_matrix(matrix, **extra)


def test_banned_turns_are_checked_and_follow_their_edges():
    graph = Graph("abc", "bcd", banned_turns=[(0, 1, 1), (2, 2, 1)])
    assert pickle.loads(pickle.dumps(graph)).banned_turns.tolist() == [[0, 1, 1], [2, 2, 1]]
    assert with_edges(graph, np.array([1, 2], np.int32)).banned_turns.tolist() == [[1, 2, 0]]
    assert Graph("a", "b", banned_turns=[]).banned_turns.shape == Graph("a", "b").banned_turns.shape
    for turns, cause in (
        ([(0, 1, 3)], "no edge 3"),
        ([(0, 0, 1)], "no end of edge 1"),
        ([1], "rows"),
    ):
        with pytest.raises(InputError, match=cause):
            Graph("abc", "bcd", banned_turns=turns)


@pytest.mark.parametrize("row", [0, 2**17, 2**20 + 4])
def test_a_long_column_is_checked_and_measured_in_every_part(row):
    ends, odd = np.zeros((2, 2**20 + 5), np.int64)
    odd[row] = -(2**62)
    assert Graph(ends, ends, weight=odd, nodes=1).weight.sum() == -(2**62)
    assert Graph(ends, ends, weight=odd, nodes=1).weight.bits == 63
    with pytest.raises(InputError, match=f"row {row}: the target"):
        Graph(ends, odd, nodes=1)
