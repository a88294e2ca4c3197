"""Paths and loops within their neighbourhood, and the effects among many nodes as a heat map."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import Labels
from graphcert.core.result import headline
from graphcert.core.wording import counted, shown
from graphcert.paths.base_result import OneWalkResult, PerNodeResult, SignedResult, sign_word
from graphcert.paths.effects import EFFECTS
from graphcert.paths.loop_result import CycleResult, LoopsResult, loops_in
from graphcert.paths.network import Network
from graphcert.paths.result import DistancesResult, InfluenceResult
from graphcert.plot.canvas import (
    COLOURS,
    MOST_LABELLED_NODES,
    Canvas,
    Stroke,
    free_layout,
    half_size,
    label_half_size,
    short_number,
)
from graphcert.plot.routing import Route, Router, ring_layout

MOST_NEIGHBOURS, MOST_FAINT_EDGES, MOST_PATH_NODES, MOST_LOOP_NODES = 24, 90, 300, 16
MOST_NAMED_ROWS, MOST_MARKED_ROWS, MOST_PIXELS = 130, 45, 1200
END_FILL, OWN_FILL = "#FFE9A8", "#BFE3F7"
EFFECT_COLOURS = ("white", COLOURS[0], COLOURS[1], "#F0E442", "#999999")
_EFFECT_MARKS = ("", "+", "\u2212", "\u00b1", "?")


class Scene(NamedTuple):
    """What a picture of paths or loops shows. Its nodes are numbered by their place in `nodes`.

    `edges` has those of the paths first, with each one's legend in `names`, and "" for a faint one.
    """

    network: Network
    title: str
    nodes: Positions
    points: Array
    labels: list[object]  # None where nodes are too many to name.
    notes: dict[int, str]
    is_end: Flags
    is_own: Flags  # An end, a node with a note, or on a path.
    edges: Positions
    pairs: Array
    names: list[str]


def routed_edges(scene: Scene, is_parity: bool) -> list[tuple[int, str | None, Route | None]]:
    """For each edge: its sign, its label, and a way round the nodes and labels if there is one."""
    network, routed = scene.network, []
    halves = [half_size(label, scene.notes.get(at, "")) for at, label in enumerate(scene.labels)]
    router = Router(scene.points, np.array(halves).reshape(-1, 2))
    for node in scene.pairs[scene.pairs[:, 0] == scene.pairs[:, 1], 0].tolist():
        router.make_room_for_loop(node)
    for edge, (tail, head), name in zip(
        scene.edges, scene.pairs.tolist(), scene.names, strict=True
    ):
        sign = 0 if is_parity else -1 if network.negative[edge] else 1
        text = route = None
        if name and scene.labels[tail] is not None:
            text = ("", "+", "\u2212")[sign] + short_number(network.length[edge])
        if tail != head:
            route = router.route(tail, head, np.array(label_half_size(text)) if text else None)
        routed.append((sign, text, route))
    return routed


def draw_paths(graph: Graph, result: SignedResult) -> Figure:
    scene = path_scene(graph, result)
    kinds, arrows, left_out = list(dict.fromkeys(filter(None, scene.names))), [], 0
    for at, (sign, text, route) in enumerate(routed_edges(scene, result.question.parity)):
        name, (tail, head) = scene.names[at], scene.pairs[at].tolist()
        kind, stroke = edge_look(sign, name, kinds.index(name) if name else 0)
        if route is None and not name:
            left_out += 1
        else:
            is_arc = scene.network.ways[scene.edges[at]] < 2
            arrows.append((tail, head, stroke, text, is_arc, route, kind))
    hidden = (
        f"\nLeft out: {counted(left_out, 'faint edge')} that would pass behind a node or a label."
    )
    canvas = Canvas(
        scene.points if len(scene.nodes) else np.zeros((1, 2)),
        scene.title + hidden * bool(left_out),
    )
    for at, label in enumerate(scene.labels):
        fill = END_FILL if scene.is_end[at] else OWN_FILL if scene.is_own[at] and kinds else "white"
        canvas.node(at, label, fill, square=scene.is_end[at], note=scene.notes.get(at, ""))
    if scene.is_end.any():
        is_loop = isinstance(result, CycleResult | LoopsResult)
        canvas.explain_node("the node" if is_loop else "an end", END_FILL, square=True)
    for tail, head, stroke, text, is_arc, route, kind in arrows:
        canvas.arrow(tail, head, stroke, text, pointed=is_arc, route=route)
        canvas.explain_stroke(kind, stroke)
    return canvas.finish()


def edge_look(sign: int, name: str, number: int) -> tuple[str, Stroke]:
    """Its legend and its stroke, on the path of this name and number; "" for a faint edge."""
    dashes, kind = "--" if sign < 0 else "-", ("edge", "positive edge", "negative edge")[sign]
    if not name:
        return kind, Stroke("#999999", 0.8, dashes, 1)
    return f"{kind} of {name}", Stroke(COLOURS[number], 2.6 - 0.8 * number, dashes, 3)


def drawn_paths(
    graph: Graph, result: SignedResult
) -> tuple[Network, Positions, dict[str, Positions], dict[int, str]]:
    """The network, the ends, each path's edges by its name, and notes for some nodes."""
    network, index, question = result._network(graph), label_index(graph), result.question
    if isinstance(result, OneWalkResult):
        is_loop = isinstance(result, CycleResult)
        ends = index.find_all([question.node] if is_loop else [question.source, question.target])
        name = "the loop" if is_loop else "the path"
        return network, ends, {} if result.edges is None else {name: result.edges}, {}
    assert isinstance(result, PerNodeResult)
    labels, lengths = result.nodes or (), result._floats()
    nodes, rows = index.find_all(labels), np.argsort(np.fmin(*lengths.T), kind="stable")
    if isinstance(result, LoopsResult):
        paths, rows = _first_loops(graph, result)
        ends = nodes[: len(nodes) == 1]
    else:
        assert isinstance(result, DistancesResult)
        ends, paths = index.find_all([question.source, *labels[: len(labels) == 1]]), {}
        for sign, length in zip((1, -1), lengths[0] if len(labels) == 1 else (), strict=False):
            if np.isfinite(length) and (path := result.path(labels[0], sign)):
                paths[f"the {sign_word(sign, question.parity)} path"] = path.edges
    notes = {}
    for at in rows[: MOST_NEIGHBOURS * (len(labels) > 1)].tolist():
        texts = ("?" if n != n else "none" if n == np.inf else f"{n:.4g}" for n in lengths[at])
        notes[int(nodes[at])] = " / ".join(texts)
    return network, ends, paths, notes


def _first_loops(graph: Graph, result: LoopsResult) -> tuple[dict[str, Positions], Array]:
    """The loops of as many nodes as fit a picture, the shortest first, and those nodes' rows."""
    lengths = result._floats()
    is_found = np.isfinite(lengths)
    rows = np.lexsort((np.where(is_found, lengths, 0).sum(axis=1), -is_found.sum(axis=1)))
    met: set[object] = set()
    edges: dict[int, list[int]] = {1: [], -1: []}
    count = 0
    for row in rows[:MOST_NEIGHBOURS].tolist():
        loops = list(loops_in(graph, result, [row]))
        met.update([(result.nodes or ())[row]], *(loop.nodes for *_, loop in loops))
        if count and len(met) > MOST_LOOP_NODES:
            break
        count += 1
        for _, sign, loop in loops:
            edges[sign] += loop.edges.tolist()
    name = "the {} loop" if len(rows) == 1 else "a {} loop"
    paths = {
        name.format(sign_word(sign, False)): np.array(list(dict.fromkeys(own)), np.int32)
        for sign, own in edges.items()
        if own
    }
    return paths, rows[:count]


def path_scene(graph: Graph, result: SignedResult) -> Scene:
    """Paths and loops lie on a ring, in their order, and their neighbours around it."""
    network, ends, paths, notes = drawn_paths(graph, result)
    title = headline(result)
    if max(map(len, paths.values()), default=0) > MOST_PATH_NODES:
        paths = {name: edges[:MOST_PATH_NODES] for name, edges in paths.items()}
        ends, title = ends[:1], f"{title}\nOnly the first {MOST_PATH_NODES} edges are drawn."
    if notes:
        kinds = " / ".join(sign_word(sign, result.question.parity) for sign in (1, -1))
        title += f"\nUnder a name: the {kinds} length."
    used = np.concatenate([np.empty(0, np.int32), *paths.values()])
    own = _in_order(graph, ends, paths, notes)
    is_own = np.zeros(len(graph.nodes), bool)
    is_own[own] = True
    nodes, others = _around(network, is_own, used, 0 if notes else MOST_NEIGHBOURS)
    if len(nodes) < len(graph.nodes):
        title += f"\n{len(nodes):,} of {len(graph.nodes):,} nodes are drawn."
    edges = np.append(used, others)
    pairs = nodes.searchsorted(np.stack([graph.source[edges], graph.target[edges]], axis=1))
    is_labelled = len(nodes) <= MOST_LABELLED_NODES
    labels = [graph.nodes[node] if is_labelled else None for node in nodes.tolist()]
    notes = {int(nodes.searchsorted(node)): note for node, note in notes.items()}
    if not len(nodes):
        points = np.empty((0, 2))
    elif notes and not paths:
        points = free_layout(Graph(*pairs.T, nodes=len(nodes)))
    else:
        halves = np.array([half_size(label, notes.get(at, "")) for at, label in enumerate(labels)])
        is_closed = len(ends) < 2 or len(paths) > 1
        points = ring_layout(halves, nodes.searchsorted(own), pairs, is_closed)
    names = [name for name, listed in paths.items() for _ in listed] + [""] * len(others)
    is_end = np.isin(nodes, ends)
    return Scene(
        network, title, nodes, points, labels, notes, is_end, is_own[nodes], edges, pairs, names
    )


def _in_order(
    graph: Graph, ends: Positions, paths: dict[str, Positions], notes: dict[int, str]
) -> list[int]:
    """The first path's nodes as it meets them, then the second's backwards, then the rest."""
    order: list[int] = ends[:1].tolist()
    for number, edges in enumerate(paths.values()):
        met = ends[:1].tolist()
        for u, v in zip(graph.source[edges].tolist(), graph.target[edges].tolist(), strict=True):
            met += [u, v]
        order += list(dict.fromkeys(met))[:: -1 if number else 1]
    return list(dict.fromkeys([*order, *ends.tolist(), *notes]))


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


def draw_influence(_: Graph, result: InfluenceResult, **_table_options: bool) -> Figure:
    codes, title = result._codes(), textwrap.fill(str(result), 90)
    rows, columns = np.arange(codes.shape[0]), np.arange(codes.shape[1])
    if max(codes.shape) > MOST_MARKED_ROWS and codes.any():
        # Nodes that act alike come together, and those without any effect are left out.
        rows, columns = (by_pattern(each) for each in (codes, codes.T))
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
        colours = ListedColormap(EFFECT_COLOURS)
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
            fc=EFFECT_COLOURS[code],
            ec="black",
            label=f"{_EFFECT_MARKS[code] * is_marked} {EFFECTS[code]}".strip(),
        )
        for code in (1, 2, 3, 0, 4)
        if code < 4 or (codes == code).any()
    ]
    axes.legend(handles=keys, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return figure


def by_pattern(codes: Array) -> Array:
    counts = [(codes == code).sum(axis=1) for code in (2, 1, 3)]
    order = np.lexsort([-count for count in (*counts, (codes > 0).sum(axis=1))])
    return order[: np.count_nonzero(sum(counts) + (codes == 4).sum(axis=1))]


def _ticks(labels: Labels, chosen: Array, most: int) -> tuple[Sequence[int], list[str]]:
    names = [shown(labels[at])[:24] for at in chosen.tolist()] if most <= MOST_NAMED_ROWS else []
    return range(len(names)), names
