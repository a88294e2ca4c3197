import csv
import json
import random
from xml.etree import ElementTree

import pyarrow.parquet
import pytest

from graphcert.cli import streaming
from graphcert.formats.writers import influence_arrow, influence_table
from graphcert.paths import search

LOLLIPOP = "source,target,sign\ns,=a,-\n=a,b,+\nb,$c$,+\n$c$,=a,-\n"


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--to", "b", "--sign", "positive"], ["length 3, 3 edges", "=a -> $c$  (-) 1"]),
        (["--to", "=a", "--sign", "positive"], ["No positive path from s to =a"]),
        (["--to", "b"], ["positive to b: 3", "negative to b: 2", "=a -> b  (+) 1"]),
        ([], ["target  positive  negative", "=a      none      1"]),
        (["--sign", "negative"], ["target  negative\n"]),
        (["--to", "b", "--sign", "positive", "--exclude", "$c$"], ["No positive path"]),
        (["--to", "b", "--parity", "odd"], ["Shortest odd path from s to b: length 3"]),
        (["--parity", "both"], ["target  even  odd"]),
    ],
)
def test_path_prints_its_answer_and_saves_a_proof(run, write, tmp_path, words, expected):
    path, saved = write(LOLLIPOP), tmp_path / "result.json"
    outputs = ["-o", saved, "-o", tmp_path / "x.csv", "--plot", tmp_path / "x.svg"]
    done = run("path", path, "--from", "s", *words, *outputs)
    assert done.exit_code == 0
    assert all(text in done.stdout for text in expected), done.stdout
    verified = run("verify", saved, path)
    assert (verified.exit_code, verified.stderr) == (0, "")
    assert "=a" in "".join(ElementTree.parse(tmp_path / "x.svg").getroot().itertext())


def test_no_path_is_null_in_json(run, write):
    solution = json.loads(run("path", write(LOLLIPOP), "--from", "s", "--json").stdout)["solution"]
    assert solution["positive"] == [0, None, 3, 2]


def test_the_streamed_table_is_that_of_the_whole_result(run, write, tmp_path):
    path, streamed, whole = write(LOLLIPOP), tmp_path / "streamed.csv", tmp_path / "whole.csv"
    first = run("influence", path, "-o", streamed).stdout
    saving = ["-o", whole, "-o", tmp_path / "x.json", "--plot", tmp_path / "x.png"]
    assert first.split("Wrote")[0] == run("influence", path, *saving).stdout.split("Wrote")[0]
    assert table(streamed) == table(whole)
    assert len(table(streamed)) == 1 + 4 * 3
    assert table(streamed)[1] == ["s", "'=a", "inf", "1", "inhibitor", "", ""]
    assert run("verify", tmp_path / "x.json", path).exit_code == 0


@pytest.mark.parametrize("whole", [False, True])
def test_skip_none_leaves_out_just_those_rows(run, write, tmp_path, whole):
    path, every, some = write(LOLLIPOP), tmp_path / "every.csv", tmp_path / "some.csv"
    saving = ["-o", tmp_path / "x.json", "-o", tmp_path / "x.graphml", "--plot", tmp_path / "x.svg"]
    run("influence", path, "-o", every)
    assert run("influence", path, "--skip-none", "-o", some, *saving * whole).exit_code == 0
    assert table(some) == [row for row in table(every) if row[4] != "none"]
    assert len(table(some)) == 1 + 9


@pytest.mark.parametrize("words", [[], ["--skip-none"], ["--time-limit", 0]])
def test_streamed_parquet_has_the_rows_of_the_csv(run, write, tmp_path, monkeypatch, words):
    monkeypatch.setattr(influence_arrow, "_ROW_GROUP", 4)
    monkeypatch.setattr(influence_table, "_UNSEARCHED_LINES", 4)
    path = write("source,target,sign,length\ns,a,-,0.5\na,b,+,2\ns,b,+,1\nb,é,+,1\n")
    run("influence", path, "-o", tmp_path / "x.csv", "-o", tmp_path / "x.parquet", *words)
    parquet, (names, *rows) = (
        pyarrow.parquet.ParquetFile(tmp_path / "x.parquet"),
        table(tmp_path / "x.csv"),
    )
    typed = [
        {
            name: cell if name in ("source", "target", "effect") else float(cell) if cell else None
            for name, cell in zip(names, row, strict=True)
        }
        for row in rows
    ]
    assert (parquet.read().to_pylist(), parquet.num_row_groups > 1) == (typed, True)


@pytest.mark.parametrize("longest", [2, 40, 10**6, 2**70])
def test_rows_with_equal_and_with_different_lengths_keep_their_own(run, write, tmp_path, longest):
    rng = random.Random(longest)
    rows = [[f"n{v}", rng.choice("+-"), rng.randint(0, longest)] for v in list(range(150)) * 2]
    path = write("source,target,sign,length\n" + "".join(f"s,{v},{s},{w}\n" for v, s, w in rows))
    run("influence", path, "--from", "s", "-o", tmp_path / "x.csv")
    expected = {
        v: [str(min((w for *own, w in rows if own == [v, s]), default="inf")) for s in "+-"]
        for v, *_ in rows
    }
    assert {row[1]: row[2:4] for row in table(tmp_path / "x.csv")[1:]} == expected


def test_parquet_keeps_the_digits_that_a_float_would_lose(run, write, tmp_path):
    path = write(f"source,target,sign,length\na,b,-,{2**70 + 1}\n")
    run("influence", path, "--skip-none", "-o", tmp_path / "x.parquet")
    (row,) = pyarrow.parquet.read_table(tmp_path / "x.parquet").to_pylist()
    assert (row["positive"], row["negative"]) == ("inf", str(2**70 + 1))


def test_skipping_does_not_pass_an_unsearched_source_for_none(run, write, tmp_path):
    asked = ("--from", "s,b", "--time-limit", 0, "--skip-none")
    done = run("influence", write(LOLLIPOP), *asked, "-o", tmp_path / "x.csv")
    assert "0 none, 6 unknown" in done.stdout
    assert table(tmp_path / "x.csv")[1:] == [[s, "", "", "", "unknown", "0", "0"] for s in "sb"]


def test_a_huge_table_is_announced(run, write, tmp_path, monkeypatch):
    monkeypatch.setattr(streaming, "_HUGE_TABLE", 11)
    words = ("influence", write(LOLLIPOP), "-o", tmp_path / "x.csv")
    assert "will have 12 rows" in run(*words).stderr
    assert run(*words, "--skip-none").stderr == ""


def test_influence_takes_lists_of_nodes(run, write, tmp_path):
    run("influence", write(LOLLIPOP), "--from", "s,b", "--to", "$c$", "-o", tmp_path / "x.csv")
    assert [row[::4] for row in table(tmp_path / "x.csv")[1:]] == [
        ["s", "inhibitor"],
        ["b", "activator"],
    ]


def test_a_stopped_table_says_unknown_and_exits_3(run, write, tmp_path):
    done = run("influence", write(LOLLIPOP), "--time-limit", 0, "-o", tmp_path / "x.csv")
    assert (done.exit_code, {row[4] for row in table(tmp_path / "x.csv")[1:]}) == (3, {"unknown"})


def test_a_wrong_row_is_rejected_and_nothing_is_written(run, write, tmp_path, monkeypatch):
    right = search.SignedSearch.row

    def wrong(*arguments):
        columns, answer = right(*arguments)
        return search.Row(columns, answer._replace(length=2 * answer.length))

    monkeypatch.setattr(search.SignedSearch, "row", wrong)
    path = write(LOLLIPOP)
    outputs = ("-o", tmp_path / "x.csv", "-o", tmp_path / "x.parquet")
    assert run("influence", path, *outputs).exit_code == 1
    assert list(tmp_path.iterdir()) == [path]


def test_a_negative_length_names_its_line(run, write):
    done = run("path", write("u,v,sign,length\na,b,+,2\nb,c,-,-3\n"), "--from", "a")
    assert (done.exit_code, "line 3: the length is negative" in done.stderr) == (2, True)
