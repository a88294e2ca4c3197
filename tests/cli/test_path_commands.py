import csv
import json
from xml.etree import ElementTree

import pytest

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
    right = search.Search.run

    def wrong(*arguments):
        answer = right(*arguments)
        return answer._replace(length=2 * answer.length)

    monkeypatch.setattr(search.Search, "run", wrong)
    path = write(LOLLIPOP)
    assert run("influence", path, "-o", tmp_path / "x.csv").exit_code == 1
    assert list(tmp_path.iterdir()) == [path]


def test_a_negative_length_names_its_line(run, write):
    done = run("path", write("u,v,sign,length\na,b,+,2\nb,c,-,-3\n"), "--from", "a")
    assert (done.exit_code, "line 3: the length is negative" in done.stderr) == (2, True)
