"""The scene of a graph: groups of nodes and of edges, each with its name in the legend."""

from collections import Counter
from typing import Any

import numpy as np

from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Array, Flags, Positions, where
from graphcert.core.graph import Graph, two_way_flags
from graphcert.core.labels import spelling
from graphcert.core.wording import counted, printable
from graphcert.plot.canvas import MOST_ARROWS, Stroke

Scene = dict[str, Any]
# Past these a browser crawls. The edges that matter least are left out first.
MOST_NODES, MOST_EDGES = 200_000, 250_000
_FAN_GAP = 0.4  # Between the middles of parallel edges, in inches; less on short ones.
_SHORT_EDGE = 1.5
_DIGITS = 7  # Of a coordinate, which only the eye uses.


def too_many_nodes(graph: Graph) -> Scene | None:
    if len(graph.nodes) <= MOST_NODES:
        return None
    size = counted(len(graph.nodes), "node")
    return {"kind": "none", "notes": [f"A page draws at most {MOST_NODES:,} nodes, not {size}."]}


def short_floats(values: Array, digits: int = _DIGITS) -> list[Any]:
    """Rounded to so many digits of the largest. What is not finite becomes None."""
    values = np.asarray(values, float)
    is_finite = np.isfinite(values)
    largest = np.abs(values[is_finite]).max(initial=1e-30)
    with np.errstate(all="ignore"):
        rounded = np.round(values, digits - 1 - int(np.log10(largest)))
    listed: list[Any] = np.where(is_finite, rounded.astype(object), np.array(None)).tolist()
    return listed


class Network:
    """Its attributes are the defaults of what the page shows, and may be changed before `scene`."""

    def __init__(self, graph: Graph, points: Array) -> None:
        self._graph, self._points = graph, points
        self._node_groups: list[dict[str, Any]] = []
        self._edge_groups: list[tuple[str, Stroke, Positions, bool]] = []
        self.tails, self.heads = np.array(graph.source), np.array(graph.target)
        self.is_arc: Flags = ~two_way_flags(graph)
        self.amounts: Array | None = graph.weight.to_floats()
        self.edge_names: list[str] | None = None
        self.shapes: Lines | None = None  # One for each edge; otherwise they are straight.
        self.bends: dict[int, float] = {}  # Of edges that go round nodes, as in `routing.Route`.
        self.node_notes: dict[int, str] = {}
        self.notes: list[str] = []

    def add_nodes(self, name: str, nodes: Positions, fill: str, square: bool = False) -> None:
        if len(nodes):
            members = np.asarray(nodes).tolist()
            group = {"name": name, "members": members, "fill": fill, "square": square}
            self._node_groups.append(group)

    def add_edges(self, name: str, stroke: Stroke, edges: Positions, shown: bool = True) -> None:
        if len(edges):
            self._edge_groups.append((name, stroke, np.asarray(edges), shown))

    def scene(self, **more: Any) -> Scene:
        """Edges keep their numbers. One that is in no group can still be shown with its node."""
        groups: list[dict[str, Any]] = []
        room = MOST_EDGES
        top_first = sorted(enumerate(self._edge_groups), key=lambda own: -own[1][1].layer)
        for place, (name, stroke, edges, shown) in top_first:
            look = {"colour": stroke.colour, "width": stroke.width, "dashes": stroke.dashes}
            groups.append({"name": name, "members": edges[:room], "shown": shown, **look})
            groups[-1]["place"] = place  # In the legend.
            if len(edges) > room:
                self.notes.append(f"Of the {len(edges):,} edges “{name}”, the page draws {room:,}.")
            room = max(room - len(edges), 0)
        kept = np.arange(len(self.tails), dtype=np.int32)
        if len(kept) > MOST_EDGES and "route" not in more:
            kept = np.unique(np.concatenate([kept[:0], *(own["members"] for own in groups)]))
            more.pop("walks", None)  # They name edges by their old numbers.
        for group in groups:
            group["members"] = kept.searchsorted(group["members"]).tolist()
        nodes = {
            "names": [printable(spelling(label)) for label in self._graph.nodes],
            "notes": self.node_notes,
            "points": short_floats(self._points.ravel()),
            "groups": self._node_groups,
        }
        links = {**self._edges(kept), "groups": groups[::-1]}
        return {"kind": "network", "nodes": nodes, "edges": links, "notes": self.notes, **more}

    def _edges(self, kept: Positions) -> dict[str, Any]:
        tails, heads = self.tails[kept], self.heads[kept]
        edges: dict[str, Any] = {
            "tails": tails.tolist(),
            "heads": heads.tolist(),
            "isArc": self.is_arc[kept].astype(int).tolist(),
        }
        if self.amounts is not None:
            edges["amounts"] = [
                own if np.isfinite(own) else None for own in self.amounts[kept].tolist()
            ]
        if self.edge_names is not None:
            edges["names"] = [printable(self.edge_names[edge]) for edge in kept.tolist()]
        if self.shapes is not None:
            shapes = self.shapes.take(kept, np.zeros(len(kept), bool))
            edges["shapes"] = {
                "points": short_floats(shapes.points.ravel()),
                "starts": shapes.starts.tolist(),
            }
        else:
            bends = _fanned(tails, heads, self._points) if len(kept) <= 10 * MOST_ARROWS else {}
            routed = {int(kept.searchsorted(edge)): bend for edge, bend in self.bends.items()}
            edges["bends"] = bends | routed
        return edges


def _fanned(tails: Positions, heads: Positions, points: Array) -> dict[int, float]:
    """Bends that part the edges between the same two nodes. A loop gets its rank at its node."""
    pairs = [frozenset(ends) for ends in zip(tails.tolist(), heads.tolist(), strict=True)]
    lengths = np.maximum(np.hypot(*(points[heads] - points[tails]).T), _SHORT_EDGE)
    steps = (np.where(tails < heads, 2, -2) * _FAN_GAP / lengths).tolist()
    counts, seen, bends = Counter(pairs), Counter[frozenset[int]](), {}
    for edge, pair in enumerate(pairs):
        place = seen[pair] - (counts[pair] - 1) / 2
        if bend := (seen[pair] if len(pair) == 1 else round(place * steps[edge], 4)):
            bends[edge] = bend
        seen[pair] += 1
    return bends


def signed_groups(sign: Array, among: Flags) -> list[tuple[int, Positions]]:
    return [(own, where(among & (sign == own))) for own in (1, -1)]
