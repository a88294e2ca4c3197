"""A route's first steps, for the screen."""

from typing import Any

from graphcert.cli.listing import MOST_LINES, table
from graphcert.core.graph import Graph
from graphcert.core.naming import edge_name
from graphcert.core.wording import short_text, shown
from graphcert.routes.result import step_lengths


def route_lines(graph: Graph, result: Any) -> list[str]:
    def name(edge: int) -> str:
        return shown(graph.edge_data["name"][edge] or "") if "name" in graph.edge_data else ""

    if result.edges is None:
        return []
    steps = zip(result.edges[:MOST_LINES].tolist(), result.nodes, result.nodes[1:], strict=False)
    lengths = step_lengths(graph, result)[:MOST_LINES].fractions()
    rows = [
        (f"{shown(tail)} -> {shown(head)}", short_text(length), name(edge))
        for (edge, tail, head), length in zip(steps, lengths, strict=True)
    ]
    dropped = getattr(result, "dropped", result.edges[:0]).tolist()
    others = [("dropped:", edge_name(graph, edge), name(edge)) for edge in dropped[:MOST_LINES]]
    return table(rows, len(result.edges)) + table(others, len(dropped), "json")
