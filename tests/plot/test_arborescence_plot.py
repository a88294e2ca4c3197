import sys
from xml.etree import ElementTree

import pytest


def texts(path):
    return ["".join(text.itertext()) for text in ElementTree.parse(path).iterfind(".//{*}text")]


@pytest.mark.parametrize(
    ("words", "legend"),
    [
        ("arborescence --root spring", "chosen"),
        ("arborescence --root garden", "the set that proves it"),
        ("arborescence --direction in", "a second such set"),
        ("arborescence --root garden --reachable", "left out"),
        ("arborescence --time-limit 0", "edges"),
        ("branching", "root"),
        ("disjoint --root spring --undirected", "tree 2"),
    ],
)
def test_every_kind_of_answer_is_drawn_over_the_graph(run, example, tmp_path, words, legend):
    command, *options = words.split()
    run(command, example, *options, "--plot", tmp_path / "plot.svg")
    assert {"spring", "pond", legend} <= set(texts(tmp_path / "plot.svg"))


@pytest.mark.parametrize(("name", "start"), [("plot.png", b"\x89PNG"), ("plot.PDF", b"%PDF")])
@pytest.mark.parametrize("nodes", [1, 150])
def test_the_extension_chooses_the_format(run, write, tmp_path, name, start, nodes):
    graph = write("".join(f"{at // step},{at},1\n" for at in range(nodes) for step in (2, 3, 5)))
    assert run("arborescence", graph, "--format", "edges", "--plot", tmp_path / name).exit_code == 0
    assert (tmp_path / name).read_bytes().startswith(start)


def test_labels_are_never_taken_for_markup(run, write, tmp_path):
    run("arborescence", write("$\\frac{$,<b>&,1\n"), "--plot", tmp_path / "plot.svg")
    assert {"$\\frac{$", "<b>&"} <= set(texts(tmp_path / "plot.svg"))


def test_a_graph_that_is_too_large_says_so(run, write, tmp_path):
    graph = write("".join(f"0,{at},1\n" for at in range(1, 1000)))
    done = run("arborescence", graph, "--plot", tmp_path / "plot.svg")
    assert (done.exit_code, "too large to draw" in done.stderr) == (0, True)
    assert "too large to draw" in " ".join(texts(tmp_path / "plot.svg"))


def test_a_missing_extra_gets_one_line(run, example, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = run("arborescence", example, "--plot", tmp_path / "plot.png")
    assert (done.exit_code, done.stderr.count("\n"), "pip install" in done.stderr) == (2, 1, True)
