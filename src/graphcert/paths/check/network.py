"""The edges that a path may use, with their signs and lengths, as the checker reads them."""

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.checking import require
from graphcert.core.graph import Graph, dart_ends, two_way_flags
from graphcert.core.numbers import Numbers
from graphcert.core.signs import stated_signs

_MOST_ITEMS = 2**29  # So that four times as many still fit the kernels' 32 bits.


class Network:
    """`ways` is 0 for an edge that no path can use, 1 for an arc and 2 for a two-way edge.

    `loops` lists the loop edges that a cycle can use.
    """

    def __init__(self, graph: Graph, excluded: Positions, parity: bool) -> None:
        nodes, edges = len(graph.nodes), len(graph.weight)
        require(max(nodes, edges) <= _MOST_ITEMS, "the graph is too large for paths")
        self.graph, self.length, self.ends = graph, graph.weight, dart_ends(graph)
        if parity:
            signs = np.full(edges, -1, np.int8)
        elif (stated := stated_signs(graph)) is not None:
            signs = stated.of_rows
        else:
            signs, self.length = graph.weight.signs(), abs(graph.weight)
            require(signs.all(), "an edge of weight 0 has no sign")
        require((self.length.signs() >= 0).all(), "an edge has a negative length")
        self.negative = (signs < 0).view(np.uint8)

        is_usable = (signs != 0) & self.length.finite()
        if len(excluded):
            is_usable &= ~np.isin(graph.source, excluded) & ~np.isin(graph.target, excluded)
        self.loops = where(is_usable & (graph.source == graph.target))
        is_usable[self.loops] = False
        self.ways = is_usable.view(np.uint8) << two_way_flags(graph).view(np.uint8)
        self.is_undirected = not (self.ways == 1).any()
        # With room for the sum of two walks that meet each node twice.
        self.raw_lengths = kernels.weights_for(self.length, (5 * nodes).bit_length())

    def numbers(self, raw: Array, is_finite: Array) -> Numbers:
        infinite = None if is_finite.all() else (~is_finite).view(np.int8)
        return Numbers(kernels.integers_of(raw), self.length.denominator, infinite)
