"""A solution as a graph file: node-link JSON, GraphML or DOT."""

import json
import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from graphcert.arborescence.result import TreesResult
from graphcert.balance.result import CampsResult
from graphcert.core.arrays import where
from graphcert.core.convert import values_at
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, label_index, labels_at
from graphcert.core.labels import portable, spelling
from graphcert.core.result import Result
from graphcert.core.wording import exact_text, quoted
from graphcert.formats.writers.columns import with_input
from graphcert.formats.writers.solution_table import solution_records
from graphcert.paths.result import InfluenceResult

Record = dict[str, Any]
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n", "\0": "\ufffd"})


class _Solution(NamedTuple):
    nodes: dict[Any, Record]
    edges: list[tuple[Any, Any, Record]]
    is_directed: bool


def solution_graph(graph: Any, result: Result, extension: str) -> bytes:
    return _WRITERS[extension](_solution(graph, result))


def _solution(graph: Any, result: Result) -> _Solution:
    """The edges of the solution's table or, where its rows are nodes, those of the input."""
    rows, nodes = solution_records(graph, result), {}
    if not isinstance(graph, Graph):
        return _Solution(dict(enumerate(rows)), [], True)
    is_directed = not isinstance(result, CampsResult)
    if rows and "source" not in rows[0]:
        for row in rows:
            nodes[row.pop(next(iter(row)))] = row
        rows = [
            row for row in _input_edges(graph) if {row["source"], row["target"]} <= nodes.keys()
        ]
        is_directed = is_directed and graph.directed is not False
    elif isinstance(result, TreesResult):
        nodes = {label: {} for label in result.nodes or ()}
    elif isinstance(result, InfluenceResult):
        nodes = {label: {} for label in (*(result.sources or ()), *(result.targets or ()))}
        if result.unsearched is not None:
            nodes |= {n: {"unsearched": True} for n in values_at(result.sources, result.unsearched)}
        rows = [row for row in rows if row["source"] != row["target"]]
    edges = [(row.pop("source"), row.pop("target"), row) for row in rows]
    for *ends, _ in edges:
        for end in ends:
            nodes.setdefault(end, {})
    positions = label_index(graph).find_all(tuple(nodes))
    for name, column in graph.node_data.items():
        for own, value in zip(nodes.values(), values_at(column, positions), strict=True):
            own[f"input_{name}" if name in own or name == "id" else name] = value
    return _Solution(nodes, edges, is_directed)


def _input_edges(graph: Graph) -> list[Record]:
    edges = where(graph.weight.finite())
    columns = {
        "source": labels_at(graph, graph.source[edges]),
        "target": labels_at(graph, graph.target[edges]),
        "weight": graph.weight[edges].tolist(),
    }
    if graph.sign is not None:
        columns["sign"] = graph.sign[edges].tolist()
    if not isinstance(graph.directed, bool):
        columns["oneway"] = graph.directed[edges].tolist()
    columns = with_input(columns, graph, edges)
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _present(record: Record) -> Record:
    return {str(name): value for name, value in record.items() if value is not None}


def _text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return exact_text(value) if isinstance(value, Fraction) else spelling(value)


def _is_decimal(value: Any) -> bool:
    if isinstance(value, Fraction):
        return "/" not in exact_text(value)
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def _is_infinite(value: Any) -> bool:
    return isinstance(value, float) and value == math.inf


def _json(value: Any) -> str:
    """Decimals keep every digit, which `json` would round. A third or an infinity is text."""
    if isinstance(value, dict):
        pairs = (f"{_json(str(name))}: {_json(part)}" for name, part in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_json, value)) + "]"
    if _is_decimal(value):
        return _text(value)
    return json.dumps(value if isinstance(value, bool | None) else _text(value))


def _node_link(solution: _Solution) -> bytes:
    nodes = ({"id": portable(label), **_present(own)} for label, own in solution.nodes.items())
    edges = (
        # networkx takes a `key` for an edge's identity, and would merge a street's two passes.
        {"source": portable(source), "target": portable(target)}
        | {"input_key" if name == "key" else name: value for name, value in _present(own).items()}
        for source, target, own in solution.edges
    )
    head = f'"directed": {_json(solution.is_directed)}, "multigraph": true, "graph": {{}}'
    listed, joined = (",\n".join(map(_json, records)) for records in (nodes, edges))
    return f'{{{head}, "nodes": [\n{listed}\n], "edges": [\n{joined}\n]}}\n'.encode()


def _xml(value: Any) -> str:
    if _is_infinite(value):
        return "Infinity"  # Both Java and Python read this.
    if _NOT_IN_XML.search(text := _text(value)):
        raise InputError(f"GraphML cannot hold the control character in {quoted(text)}")
    return text


def _xml_type(values: list[Any]) -> str:
    if all(isinstance(value, bool) for value in values):
        return "boolean"
    if all(type(value) is int and abs(value) < 2**63 for value in values):
        return "long"
    return (
        "double" if all(_is_decimal(value) or _is_infinite(value) for value in values) else "string"
    )


def _graphml(solution: _Solution) -> bytes:
    if len(set(map(_text, solution.nodes))) < len(solution.nodes):
        raise InputError("GraphML cannot tell apart two nodes that are spelled alike")
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    body = Element("graph", edgedefault="directed" if solution.is_directed else "undirected")
    parts = [("node", {"id": _xml(label)}, own) for label, own in solution.nodes.items()]
    parts += [("edge", {"source": _xml(a), "target": _xml(b)}, own) for a, b, own in solution.edges]
    keys: dict[tuple[str, str], tuple[str, list[Any]]] = {}
    for kind, attributes, own in parts:
        element = SubElement(body, kind, attributes)
        for name, value in _present(own).items():
            key, values = keys.setdefault((kind, name), (f"d{len(keys)}", []))
            values.append(value)
            SubElement(element, "data", key=key).text = _xml(value)
    for (kind, name), (key, values) in keys.items():
        declared = {"for": kind, "attr.name": _xml(name), "attr.type": _xml_type(values)}
        SubElement(root, "key", {"id": key, **declared})
    root.append(body)
    indent(root)
    written: bytes = tostring(root, "utf-8", xml_declaration=True)
    return written.replace(b"\r", b"&#13;") + b"\n"


def _dot_attributes(label: Any, own: Record) -> str:
    """The prefix keeps a column named `image` or `weight` from being an order to Graphviz."""
    named = {"label": label} | {f"data_{name}": value for name, value in own.items()}
    pairs = (
        [_text(part).translate(_DOT_ESCAPES) for part in pair] for pair in _present(named).items()
    )
    return ", ".join(f'"{name}"="{value}"' for name, value in pairs)


def _dot(solution: _Solution) -> bytes:
    kind, arrow = ("digraph", "->") if solution.is_directed else ("graph", "--")
    number = {label: at for at, label in enumerate(solution.nodes)}
    lines = [f"{number[n]} [{_dot_attributes(n, own)}]" for n, own in solution.nodes.items()]
    for source, target, own in solution.edges:
        attributes = _dot_attributes(own.get("weight", own.get("length")), own)
        lines.append(f"{number[source]} {arrow} {number[target]} [{attributes}]")
    body = "".join(f"  {line};\n" for line in lines)
    return f"{kind} solution {{\n{body}}}\n".encode(errors="replace")


_WRITERS: dict[str, Callable[[_Solution], bytes]] = {
    ".nodelink": _node_link,
    ".graphml": _graphml,
    ".dot": _dot,
}
