"""A tree's first arcs, for the screen."""

from graphcert.arborescence.result import TreesResult
from graphcert.cli.listing import MOST_LINES, table
from graphcert.core.graph import Graph
from graphcert.core.wording import number_text, shown


def arc_lines(graph: Graph, result: "TreesResult") -> list[str]:
    if result.edges is None or result.nodes is None:
        return []
    rows = []
    for edge, tree, tail, head in zip(result.edges[:MOST_LINES], *result._arcs(), strict=False):
        note = (
            number_text(graph.weight[[edge]].sum()) if result._uses_weights else f"tree {tree + 1}"
        )
        rows.append((f"{shown(result.nodes[tail])} -> {shown(result.nodes[head])}", note))
    return table(rows, len(result.edges))
