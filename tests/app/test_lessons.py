import csv
import json
import random
import re
from fractions import Fraction
from pathlib import Path

import pytest

from graphcert.app.lessons.service import ALGORITHMS, respond, respond_to_json
from graphcert.app.lessons.words import STATIC, static_json
from tests.app.library import CATALOGUE, EXAMPLES, assert_agrees
from tests.balance.oracle import outerplanar_edges

HERE = Path(__file__).parent


def assert_sound(lesson, document, language):
    for track in respond({"lesson": lesson, "lang": language, "graph": document})["tracks"]:
        assert_agrees(lesson, document, track["answer"])
        is_proved = track["answer"]["status"] in ("optimal", "infeasible")
        assert track["conditions"]
        assert all(each["holds"] for each in track["conditions"]) == is_proved
        for frame in track["frames"]:
            assert -1 <= frame["line"] < len(track["code"])
            if ask := frame["ask"]:
                assert ask["taken"] in (None, *ask["right"])
                assert ask["misses"]
            for panel in frame["panels"]:
                items = (*panel["nodes"], *panel["edges"], *panel["outlines"])
                assert all(item["about"] for item in items)


@pytest.mark.parametrize(("lesson", "example"), EXAMPLES)
def test_examples_end_with_the_answer_of_the_library(lesson, example):
    for language in ("en", "pt"):
        assert_sound(lesson, static_json(f"examples/{example}.json"), language)


@pytest.mark.parametrize("lesson", [*ALGORITHMS, "scan-or-heap"])
def test_so_do_random_drawings(lesson):
    rng, family = (
        random.Random(lesson),
        CATALOGUE["families"][CATALOGUE["lessons"][lesson]["family"]],
    )
    for _ in range(25):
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


def test_every_lesson_says_why_it_works():
    for language in ("en", "pt"):
        why = static_json(f"why/{language}.json")
        assert why["lessons"].keys() == CATALOGUE["lessons"].keys()
        for own in why["lessons"].values():
            assert all(own[part] for part in ("problem", "theorem", "certificate", "time"))
            assert set(own["terms"]) <= set(why["terms"])
            assert set(own["sources"]) <= set(why["sources"])
    listed = [name for own in static_json("questions.json").values() for name in own["lessons"]]
    assert sorted(listed) == sorted(CATALOGUE["lessons"])


def test_steps_keep_the_numbers_that_links_of_the_first_release_hold():
    released = json.loads((HERE / "steps-of-release-1.json").read_text())
    for name, lines in released.items():
        lesson, example = name.split("/")
        told = respond({"lesson": lesson, "graph": static_json(f"examples/{example}.json")})
        assert [[frame["line"] for frame in own["frames"]] for own in told["tracks"]] == lines


def test_the_cross_stands_by_the_label_that_is_no_path():
    rows = [("s", "a", 1), ("a", "b", 1), ("b", "c", 1), ("c", "a", -1)]
    edges = [{"source": u, "target": v, "sign": sign} for u, v, sign in rows]
    graph = {"nodes": [{"id": name} for name in "sabc"], "edges": edges}
    (track,) = respond({"lesson": "signed-dijkstra", "graph": graph})["tracks"]
    (panel,) = track["frames"][-1]["panels"]
    assert panel["nodes"][1]["note"] == "+: 1✓ | \u2212: 4✕"
    assert (panel["edges"][3]["label"], panel["edges"][3]["sublabel"]) == ("1", "(\u2212)")


def test_karzanovs_last_step_draws_the_flow_of_its_certificate():
    request = {"lesson": "karzanov", "graph": static_json("examples/quarry.json")}
    (track,) = respond(request)["tracks"]
    graph, network = track["frames"][-1]["panels"]
    assert len(network["nodes"]) == len(graph["nodes"]) + 2
    source = network["nodes"][-2]["key"]
    fed = [edge["label"].split(" | ") for edge in network["edges"] if edge["tail"] == source]
    left = sum(Fraction(limit) - Fraction(flow) for flow, limit in fed)
    assert f"gains of only {left}." in track["conditions"][2]["text"]


def test_names_are_marked_only_on_request():
    request = {"lesson": "frank", "lang": "pt", "graph": static_json("examples/nested-cycles.json")}
    assert (
        "entra em \u2068a\u2069,"
        in respond(request | {"marks": True})["tracks"][0]["frames"][1]["text"]
    )
    assert "\\u2068" not in respond_to_json(json.dumps(request))


def test_the_heap_looks_at_fewer_arcs_for_the_same_tree():
    request = {"lesson": "scan-or-heap", "graph": static_json("examples/nested-cycles.json")}
    scan, heap = respond(request)["tracks"]
    assert scan["answer"] == heap["answer"]
    # The tree takes numbers 7, 2, 3, 4 and 5 of the list, and the heap also pops number 1.
    assert [own["frames"][-1]["strip"]["title"][-4:] for own in (scan, heap)] == [" 21)", ": 6)"]


@pytest.mark.parametrize(("lesson", "example"), EXAMPLES)
def test_verify_accepts_a_saved_solution_and_rejects_a_changed_one(run, tmp_path, lesson, example):
    family = CATALOGUE["families"][CATALOGUE["lessons"][lesson]["family"]]
    graph, saved = dict(static_json(f"examples/{example}.json")), tmp_path / "solution.json"
    usual = {"weight": 1, "sign": 1, "oneway": False, "direction": "out"}
    usual |= {"start": graph["nodes"][0]["id"], "end": graph["nodes"][-1]["id"]}
    graph["graph"] = {name: (usual | graph["graph"])[name] for name in family["settings"]}
    fields = ("source", "target", *family["edge"])
    graph["edges"] = [{name: (usual | edge)[name] for name in fields} for edge in graph["edges"]]
    answer = respond({"lesson": lesson, "graph": graph})["tracks"][0]["answer"]
    is_proved = answer["status"] in ("optimal", "infeasible")
    for solution, code in ((answer, 0 if is_proved else 1), (answer | {"value": "77"}, 1)):
        saved.write_text(json.dumps(graph | {"solutions": [solution]}))
        assert run("verify", saved, saved).exit_code == code


def test_verify_accepts_the_solution_that_the_first_release_saved(run):
    saved = HERE / "solution-of-release-1.json"
    assert "Verified" in run("verify", saved, saved).stdout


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
    (track,) = respond({"lesson": algorithm, "graph": example})["tracks"]
    printed = run("explain", algorithm).stdout
    assert all(each["text"] in printed for each in (*track["frames"], *track["conditions"]))


def test_explain_names_the_nodes_of_an_example_in_its_language(run):
    assert "{estrada, galpão" in run("explain", "karzanov", "--lang", "pt").stdout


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
