"""The tree over the graph or, where there is none, the sets that show why."""

import numpy as np
from matplotlib.figure import Figure

from graphcert.arborescence.result import TreesResult
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.graph import Graph, label_index, two_way_flags
from graphcert.core.labels import spelling
from graphcert.plot.canvas import (
    COLOURS,
    DASHES,
    FAINT,
    MOST_ARROWS,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    short_number,
    too_large,
)

MOST_WEIGHTED_EDGES = 45
_ROOT_FILL, _LEFT_OUT_FILL, _SET_FILLS = "#FFE9A8", "#DDDDDD", ("#FFC9B0", "#BFE3F7")


def draw_trees(graph: Graph, result: TreesResult) -> Figure:
    title = str(result).partition(". ")[0].removesuffix(".")
    if (notice := too_large(graph, title)) is not None:
        return notice
    labelled = len(graph.nodes) <= MOST_LABELLED_NODES
    parent = np.full(len(graph.nodes), -1, np.int32)
    spanned = np.empty(0, np.int32)
    if result.nodes is not None and result.parents is not None:
        spanned, first_tree = (
            label_index(graph).find_all(result.nodes),
            np.atleast_2d(result.parents)[0],
        )
        parent[spanned] = np.where(first_tree >= 0, spanned[first_tree], -1)
    # A few edges read best spread out. Among many, the tree has to give the picture its shape.
    by_tree = result.parents is not None and result.parents.ndim == 1
    by_tree &= max(len(graph.weight), 2 * len(graph.nodes)) > MOST_WEIGHTED_EDGES
    points = _tree_layout(graph, parent, labelled) if by_tree else free_layout(graph)
    canvas = Canvas(points, title)
    _draw_nodes(canvas, graph, result, spanned, parent, labelled)
    _draw_solution(canvas, graph, result, spanned, labelled)
    _draw_other_edges(canvas, graph, result)
    return canvas.finish()


def _draw_nodes(
    canvas: Canvas,
    graph: Graph,
    result: TreesResult,
    spanned: Positions,
    parent: Positions,
    labelled: bool,
) -> None:
    """Roots and the nodes of a proof are square, so that colour is not all that tells them."""
    looks = dict.fromkeys(range(len(graph.nodes)), ("white", False))
    groups = []
    if len(spanned):
        groups.append(("root", spanned[parent[spanned] < 0], _ROOT_FILL, True))
        groups.append(
            ("left out", np.delete(np.arange(len(parent)), spanned), _LEFT_OUT_FILL, False)
        )
    elif result.status == "infeasible":
        names = ("the set that proves it", "a second such set")
        sets = zip(names, result.certificate.values(), _SET_FILLS, strict=False)
        groups = [(name, nodes, fill, True) for name, nodes, fill in sets]
        if result.question.root is not None:
            root = label_index(graph).find_all([result.question.root])
            groups.append(("root", root, _ROOT_FILL, False))
    for name, nodes, fill, square in groups:
        if len(nodes):
            looks.update(dict.fromkeys(nodes.tolist(), (fill, square)))
            canvas.explain_node(name, fill, square)
    for node, (fill, square) in looks.items():
        canvas.node(node, graph.nodes[node] if labelled else None, fill, square)


def _draw_solution(
    canvas: Canvas, graph: Graph, result: TreesResult, spanned: Positions, labelled: bool
) -> None:
    if result.edges is None or result.parents is None:
        return
    weighed = labelled and result._uses_weights
    for edge, tree, tail, head in zip(result.edges, *result._arcs(), strict=True):
        colour, dashes = COLOURS[tree % len(COLOURS)], DASHES[tree % len(DASHES)]
        stroke = Stroke(colour, 2 if labelled else 1.2, dashes)
        canvas.arrow(
            spanned[tail],
            spanned[head],
            stroke,
            short_number(graph.weight[edge]) if weighed else None,
        )
        if tree < len(COLOURS) * 2:
            canvas.explain_stroke(
                f"tree {tree + 1}" if result.parents.ndim == 2 else "chosen", stroke
            )


def _draw_other_edges(canvas: Canvas, graph: Graph, result: TreesResult) -> None:
    unused = np.ones(len(graph.weight), bool)
    if graph.weight.infinite is not None:
        unused &= graph.weight.infinite == 0
    if result.edges is not None:
        unused[result.edges] = False
    edges = where(unused)
    if not len(edges):
        return
    canvas.explain_stroke("other edges" if result.edges is not None else "edges", FAINT)
    if len(edges) > MOST_ARROWS:
        canvas.lines(graph.source[edges], graph.target[edges])
        return
    weighed = len(graph.weight) <= MOST_WEIGHTED_EDGES and result._uses_weights
    for edge, two_way in zip(edges, two_way_flags(graph)[edges], strict=True):
        label = short_number(graph.weight[edge]) if weighed else None
        canvas.arrow(graph.source[edge], graph.target[edge], FAINT, label, pointed=not two_way)


def _tree_layout(graph: Graph, parent: Positions, labelled: bool) -> Array:
    """Roots on the left, a column for each depth, and each node level with its children."""
    children: dict[int, list[int]] = {}
    for node, above in enumerate(parent.tolist()):
        children.setdefault(above, []).append(node)
    points = np.zeros((len(parent), 2))
    order, waiting, leaves = [], children[-1][::-1], 0
    while waiting:
        order.append(node := waiting.pop())
        points[node] = 0 if parent[node] < 0 else points[parent[node], 0] + 1, -leaves
        leaves += node not in children
        waiting += children.get(node, [])[::-1]
    for node in reversed(order):
        if node in children:
            points[node, 1] = points[[children[node][0], children[node][-1]], 1].mean()
    depth = points[:, 0].max() + 1
    if not labelled:
        return points * (min(1.2, 13 / depth), min(0.4, 11 / leaves))
    longest = min(18, max(len(spelling(label)) for label in graph.nodes))
    return points * (0.08 * longest + (1.3 if depth < 9 else 0.8), 1.1 if leaves < 9 else 0.45)
