"""What the library answers for a lesson's drawing, read as the command line reads it."""

import io
import json
import math
import warnings
from fractions import Fraction

import numpy as np

import graphcert
from graphcert.app.lessons.words import static_json

CATALOGUE = static_json("lessons.json")
EXAMPLES = [
    (name, own) for name, lesson in CATALOGUE["lessons"].items() for own in lesson["examples"]
]


def assert_agrees(lesson, document, answer):
    family, settings = CATALOGUE["lessons"][lesson]["family"], document["graph"]
    with warnings.catch_warnings(action="ignore"):
        problem = CATALOGUE["families"][family]["problem"]
        graph = graphcert.read_graph(io.StringIO(json.dumps(document)), problem=problem)
    if family == "walks":
        result = graphcert.signed_distances(graph, settings["start"])
        walks = [
            [float(Fraction(n)) if n else math.inf for n in answer[kind].values()]
            for kind in ("positive", "negative")
        ]
        compare = np.less_equal if answer["status"] == "walks" else np.equal
        assert compare(walks, [result.positive, result.negative]).all()
    elif answer["status"] == "not applicable":
        assert family == "polygons"
    else:
        result = {
            "trees": lambda: graphcert.min_arborescence(
                graph, settings["start"], direction=settings["direction"]
            ),
            "jobs": lambda: graphcert.select_closure(
                graph, min_income=settings["income"], mode="fractional"
            ),
            "camps": lambda: graphcert.balanced_partition(graph),
            "polygons": lambda: graphcert.frustration_index(graph),
            "paths": lambda: graphcert.signed_path(
                graph, settings["start"], settings["end"], settings["sign"]
            ),
            "streets": lambda: graphcert.euler_circuit(graph),
        }[family]()
        assert (answer["status"], answer["value"] or "None") == (result.status, str(result.exact))
