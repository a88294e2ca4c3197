import csv
import json
from xml.etree import ElementTree

import pytest

NETWORK = "source,target,sign\nTP53,MDM2,1\nMDM2,TP53,-1\nMDM2,ARF,-1\nARF,TP53,-1\nTP53,p21,1\n"


@pytest.fixture
def network(write):
    return write(NETWORK)


def test_one_node_shows_both_loops_edge_by_edge(run, network):
    done = run("loops", network, "--from", "TP53")
    assert (done.exit_code, done.stderr, "directed" in done.stdout) == (0, "", True)
    assert "positive: 3" in done.stdout
    assert "negative: 2\n    TP53 -> MDM2  (+) 1\n    MDM2 -> TP53  (-) 1" in done.stdout


def test_one_node_and_a_sign_give_a_value_that_verifies(run, network, tmp_path):
    saved, asked = tmp_path / "loop.json", ("--from", "TP53", "--sign", "positive")
    assert run("loops", network, *asked, "-o", saved).exit_code == 0
    assert json.loads(saved.read_text())["value"] == 3
    assert "positive loop through TP53" in run("verify", saved, network).stdout
    done = run("loops", network, *asked, "--exclude", "ARF")
    assert "No positive loop through TP53 without 1 excluded node." in done.stdout


def test_the_table_has_every_node_and_the_screen_those_on_a_loop(run, network, tmp_path):
    table, saved = tmp_path / "loops.csv", tmp_path / "loops.json"
    done = run("loops", network, "--sign", "negative", "-o", table, "-o", saved)
    assert "MDM2  2" in done.stdout
    assert "ARF" not in done.stdout
    with table.open(encoding="utf-8-sig") as file:
        rows = {row["node"]: row for row in csv.DictReader(file)}
    assert list(rows) == ["TP53", "MDM2", "ARF", "p21"]
    assert rows["ARF"]["positive_loop"] == "ARF -> TP53 -> MDM2 -> ARF"
    assert (rows["ARF"]["negative"], rows["ARF"]["negative_loop"]) == ("inf", "")
    assert run("verify", saved, network, "--require-optimal").exit_code == 0


def test_a_path_from_a_node_to_itself_points_to_loops(run, network):
    done = run("path", network, "--directed", "--from", "TP53", "--to", "TP53")
    assert "`loops`" in done.stdout


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([], "3 / 2"),
        (["--from", "TP53"], "negative edge of the negative loop"),
        (["--from", "TP53", "--sign", "negative"], "\u22121"),
        (["--from", "p21", "--sign", "negative"], "No negative loop through p21"),
        (["--time-limit", "0"], "? / ?"),
    ],
)
def test_each_answer_has_a_plot(run, network, tmp_path, words, expected):
    run("loops", network, *words, "--plot", tmp_path / "loops.svg")
    assert expected in map(
        str.strip, ElementTree.parse(tmp_path / "loops.svg").getroot().itertext()
    )
