"""A map of the route or, for a small graph without coordinates, its numbered steps."""

import math
import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, label_index, two_way_flags
from graphcert.plot.canvas import (
    COLOURS,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    too_large,
)
from graphcert.routes.geography import Geography
from graphcert.routes.result import PostmanResult, WalkResult, cut_off, witness_sets

MOST_NUMBERED_STEPS = 80
_SET_NAMES = {
    "odd_nodes": "odd degree",
    "apart": "not joined to the rest",
    "trapped": "too many exits",
    "dead_end": "no way out",
    "other_dead_end": "no way out either",
}
Kind = tuple[str, Flags, Stroke]


def draw_route(graph: Graph, result: WalkResult) -> Figure:
    title, geography = str(result).partition(". ")[0].removesuffix("."), Geography(graph)
    if len(graph.weight) and geography.missing() is None:
        return _map(graph, result, geography, title)
    advice = "With the nodes' coordinates, a map of any size is drawn."
    return too_large(graph, f"{title}. {advice}") or _diagram(graph, result, title)


def _kinds(graph: Graph, result: WalkResult) -> list[Kind]:
    """Width and dashes tell the kinds of street apart, as well as colour."""
    is_out, uses = np.zeros(len(graph.weight), bool), np.zeros(len(graph.weight), int)
    if result.edges is not None:
        uses = np.bincount(result.edges, minlength=len(uses))
    if isinstance(result, PostmanResult):
        is_out[cut_off(graph, result) if result.dropped is None else result.dropped] = True
    kinds = [
        ("street", graph.weight.finite() & (uses == 0) & ~is_out, Stroke("#888888", 0.8)),
        ("driven once", uses == 1, Stroke(COLOURS[0], 0.9)),
        ("driven twice", uses == 2, Stroke(COLOURS[4], 2.2, layer=3)),
        ("driven more often", uses > 2, Stroke(COLOURS[1], 3.6, layer=3)),
        ("cut off" if result.edges is None else "dropped", is_out, Stroke("black", 2, ":", 4)),
    ]
    return [kind for kind in kinds if kind[1].any()]


def _marked(graph: Graph, result: WalkResult) -> dict[str, Positions]:
    if not result.nodes:
        return {_SET_NAMES[name]: nodes for name, nodes in witness_sets(graph, result).items()}
    start, end = (label_index(graph).find_all([result.nodes[at]]) for at in (0, -1))
    return {"start and end": start} if start == end else {"start": start, "end": end}


def _map(graph: Graph, result: WalkResult, geography: Geography, title: str) -> Figure:
    points = np.array([point or (np.nan, np.nan) for point in geography.points])
    stretch = 1.0
    if geography.is_in_degrees():
        stretch = 1 / max(math.cos(math.radians(np.nanmean(points[:, 1]))), 0.05)
    inches = float(np.clip(len(graph.weight) ** 0.5 / 5, 7, 16))
    figure = Figure(figsize=(inches, inches))
    axes = figure.add_subplot(aspect=stretch)
    axes.set_axis_off()
    scale = 1 if len(graph.weight) < 3000 else 0.65
    for name, flags, stroke in _kinds(graph, result):
        lines: list[Array] = [np.array(geography.line(edge)) for edge in where(flags).tolist()]
        look = {
            "colors": stroke.colour,
            "linewidths": scale * stroke.width,
            "linestyles": stroke.dashes,
        }
        label = f"{name} ({len(lines):,})"
        axes.add_collection(LineCollection(lines, label=label, zorder=stroke.layer, **look))
        if stroke.dashes != "-":  # These are often stubs too short to show their dashes.
            middles = np.array(
                [(line[len(line) // 2] + line[(len(line) - 1) // 2]) / 2 for line in lines]
            )
            axes.plot(*middles.T, "kx", ms=7 * scale, zorder=5)
    for (name, nodes), shape in zip(_marked(graph, result).items(), "os", strict=False):
        size = 10 if len(nodes) < 20 else 4
        axes.plot(
            *points[nodes].T, shape, ms=size, mfc="#FFE9A8", mec="black", label=name, zorder=6
        )
    axes.autoscale()
    axes.set_title(textwrap.fill(title, int(11 * inches)), size=11)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    return figure


def _diagram(graph: Graph, result: WalkResult, title: str) -> Figure:
    steps = defaultdict(list)
    if result.edges is not None and len(result.edges) <= MOST_NUMBERED_STEPS:
        title += "\nThe numbers are the steps; arrows mark one-way streets."
        for number, edge in enumerate(result.edges.tolist(), 1):
            steps[edge].append(str(number))
    canvas, marked = Canvas(free_layout(graph), title), _marked(graph, result)
    fills = dict(zip(marked, ("#FFE9A8", "#BFE3F7"), strict=False))
    own = {node: fills[name] for name, nodes in marked.items() for node in nodes.tolist()}
    for node, label in enumerate(graph.nodes):
        shown = label if len(graph.nodes) <= MOST_LABELLED_NODES else None
        canvas.node(node, shown, own.get(node, "white"), square=node in own)
    for name, fill in fills.items():
        canvas.explain_node(name, fill, square=True)
    for name, flags, stroke in _kinds(graph, result):
        canvas.explain_stroke(name, stroke)
        for edge in where(flags).tolist():
            ends, is_arc = (graph.source[edge], graph.target[edge]), not two_way_flags(graph)[edge]
            tail, head = ends if is_arc else sorted(ends)
            canvas.arrow(tail, head, stroke, ", ".join(steps[edge]) or None, pointed=is_arc)
    return canvas.finish()
