import datetime
import json
import os
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from graphcert import (
    Graph,
    InputError,
    load_result,
    min_arborescence,
    read_graph,
    save_result,
    verify,
)
from tests.damage import document_of, loaded

ARCHIVE = sorted(Path(__file__).parent.glob("archive/*/*.json"))


def test_the_file_has_the_documented_keys_and_no_unsafe_integer():
    document = document_of(min_arborescence(Graph("ra", "ab", weight=[2**70, "0.5"]), "r"))
    assert list(document) == [
        *("format", "problem", "question", "input", "status", "value", "bound"),
        *("exact", "exact_bound", "certified", "solution", "certificate"),
    ]
    assert Fraction(document["exact"]) == 2**70 + Fraction(1, 2)
    assert document["certificate"]["dual"] == {"numerators": [0, str(2**71), 1], "denominator": 2}


@pytest.mark.parametrize(
    "labels",
    [
        [1, "1", 1.5],
        [(0, ("a", None)), (), "é\ud800"],
        [2**80, frozenset("ab"), datetime.date(2020, 1, 1)],
    ],
)
def test_any_labels_survive_saving(tmp_path, labels):
    graph = Graph(labels[:2], labels[1:], weight=[1e-300, 1e300])
    save_result(min_arborescence(graph, labels[0]), tmp_path / "first.json")
    result = load_result(tmp_path / "first.json")
    assert verify(graph, result).exact == Fraction(1e-300) + Fraction(1e300)
    assert result.to_networkx().size() == 2
    save_result(result, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (tmp_path / "first.json").read_text()


@pytest.mark.parametrize("path", ARCHIVE, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_files_of_every_released_format_open_and_verify(run, path):
    nodes = ["--nodes", path.with_name("nodes.csv")]
    inputs = {"arcs": ["arcs.csv", *nodes], "blocks": ["blocks.csv"]}
    inputs |= {name: [f"{name}.csv"] for name in ("signed", "streets")}
    name, *options = inputs.get(path.stem.partition("-")[0], ["graph.csv"])
    verified = run("verify", path, path.with_name(name), *options)
    assert (verified.exit_code, verified.stderr) == (0, "")


def test_the_digest_follows_the_values_not_their_spelling():
    def digest(weight):
        return document_of(min_arborescence(Graph("r", "a", weight=[weight])))["input"]["digest"]

    assert digest("0.50") == digest(0.5) != digest("0.51")


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format": 3}, "upgrade"), ({"format": "1"}, "not a result"), ({"problem": "x"}, "unknown")],
)
def test_a_foreign_file_is_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        loaded(document_of(min_arborescence(Graph("r", "a"))) | change)


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "result.json"
    save_result(min_arborescence(Graph("r", "a")), path)
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save_result(min_arborescence(Graph("x", "y")), path)
    assert json.loads(path.read_text())["solution"]["root"] == "r"
    assert list(tmp_path.iterdir()) == [path]


def test_a_result_is_never_saved_over_its_input(example, tmp_path):
    path = shutil.copy(example, tmp_path)
    with pytest.raises(InputError, match="never overwritten"):
        save_result(min_arborescence(read_graph(path)), path)
