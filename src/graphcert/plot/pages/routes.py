"""The scene of a route: its map, its steps and its cue sheet."""

from typing import Any

import numpy as np

from graphcert.core.arrays import where
from graphcert.core.graph import Graph
from graphcert.core.wording import printable, shown
from graphcert.plot.pages.layout import street_layout
from graphcert.plot.pages.network import Network, Scene, short_floats, too_many_nodes
from graphcert.plot.route_layout import map_layout, marked_nodes, progress, street_kinds
from graphcert.plot.routes import MARKED_FILLS, STROKES
from graphcert.routes.cues import Stages, cue_sheet, darts_of, street_names
from graphcert.routes.result import WalkResult


def route_scene(graph: Graph, result: WalkResult, stages: Stages = None) -> Scene:
    if (notice := too_many_nodes(graph)) is not None:
        return notice
    on_map = map_layout(graph, result)
    network = Network(graph, street_layout(graph) if on_map is None else on_map.points)
    if on_map is None:
        network.notes.append("With the nodes' coordinates, the route is drawn on its map.")
    else:
        network.shapes = on_map.streets
    network.edge_names = street_names(graph, np.arange(len(graph.weight)))
    for name, flags in street_kinds(graph, result).items():
        network.add_edges(name, STROKES[name], where(flags))
    for (name, nodes), fill in zip(marked_nodes(graph, result).items(), MARKED_FILLS, strict=False):
        network.add_nodes(name, nodes, fill, square=True)
    if not len(darts := darts_of(result)):
        return network.scene()
    so_far, unit = progress(graph, result)
    route = {"darts": darts.tolist(), "soFar": short_floats(so_far), "unit": unit}
    return network.scene(route={**route, "cues": _cues(graph, result, stages, on_map is not None)})


def _cues(graph: Graph, result: WalkResult, stages: Stages, has_map: bool) -> list[dict[str, Any]]:
    """Where a street has no name, or no place, the cue names the node that it leads to."""
    sheet, cues = cue_sheet(graph, result, stages), []
    for number, stage in enumerate(sheet, 1):
        for cue in stage:
            text = printable(str(cue))
            if not (cue.street and has_map):
                text += f" to {shown((result.nodes or ())[cue.stop])}"
            if len(sheet) > 1 and cue is stage[0]:
                text = f"Stage {number}. {text}"
            cues.append({"first": cue.first, "text": text})
    return cues
