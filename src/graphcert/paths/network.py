"""A graph as a question about paths sees it."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from graphcert.core import kernels
from graphcert.core.arrays import Array, Positions, first, where
from graphcert.core.errors import InputError
from graphcert.core.graph import Graph, dart_ends, two_way_flags
from graphcert.core.instance import input_error
from graphcert.core.numbers import Numbers
from graphcert.core.signs import ZERO_LENGTH, Signs, stated_signs

MOST_ITEMS = 2**29


class Network:
    """`ways` is 0 for an edge that no path can use, 1 for an arc and 2 for a two-way edge.

    `loops` lists the loop edges that a cycle can use.

    By `parity` every edge counts as negative, so that a positive path has an even number of them.
    """

    def __init__(self, graph: Graph, excluded: Iterable[int] = (), parity: bool = False) -> None:
        if max(len(graph.nodes), len(graph.weight)) > MOST_ITEMS:
            raise InputError(f"paths take at most {MOST_ITEMS:,} nodes, and as many edges")
        self.graph = graph
        self.signs, self.length = _signs_and_lengths(graph, parity)
        self.negative = (self.signs.of_rows < 0).view(np.uint8)
        is_usable = self.signs.of_rows != 0
        if self.length.infinite is not None:
            is_usable &= self.length.infinite == 0
        if excluded := list(excluded):
            is_kept = np.ones(len(graph.nodes), bool)
            is_kept[excluded] = False
            is_usable &= is_kept[graph.source] & is_kept[graph.target]
        self.loops = where(is_usable & (graph.source == graph.target))
        is_usable[self.loops] = False
        self.ways = is_usable.view(np.uint8) << two_way_flags(graph).view(np.uint8)
        self.is_undirected = graph.directed is False or not (self.ways == 1).any()

    @cached_property
    def ends(self) -> Positions:
        return dart_ends(self.graph)

    @cached_property
    def raw_lengths(self) -> Array:
        """For kernels, with room for the sum of two walks that meet each node twice."""
        return kernels.weights_for(self.length, (5 * len(self.graph.nodes)).bit_length())

    def numbers(self, raw: Array, is_finite: Array) -> Numbers:
        infinite = None if is_finite.all() else (~is_finite).view(np.int8)
        return Numbers(kernels.integers_of(raw), self.length.denominator, infinite)


def _signs_and_lengths(graph: Graph, parity: bool) -> tuple[Signs, Numbers]:
    weight = graph.weight
    signs: Any = Signs(np.full(len(weight), -1, np.int8), []) if parity else stated_signs(graph)
    if signs is None:
        if (edge := first(weight.zeros())) is not None:
            raise input_error(graph, ZERO_LENGTH, edge)
        return Signs(weight.signs(), []), abs(weight)
    if (edge := first(weight.signs() < 0)) is not None:
        role = "signs do not count for parity" if parity else "the signs have their own column"
        raise input_error(
            graph,
            f"the length is negative, though {role}; with negative lengths even the shortest "
            "simple path of any sign is NP-hard to find",
            edge,
        )
    return signs, weight
