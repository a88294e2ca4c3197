"""The route over a two-way map: the cheapest matching of its odd nodes.

Each node belongs to the odd node whose moats reach furthest past it. Only pairs whose regions touch
can be closer than their moats allow, so one search finds all that the matching still has to know.
"""

from typing import Any

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.nesting import Nesting
from graphcert.core.numbers import Numbers
from graphcert.routes import _blossom
from graphcert.routes.tours import Tours


def matched(tours: Tours, deadline: Deadline) -> tuple[Array, dict[str, Any]]:
    """The passes of a best route, and its certificate."""
    streets, width = tours.streets, tours.lengths.dtype
    odd, every = where(streets.odd_nodes()), np.arange(len(streets), dtype=np.int32)
    none = np.zeros(2 * len(streets), np.int64)
    if not len(odd):
        empty = Numbers.repeat(0, 0)
        return tours.orient(none, every), {
            "parent": odd,
            "dual": empty,
            "anchor": odd,
            "height": empty,
        }
    build: Any = kernels.build_for(_blossom, width)
    matching = build.Matching(len(odd))
    is_first = True
    while True:
        parent, dual, radii = _moats(matching, tours, len(odd))
        heights = np.zeros(streets.nodes, width)
        anchor = tours.search.regions(odd, radii, heights)
        height, radius = tours.numbers(heights), tours.numbers(radii)
        borders = where(anchor[streets.source] != anchor[streets.target])
        u, v = streets.source[borders], streets.target[borders]
        slack = streets.length[borders] - height[u] - height[v]
        if not is_first:
            inside = Nesting(parent, dual, len(odd)).shared(anchor[u], anchor[v])
            is_short = (slack + inside * 2).signs() < 0
            if not is_short.any():
                break
            u, v, slack = u[is_short], v[is_short], slack[is_short]
        lengths = (slack + radius[anchor[u]] + radius[anchor[v]]).over(dual.denominator)
        matching.add(anchor[u], anchor[v], kernels.in_width(lengths.numerators, width))
        matching.complete(deadline)
        is_first = False
    partner = matching.partners()
    pairs = where(partner > np.arange(len(odd)))
    again = where(tours.search.join(odd[pairs], odd[partner[pairs]]))
    certificate = {"parent": parent, "dual": dual, "anchor": anchor, "height": height}
    return tours.orient(none, np.append(every, again)), certificate


def _moats(matching: Any, tours: Tours, points: int) -> tuple[Positions, Numbers, Array]:
    """The sets in use, each before its parent, with their duals; and the points' radii."""
    duals, radii = np.zeros(2 * points, tours.lengths.dtype), np.zeros(points, tours.lengths.dtype)
    parent, size = matching.nesting(duals, radii)
    used = where(parent > -2)
    used = used[np.argsort(size[used], kind="stable")]
    number = np.full(2 * points + 1, -1, np.int32)
    number[used] = np.arange(len(used))
    return number[parent[used]], tours.numbers(duals.take(used)), radii
