import json
import pickle
from dataclasses import dataclass
from pathlib import Path

import pytest

import graphcert
from graphcert import Result, load_result, read_graph, save_result, verify
from graphcert.cli import app
from graphcert.core.numbers import Numbers
from graphcert.core.result import declared_types
from graphcert.problems import PROBLEMS, load_part

ARCHIVE = Path(__file__).parent / "formats" / "archive" / "1"
ORDER, JOBS = (ARCHIVE / "uncertified" / f"projects{end}.csv" for end in ("-order", ""))
FILES = ORDER, "--nodes", JOBS


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_problem_has_every_part(name):
    row = PROBLEMS[name]
    kind = load_part(row.result)
    assert kind.problem == name
    assert getattr(graphcert, kind.__name__) is kind
    assert kind._question_in_words is not Result._question_in_words
    assert ".check" in row.checker
    assert all(map(callable, map(load_part, (row.checker, row.table, row.listing, row.painter))))
    assert callable(load_part(row.page))
    commands = set(app.list_commands(None))
    assert name in commands | {"optimal-closures", "distances", "cycle"}


def test_a_schema_does_not_depend_on_how_annotations_are_evaluated():
    @dataclass
    class Postponed:
        dual: "Numbers | None"

    assert declared_types(Postponed) == {"dual": Numbers | None}


def test_verify_tells_the_question_and_how_far_it_is_settled(run, tmp_path):
    best, early = tmp_path / "best.json", tmp_path / "early.json"
    run("select", *FILES, "--min-income", 20, "--delimiter", ",", "-o", best)
    assert run("select", *FILES, "--min-income", 20, "--gap", "50%", "-o", early).exit_code == 3
    told = run("verify", best, *FILES, "--require-optimal")
    assert told.exit_code == 0
    assert told.stdout.splitlines()[1:6] == [
        "Read with: --delimiter ,",
        "Question: the least cost for a total income of at least 20; "
        "each node is taken whole or not at all (mode whole).",
        "Status: optimal. No better answer exists.",
        "Value: 20",
        "Bound: 20, a gap of 0%",
    ]
    told = run("verify", early, *FILES)
    assert told.exit_code == 0
    assert "Status: stopped." in told.stdout
    assert "Bound: 16, a gap of 36%" in told.stdout
    assert run("verify", early, *FILES, "--require-optimal").exit_code == 3


def test_json_has_the_fields_of_the_proof(run, tmp_path):
    run("select", *FILES, "--min-income", 99, "-o", saved := tmp_path / "none.json")
    told = run("verify", saved, *FILES, "--json", "--require-optimal")
    proof = verify(read_graph(ORDER, nodes=JOBS), load_result(saved))
    assert (told.exit_code, proof.status) == (0, "infeasible")
    keys = "status value bound exact exact_bound gap certified question statement"
    assert json.loads(told.stdout) == {key: getattr(proof, key) for key in keys.split()}


def test_an_old_optimum_gets_the_status_that_its_certificate_proves(run, tmp_path):
    old = ARCHIVE / "uncertified" / "select.json"
    assert load_result(old).status == "optimal"
    save_result(load_result(old), again := tmp_path / "again.json")
    for saved in (old, again):
        told = run("verify", saved, *FILES, "--json")
        proof = json.loads(told.stdout)
        assert (told.exit_code, proof["status"], proof["exact_bound"]) == (4, "stopped", "25")
    assert "The file says optimal" in run("verify", old, *FILES).stdout
    again.write_text(json.dumps(json.loads(old.read_text()) | {"format": 2}))
    assert run("verify", again, *FILES).exit_code == 1


def test_released_pickles_open_and_verify():
    saved = pickle.loads((ARCHIVE / "pickles" / "examples.pickle").read_bytes())
    assert len({type(result) for _, result, _ in saved}) == 14
    for graph, result, old_proof in saved:
        proof = verify(graph, result)
        assert (proof.status, proof.exact) == (old_proof.status, old_proof.exact)
        assert str(result).endswith(".")
