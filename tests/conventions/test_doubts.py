"""Saying what was read, warning where two readings differ, and the options that settle it."""

import io
import random
from collections import Counter

import pandas as pd
import pytest

from graphcert import (
    InputError,
    InputWarning,
    frustration_index,
    postman_route,
    read_graph,
    signed_path,
)
from tests.conventions.rows import rows


def read(text, problem="frustration", **options):
    return read_graph(io.StringIO(text), problem=problem, **options)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("u,v,sign\nAbc,x,+\nx,abc,-\n", "'Abc' and 'abc' differ only by case.*--ignore-case"),
        ("u,v,sign\nSTRASSE,x,+\nx,Straße,-\n", "differ only by case"),
        ("u,v,sign\n7.0,8,+\n8,7,-\n", "'7' and '7.0' are read as two nodes"),
        ("u,v,sign\na,b,+\nb,a,+\nc,c,+\nb,c,-\nc,b,-\n", "opposite twin.*--merge-pairs"),
        ("u,v,sign\na,b,-\n#c,d,+\n", "line 3: skipped as a comment"),
        ("u,v,note,sign\na,b,x,-\n%c,d,y,enemy\n", "line 3: skipped as a comment"),
        ("a b -1\n#c d inhibits\n", "line 2: skipped as a comment"),
        ("source target\na b\n#c b\n", "line 3: skipped as a comment"),
        ("u,v,kind,tie\na,b,foe,-2\nb,c,ally,1\n", "all are positive; to use 'kind' or 'tie'"),
        ("u,v,war\na,b,yes\nb,c,no\nc,a,no\n", "--columns sign=war"),
        ("a,b,1,-1\nb,c,2,1\n", "to use column 4, give --columns sign=4"),
    ],
)
def test_a_second_reading_gets_one_warning(text, doubt):
    with pytest.warns(InputWarning, match=doubt) as caught:
        read(text, "frustration" if "source" not in text else "postman")
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("# A note, of three, parts\n#----,--,--\nu,v,sign,note\nAb,Cd,-,x\n", {}),
        ("#my graph\nsource target\na b\n", {"problem": "postman"}),
        ("#gene1\tgene2\tscore\na\tb\t-1\n", {}),
        ("u,v,sign\n7.0,8.0,-\n8.0,7.5,+\n", {}),
        ("u,v,sign\na,b,+\nb,a,-\n", {}),
        ("u,v,sign\na,b,-\nb,a,-\nb,c,+\n", {}),
        ("u,v,sign\na,b,-\nb,a,-\n", {"directed": True}),
        ("u,v,sign\na,b,-\nb,a,-\n", {"problem": "path"}),
        ("u,v,weight\na,b,2\n", {"columns": "sign=-"}),
        ("u,v,year\na,b,1999\n", {"problem": "postman", "columns": "weight=-"}),
    ],
)
def test_a_plain_file_gets_no_warning(text, options):
    assert rows(read(text, **options))


def test_no_column_has_a_role_that_is_given_to_none():
    text = "u,v,cost,oneway\na,b,5,yes\n"
    assert rows(read(text, "postman", columns="weight=-,oneway=-")) == ["a-b 1"]
    assert rows(read("a,b,5\n", "postman", columns={"weight": "-"})) == ["a-b 1"]
    assert rows(read("u,v,sign,w\na,b,+,-2\n", columns="sign=-")) == ["a-b -2"]
    assert rows(read(",a,b\na,,5\nb,,\n", None, columns="weight=-")) == ["a>b 1"]


def test_case_is_ignored_in_the_file_and_in_the_question():
    graph = read("u,v,sign\nAbc,x,+\nX,def,-\n", "path", ignore_case=True, directed=True)
    assert graph.nodes == ("Abc", "x", "def")
    assert signed_path(graph, "ABC", "DEF", -1).value == 2


@pytest.mark.parametrize("seed", range(20))
def test_merging_keeps_the_first_of_each_pair_with_its_sign_and_weight(seed):
    draws = random.Random(seed)
    table = [(*draws.choices("abc", k=2), *draws.choice(["+1", "+2", "-1"])) for _ in range(12)]
    text = "u,v,sign,w\n" + "".join(",".join(row) + "\n" for row in table)
    expected = {}
    for u, v, sign, weight in table:
        first = expected.setdefault(
            (frozenset((u, v)), sign, weight), [u, ">", v, " ", sign, weight]
        )
        first[1] = first[1] if first[0] == u else "-"
    merged = rows(read(text, "influence", merge_pairs=True))
    assert merged == ["".join(parts) for parts in expected.values()]
    assert Counter(rows(read(text, merge_pairs=True))) == Counter(
        r.replace(">", "-") for r in merged
    )


def test_a_missing_value_is_an_empty_cell():
    assert rows(read(",a,b\na,,-99.0\nb,3,\n", None, missing=-99)) == ["b>a 3"]
    with pytest.warns(InputWarning, match="left out 1 row"):
        assert rows(read("u,v,sign\na,b,-99\nb,c,-1\n", missing="-99")) == ["b-c -1"]
    with pytest.raises(InputError, match="line 2: the weight is -99"):
        read("u,v,w\na,b,-99\n", None, missing=-99)


def test_a_layer_of_a_table_is_the_rows_with_that_name():
    text = "u,v,sign,layer\na,b,+,work\na,b,-,home\n"
    assert rows(read(text, layer="Home")) == ["a-b -1"]
    with pytest.raises(InputError, match="no layer 'club'; there are work, home"):
        read(text, layer="club")
    with pytest.raises(InputError, match="this is one network"):
        read("u,v,sign\na,b,-\n", layer="club")


def test_a_frame_gets_the_same_warnings_and_takes_the_same_options():
    frame = pd.DataFrame({"u": [*"abbc"], "v": [*"bacb"], "kind": ["foe"] * 4})
    with pytest.warns(InputWarning) as caught:
        frustration_index(frame)
    assert ['columns="sign=kind"' in str(w.message) for w in caught] == [True, False]
    graph = read_graph(frame, problem="frustration", columns="sign=kind", merge_pairs=True)
    assert rows(graph) == ["a-b -1", "b-c -1"]


def test_a_graph_that_was_read_without_its_problem_warns_when_that_comes():
    with pytest.warns(InputWarning, match='columns="sign=kind"'):
        frustration_index(read("u,v,kind\na,b,foe\n", None))
    with pytest.warns(InputWarning, match="each pair counts twice"):
        frustration_index(read(",a,b\na,,-1\nb,-1,\n", None))
    with pytest.warns(InputWarning, match='street map.*problem="postman"'):
        postman_route(read("source,target,cost,reverse_cost\na,a,1,2\n", None))


def test_a_column_of_shapes_makes_the_first_row_a_header():
    text = 'WKT;name\n"LINESTRING (0 0, 0 0.001)";High Street\n'
    assert list(read(text, "postman").edge_data["name"]) == ["High Street"]


@pytest.mark.parametrize(
    ("words", "warns"),
    [
        ("--from c --to a --sign negative", True),
        ("--from c", True),
        ("--from a", False),
        ("--from c --undirected", False),
    ],
)
def test_a_path_against_the_order_of_its_rows_is_pointed_out(run, write, words, warns):
    done = run("path", write("u,v,sign\na,b,+\nb,c,-\n"), *words.split())
    assert (done.exit_code, done.stderr.count("--directed")) == (0, warns)
    assert not warns or "line 3: a path runs from 'c' to 'b'" in done.stderr


def test_the_first_line_names_the_unused_columns(run, write):
    first = run("branching", write("u,v,note,w,by\na,b,x,2,y\n")).stdout.splitlines()[0]
    assert first.endswith("weights in 'w'; unused: 'note', 'by'.")


def test_the_options_are_recorded_for_verify(run, write, tmp_path):
    path = write("u,v,sign,layer\na,B,-,x\nb,A,-,x\nb,c,-,x\nc,a,-,x\na,a,-,y\nc,c,9,x\n")
    words = (
        "--merge-pairs",
        "--ignore-case",
        "--layer",
        "x",
        "--missing",
        9,
        "--columns",
        "weight=-",
    )
    assert "3 edges" in run("frustration", path, *words, "-o", tmp_path / "r.json").stdout
    verified = run("verify", tmp_path / "r.json", path)
    assert (verified.exit_code, "another graph" in verified.stderr) == (0, False)
