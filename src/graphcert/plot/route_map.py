"""A route on its map: colour and numbers give the order, and arrows the direction."""

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import BoundaryNorm, ListedColormap, Normalize
from matplotlib.figure import Figure

from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Array, Floats, where
from graphcert.core.graph import Graph
from graphcert.core.result import headline
from graphcert.plot.canvas import COLOURS, Stroke
from graphcert.plot.route_layout import (
    MapLayout,
    marked_nodes,
    progress,
    round_number,
    street_kinds,
)
from graphcert.routes.cues import Stages, darts_of, stage_numbers
from graphcert.routes.result import WalkResult
from graphcert.routes.units import metres_text

# The route itself is drawn over these, so a repeat shows as a band beneath it.
_STROKES = {
    "street": Stroke("#888888", 0.8),
    "optional, not taken": Stroke("#C4C4C4", 0.7, layer=1),
    "taken twice": Stroke("#DDDDDD", 6.5, layer=1),
    "taken more often": Stroke("#B5B5B5", 8.5, layer=1),
    "cut off": Stroke("black", 1.6, ":", 4),
    "dropped": Stroke("black", 1.6, ":", 4),
}
_ORDER = ListedColormap(colormaps["plasma"](np.linspace(0, 0.86, 256)))  # Its yellow is too pale.
# In points, on a map of few streets.
_ROUTE_WIDTH, _LANE, _ARROW = 1.5, 1.5, 6.0
_MOST_MILESTONES, _MOST_NUMBERED_STAGES = 20, 60
_MARGIN = 0.05


def draw_map(graph: Graph, result: WalkResult, layout: MapLayout, stages: Stages) -> Figure:
    shown = layout.steps if len(layout.steps.points) else layout.streets
    inches = float(np.clip((len(shown.starts) - 1) ** 0.5 / 3, 7, 18))
    figure = Figure(figsize=(inches, inches))
    axes = figure.add_axes((0, 0, 1, 1), aspect=1)
    axes.set_axis_off()
    kinds = street_kinds(graph, result)
    # Optional streets may reach far beyond the route, and are then cut off at the frame.
    near = [flags for name, flags in kinds.items() if name != "optional, not taken"]
    framed = layout.streets.take(where(np.any(near, axis=0))) if near else layout.streets
    point = _frame(axes, framed.points) / (72 * inches)
    lengths = shown.lengths(on_earth=False) / point
    typical = (lengths**2).sum() / (lengths.sum() or 1)
    scale = float(np.clip(typical / 35, 0.3, 1.3))
    for name, flags in kinds.items():
        if name in _STROKES:
            _draw_streets(axes, layout.streets.take(where(flags)), name, scale)
    if len(layout.steps.points):
        _draw_steps(axes, graph, result, layout.steps, stages, point * scale, scale)
    for (name, nodes), shape in zip(marked_nodes(graph, result).items(), "os", strict=False):
        look: dict[str, Any] = {"ms": 11 if len(nodes) < 20 else 4, "mfc": "#FFE9A8", "mec": "k"}
        axes.plot(*layout.points[nodes].T, shape, label=name, zorder=8, **look)
    _draw_scale(axes, layout.is_in_metres)
    width = axes.get_position().width * inches
    axes.set_title(textwrap.fill(headline(result), int(11 * max(width, 5))), size=11)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncols=3, frameon=False)
    return figure


def _frame(axes: Axes, points: Floats) -> float:
    """Returns its longer side. Below the map there is room for the scale."""
    low, high = points.min(axis=0), points.max(axis=0)
    span = float((high - low).max()) or 1.0
    margin = np.maximum(_MARGIN * span, (span / 3 - (high - low)) / 2)
    low, high = low - margin - (0, _MARGIN * span), high + margin
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return float((high - low).max())


def _listed(lines: Lines) -> list[Array]:
    return np.split(lines.points, lines.starts[1:-1])


def _draw_streets(axes: Axes, lines: Lines, name: str, scale: float) -> None:
    stroke = _STROKES[name]
    streets = LineCollection(
        _listed(lines),
        label=f"{name} ({len(lines.starts) - 1:,})",
        colors=stroke.colour,
        linewidths=stroke.width * (scale if stroke.width > 1 else 1),
        linestyles=stroke.dashes,
        capstyle="round" if stroke.dashes == "-" else "butt",
        zorder=stroke.layer,
    )
    axes.add_collection(streets, autolim=False)
    if stroke.dashes != "-":  # These are often stubs too short to show their dashes.
        axes.plot(*_part_way(lines, 0.5)[0].T, "kx", ms=6 * scale, zorder=5)


def _stage_colours(count: int) -> list[str]:
    """The last stage of a round trip meets the first, so those two differ as well."""
    colours = [COLOURS[at % len(COLOURS)] for at in range(count)]
    if count > 1 and colours[-1] == colours[0]:
        colours[-1] = COLOURS[len(COLOURS) // 2]
    return colours


def _draw_steps(
    axes: Axes,
    graph: Graph,
    result: WalkResult,
    steps: Lines,
    stages: Stages,
    point: float,
    scale: float,
) -> None:
    steps = _shifted(steps, _lanes(darts_of(result)) * _LANE * point)
    so_far, caption = progress(graph, result)
    look: dict[str, Any] = {"cmap": _ORDER, "norm": Normalize(0, so_far[-1])}
    values, ticks = (so_far[:-1] + so_far[1:]) / 2, None
    if stages is None:
        milestones = _milestones(steps, so_far)
    else:
        values, caption = stage_numbers(graph, result, stages), "stage"
        count = int(values[-1])
        colours = ListedColormap(_stage_colours(count))
        look = {"cmap": colours, "norm": BoundaryNorm(np.arange(count + 1) + 0.5, count)}
        ticks = np.arange(1, count + 1)[:: 1 + count // _MOST_MILESTONES]
        firsts = steps.ends()[0][values.searchsorted(np.arange(2, count + 1))]
        milestones = {str(at): own for at, own in enumerate(firsts[:_MOST_NUMBERED_STAGES], 2)}
    route = LineCollection(
        _listed(steps), array=values, linewidths=_ROUTE_WIDTH * scale, zorder=2, **look
    )
    axes.add_collection(route, autolim=False)
    has_room = steps.lengths(on_earth=False) > 2.5 * _ARROW * point
    heads = _arrowheads(steps, _ARROW * point)[has_room]
    arrows = PolyCollection(list(heads), array=values[has_room], linewidths=0, zorder=3, **look)
    axes.add_collection(arrows, autolim=False)
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "#444444", "lw": 0.6}
    for label, (x, y) in milestones.items():
        axes.text(x, y, label, size=8, ha="center", va="center", bbox=box, zorder=7)
    bar = axes.inset_axes((1.02, 0.25, 0.02, 0.5))
    axes.figure.colorbar(route, cax=bar, label=caption, ticks=ticks)


def _lanes(darts: Array) -> Array:
    """How far right of its street's middle each pass lies, so that none hides another."""
    order, passes = np.argsort(darts, kind="stable"), np.bincount(darts, minlength=darts.max() + 2)
    earlier = np.empty(len(darts), np.intp)
    earlier[order] = np.arange(len(darts)) - darts[order].searchsorted(darts[order])
    lanes: Array = 2 * earlier + 1 + passes[darts ^ 1] - passes[darts]
    return lanes


def _shifted(lines: Lines, by: Floats) -> Lines:
    """Each to its right."""
    at, owners = np.arange(len(lines.points)), lines.owners()
    ahead = np.minimum(at + 1, lines.starts[owners + 1] - 1)
    behind = np.maximum(at - 1, lines.starts[owners])
    heading = _of_length_one(lines.points[ahead] - lines.points[behind])
    return lines._replace(points=lines.points + heading[:, ::-1] * (1, -1) * by[owners, None])


def _of_length_one(vectors: Floats) -> Floats:
    sizes = np.hypot(*vectors.T)
    scaled: Floats = vectors / np.where(sizes > 0, sizes, 1)[:, None]
    return scaled


def _part_way(lines: Lines, share: float | Floats) -> tuple[Floats, Floats]:
    """The point at this share of each line's length, and the heading there."""
    along = lines.strides(on_earth=False).cumsum()
    first, last = lines.starts[:-1], lines.starts[1:] - 1
    goal = along[first] + share * (along[last] - along[first])
    after = along.searchsorted(goal).clip(first + 1, last)
    heading = _of_length_one(lines.points[after] - lines.points[after - 1])
    return lines.points[after] - heading * (along[after] - goal)[:, None], heading


def _arrowheads(steps: Lines, size: float) -> Floats:
    # Past the middle, so that those of opposite passes do not meet.
    place, heading = _part_way(steps, 0.62)
    ahead, across = heading * size / 2, heading[:, ::-1] * (1, -1) * size / 2.6
    return np.stack([place + ahead, place - ahead + across, place - ahead - across], axis=1)


def _milestones(steps: Lines, so_far: Floats) -> dict[str, Floats]:
    most = min(_MOST_MILESTONES, len(so_far) / 2)
    spacing = round_number(2.5 * so_far[-1] / most)
    marks = np.arange(spacing, so_far[-1] - spacing / 4, spacing)
    step = so_far.searchsorted(marks).clip(1, len(so_far) - 1) - 1
    shares = (marks - so_far[step]) / (so_far[step + 1] - so_far[step])
    places = _part_way(steps.take(step), shares)[0]
    return {f"{mark:g}": place for mark, place in zip(marks, places, strict=True)}


def _draw_scale(axes: Axes, is_in_metres: bool) -> None:
    (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
    length, gap = round_number((right - left) / 4), max(right - left, top - bottom) * _MARGIN / 2
    x, y = left + gap, bottom + gap
    axes.plot([x, x + length], [y, y], "k|-", lw=1.2, ms=6, zorder=9)
    words = metres_text(length) if is_in_metres and length >= 1 else f"{length:g}"
    axes.text(x + length + gap / 2, y, words, size=9, va="center", zorder=9)
