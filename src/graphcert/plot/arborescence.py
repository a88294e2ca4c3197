"""The tree over the graph or, where there is none, the sets that show why."""

import numpy as np
from matplotlib.figure import Figure

from graphcert.arborescence.result import DisjointResult, TreesResult
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.graph import Graph, label_index, two_way_flags
from graphcert.core.labels import spelling
from graphcert.core.result import headline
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
NodeGroup = tuple[str, Positions, str, bool]  # Its name, its nodes, their fill, whether square.


def draw_trees(graph: Graph, result: TreesResult) -> Figure:
    title = headline(result)
    if (notice := too_large(graph, title)) is not None:
        return notice
    labelled = len(graph.nodes) <= MOST_LABELLED_NODES
    points = tree_layout(graph, result, labelled)
    canvas = Canvas(free_layout(graph) if points is None else points, title)
    looks = dict.fromkeys(range(len(graph.nodes)), ("white", False))
    for name, nodes, fill, square in node_groups(graph, result):
        looks.update(dict.fromkeys(nodes.tolist(), (fill, square)))
        canvas.explain_node(name, fill, square)
    for node, (fill, square) in looks.items():
        canvas.node(node, graph.nodes[node] if labelled else None, fill, square)
    weighed = labelled and result._uses_weights
    for edge, tree, tail, head in zip(*tree_arcs(graph, result), strict=True):
        name, stroke = tree_look(result, tree, labelled)
        canvas.arrow(tail, head, stroke, short_number(graph.weight[edge]) if weighed else None)
        if tree < len(COLOURS) * 2:
            canvas.explain_stroke(name, stroke)
    _draw_other_edges(canvas, graph, result)
    return canvas.finish()


def tree_arcs(graph: Graph, result: TreesResult) -> tuple[Positions, ...]:
    """The chosen edges, each one's tree, and its tail and head in the graph."""
    if result.edges is None or result.nodes is None:
        return (np.empty(0, np.int32),) * 4
    spanned, (trees, tails, heads) = label_index(graph).find_all(result.nodes), result._arcs()
    return np.asarray(result.edges), trees, spanned[tails], spanned[heads]


def tree_look(result: TreesResult, tree: int, labelled: bool) -> tuple[str, Stroke]:
    colour, dashes = COLOURS[tree % len(COLOURS)], DASHES[tree % len(DASHES)]
    name = f"tree {tree + 1}" if isinstance(result, DisjointResult) else "chosen"
    return name, Stroke(colour, 2 if labelled else 1.2, dashes)


def other_edges(graph: Graph, result: TreesResult) -> tuple[str, Positions]:
    unused = graph.weight.finite().copy()
    if result.edges is not None:
        unused[result.edges] = False
    return "other edges" if result.edges is not None else "edges", where(unused)


def _first_tree(graph: Graph, result: TreesResult) -> tuple[Positions, Positions]:
    """The nodes that it spans, and the parent of every node of the graph, or -1."""
    parent, spanned = np.full(len(graph.nodes), -1, np.int32), np.empty(0, np.int32)
    if result.nodes is not None and result.parents is not None:
        spanned, above = label_index(graph).find_all(result.nodes), np.atleast_2d(result.parents)[0]
        parent[spanned] = np.where(above >= 0, spanned[above], -1)
    return spanned, parent


def node_groups(graph: Graph, result: TreesResult) -> list[NodeGroup]:
    """Roots and the nodes of a proof are square, so that colour is not all that tells them."""
    spanned, parent = _first_tree(graph, result)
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
    return [group for group in groups if len(group[1])]


def _draw_other_edges(canvas: Canvas, graph: Graph, result: TreesResult) -> None:
    name, edges = other_edges(graph, result)
    if not len(edges):
        return
    canvas.explain_stroke(name, FAINT)
    if len(edges) > MOST_ARROWS:
        canvas.lines(graph.source[edges], graph.target[edges])
        return
    weighed = len(graph.weight) <= MOST_WEIGHTED_EDGES and result._uses_weights
    for edge, two_way in zip(edges, two_way_flags(graph)[edges], strict=True):
        label = short_number(graph.weight[edge]) if weighed else None
        canvas.arrow(graph.source[edge], graph.target[edge], FAINT, label, pointed=not two_way)


def tree_layout(graph: Graph, result: TreesResult, labelled: bool) -> Array | None:
    """Roots on the left, a column for each depth, and each node level with its children.

    None if there is not just one tree, or if the edges are so few that they read best spread out.
    """
    is_small = max(len(graph.weight), 2 * len(graph.nodes)) <= MOST_WEIGHTED_EDGES
    if is_small or result.parents is None or isinstance(result, DisjointResult):
        return None
    parent = _first_tree(graph, result)[1]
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
            points[node, 1] = (points[children[node][0], 1] + points[children[node][-1], 1]) / 2
    depth = points[:, 0].max() + 1
    if not labelled:
        return points * (min(1.2, 13 / depth), min(0.4, 11 / leaves))
    longest = min(18, max(len(spelling(label)) for label in graph.nodes))
    return points * (0.08 * longest + (1.3 if depth < 9 else 0.8), 1.1 if leaves < 9 else 0.45)
