"""A path within its neighbourhood, and the effects among many nodes as a heat map."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import Labels
from graphcert.core.wording import shown
from graphcert.paths.network import Network
from graphcert.paths.result import EFFECTS, DistancesResult, InfluenceResult, PathResult, sign_word
from graphcert.plot.canvas import (
    COLOURS,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    short_number,
)

MOST_NEIGHBOURS, MOST_FAINT_EDGES, MOST_PATH_NODES = 24, 90, 300
MOST_NAMED_ROWS, MOST_MARKED_ROWS, MOST_PIXELS = 130, 45, 1200
_EFFECT_COLOURS = ("white", COLOURS[0], COLOURS[1], "#F0E442", "#999999")
_EFFECT_MARKS = ("", "+", "\u2212", "\u00b1", "?")


def draw_path(graph: Graph, result: PathResult) -> Figure:
    ends = label_index(graph).find_all([result.question.source, result.question.target])
    paths = {} if result.edges is None else {"the path": result.edges}
    return _neighbourhood(result._network(graph), result, ends, paths, {})


def draw_distances(graph: Graph, result: DistancesResult) -> Figure:
    """For one target its two paths; else the nearest nodes, each with its two lengths."""
    network, labels = result._network(graph), result.nodes or ()
    ends = label_index(graph).find_all([result.question.source, *labels[: len(labels) == 1]])
    lengths = np.stack([np.asarray(result.positive), np.asarray(result.negative)], axis=1)
    paths, notes = {}, {}
    for sign, length in zip((1, -1), lengths[0] if len(labels) == 1 else (), strict=False):
        if np.isfinite(length) and (path := result.path(labels[0], sign)):
            paths[f"the {sign_word(sign, result.question.parity)} path"] = path.edges
    if len(labels) > 1:
        nodes = label_index(graph).find_all(labels)
        for at in np.argsort(np.fmin(*lengths.T), kind="stable")[:MOST_NEIGHBOURS].tolist():
            texts = ("?" if n != n else "none" if n == np.inf else f"{n:.4g}" for n in lengths[at])
            notes[int(nodes[at])] = " / ".join(texts)
    return _neighbourhood(network, result, ends, paths, notes)


def _neighbourhood(
    network: Network,
    result: Any,
    ends: Positions,
    paths: dict[str, Positions],
    notes: dict[int, str],
) -> Figure:
    graph, title = network.graph, str(result).partition(". ")[0].removesuffix(".")
    if max(map(len, paths.values()), default=0) > MOST_PATH_NODES:
        paths = {name: edges[:MOST_PATH_NODES] for name, edges in paths.items()}
        ends, title = ends[:1], f"{title}\nOnly the first {MOST_PATH_NODES} edges are drawn."
    if notes:
        kinds = " / ".join(sign_word(sign, result.question.parity) for sign in (1, -1))
        title += f"\nUnder a name: the {kinds} length."
    used = np.concatenate([np.empty(0, np.int32), *paths.values()])
    is_own = np.zeros(len(graph.nodes), bool)
    is_own[[*ends, *notes, *graph.source[used], *graph.target[used]]] = True
    nodes, others = _around(network, is_own, used, 0 if notes else MOST_NEIGHBOURS)
    if len(nodes) < len(graph.nodes):
        title += f"\n{len(nodes):,} of {len(graph.nodes):,} nodes are drawn."
    edges = np.append(used, others)
    tails, heads = (nodes.searchsorted(each[edges]) for each in (graph.source, graph.target))
    canvas = Canvas(free_layout(Graph(tails, heads, nodes=len(nodes))), title)
    for at, node in enumerate(nodes.tolist()):
        fill = "#FFE9A8" if node in ends else "#BFE3F7" if is_own[node] and paths else "white"
        label = graph.nodes[node] if len(nodes) <= MOST_LABELLED_NODES else None
        canvas.node(at, label, fill, square=node in ends, note=notes.get(node, ""))
    canvas.explain_node("an end", "#FFE9A8", square=True)
    names = [name for name, own in paths.items() for _ in own] + [""] * len(others)
    for edge, tail, head, name in zip(edges, tails, heads, names, strict=True):
        sign = 0 if result.question.parity else -1 if network.negative[edge] else 1
        dashes, kind = "--" if sign < 0 else "-", ("edge", "positive edge", "negative edge")[sign]
        stroke, text = Stroke("#999999", 0.8, dashes, 1), None
        if name:
            number = list(paths).index(name)
            stroke = Stroke(COLOURS[number], 2.6 - 0.8 * number, dashes, 3)
            text = ("", "+", "\u2212")[sign] + short_number(network.length[edge])
        is_arc = network.ways[edge] == 1
        pair = (tail, head) if is_arc else (min(tail, head), max(tail, head))
        canvas.arrow(
            *pair, stroke, text if len(nodes) <= MOST_LABELLED_NODES else None, pointed=is_arc
        )
        canvas.explain_stroke(f"{kind} of {name}" if name else kind, stroke)
    return canvas.finish()


def _around(
    network: Network, is_own: Array, used: Positions, most: int
) -> tuple[Positions, Positions]:
    """These nodes with their best-joined neighbours, and the other edges at these nodes."""
    source, target = network.graph.source, network.graph.target
    touching = where((network.ways > 0) & (is_own[source] | is_own[target]))
    links = np.bincount(np.append(source[touching], target[touching]), minlength=len(is_own))
    links[is_own] = 0
    is_shown = is_own.copy()
    is_shown[np.argsort(-links, kind="stable")[: min(most, np.count_nonzero(links))]] = True
    others = np.setdiff1d(touching[is_shown[source[touching]] & is_shown[target[touching]]], used)
    return where(is_shown), others[:MOST_FAINT_EDGES]


def draw_influence(_: Graph, result: InfluenceResult) -> Figure:
    codes, title = result._codes(), textwrap.fill(str(result), 90)
    rows, columns = np.arange(codes.shape[0]), np.arange(codes.shape[1])
    if max(codes.shape) > MOST_MARKED_ROWS and codes.any():
        # Nodes that act alike come together, and those without any effect are left out.
        rows, columns = (_by_pattern(each) for each in (codes, codes.T))
        title += "\nSorted by their effects; nodes without any are left out."
    stride = max(len(rows), len(columns)) // MOST_PIXELS + 1
    if stride > 1:
        rows, columns = rows[::stride], columns[::stride]
        title += f" One node in {stride} is drawn."
    codes = codes[np.ix_(rows, columns)]
    cell = min(0.3, 13 / max(*codes.shape, 1))
    height, width = (max(cell * count + 1.5, 4.5) for count in codes.shape)
    figure = Figure(figsize=(width, height))
    axes = figure.add_subplot()
    if codes.size:
        colours = ListedColormap(_EFFECT_COLOURS)
        axes.imshow(codes, cmap=colours, vmin=-0.5, vmax=4.5, interpolation="nearest")
    size = min(9, 60 * cell)
    axes.set_yticks(*_ticks(result.sources or (), rows, max(codes.shape)), size=size)
    axes.set_xticks(
        *_ticks(result.targets or (), columns, max(codes.shape)), size=size, rotation=90
    )
    axes.set(xlabel="target", ylabel="source")
    axes.set_title(title, size=11)
    is_marked = max(codes.shape) <= MOST_MARKED_ROWS
    for row, column in np.argwhere(codes * is_marked).tolist():
        colour = "white" if codes[row, column] < 3 else "black"
        axes.text(
            column, row, _EFFECT_MARKS[codes[row, column]], ha="center", va="center", color=colour
        )
    keys = [
        Patch(
            fc=_EFFECT_COLOURS[code],
            ec="black",
            label=f"{_EFFECT_MARKS[code] * is_marked} {EFFECTS[code]}".strip(),
        )
        for code in (1, 2, 3, 0, 4)
        if code < 4 or (codes == code).any()
    ]
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return figure


def _by_pattern(codes: Array) -> Array:
    counts = [(codes == code).sum(axis=1) for code in (2, 1, 3)]
    order = np.lexsort([-count for count in (*counts, (codes > 0).sum(axis=1))])
    return order[: np.count_nonzero(sum(counts) + (codes == 4).sum(axis=1))]


def _ticks(labels: Labels, chosen: Array, most: int) -> tuple[Sequence[int], list[str]]:
    names = [shown(labels[at])[:24] for at in chosen.tolist()] if most <= MOST_NAMED_ROWS else []
    return range(len(names)), names
