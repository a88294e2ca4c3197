"""Joining the lines of a layer into a network."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from graphcert.conventions.streets.extra import maps_package
from graphcert.conventions.streets.shapes import Lines
from graphcert.core.arrays import Array, Flags, Floats, Positions

# In metres. Points as near as the first differ only by a conversion's rounding, and are one. A dead
# end as near as the second to another line was most likely meant to meet it.
_SAME_POINT, NEAR_MISS = 0.02, 1.0


class Network(NamedTuple):
    """Each street is the part of a line from one of its points to a later one."""

    firsts: Array
    lasts: Array
    source: Positions
    target: Positions
    node_points: Array  # For each node, a position in the lines' points.


def joined(lines: Lines) -> Network:
    """Lines meet at their ends. Their points are on a plane, in metres.

    Where some line ends at an inner point of another, the layer was not cut at its junctions, as
    OpenStreetMap's ways are not, and every shared point is one. Otherwise two lines that share an
    inner point only cross, as at a bridge.
    """
    place, is_end = _places(lines), np.zeros(len(lines.points), bool)
    is_end[lines.starts[:-1]] = is_end[lines.starts[1:] - 1] = True
    owners = lines.owners()
    # A point that repeats its neighbour on the line, or its end, is no second visit.
    is_repeat = np.append(False, (np.diff(place) == 0) & (np.diff(owners) == 0))
    run = (~is_repeat).cumsum() - 1
    is_inner = ~is_repeat & ~np.isin(run, run[is_end])
    is_cut = np.zeros(len(place), bool)
    if np.isin(place[is_inner], place[is_end]).any():
        is_cut = is_inner & (np.bincount(place[~is_repeat])[place] > 1)
    firsts, lasts = lines.split(is_cut)
    return Network(firsts, lasts, *numbered(place, firsts, lasts))


def numbered(place: Array, firsts: Array, lasts: Array) -> tuple[Positions, Positions, Array]:
    """The streets' ends as nodes, in order of first appearance; and a point of each node."""
    ends = np.column_stack([firsts, lasts]).ravel()
    _, seen_at, sorted_node = np.unique(place[ends], return_index=True, return_inverse=True)
    nodes = seen_at.argsort().argsort().astype(np.int32)[sorted_node]
    return nodes[::2].copy(), nodes[1::2].copy(), ends[np.sort(seen_at)]


def chains(ends: Array, goes_on: Callable[[int, int], bool]) -> tuple[Array, Flags]:
    """Pieces in series, where just two of their ends meet and `goes_on` says so of those two.

    Piece i has the ends 2i and 2i + 1, and is called by the end that its chain enters it from.
    Returns all the chains in a row, and which pieces start one.
    """
    order = ends.argsort(kind="stable")
    _, at, meeting = np.unique(ends[order], return_index=True, return_counts=True)
    partner = {}
    for one, other in zip(*(order[at[meeting == 2] + k].tolist() for k in (0, 1)), strict=True):
        if goes_on(one, other):
            partner[one], partner[other] = other, one
    darts: list[int] = []
    firsts, is_taken = [], [False] * (len(ends) // 2)
    for piece, taken in enumerate(is_taken):
        if taken:
            continue
        dart = 2 * piece
        while dart in partner and (dart := partner[dart] ^ 1) != 2 * piece:
            pass  # Back to the chain's start, or once round a ring.
        firsts.append(len(darts))
        while not is_taken[dart >> 1]:
            is_taken[dart >> 1] = True
            darts.append(dart)
            dart = partner.get(dart ^ 1, dart)
    return np.array(darts), np.isin(np.arange(len(darts)), firsts)


def _places(lines: Lines) -> Array:
    """A number for each point, which is the same for points that coincide."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    distinct, place = np.unique(lines.points @ (1, 1j), return_inverse=True)
    points = np.column_stack([distinct.real, distinct.imag])
    tips = np.unique(place[np.append(lines.starts[:-1], lines.starts[1:] - 1)])
    _, near = KDTree(points).query(points[tips], k=4, distance_upper_bound=_SAME_POINT)
    tip, rank = np.nonzero(near < len(points))
    links = coo_array((np.ones(len(tip), bool), (tips[tip], near[tip, rank])), [len(points)] * 2)
    merged: Array = connected_components(links, directed=False)[1][place]
    return merged


def near_misses(streets: Lines, network: Network, points: Floats) -> Array:
    """The streets with a dead end that touches, or all but touches, a street that it misses."""
    ends = np.column_stack([network.source, network.target])
    street, side = np.nonzero(np.bincount(ends.ravel())[ends] == 1)
    if not len(street):
        return street
    shapely = maps_package("shapely", "a layer of lines")
    tree = shapely.STRtree(shapely.linestrings(streets.points, indices=streets.owners()))
    tips = shapely.points(points[network.node_points[ends[street, side]]])
    tip, other = tree.query(tips, predicate="dwithin", distance=NEAR_MISS)
    # The streets at its other end are near a stub just because it is short.
    is_stub = streets.lengths(on_earth=False)[street[tip]] <= 2 * NEAR_MISS
    return np.unique(street[tip[(other != street[tip]) & ~is_stub]])
