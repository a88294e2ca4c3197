"""The two camps apart or, for a large graph, its adjacency matrix sorted by camp."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from graphcert.balance.result import DELETED, CampsResult
from graphcert.balance.signed import Signed
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, labels_at
from graphcert.core.result import headline
from graphcert.plot.canvas import COLOURS, MOST_NODES, Canvas, Stroke, free_layout, too_large

MOST_DRAWN_NODES, MOST_DRAWN_EDGES, MOST_DOTS = 50, 250, 300_000
CAMP_LOOKS = (
    ("camp 0", "#BFE3F7", False),
    ("camp 1", "#FFE9A8", True),
    ("deleted", "white", False),
)
_CALM = "#8A8A8A"


def draw_camps(graph: Graph, result: CampsResult) -> Figure:
    title = headline(result)
    sign, camp, is_marked = camps_and_frustrated(graph, result)
    is_small = len(graph.nodes) <= MOST_DRAWN_NODES and len(sign) <= MOST_DRAWN_EDGES
    if camp is None:
        return _cycle(graph, sign, result.certificate["cycle"], title, is_small)
    return (_camps_apart if is_small else _matrix)(graph, sign, camp, is_marked, title)


def camps_and_frustrated(graph: Graph, result: CampsResult) -> tuple[Array, Array | None, Flags]:
    """The signs, the camps and the frustrated edges; without camps, the negative cycle's edges."""
    signed = Signed.of(graph)
    if (cycle := result.certificate.get("cycle")) is not None:
        return signed.sign, None, np.isin(np.arange(len(signed.sign)), cycle)
    camp = result._camp_of(graph)
    return signed.sign, camp, signed.frustrated(graph, camp)


def edge_look(sign: int, marked: str | None) -> tuple[str, Stroke]:
    """Its name in the legend, and its stroke: dashed if it is negative, heavy if it is marked."""
    dashes, name = ("-", "positive") if sign > 0 else ("--", "negative")
    if not marked:
        return name, Stroke(_CALM, 0.8, dashes, 1)
    cross = " \u2715" * (marked == "frustrated")
    return f"{name}, {marked}{cross}", Stroke(COLOURS[1], 2.2, dashes, 3)


def _edge(
    canvas: Canvas, ends: tuple[int, int], sign: int, marked: str | None, bend: float = 0.0
) -> None:
    """A marked edge bears a cross or its sign."""
    name, stroke = edge_look(sign, marked)
    labels = {"frustrated": "\u2715", "on the cycle": "+" if sign > 0 else "\u2212"}
    canvas.arrow(*ends, stroke, labels.get(marked or ""), pointed=False, first_bend=bend)
    canvas.explain_stroke(name, stroke)


def _cycle(graph: Graph, sign: Array, cycle: Positions, title: str, is_small: bool) -> Figure:
    marked = np.isin(np.arange(len(sign)), cycle)
    if not is_small:
        ends = (labels_at(graph, end[cycle]) for end in (graph.source, graph.target))
        graph, sign, marked = Graph(*ends), sign[cycle], marked[cycle]
        title += "\nOnly that cycle is drawn."
    if len(graph.nodes) > MOST_NODES and (notice := too_large(graph, title)):
        return notice
    canvas = Canvas(free_layout(graph), title)
    for node, label in enumerate(graph.nodes):
        canvas.node(node, label if len(graph.nodes) <= MOST_DRAWN_NODES else None, "white")
    for edge in where(sign):
        ends_of = sorted((graph.source[edge], graph.target[edge]))
        _edge(
            canvas, (ends_of[0], ends_of[1]), sign[edge], "on the cycle" if marked[edge] else None
        )
    return canvas.finish()


def camp_layout(graph: Graph, camp: Array) -> Array:
    """Each camp on an arc of its own, and deleted nodes in a row below."""
    points, height = np.zeros((len(camp), 2)), _heights(graph, camp)
    rows = max(np.bincount(camp, minlength=2)[:2].max(), 2)
    radius = max(0.27 * rows, 1.7)
    for side in range(3):
        members = where(camp == side)
        place = np.linspace(-1, 1, len(members) + 2)[1:-1]
        members = members[np.argsort(height[members], kind="stable")]
        if side == DELETED:
            points[members, 0] = place * max(radius + 1.5, 0.5 * len(members))
            points[members, 1] = -1.1 * radius - 0.5
        else:
            points[members, 0] = (2 * side - 1) * (1.1 + radius * np.cos(place * math.pi / 2.2))
            points[members, 1] = 1.15 * radius * place
    return points


def _camps_apart(graph: Graph, sign: Array, camp: Array, frustrated: Flags, title: str) -> Figure:
    points = camp_layout(graph, camp)
    canvas = Canvas(points, title)
    for node, label in enumerate(graph.nodes):
        name, fill, square = CAMP_LOOKS[camp[node]]
        canvas.node(node, label, fill, square, note="deleted" if camp[node] == DELETED else "")
        canvas.explain_node(name, fill, square)
    for edge in where(sign):
        u, v = sorted(
            (graph.source[edge], graph.target[edge]), key=lambda end: tuple(points[end][::-1])
        )
        # An edge within a camp bows inwards, clear of the nodes between its ends.
        bow = 0.15 + 0.5 / max(math.dist(points[u], points[v]), 0.5)
        bend = (bow if camp[u] == 0 else -bow) if camp[u] == camp[v] != DELETED else 0.0
        _edge(canvas, (u, v), sign[edge], "frustrated" if frustrated[edge] else None, bend)
    return canvas.finish()


def _heights(graph: Graph, camp: Array) -> Array:
    """An order that keeps neighbours level."""
    rank = np.linspace(0, 1, len(camp))
    ends, others = np.append(graph.source, graph.target), np.append(graph.target, graph.source)
    degree = np.bincount(ends, minlength=len(camp))
    for _ in range(20):
        mean = (rank + np.bincount(ends, rank[others], len(camp))) / (1 + degree)
        for side in range(3):
            members = where(camp == side)
            rank[members] = (mean[members].argsort().argsort() + 0.5) / max(len(members), 1)
    return rank


def _matrix(graph: Graph, sign: Array, camp: Array, frustrated: Flags, title: str) -> Figure:
    degree = np.bincount(np.append(graph.source, graph.target), minlength=len(camp))
    rank = np.lexsort((-degree, camp)).argsort()
    figure = Figure(figsize=(8, 8))
    axes = figure.add_subplot()
    size = float(np.clip(330 / len(camp), 0.9, 6))
    kinds = (
        ("positive", (sign > 0) & ~frustrated, COLOURS[0], "s", size),
        ("negative", (sign < 0) & ~frustrated, "#444444", "o", size),
        ("frustrated", frustrated, COLOURS[1], "x", max(size, 2.5)),
    )
    stride = len(sign) // MOST_DOTS + 1
    for name, flags, colour, marker, points in kinds:
        if len(edges := where(flags)[::stride]):
            one, other = rank[graph.source[edges]], rank[graph.target[edges]]
            look: Any = {"color": colour, "ms": points, "mew": points / 5 if marker == "x" else 0}
            xs, ys = np.append(one, other), np.append(other, one)
            axes.plot(xs, ys, marker, label=name, rasterized=len(sign) > 5000, **look)
    sizes = np.bincount(camp, minlength=3)
    ends = sizes.cumsum()
    for border in ends[:2] - 0.5:
        axes.axhline(border, color="black", lw=0.8)
        axes.axvline(border, color="black", lw=0.8)
    names = [
        f"{look[0]} ({count:,})" for look, count in zip(CAMP_LOOKS, sizes, strict=True) if count
    ]
    middles = (ends - sizes / 2 - 0.5)[sizes > 0]
    axes.set_xticks(middles, names)
    axes.set_yticks(middles, names, rotation=90, va="center")
    axes.tick_params(length=0)
    axes.set(xlim=(-0.5, len(camp) - 0.5), ylim=(len(camp) - 0.5, -0.5), aspect="equal")
    sample = f"; one edge in {stride:,} is drawn" if stride > 1 else ""
    order = f"The adjacency matrix, by camp and then by degree{sample}"
    axes.set_title(f"{textwrap.fill(title, 85)}\n{order}", size=11)
    if sign.any():
        legend = axes.legend(
            loc="upper center", bbox_to_anchor=(0.5, -0.04), ncols=3, frameon=False
        )
        for line in legend.get_lines():
            line.set(markersize=7, markeredgewidth=1.5)
    return figure
