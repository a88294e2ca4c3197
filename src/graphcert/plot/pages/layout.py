"""Places for a graph of any size, in inches as on the static plots."""

import math

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from graphcert.core.arrays import Array, Positions
from graphcert.core.graph import Graph
from graphcert.plot.canvas import free_layout

_MOST_FREE_NODES = 150  # The static plots' layout takes seconds for many more.
_PIVOTS = 16  # More of them keep the graph's distances better, for one search each.
_NUDGE = 0.25  # Of a street's usual length.
SPACING = 0.5


def layout(graph: Graph) -> Array:
    if 0 < len(graph.nodes) <= _MOST_FREE_NODES:
        return free_layout(graph)
    return spread(rough_layout(graph))


def street_layout(graph: Graph) -> Array:
    """Streets lie in a plane, so their distances alone give back much of a large map's shape."""
    if len(graph.nodes) <= _MOST_FREE_NODES:
        return layout(graph)
    points = rough_layout(graph)
    lengths = np.hypot(*(points[graph.source] - points[graph.target]).T)
    usual = np.median(lengths[lengths > 0]) if lengths.any() else 1
    # Dead ends of one crossing would share a place.
    nudges = np.random.default_rng(0).uniform(-_NUDGE, _NUDGE, points.shape)
    placed: Array = SPACING * (points / usual + nudges)
    return placed


def hops_from(graph: Graph, nodes: Positions | list[int]) -> Array:
    """The fewest edges to each node, either way round. Out of reach counts as one past the most."""
    count = len(graph.nodes)
    links = coo_array((np.ones(len(graph.source)), (graph.source, graph.target)), (count, count))
    hops: Array = dijkstra(links.tocsr(), False, nodes, unweighted=True, min_only=True)
    return np.nan_to_num(hops, posinf=hops[np.isfinite(hops)].max(initial=0) + 1)


def rough_layout(graph: Graph) -> Array:
    """Pivot MDS: Brandes and Pich, "Eigensolver methods for progressive multidimensional scaling
    of large data". Neighbours lie near each other, but many nodes may share a place."""
    if not len(graph.source):
        return np.zeros((len(graph.nodes), 2))
    pivots = np.random.default_rng(0).choice(np.append(graph.source, graph.target), _PIVOTS)
    squares = np.stack([hops_from(graph, [pivot]) ** 2 for pivot in pivots], axis=1)
    squares -= squares.mean(axis=0)
    squares -= squares.mean(axis=1, keepdims=True)
    points: Array = squares @ np.linalg.eigh(squares.T @ squares)[1][:, :-3:-1]
    return points


def spread(points: Array, hole: float = 0.0) -> Array:
    """Evenly over a disc with a `hole` of this radius, keeping the order outwards and around."""
    x, y = (points - points.mean(axis=0)).T if len(points) else points.T
    return in_rings(np.hypot(x, y), np.arctan2(y, x), hole)


def in_rings(remoteness: Array, angle: Array, hole: float) -> Array:
    placed, order = np.zeros((len(angle), 2)), np.argsort(remoteness, kind="stable")
    done, radius = 0, hole + SPACING / 2
    while done < len(order):
        ring = order[done : done + int(2 * math.pi * radius / SPACING)]
        ring = ring[np.argsort(angle[ring], kind="stable")]
        turns = np.linspace(-math.pi, math.pi, len(ring), endpoint=False) + math.pi / len(ring)
        placed[ring] = radius * np.stack([np.cos(turns), np.sin(turns)], axis=1)
        done, radius = done + len(ring), radius + SPACING
    return placed
