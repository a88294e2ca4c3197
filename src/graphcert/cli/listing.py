"""The start of a solution, for the screen."""

from graphcert.arborescence.result import TreesResult
from graphcert.core.graph import Graph
from graphcert.core.result import Result
from graphcert.core.wording import number_text, shown

MOST_LINES = 12


def listing(graph: Graph, result: Result) -> list[str]:
    if not isinstance(result, TreesResult) or result.edges is None or result.nodes is None:
        return []
    rows = []
    for edge, tree, tail, head in zip(result.edges[:MOST_LINES], *result._arcs(), strict=False):
        note = (
            number_text(graph.weight[[edge]].sum()) if result._uses_weights else f"tree {tree + 1}"
        )
        rows.append((f"{shown(result.nodes[tail])} -> {shown(result.nodes[head])}", note))
    width = max((len(arc) for arc, _ in rows), default=0)
    lines = [f"  {arc:<{width}}  {note}" for arc, note in rows]
    if more := len(result.edges) - len(rows):
        lines.append(f"  ... and {more:,} more; --output FILE.csv lists all")
    return lines
