"""Nodes and arrows on a figure, for every family's picture. Positions are in inches."""

import math
import textwrap
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import networkx
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, FancyBboxPatch
from matplotlib.textpath import TextToPath

from graphcert.core.arrays import Array
from graphcert.core.errors import warn
from graphcert.core.graph import Graph
from graphcert.core.numbers import Entry, plain
from graphcert.core.wording import counted, shown
from graphcert.plot.routing import Route

MOST_NODES, MOST_EDGES = 400, 20_000
MOST_LABELLED_NODES, MOST_ARROWS = 70, 200
# Okabe and Ito's palette, which stays distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":")
_LONGEST_LABEL = 18


@dataclass(frozen=True)
class Stroke:
    colour: str
    width: float
    dashes: str = "-"
    layer: int = 2


FAINT = Stroke("#999999", 0.8, layer=1)


def too_large(graph: Graph, words: str) -> Figure | None:
    """A picture that says so, if the graph is too large to draw."""
    if len(graph.nodes) <= MOST_NODES and len(graph.weight) <= MOST_EDGES:
        return None
    notice = (
        f"The graph is too large to draw: it has {counted(len(graph.nodes), 'node')} and "
        f"{counted(len(graph.weight), 'edge')}, and a plot takes at most {MOST_NODES} and "
        f"{MOST_EDGES:,}."
    )
    warn(f"{notice} The picture only says so.")
    figure = Figure(figsize=(7, 1.6))
    text = f"{textwrap.fill(notice, 80)}\n\n{textwrap.fill(words, 80)}"
    figure.text(0.5, 0.5, text, ha="center", va="center")
    return figure


def free_layout(graph: Graph) -> Array:
    skeleton = networkx.empty_graph(len(graph.nodes))
    skeleton.add_edges_from(zip(graph.source.tolist(), graph.target.tolist(), strict=True))
    # Parts that nothing joins lie a little further apart than the longest path within one.
    distance = networkx.floyd_warshall_numpy(skeleton)
    distance[np.isinf(distance)] = distance[np.isfinite(distance)].max() + 1
    lengths = {node: dict(enumerate(row)) for node, row in enumerate(distance.tolist())}
    placed = networkx.kamada_kawai_layout(skeleton, dist=lengths)
    radius = min(6, 1.15 * math.sqrt(len(graph.nodes)))
    return np.array([placed[node] * radius for node in skeleton])


def short_number(entry: Entry) -> str:
    number = plain(entry)
    if isinstance(number, int):
        return str(number) if abs(number) < 10**9 else f"{Decimal(number):.4g}"
    return f"{number:.6g}"


def _width_in_inches(text: str) -> float:
    points = TextToPath().get_text_width_height_descent(text, FontProperties(size=9), ismath=False)
    return points[0] / 72


def half_size(label: object, note: str = "") -> tuple[float, float]:
    """Half the width and height of a node's box; of its dot, without a label."""
    if label is None:
        return 0.04, 0.04
    widest = max(_width_in_inches(_shortened(label)), _width_in_inches(note), 0.08)
    return widest / 2 + 0.08, 0.2 if note else 0.12


def label_half_size(text: str) -> tuple[float, float]:
    """Likewise for the label of an edge."""
    return _width_in_inches(text) / 2 + 0.02, 0.08


def _shortened(label: object) -> str:
    text = shown(label)
    return text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"


class Canvas:
    def __init__(self, points: Array, title: str) -> None:
        self._points = points
        low, high = points.min(axis=0) - 0.6, points.max(axis=0) + 0.6
        margin = max(0, 5.5 - (high[0] - low[0])) / 2
        self.figure = Figure(figsize=(high[0] - low[0] + 2 * margin, high[1] - low[1]))
        self._axes = self.figure.add_axes((0, 0, 1, 1))
        self._axes.set(xlim=(low[0] - margin, high[0] + margin), ylim=(low[1], high[1]))
        self._axes.set_axis_off()
        lines = (
            textwrap.fill(line, int(12 * self.figure.get_figwidth())) for line in title.split("\n")
        )
        self._axes.set_title("\n".join(lines), size=11)
        self._shapes: dict[int, Any] = {}
        self._drawn: Counter[tuple[int, int]] = Counter()
        self._legend: dict[str, Line2D] = {}

    def node(
        self, node: int, label: object, fill: str, square: bool = False, note: str = ""
    ) -> None:
        """Draw a node, with its label unless that is None."""
        x, y = self._points[node]
        if label is None:
            shape = "s" if square else "o"
            self._axes.plot(x, y, shape, ms=5, mfc=fill, mec="black", mew=0.6, zorder=5)
            return
        # The box is sized here, not by the text, so that arrows can end at its border.
        text, (half, rise) = _shortened(label), half_size(label, note)
        style = f"round,pad=0,rounding_size={0.001 if square else 0.12}"
        box = FancyBboxPatch((x - half, y - rise), 2 * half, 2 * rise, style, fc=fill, ec="black")
        box.set(linewidth=1.6 if square else 0.8, zorder=5, clip_on=False)
        self._shapes[node] = self._axes.add_patch(box)
        self._axes.text(x, y, f"{text}\n{note}".strip(), size=9, ha="center", va="center", zorder=6)

    def arrow(
        self,
        tail: int,
        head: int,
        stroke: Stroke,
        label: str | None = None,
        pointed: bool = True,
        first_bend: float = 0.0,
        route: Route | None = None,
    ) -> None:
        """Without a `route`, each further edge between two nodes bends more, to hide no other."""
        start, end = self._points[tail], self._points[head]
        earlier = self._drawn[tail, head]
        self._drawn[tail, head] += 1
        if tail == head:
            top = self._shapes[tail].get_height() / 2 if tail in self._shapes else 0.1
            start, end = start + np.array([-0.12, top]), end + np.array([0.12, top])
            bend = -3.0 - 2.0 * earlier
        elif route is not None:
            bend = route.bend
        elif stroke is not FAINT and not earlier and not self._drawn[head, tail]:
            bend = first_bend
        else:
            apart = min(0.2, 0.5 / max(math.dist(start, end), 0.1))
            bend = first_bend + math.copysign(apart * (1 + earlier), first_bend)
        arrow = FancyArrowPatch(
            tuple(start),
            tuple(end),
            connectionstyle=f"arc3,rad={bend}",
            arrowstyle="-|>" if pointed else "-",
            patchA=self._shapes.get(tail),
            patchB=self._shapes.get(head),
            shrinkA=2,
            shrinkB=2,
            mutation_scale=(8 if self._shapes else 3) + 3 * stroke.width,
            color=stroke.colour,
            linewidth=stroke.width,
            linestyle=stroke.dashes,
            zorder=stroke.layer,
            clip_on=False,
        )
        self._axes.add_patch(arrow)
        if label is not None:
            across = np.array([end[1] - start[1], start[0] - end[0]])
            x, y = (start + end) / 2 + bend * across / 2 if route is None else route.label_at
            box = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none"}
            colour = "#666666" if stroke is FAINT else stroke.colour
            place: dict[str, Any] = {"ha": "center", "va": "center", "zorder": stroke.layer + 2}
            self._axes.text(x, y, label, size=8, color=colour, bbox=box, **place)

    def lines(self, tails: Array, heads: Array) -> None:
        """Many faint edges, without arrowheads."""
        segments = np.stack([self._points[tails], self._points[heads]], axis=1)
        alpha = min(0.6, max(0.04, 12 / len(segments) ** 0.6))
        lines = LineCollection(list(segments), colors=FAINT.colour, linewidths=0.5, alpha=alpha)
        self._axes.add_collection(lines)

    def explain_stroke(self, name: str, stroke: Stroke) -> None:
        self._legend[name] = Line2D([], [], c=stroke.colour, lw=stroke.width, ls=stroke.dashes)

    def explain_node(self, name: str, fill: str, square: bool = False) -> None:
        shape = "s" if square else "o"
        self._legend[name] = Line2D([], [], ls="", marker=shape, ms=9, mfc=fill, mec="black")

    def finish(self) -> Figure:
        names: Sequence[str] = list(self._legend)
        place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
        if names:
            self._axes.legend(self._legend.values(), names, frameon=False, fontsize=9, **place)
        return self.figure
