"""Between the lessons' JSON and the library: a graph for a lesson, and a lesson's saved solution.

The lessons also run where the library does not, so what they save holds no certificate of its kind.
Such a solution is checked in two ways: the lesson must find it again on the graph, with all its
conditions, and it must have the value that the library proves.
"""

import json
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import graphcert
from graphcert.core.errors import CertificateError, error_at
from graphcert.core.instance import input_error
from graphcert.core.wording import printable

if TYPE_CHECKING:
    from graphcert import Graph, Result

_MOST_BYTES = 1_000_000  # No lesson's file comes near this, so a large result is not parsed twice.


def lesson_document(graph: "Graph", problem: str) -> dict[str, Any]:
    """As the page would send it. To the directed problems, a two-way edge is two arcs."""
    from graphcert.core.arrays import where
    from graphcert.core.graph import two_way_flags
    from graphcert.core.labels import spelling

    names = [spelling(label) for label in graph.nodes]
    nodes: list[dict[str, Any]] = [{"id": name} for name in names]
    if problem == "select":
        from graphcert.closure.economics import costs_and_incomes

        for node, cost, income in zip(
            nodes, *costs_and_incomes(graph, "cost", "income"), strict=True
        ):
            node.update(cost=cost, income=income)
    if problem == "path" and graph.directed is not False:
        raise input_error(
            graph, "this algorithm is for two-way edges; to take them so, give --undirected"
        )
    edges = []
    for edge in where(graph.weight.finite()).tolist():
        ends, is_two_way = (
            [names[graph.source[edge]], names[graph.target[edge]]],
            two_way_flags(graph)[edge],
        )
        own = {"weight": graph.weight[edge], "oneway": not is_two_way}
        own["sign"] = 1 if graph.sign is None else int(graph.sign[edge])
        for source, target in [ends, ends[::-1]][
            : 1 + (is_two_way and problem in ("arborescence", "select"))
        ]:
            edges.append({"source": source, "target": target, **own})
    return {"nodes": nodes, "edges": edges}


def lesson_result(saved: str, file: str) -> "tuple[Graph, Result] | None":
    """The graph, and the library's result for a lesson's saved solution, which must agree with it.

    None if `saved` is another kind of file.
    """
    from graphcert.app.lessons.service import respond
    from graphcert.app.lessons.words import static_json

    if (document := _lesson_json(Path(saved))) is None:
        return None
    catalogue, settings = static_json("lessons.json"), document["graph"]
    families = (name for name, own in catalogue["families"].items() if _is_of(document, own))
    if (family := next(families, None)) is None:
        raise error_at(printable(saved), None, "these solutions are those of no lesson")
    problem = catalogue["families"][family]["problem"]
    graph = graphcert.read_graph(file, problem=problem)
    drawing, found = {**lesson_document(graph, problem), "graph": settings}, []
    for name, lesson in catalogue["lessons"].items():
        if lesson["family"] == family and "tracks" not in lesson:
            played = respond({"lesson": name, "graph": drawing}, room=2)
            if "error" in played:
                raise CertificateError(printable(played["error"]))
            found += played["tracks"]
    for solution in document["solutions"]:
        answer = {
            key: part for key, part in solution.items() if key not in ("method", "conditions")
        }
        if (track := next((own for own in found if own["answer"] == answer), None)) is None:
            raise CertificateError("this is not the solution that the lesson finds on this graph")
        for condition in track["conditions"]:
            if not condition["holds"]:
                raise CertificateError(f"this does not hold: {printable(condition['text'])}")
    result = library_result(family, graph, settings)
    if not all(agrees(solution, result) for solution in document["solutions"]):
        raise CertificateError("the lesson's value is not the one that can be proved")
    return graph, result


def _lesson_json(path: Path) -> Any:
    try:
        is_small = path.is_file() and path.stat().st_size <= _MOST_BYTES
        document = json.loads(path.read_bytes()) if is_small else {}
        parts = [document["graph"], *document["solutions"], *document["edges"]]
    except (OSError, ValueError, RecursionError, KeyError, TypeError):
        return None
    is_whole = document["solutions"] and all(isinstance(part, dict) for part in parts)
    return document if is_whole else None


def _is_of(document: dict[str, Any], family: dict[str, Any]) -> bool:
    """The file does not name its lesson, but each family has settings and fields of its own."""
    way = "directed" if document.get("directed") else "undirected"
    has_fields = all(
        set(edge) == {"source", "target", *family["edge"]} for edge in document["edges"]
    )
    has_way = family["way"] == (way if "directed" in document else "mixed")
    return has_fields and has_way and set(document["graph"]) == set(family["settings"])


def library_result(family: str, graph: "Graph", settings: dict[str, Any]) -> "Result":
    """The library's answer to the question that this family's lessons ask."""
    match family:
        case "trees":
            direction = settings["direction"]
            return graphcert.min_arborescence(graph, settings["start"], direction=direction)
        case "jobs":
            goal = str(settings["income"])
            return graphcert.select_closure(graph, min_income=goal, mode="fractional")
        case "camps":
            return graphcert.balanced_partition(graph)
        case "polygons":
            return graphcert.frustration_index(graph)
        case "walks":
            return graphcert.signed_distances(graph, settings["start"])
        case "paths":
            return graphcert.signed_path(
                graph, settings["start"], settings["end"], settings["sign"]
            )
        case _:
            return graphcert.euler_circuit(graph)


def agrees(answer: dict[str, Any], result: Any) -> bool:
    if "positive" not in answer:
        value = None if answer["value"] is None else Fraction(answer["value"])
        return bool((answer["status"], value) == (result.status, result.exact))
    return all(
        [float(Fraction(text)) if text else float("inf") for text in answer[kind].values()]
        == list(getattr(result, kind))
        for kind in ("positive", "negative")
    )
