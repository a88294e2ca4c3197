import csv
import itertools
import json
import re
import shlex
from fractions import Fraction

import pytest

import graphcert
from tests.core.test_graph import edges


def test_prints_what_was_read_the_answer_and_the_proof(run, example):
    done = run("arborescence", example, "--root", "spring")
    first, answer, *_, last = done.stdout.splitlines()
    assert (done.exit_code, done.stderr) == (0, "")
    assert first.endswith(
        "7 nodes, 12 edges, directed; edges from 'from' to 'to', weights in 'cost'."
    )
    assert answer == "Minimum arborescence out of spring: weight 19.5, 6 edges."
    assert last.startswith("Verified: ")


@pytest.mark.parametrize(
    ("words", "value"),
    [
        ("arborescence --method frank", 19.5),
        ("arborescence --root spring --maximize --method chu-liu-edmonds", 36),
        ("arborescence --root garden", None),
        ("arborescence --root garden --reachable", 12.5),
        ("arborescence --root pond --direction in --reachable", 14),
        ("arborescence --root pond --undirected", 18.5),
        ("arborescence --unweighted --time-limit 60", 6),
        ("arborescence --columns source=to,target=from --direction in", 19.5),
        ("branching", 36),
        ("disjoint --root spring --count 1", 1),
        ("disjoint --root spring --count 2", None),
        ("disjoint --root spring --count 2 --undirected", 2),
    ],
)
def test_a_saved_result_verifies_with_its_recorded_options(run, example, tmp_path, words, value):
    command, *options = words.split()
    saved = tmp_path / "result.json"
    done = run(command, example, *options, "--output", saved, "--output", tmp_path / "solution.csv")
    assert (done.exit_code, json.loads(saved.read_text())["value"]) == (0, value)
    verified = run("verify", saved, example)
    assert (verified.exit_code, verified.stderr) == (0, "")


def test_json_is_all_that_standard_output_holds(run):
    done = run("arborescence", "-", "--json", stdin="u,v,pubmed\na,b,7\n")
    assert json.loads(done.stdout)["value"] == 1
    assert done.stderr.startswith("Warning: standard input")


def test_no_tree_is_settled_and_its_set_is_whole_in_the_csv(run, write, tmp_path):
    path = write("r,a,1\n" + "".join(f"x{at},r,1\n" for at in range(30)))
    done = run("arborescence", path, "--root", "r", "--output", tmp_path / "set.csv")
    assert done.exit_code == 0
    assert "30 nodes (x0, x1, x2, x3, x4 and 25 more). Use --reachable" in done.stdout
    assert len((tmp_path / "set.csv").read_text().splitlines()) == 31


def test_long_lists_are_cut_on_screen_and_whole_in_files(run, write, tmp_path):
    path = write("".join(f"{at},{at + 1},1\n" for at in range(500)))
    done = run("arborescence", path, "--output", tmp_path / "tree.csv")
    assert len(done.stdout.splitlines()) < 20
    assert len((tmp_path / "tree.csv").read_text().splitlines()) == 501


def test_users_text_stays_text_and_reads_back_unchanged(run, write, tmp_path):
    labels = ["=1+1", "@sum", "-x", "-3", "'+q", "#tag", 'a,"b"', "Sé\n2", "\x1b[31m[bold]", "end"]
    links = [
        {"source": tail, "target": head, "w": "-1/3" if tail == "-3" else -0.1, "note": "=cmd()"}
        for tail, head in itertools.pairwise(labels)
    ]
    path, output = write(json.dumps({"edges": links}), "graph.json"), tmp_path / "tree.csv"
    done = run("arborescence", path, "--output", output)
    assert "\x1b" not in done.stdout
    assert "\\x1b[31m[bold]" in done.stdout
    rows = list(csv.reader(output.read_text("utf-8-sig").splitlines()))
    assert rows[1] == ["'=1+1", "'@sum", "-0.1", "'=cmd()"]
    again = graphcert.read_graph(output)
    assert edges(again) == edges(graphcert.read_graph(path))
    assert set(again.edge_data["note"]) == {"=cmd()"}


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (None, "", "missing.csv: no such file"),
        (
            "u,v,w\nspring,b,1\n",
            "--root sprnig",
            "graph.csv: the root 'sprnig' is not a node of the graph; did you mean 'spring'?",
        ),
        ("u,v,w\na,b,1\nb,c\n", "", "graph.csv, line 3: the row is too short"),
        ("u,v,w\na,b,far\n", "", "graph.csv, line 2: the weight 'far' is not a number"),
        ("u,v,w\na,b,NaN\n", "", "graph.csv, line 2: the weight is NaN"),
        ("u,v,w\na,b,1\n\nb,c,-inf\n", "", "graph.csv, line 4: the weight of b -> c is -inf"),
        ("u,v,w\n", "", "graph.csv, line 1: the graph is empty"),
        ("a,b,1\n", "--reachable", "name a root"),
        ("a,b,1\n", "--method prim", "must be 'auto', 'chu-liu-edmonds' or 'frank'"),
        ("a,b,1\n", "--plot x.bmp", "must end in .png, .svg, .pdf or .html"),
        ("a,b,1\n", "--output x.xls", "must end in .json, .csv, .parquet, .nodelink, .graphml or"),
        ("a,b,1\n", "--output no/such/x.json", "folder does not exist"),
        ("a,b,1\n", "--output ./graph.csv", "never overwritten"),
    ],
)
def test_bad_input_gets_one_message_and_touches_no_file(
    run, write, tmp_path, monkeypatch, text, options, cause
):
    monkeypatch.chdir(tmp_path)
    write("precious", "old.json")
    path = "missing.csv" if text is None else write(text)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    done = run("arborescence", path, "--output", "old.json", *options.split())
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert cause in done.stderr
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_verify_judges_the_mathematics_and_mentions_another_graph(run, write):
    saved = write(run("arborescence", write("r,a,2\nr,a,5\n"), "--json").stdout, "result.json")
    rejected = run("verify", saved, write("r,a,2\nr,a,1\n"))
    assert rejected.exit_code == 1
    assert "dual is infeasible" in rejected.stderr
    assert "another graph" in rejected.stderr
    still_true = run("verify", saved, write("r,a,2\nr,a,9\n"))
    assert (still_true.exit_code, "another graph" in still_true.stderr) == (0, True)


def test_verify_refuses_what_is_no_result(run, example):
    assert run("verify", example, example).exit_code == 2


def test_a_stopped_run_exits_3_and_its_file_verifies_as_uncertified(run, example, tmp_path):
    saved = tmp_path / "result.json"
    assert run("arborescence", example, "--time-limit", 0, "--output", saved).exit_code == 3
    assert run("verify", saved, example).exit_code == 4


def test_a_wrong_answer_of_its_own_is_rejected_and_not_written(run, write, tmp_path, monkeypatch):
    wrong = graphcert.min_arborescence(graphcert.Graph("rr", "aa", weight=[5, 9]))
    monkeypatch.setattr(graphcert, "min_arborescence", lambda *_, **__: wrong)
    path, saved = write("r,a,5\nr,a,1\n"), tmp_path / "result.json"
    assert (run("arborescence", path, "--output", saved).exit_code, saved.exists()) == (1, False)
    assert "Not verified" in run("arborescence", path, "--no-verify").stdout


def test_ctrl_c_exits_130(run, example, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(graphcert, "min_arborescence", interrupted)
    assert run("arborescence", example).exit_code == 130


def test_version_and_usage(run):
    assert run("--version").stdout == f"graphcert {graphcert.__version__}\n"
    assert run("disjoint", "graph.csv").exit_code == 2


def test_public_instances_have_their_known_answers(run, public_data, monkeypatch):
    monkeypatch.chdir(public_data)
    cases = json.loads((public_data / "cases.json").read_text())
    cases = [
        case
        for case in cases
        if re.match(
            "arborescence/|closure/(?!newman1-(staged|max)|mcl)|balance/(?!toll|wiki)|paths/|routes/(?!paris-(4|17)|MB3|lower)",
            case["name"],
        )
    ]
    assert cases
    for case in cases:
        result = json.loads(run(*shlex.split(case["args"]), "--json").stdout)
        assert result["status"] == case["status"]
        expected = Fraction(case.get("value", 0))
        assert abs(Fraction(result["exact"] or 0) - expected) <= expected * case.get("tolerance", 0)
