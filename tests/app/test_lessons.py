import csv
import random
import re

import pytest

from graphcert.app.lessons.service import ALGORITHMS, respond, respond_to_json
from graphcert.app.lessons.words import STATIC, static_json
from tests.app.library import CATALOGUE, EXAMPLES, assert_agrees
from tests.balance.oracle import outerplanar_edges


def assert_sound(lesson, document, language):
    for track in respond({"lesson": lesson, "lang": language, "graph": document})["tracks"]:
        assert_agrees(lesson, document, track["answer"])
        is_proved = track["answer"]["status"] in ("optimal", "infeasible")
        assert track["conditions"]
        assert all(each["holds"] for each in track["conditions"]) == is_proved
        for frame in track["frames"]:
            assert -1 <= frame["line"] < len(track["code"])
            assert frame["ask"] is None or frame["ask"]["taken"] in (None, *frame["ask"]["right"])


@pytest.mark.parametrize(("lesson", "example"), EXAMPLES)
def test_examples_end_with_the_answer_of_the_library(lesson, example):
    for language in ("en", "pt"):
        assert_sound(lesson, static_json(f"examples/{example}.json"), language)


@pytest.mark.parametrize("lesson", ALGORITHMS)
def test_so_do_random_drawings(lesson):
    rng, family = (
        random.Random(lesson),
        CATALOGUE["families"][CATALOGUE["lessons"][lesson]["family"]],
    )
    for _ in range(40):
        count = rng.randint(3 if lesson == "outerplanar" else 1, 6)
        pairs = [rng.choices(range(count), k=2) for _ in range(rng.randint(1, 11))]
        if lesson == "outerplanar":
            pairs = [edge[:2] for edge in outerplanar_edges(rng, count)]
        if lesson == "euler" and rng.random() < 0.8:
            pairs = [
                [pairs[at - 1][0], pairs[at][0]][:: rng.choice([1, 1, -1])]
                for at in range(len(pairs))
            ]
        values = {
            "weight": [0, 1, 2, 2.5],
            "sign": [1, -1],
            "oneway": [True, False],
            "cost": [-1, 1, 3],
            "income": [0, 2, 5],
        }
        document = {} if family["way"] == "mixed" else {"directed": family["way"] == "directed"}
        document["nodes"] = [
            {"id": f"{{{v}}}", "x": rng.randint(0, 3) * 90, "y": rng.randint(0, 3) * 90}
            | {name: rng.choice(values[name]) for name in family["node"]}
            for v in range(count)
        ]
        document["edges"] = [
            {"source": f"{{{u}}}", "target": f"{{{v}}}"}
            | {name: rng.choice(values[name]) for name in family["edge"]}
            for u, v in pairs
        ]
        document["graph"] = {"start": "{0}", "end": f"{{{count - 1}}}", "income": rng.randint(0, 9)}
        document["graph"] |= {"direction": rng.choice(["out", "in"]), "sign": rng.choice([1, -1])}
        assert_sound(lesson, document, rng.choice(["en", "pt"]))


def test_every_message_exists_in_both_languages():
    english, portuguese = (static_json(f"messages/{language}.json") for language in ("en", "pt"))

    def shape(message):
        return len(message) if isinstance(message, list) else set(re.findall(r"\{\w+\}", message))

    assert {key: shape(text) for key, text in english.items()} == {
        key: shape(text) for key, text in portuguese.items()
    }
    page = "".join(path.read_text() for path in (STATIC / "index.html", *STATIC.glob("js/*.js")))
    used = set(re.findall(r'"((?:ui|tag|option|note|panel)\.\w+)"', page))
    used |= {f"refusal.{key}" for key in re.findall(r'Refusal\("(\w+)"', page)}
    used |= {f"example.{example}" for _, example in EXAMPLES}
    assert len(used) > 70
    assert used <= set(english)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[" * 100_000, "no such lesson"),
        ('{"lesson": ["frank"], "lang": {}}', "no such lesson"),
        ('{"lesson": "frank"}', "not a graph"),
        ('{"lesson": "frank", "graph": {"nodes": [], "edges": []}}', "no nodes"),
        (
            '{"lesson": "frank", "graph": {"nodes": [{"id": "a", "x": NaN}], "edges": []}}',
            "not a graph",
        ),
        (
            '{"lesson": "frank", "graph": {"nodes": [{"id": "a"}], "edges": [{"source": "b"}]}}',
            "not a graph",
        ),
        (
            f'{{"lesson": "matching", "graph": {{"nodes": {[0] * 11}, "edges": []}}}}',
            "at most 10 nodes",
        ),
    ],
    ids=lambda text: text[-12:],
)
def test_bad_requests_get_a_sentence(text, cause):
    assert cause in respond_to_json(text)


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_explain_prints_the_steps_of_the_page(run, algorithm):
    example = static_json(f"examples/{CATALOGUE['lessons'][algorithm]['examples'][0]}.json")
    (track,) = respond({"lesson": algorithm, "lang": "pt", "graph": example})["tracks"]
    printed = run("explain", algorithm, "--lang", "pt").stdout
    assert all(each["text"] in printed for each in (*track["frames"], *track["conditions"]))


def test_explain_reads_a_file(run, example):
    assert "= 19.5, just what" in run("explain", "frank", example, "--root", "spring").stdout
    assert "did you mean 'spring'" in run("explain", "frank", example, "--root", "sprung").stderr


def test_the_experiment_writes_its_table_log_and_six_plots(run, tmp_path):
    done = run("experiment", "--count", 4, "--seed", 1, "--output", tmp_path / "new")
    assert (done.exit_code, "agree on 4, and all duals verify on 4" in done.stdout) == (0, True)
    rows = list(csv.DictReader((tmp_path / "new/results.csv").read_text().splitlines()))
    assert all(100 <= int(row["nodes"]) <= min(200, int(row["arcs"])) for row in rows)
    assert sorted(path.suffix for path in (tmp_path / "new").iterdir()) == [
        ".csv",
        ".log",
        *[".png"] * 6,
    ]
