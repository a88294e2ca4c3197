"""The scene of an arborescence, a branching or disjoint trees."""

import numpy as np

from graphcert.arborescence.result import DisjointResult, TreesResult
from graphcert.core.graph import Graph
from graphcert.plot.arborescence import node_groups, other_edges, tree_arcs, tree_layout, tree_look
from graphcert.plot.canvas import FAINT, MOST_LABELLED_NODES
from graphcert.plot.pages.layout import layout
from graphcert.plot.pages.network import Network, Scene, too_many_nodes

_WIDENING = 2  # A screen is wider than the static plot's sheet.


def tree_scene(graph: Graph, result: TreesResult) -> Scene:
    if (notice := too_many_nodes(graph)) is not None:
        return notice
    labelled = len(graph.nodes) <= MOST_LABELLED_NODES
    points = tree_layout(graph, result, labelled)
    if points is not None and not labelled:
        points[:, 0] *= _WIDENING
    network = Network(graph, layout(graph) if points is None else points)
    if isinstance(result, DisjointResult):
        network.amounts = None
    for group in node_groups(graph, result):
        network.add_nodes(*group)
    edges, trees, tails, heads = tree_arcs(graph, result)
    network.tails[edges], network.heads[edges], network.is_arc[edges] = tails, heads, True
    for tree in np.unique(trees).tolist():
        network.add_edges(*tree_look(result, tree, labelled), edges[trees == tree])
    name, others = other_edges(graph, result)
    network.add_edges(name, FAINT, others)
    return network.scene()
