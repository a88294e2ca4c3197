import csv
import json

import pytest

from graphcert.closure.search import SelectionSearch
from tests.plot.test_arborescence_plot import texts

JOBS = "projects-order.csv --nodes projects.csv"


@pytest.fixture(autouse=True)
def _in_the_examples(example, monkeypatch):
    monkeypatch.chdir(example.parent)


def rows_of(path):
    return list(csv.reader(path.read_text().splitlines()))


@pytest.mark.parametrize(
    ("words", "value", "drawn"),
    [
        (f"closure {JOBS}", 8, "dairy"),
        (f"shells {JOBS}", 3, "profit factor"),
        (f"select {JOBS} --min-income 20 --mode fractional", 201 / 13, "taken in part"),
        (f"select {JOBS} --max-cost 20", 20, "taken"),
        (f"select {JOBS} --max-cost 20 --mode staged", 20, "taken"),
        (f"select {JOBS} --min-income 99", None, "left"),
        ("closure pit.csv --slope 45", 269, "From above"),
        (
            "closure pit.csv --slope 0:50,180:40 --benches 5 --block-size 10 --largest",
            277,
            "pit",
        ),
        ("shells pit.csv --slope 45", 14, "cost"),
        ("select pit.csv --slope 45 --max-cost 50 --mode fractional", 154.28, "From above"),
    ],
)
def test_solves_writes_draws_and_verifies_again(run, tmp_path, words, value, drawn):
    saved, picture = tmp_path / "result.json", tmp_path / "plot.svg"
    done = run(*words.split(), "-o", saved, "-o", tmp_path / "x.csv", "--plot", picture)
    assert (done.exit_code, done.stderr) == (0, "")
    assert json.loads(saved.read_text())["value"] == value
    assert drawn in texts(picture)
    again = run("verify", saved, *(JOBS if JOBS in words else "pit.csv").split())
    assert (again.exit_code, again.stderr) == (0, "")


def test_the_csv_has_each_row_of_the_input_under_its_own_names(run, write, tmp_path):
    output = tmp_path / "out.csv"
    blocks = write("ZC,XC,YC,value\n15.0,5,5,-1\n5.0,5,5,3\n5.0,35,5,-1\n15.0,25,5,-1\n")
    run("closure", blocks, "--slope", 45, "--block-size", 10, "-o", output)
    assert [row[3] for row in rows_of(output)] == ["selected", "1", "1", "0", "0"]
    assert rows_of(output)[:2] == [
        ["XC", "YC", "ZC", "selected", "value"],
        ["5", "5", "15.0", "1", "-1"],
    ]
    run("shells", write("4\n-9\n-1\n-1\n"), "--grid", "2,1,2", "--slope", 45, "-o", output)
    assert rows_of(output)[:3] == [[*"xyz", "shell", "lambda"], [*"0001", "0.5"], [*"100", "", ""]]
    run("select", *JOBS.split(), "--max-cost", 4.5, "--mode", "fractional", "-o", output)
    assert rows_of(output)[:3] == [["id", "share"], ["track", "0"], ["well", "0.5"]]


def test_the_table_of_nodes_is_an_input_too(run, write):
    nodes = write("id,value\na,1\nb,1\n", "nodes.csv")
    done = run("closure", write("from,to\na,b\n"), "--nodes", nodes, "-o", nodes)
    assert (done.exit_code, nodes.read_text()) == (2, "id,value\na,1\nb,1\n")


def test_at_the_limit_and_on_ctrl_c_the_best_so_far_is_written(run, tmp_path, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    saved = tmp_path / "result.json"
    words = ["select", "pit.csv", "--slope", 45, "--max-cost", 51, "-o", saved]
    monkeypatch.setattr(SelectionSearch, "_branch", interrupted)
    for extra, code in ((["--time-limit", 0], 3), ([], 130)):
        assert run(*words, *extra).exit_code == code
        assert json.loads(saved.read_text())["status"] == "stopped"
        assert run("verify", saved, "pit.csv").exit_code == 0
        saved.unlink()


MINE = "mine.csv --slope ROCK:oxide=38,fresh=48 --economics mine.toml"
SCHEDULE = "--periods 6 --discount 10% --capacity tonnes=2400000 --capacity ore_tonnes=1000000"


@pytest.mark.parametrize(
    ("words", "first", "drawn"),
    [
        (f"closure {MINE}", "bench", "4,100"),
        (f"shells {MINE} --factors 0.5:1:0.25", "factor", "revenue factor"),
        (f"schedule {MINE} {SCHEDULE} --gap 20%", "period", "tonnes, in thousands"),
    ],
)
def test_a_study_from_grades_reports_the_same_pit(run, tmp_path, words, first, drawn):
    saved, report, picture = (tmp_path / name for name in ("r.json", "report.csv", "plot.svg"))
    done = run(*words.split(), "-o", saved, "--report", report, "--plot", picture)
    assert (done.exit_code, done.stderr) == (3 if first == "period" else 0, "")
    assert "strip ratio" in done.stdout
    assert drawn in texts(picture)
    header, *rows = rows_of(report)
    assert header[:6] == [first, "tonnes", "ore_tonnes", "waste_tonnes", "strip_ratio", "value"]
    rows = rows[-1:] if first == "factor" else rows
    assert [sum(float(row[at]) for row in rows) for at in (1, 2)] == [7273200, 4622400]
    again = run("verify", saved, "mine.csv")
    assert (again.exit_code, again.stderr) == (0, "")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (f"shells {MINE} --factors 1:0:1", "FIRST:LAST:STEP"),
        (f"shells {MINE} --factors 0:1:1e-9", "at most 1,000 factors"),
        (f"schedule {MINE} --periods 2 --discount 0 --capacity tonnes=5,000", "without commas"),
        (f"schedule {MINE} --periods 2 --discount 0 --capacity 5000", "COLUMN=AMOUNT"),
        (f"closure {MINE} --report mine.csv", "never overwritten"),
    ],
)
def test_a_bad_option_is_one_message(run, words, cause):
    done = run(*words.split())
    assert done.exit_code == 2
    assert cause in done.stderr
