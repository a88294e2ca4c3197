"""What the first release saved, on files that are read another way today."""

import pickle
from pathlib import Path

import pandas as pd
import pytest

from graphcert import frustration_index, load_result, min_arborescence, read_graph, verify
from graphcert.core.instance import file_origin
from tests.conventions.rows import rows

FOLDER = Path(__file__).parent / "archive" / "1" / "reading"


@pytest.mark.parametrize("saved", sorted(FOLDER.glob("*.json")), ids=lambda path: path.stem)
def test_a_result_verifies_as_an_answer_to_the_question_that_it_answered(run, saved):
    verified = run("verify", saved, saved.with_suffix(""))
    assert (verified.exit_code, "another graph" in verified.stderr) == (0, False)


def test_a_result_on_a_symmetric_matrix_verifies_in_python_too():
    result = load_result(FOLDER / "symmetric.csv.json")
    graph = read_graph(FOLDER / "symmetric.csv", problem="frustration")
    assert (frustration_index(graph).value, verify(graph, result).value) == (1, 2)
    assert verify(pd.read_csv(FOLDER / "symmetric.csv", index_col=0), result).value == 2


def test_pickled_graphs_open_whole():
    graphs = pickle.loads((FOLDER / "graphs.pickle").read_bytes())
    assert {name: list(file_origin(graph).lines) for name, graph in graphs.items()} == {
        "symmetric.csv": [2, 2, 3, 3, 4, 4],
        "positions.d3": [1],
        "polarity.csv": [2, 3, 4],
        "names.graphml": [4],
    }
    assert frustration_index(graphs["symmetric.csv"]).value == 2
    assert min_arborescence(graphs["positions.d3"], 0).value == 1
    assert list(graphs["polarity.csv"].edge_data["polarity"]) == ["+", "-", "+"]
    assert (rows(graphs["names.graphml"]), len(graphs["names.graphml"].banned_turns)) == (
        ["n0>n1 1"],
        0,
    )
