"""A map of the route or, for a small graph without coordinates, its numbered steps."""

from collections import defaultdict

from matplotlib.figure import Figure

from graphcert.core.arrays import where
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.result import headline
from graphcert.plot.canvas import (
    COLOURS,
    FAINT,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    too_large,
)
from graphcert.plot.route_layout import map_layout, marked_nodes, street_kinds
from graphcert.plot.route_map import draw_map
from graphcert.routes.cues import Stages
from graphcert.routes.result import WalkResult

MOST_NUMBERED_STEPS = 80
MARKED_FILLS = ("#FFE9A8", "#BFE3F7")
# Width and dashes tell the kinds of street apart, as well as colour.
STROKES = {
    "street": Stroke("#888888", 0.8),
    "optional, not taken": Stroke(FAINT.colour, 0.8, "--", 1),
    "taken once": Stroke(COLOURS[0], 0.9),
    "taken twice": Stroke(COLOURS[4], 2.2, layer=3),
    "taken more often": Stroke(COLOURS[1], 3.6, layer=3),
    "cut off": Stroke("black", 2, ":", 4),
    "dropped": Stroke("black", 2, ":", 4),
}


def draw_route(graph: Graph, result: WalkResult, stages: Stages = None) -> Figure:
    if (layout := map_layout(graph, result)) is not None:
        return draw_map(graph, result, layout, stages)
    title, advice = headline(result), "With the nodes' coordinates, a map of any size is drawn."
    return too_large(graph, f"{title}. {advice}") or _diagram(graph, result, title)


def _diagram(graph: Graph, result: WalkResult, title: str) -> Figure:
    steps = defaultdict(list)
    if result.edges is not None and len(result.edges) <= MOST_NUMBERED_STEPS:
        title += "\nThe numbers are the steps; arrows mark one-way streets."
        for number, edge in enumerate(result.edges.tolist(), 1):
            steps[edge].append(str(number))
    canvas, marked = Canvas(free_layout(graph), title), marked_nodes(graph, result)
    fills = dict(zip(marked, MARKED_FILLS, strict=False))
    own = {node: fills[name] for name, nodes in marked.items() for node in nodes.tolist()}
    for node, label in enumerate(graph.nodes):
        shown = label if len(graph.nodes) <= MOST_LABELLED_NODES else None
        canvas.node(node, shown, own.get(node, "white"), square=node in own)
    for name, fill in fills.items():
        canvas.explain_node(name, fill, square=True)
    for name, flags in street_kinds(graph, result).items():
        canvas.explain_stroke(name, stroke := STROKES[name])
        for edge in where(flags).tolist():
            ends, is_arc = (graph.source[edge], graph.target[edge]), not two_way_flags(graph)[edge]
            tail, head = ends if is_arc else sorted(ends)
            canvas.arrow(tail, head, stroke, ", ".join(steps[edge]) or None, pointed=is_arc)
    return canvas.finish()
