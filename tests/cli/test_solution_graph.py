import csv
import json
from fractions import Fraction

import networkx as nx
import pytest

import graphcert

LABELS = ["=1+1", '<b>&"x"\\N', "007", "São Paulo"]


def table(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return path


def by_networkx(path):
    if path.suffix == ".graphml":
        return nx.read_graphml(path, force_multigraph=True)
    return nx.node_link_graph(json.loads(path.read_text()), edges="edges")


@pytest.fixture
def ring(tmp_path):
    weights = ["0.10000000000000000001", "2", "3", "40"]
    rows = zip(LABELS, LABELS[1:] + LABELS[:1], weights, "+++-", "wxyz", strict=True)
    return table(tmp_path / "ring.csv", [("from", "to", "weight", "sign", "image"), *rows])


@pytest.mark.parametrize("ending", [".graphml", ".nodelink"])
def test_a_tree_reads_back_with_its_labels_digits_and_columns(run, ring, ending):
    out = ring.with_suffix(ending)
    assert run("arborescence", ring, "-o", out).exit_code == 0
    expected = list(zip(LABELS, LABELS[1:], "wxy", strict=False))
    assert list(by_networkx(out).edges(data="image")) == expected
    graph = graphcert.read_graph(out)
    assert (list(graph.nodes), graph.weight[0]) == (LABELS, Fraction("0.10000000000000000001"))


@pytest.mark.parametrize("ending", [".graphml", ".nodelink"])
@pytest.mark.parametrize(
    ("words", "nodes", "edges"),
    [
        (["balance"], 4, 4),
        (["frustration"], 4, 4),
        (["frustration", "--vertices"], 4, 4),
        (["path", "--from", "007"], 4, 4),
        (["path", "--from", "007", "--to", "São Paulo", "--sign", "positive"], 2, 1),
        (["influence"], 4, 12),
        (["influence", "--from", "007"], 4, 3),
        (["postman"], 4, 4),
        (["arborescence", "--root", "007", "--direction", "in"], 4, 3),
    ],
)
def test_each_kind_of_solution_is_a_graph(run, ring, ending, words, nodes, edges):
    assert run(*words, ring, "-o", ring.with_suffix(ending)).exit_code == 0
    found = by_networkx(ring.with_suffix(ending))
    assert (len(found), found.number_of_edges()) == (nodes, edges)


@pytest.mark.parametrize("ending", [".graphml", ".nodelink"])
def test_a_closed_set_marks_its_nodes(run, tmp_path, ending):
    arcs = table(tmp_path / "arcs.csv", [("source", "target"), "ab", "ba"])
    values = table(tmp_path / "values.csv", [("id", "value"), ("a", 3), ("b", -1), ("c", -1)])
    assert run("closure", arcs, "--nodes", values, "-o", arcs.with_suffix(ending)).exit_code == 0
    found = by_networkx(arcs.with_suffix(ending))
    assert dict(found.nodes(data="selected")) == {"a": 1, "b": 1, "c": 0}
    assert found.nodes["a"]["value"] == 3


def test_lengths_are_numbers(run, ring):
    out = ring.with_suffix(".graphml")
    run("path", ring, "--directed", "--from", "007", "-o", out)
    assert by_networkx(out).nodes["São Paulo"] == {"positive": 3, "negative": float("inf")}
    run("influence", ring, "-o", out)
    lengths = {"positive": float("inf"), "negative": 43, "effect": "inhibitor"}
    assert by_networkx(out).edges["007", "=1+1", 0] == lengths


def test_dot_takes_no_text_for_markup(run, ring):
    assert run("arborescence", ring, "-o", ring.with_suffix(".dot")).exit_code == 0
    text = ring.with_suffix(".dot").read_text(encoding="utf-8")
    assert r'1 ["label"="<b>&amp;\"x\"\\N"];' in text
    assert '"data_image"="w"' in text


def test_what_xml_cannot_hold_is_refused(run, tmp_path):
    (file := tmp_path / "x.json").write_text('{"edges": [{"source": "a\\u0001", "target": "b"}]}')
    done = run("arborescence", file, "-o", file.with_suffix(".graphml"))
    assert (done.exit_code, file.with_suffix(".graphml").exists()) == (2, False)
    assert "control character" in done.stderr
