import csv
import json
from xml.etree import ElementTree

import numpy as np
import pytest


@pytest.fixture
def village(example):
    return example.with_name("village.csv")


def table(path):
    with path.open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_frustration_prints_camps_and_writes_each_edge(run, village, tmp_path):
    saved, edges = tmp_path / "result.json", tmp_path / "edges.csv"
    done = run("frustration", village, "-o", saved, "-o", edges)
    assert "Frustration index: 2; normalised 0.7647" in done.stdout
    assert "frustrated:  brewers -- carters  -1" in done.stdout
    assert sum(int(row["frustrated"]) for row in table(edges)) == 2
    assert (done.exit_code, run("verify", saved, village).exit_code) == (0, 0)
    assert json.loads(run("frustration", edges, "--json").stdout)["value"] == 2


def test_an_unbalanced_graph_shows_its_cycle(run, village, tmp_path):
    done = run("balance", village, "-o", tmp_path / "cycle.csv")
    assert (done.exit_code, "Not balanced" in done.stdout) == (0, True)
    assert np.prod([int(row["sign"]) for row in table(tmp_path / "cycle.csv")]) == -1


def test_deleted_nodes_are_listed(run, village, tmp_path):
    done = run("frustration", village, "--vertices", "-o", tmp_path / "nodes.csv")
    assert "Vertex frustration index: 2" in done.stdout
    assert [row["camp"] for row in table(tmp_path / "nodes.csv")].count("deleted") == 2


def test_the_declared_sign_is_recorded_for_verify(run, write, tmp_path):
    path, saved = write("a b 1\nb c 1\nc a 0\n"), tmp_path / "result.json"
    assert run("frustration", path).exit_code == 2
    assert run("frustration", path, "--negative", 0, "-o", saved).exit_code == 0
    assert "frustrate a weight of 1" in run("verify", saved, path).stdout


@pytest.mark.parametrize(
    ("words", "nodes", "expected"),
    [
        (["frustration"], 5, "\u2715"),
        (["frustration", "--vertices"], 5, "deleted"),
        (["frustration"], 301, "frustrated"),
        (["balance"], 5, "$<b>$"),
        (["balance"], 61, "Only that cycle is drawn."),
    ],
)
def test_plots_tell_more_than_by_colour(run, write, tmp_path, words, nodes, expected):
    names = ["$<b>$", *range(1, nodes)]
    path = write("".join(f"{names[at - 1]},{names[at]},-1\n" for at in range(nodes)))
    assert run(*words, path, "--plot", tmp_path / "camps.svg").exit_code == 0
    assert expected in map(
        str.strip, ElementTree.parse(tmp_path / "camps.svg").getroot().itertext()
    )
