"""The scene of two camps, or of a negative cycle."""

import numpy as np

from graphcert.balance.result import CampsResult
from graphcert.core.arrays import Array, where
from graphcert.core.graph import Graph
from graphcert.plot.balance import (
    CAMP_LOOKS,
    MOST_DRAWN_NODES,
    camp_layout,
    camps_and_frustrated,
    edge_look,
)
from graphcert.plot.pages.layout import SPACING, layout, rough_layout, spread
from graphcert.plot.pages.network import Network, Scene, signed_groups, too_many_nodes


def camp_scene(graph: Graph, result: CampsResult) -> Scene:
    if (notice := too_many_nodes(graph)) is not None:
        return notice
    sign, camp, is_marked = camps_and_frustrated(graph, result)
    network = Network(graph, layout(graph) if camp is None else _apart(graph, camp))
    network.is_arc[:] = False
    sizes = np.abs(graph.weight.to_floats())
    network.amounts = None if (sizes[sign != 0] == 1).all() else sizes
    if camp is not None:
        for side, (name, fill, square) in enumerate(CAMP_LOOKS):
            network.add_nodes(name, where(camp == side), fill, square)
    mark = "on the cycle" if camp is None else "frustrated"
    for marked, among in ((None, ~is_marked), (mark, is_marked)):
        for own, edges in signed_groups(sign, among):
            network.add_edges(*edge_look(own, marked), edges)
    return network.scene()


def _apart(graph: Graph, camp: Array) -> Array:
    """Many nodes make a disc for each camp, with the deleted ones between the two."""
    if len(camp) <= MOST_DRAWN_NODES:
        return camp_layout(graph, camp)
    points, left = rough_layout(graph), 0.0
    for side in (0, 2, 1):
        if len(members := where(camp == side)):
            disc = spread(points[members])
            radius = 1.4 * np.abs(disc).max() + SPACING
            points[members] = disc + np.array([left + radius, 0])
            left += 2 * radius
    return points
