import igraph
import numpy as np
import pandas as pd
import pytest
import rustworkx

from graphcert import Graph, InputError, InputWarning, decode_heads, min_arborescence, read_graph
from graphcert.conventions.objects import as_graph
from tests.conventions.rows import rows


def test_igraph_goes_by_names_and_its_indices_still_find_them():
    graph = igraph.Graph([(0, 1), (1, 2)], directed=True, edge_attrs={"weight": [2, 0.5]})
    assert rows(as_graph(graph)) == ["0>1 2", "1>2 1/2"]
    graph.vs["name"], graph.vs["height"] = [*"rab"], [3, 2, 1]
    assert rows(as_graph(graph)) == ["r>a 2", "a>b 1/2"]
    assert min_arborescence(graph, 0).root == min_arborescence(graph, "r").root == "r"
    assert dict(as_graph(graph).node_data) == {"height": (3, 2, 1)}


def test_names_that_are_numbers_are_never_mixed_up_with_indices():
    graph = igraph.Graph([(0, 1)], vertex_attrs={"name": ["1", "2"]})
    with pytest.raises(InputError, match="the root 0 is not a node"):
        min_arborescence(graph, 0)


def test_igraph_with_weights_on_only_some_edges():
    graph = igraph.Graph([(0, 1), (1, 2)], edge_attrs={"weight": [2, float("nan")]})
    with pytest.warns(InputWarning, match="1 edge without 'weight'"):
        assert rows(as_graph(graph)) == ["0-1 2", "1-2 1"]


@pytest.mark.parametrize(
    ("nodes", "payloads", "expected"),
    [
        ([*"xrab"], [2, 0.5], ["r>a 2", "a>b 1/2"]),
        ([None] * 4, [None, None], ["1>2 1", "2>3 1"]),
        ([{"name": n} for n in "xrab"], [{"sign": -1}, {"sign": 1}], ["r>a -1", "a>b +1"]),
    ],
)
def test_rustworkx_with_a_removed_node(nodes, payloads, expected):
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(nodes)
    graph.add_edges_from([(0, 1, None), (1, 2, payloads[0]), (2, 3, payloads[1])])
    graph.remove_node(0)
    assert rows(read_graph(graph)) == expected
    assert read_graph(graph.to_undirected()).directed is False


def test_a_payload_that_says_nothing_is_refused():
    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list([(0, 1, object())])
    with pytest.raises(InputError, match="payload must be a number"):
        min_arborescence(graph)


def test_the_ends_may_stand_in_the_index():
    frame = pd.DataFrame({"u": [*"aab"], "v": [*"bbc"], "w": [1, 2, 3]})
    assert rows(as_graph(frame.groupby(["u", "v"]).sum())) == ["a>b 3", "b>c 3"]


class OnlyDLPack:
    def __init__(self, array):
        self._array = array

    def __dlpack__(self, **options):
        return self._array.__dlpack__(**options)

    def __dlpack_device__(self):
        return self._array.__dlpack_device__()


class NeedsDetaching:
    def __init__(self, array):
        self._array = array

    def __array__(self, *_, **__):
        raise RuntimeError("it requires a gradient")

    def detach(self):
        return OnlyDLPack(self._array)


@pytest.mark.parametrize("tensor", [OnlyDLPack, NeedsDetaching])
def test_tensors_serve_wherever_arrays_do(tensor):
    scores = np.array([[0, 4, 6], [9, 0, 1], [8, 2, 0]], np.float32)
    assert decode_heads(tensor(scores[None]), tensor(np.array([3]))).tolist() == [[-1, 0, 1]]
    assert min_arborescence(tensor(scores), 0).value == 5
    ends = tensor(np.array([0, 1])), tensor(np.array([1, 2]))
    assert rows(Graph(*ends, weight=tensor(scores[0, 1:]))) == ["0>1 4", "1>2 6"]


def test_a_tensor_that_numpy_cannot_reach_is_refused():
    class OnDevice:
        def __dlpack__(self, **_):
            raise BufferError("it is on a device")

    with pytest.raises(InputError, match=r"cannot read this OnDevice .*on a device"):
        decode_heads(OnDevice())
