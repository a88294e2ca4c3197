import io

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.io
import scipy.sparse

from graphcert import (
    Graph,
    InputError,
    frustration_index,
    max_branching,
    postman_route,
    read_graph,
    verify,
)
from tests.conventions.rows import rows

SIGNS = np.array([[0, 1, -2, 0], [1, 0, 1, 0], [-2, 1, 0, 3], [0, 0, 3, 0]])
PAIRS = ["{0}-{1} +1", "{0}-{2} -2", "{1}-{2} +1", "{2}-{3} +3"]
TOWNS = ["New York", "1st", "b-c", "d"]


def table(top, names, mark=",", zero="0"):
    lines = [[*names[at : at + 1], *(str(c or zero) for c in row)] for at, row in enumerate(SIGNS)]
    return "".join(mark.join(line) + "\n" for line in ([top] if top else []) + lines)


TEXTS = {
    "labelled": (table(["", *"abcd"], [*"abcd"]), "abcd"),
    "no row names": (table([*"abcd"], []), "abcd"),
    "R, unnamed": (table(["", "V1", "V2", "V3", "V4"], [*"1234"]), "1234"),
    "R, only rows named": (table(["", "V1", "V2", "V3", "V4"], [*"abcd"]), "abcd"),
    "R, dotted": (table(["", "New.York", "X1st", "b.c", "d"], TOWNS), TOWNS),
    "R, NA": (table(["", *"abcd"], [*"abcd"], zero="NA"), "abcd"),
    "R, write.table": (table(['"V1"', '"V2"', '"V3"', '"V4"'], [*"1234"], " "), "1234"),
    "Pajek": ("*Vertices 4\n*Matrix\n" + table([], [], " "), "1234"),
    "DL": ("dl n=4\ndata:\n" + table([], [], " "), "1234"),
}


@pytest.mark.parametrize("name", TEXTS)
def test_a_symmetric_matrix_has_each_pair_once_unless_it_is_directed(name):
    text, labels = TEXTS[name]
    graph = read_graph(io.StringIO(text), problem="frustration")
    assert rows(graph) == [pair.format(*labels) for pair in PAIRS]
    for options in ({"problem": "frustration", "directed": True}, {"problem": "branching"}):
        arcs = read_graph(io.StringIO(text), zeros="absent", **options)
        assert (arcs.directed, len(arcs.weight)) == (True, 8)


@pytest.mark.parametrize("name", [name for name in TEXTS if "," in TEXTS[name][0]])
def test_the_same_as_a_data_frame(name):
    text, labels = TEXTS[name]
    frames = [pd.read_csv(io.StringIO(text)), pl.read_csv(io.StringIO(text), null_values="NA")]
    frames += [] if name == "no row names" else [pd.read_csv(io.StringIO(text), index_col=0)]
    for frame in frames:
        assert rows(read_graph(frame, problem="frustration")) == [p.format(*labels) for p in PAIRS]


@pytest.mark.parametrize("kind", [np.array, scipy.sparse.csr_array, pd.DataFrame])
def test_functions_read_a_symmetric_matrix_as_their_commands_do(kind):
    result = frustration_index(kind(SIGNS))
    assert (result.value, verify(kind(SIGNS), result).value) == (1, 1)
    assert frustration_index(Graph.from_matrix(SIGNS, zeros="absent")).value == 2


def test_routes_take_each_pair_once_and_trees_take_arcs():
    lengths = scipy.sparse.csr_array(abs(SIGNS))
    assert postman_route(lengths).value == 1 + 2 + 1 + 2 * 3
    assert len(max_branching(lengths)._graph.weight) == 8


def test_one_cell_that_differs_makes_it_directed():
    for cell, value in (((0, 1), 2), ((0, 3), 1), ((0, 1), -1)):
        changed = SIGNS.copy()
        changed[cell] = value
        assert read_graph(changed, problem="frustration").directed is True


def test_matrix_market_that_is_symmetric_without_saying_so(tmp_path):
    matrix = scipy.sparse.coo_array(abs(SIGNS).astype(np.uint64))
    scipy.io.mmwrite(tmp_path / "a.mtx", matrix, symmetry="general")
    assert "unsigned-integer" in (tmp_path / "a.mtx").read_text()
    assert rows(read_graph(tmp_path / "a.mtx", problem="postman")) == [
        "1-2 1",
        "1-3 2",
        "2-3 1",
        "3-4 3",
    ]


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame([[1, 2, 5], [2, 3, 4]]),
        pd.DataFrame({"de": [0, 1, 2], "para": [1, 2, 0], "custo": [5, 4, 3]}),
        pd.DataFrame({"u": [0, 1, 2], "v": [1, 0, 3], "w": [2, 3, 0]}),
    ],
)
def test_a_small_list_of_edges_is_no_matrix(frame):
    assert read_graph(frame).weight.tolist() == frame.iloc[:, 2].tolist()


def test_a_square_table_under_other_names_is_never_taken_for_a_matrix_by_its_shape_alone():
    text = "p,q,r,s\n1,2,5,1999\n2,3,4,1999\n3,1,2,2001\n1,4,2,2001\n"
    with pytest.raises(InputError, match="--format matrix or --format edges"):
        read_graph(io.StringIO(text))
    with pytest.raises(InputError, match="no column is named as the source"):
        read_graph(pd.read_csv(io.StringIO(text)))
