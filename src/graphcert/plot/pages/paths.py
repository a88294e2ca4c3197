"""The scenes of paths and loops on their network, and of the effects among many nodes."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from graphcert.core.arrays import Array, Positions, where
from graphcert.core.graph import Graph, label_index
from graphcert.core.labels import spelling
from graphcert.core.wording import printable
from graphcert.paths.base_result import SignedResult, sign_word
from graphcert.paths.effects import EFFECTS
from graphcert.paths.loop_result import CycleResult, LoopsResult, loops_in
from graphcert.paths.result import DistancesResult, InfluenceResult
from graphcert.plot import paths as static
from graphcert.plot.pages.layout import SPACING, hops_from, in_rings, rough_layout
from graphcert.plot.pages.network import Network, Scene, too_many_nodes

# Of so many nodes, the nearest first, the page holds the paths or loops. Each takes time to unfold.
MOST_WALKED_NODES = 2000
MOST_MATRIX_ROWS = 1500


def path_scene(graph: Graph, result: SignedResult) -> Scene:
    """The static plot's picture is in the middle, and the rest of the network in rings around."""
    if (notice := too_many_nodes(graph)) is not None:
        return notice
    middle, is_parity = static.path_scene(graph, result), result.question.parity
    signed = middle.network
    network = Network(graph, _around(graph, middle.nodes, middle.points))
    network.amounts, network.is_arc = signed.length.to_floats(), signed.ways < 2
    sign = np.zeros(len(signed.ways), int) if is_parity else np.where(signed.negative, -1, 1)
    names, is_far = np.array(middle.names, object), signed.ways > 0
    is_drawn = names != ""
    for at, (*_, route) in enumerate(static.routed_edges(middle, is_parity)):
        if route is not None:
            edge, tail = int(middle.edges[at]), middle.nodes[middle.pairs[at, 0]]
            network.bends[edge] = route.bend if tail == graph.source[edge] else -route.bend
            is_drawn[at] = True
    is_far[middle.edges[is_drawn]] = False
    kinds = list(dict.fromkeys(filter(None, middle.names)))
    for own in np.unique(sign).tolist():
        for number, name in [*enumerate(kinds), (0, "")]:
            edges = middle.edges[is_drawn & (names == name) & (sign[middle.edges] == own)]
            network.add_edges(*static.edge_look(own, name, number), edges)
        name, stroke = static.edge_look(own, "", 0)
        network.add_edges(f"every other {name}", stroke, where(is_far & (sign == own)), shown=False)
    end = "the node" if isinstance(result, CycleResult | LoopsResult) else "an end"
    network.add_nodes(end, middle.nodes[middle.is_end], static.END_FILL, square=True)
    if kinds:
        network.add_nodes(
            "on the way", middle.nodes[middle.is_own & ~middle.is_end], static.OWN_FILL
        )
    walks: dict[int, list[Any]] = {}
    if isinstance(result, DistancesResult | LoopsResult) and result.nodes:
        nodes = label_index(graph).find_all(result.nodes)
        network.node_notes = dict(zip(nodes.tolist(), _length_notes(result), strict=True))
        noun = "loop" if isinstance(result, LoopsResult) else "path"
        for row, own, edges in _walks(graph, result):
            name = f"The {sign_word(own, is_parity)} {noun}"
            walks.setdefault(int(nodes[row]), []).append({"name": name, "edges": edges.tolist()})
        if len(nodes) == 1:
            network.notes.append(f"Lengths of the {noun}s: {network.node_notes[nodes[0]]}.")
        network.notes.append(f"Click a node, or search for it, to see its {noun}s.")
        shortest = np.fmin(np.asarray(result.positive), np.asarray(result.negative))
        if np.isfinite(shortest).sum() > MOST_WALKED_NODES:
            most = f"{MOST_WALKED_NODES:,} nodes"
            network.notes.append(f"The page holds them for the {most} with the shortest.")
    return network.scene(walks=walks, focus=middle.nodes.tolist())


def _around(graph: Graph, middle: Positions, points: Array) -> Array:
    placed = np.zeros((len(graph.nodes), 2))
    placed[middle] = points - points.mean(axis=0) if len(middle) else points
    if len(others := np.delete(np.arange(len(placed)), middle)):
        hops = hops_from(graph, middle)[others] if len(middle) else np.zeros(len(others))
        hole = 1.8 * np.hypot(*placed.T).max() + SPACING
        placed[others] = in_rings(hops, np.arctan2(*rough_layout(graph)[others].T), hole)
    return placed


def _length_notes(result: DistancesResult | LoopsResult) -> Iterator[str]:
    words = [sign_word(sign, result.question.parity) for sign in (1, -1)]
    for lengths in zip(np.asarray(result.positive), np.asarray(result.negative), strict=True):
        texts = (
            "not settled" if n != n else "none" if n == np.inf else f"{n:.6g}" for n in lengths
        )
        yield ", ".join(f"{word}: {text}" for word, text in zip(words, texts, strict=True))


def _walks(graph: Graph, result: DistancesResult | LoopsResult) -> Iterator[tuple[int, int, Array]]:
    """A row of the result, a sign, and the edges of that path or loop."""
    lengths = {1: np.asarray(result.positive), -1: np.asarray(result.negative)}
    rows = np.argsort(np.fmin(*lengths.values()), kind="stable")[:MOST_WALKED_NODES].tolist()
    if isinstance(result, LoopsResult):
        yield from ((row, sign, loop.edges) for row, sign, loop in loops_in(graph, result, rows))
        return
    for row in rows:
        for sign, own in lengths.items():
            if np.isfinite(own[row]) and (path := result.path((result.nodes or ())[row], sign)):
                yield row, sign, path.edges


def influence_scene(_: Graph, result: InfluenceResult, **_table_options: bool) -> Scene:
    codes, notes = result._codes(), []
    rows, columns = np.arange(codes.shape[0]), np.arange(codes.shape[1])
    if max(codes.shape) > static.MOST_MARKED_ROWS and codes.any():
        rows, columns = static.by_pattern(codes), static.by_pattern(codes.T)
        notes.append("Sorted by their effects; nodes without any are left out.")
    if max(len(rows), len(columns)) > MOST_MATRIX_ROWS:
        rows, columns = rows[:MOST_MATRIX_ROWS], columns[:MOST_MATRIX_ROWS]
        notes.append(f"Only the first {MOST_MATRIX_ROWS:,} rows and columns are drawn.")
    sources, targets = (
        [printable(spelling((labels or ())[at])) for at in chosen.tolist()]
        for labels, chosen in ((result.sources, rows), (result.targets, columns))
    )
    digits = (codes[np.ix_(rows, columns)] + ord("0")).astype(np.uint8)
    return {
        "kind": "matrix",
        "notes": notes,
        "sources": sources,
        "targets": targets,
        "rows": [row.tobytes().decode() for row in digits],
        "effects": [
            {"name": name, "fill": fill}
            for name, fill in zip(EFFECTS, static.EFFECT_COLOURS, strict=True)
        ],
    }
