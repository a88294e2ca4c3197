"""A signed graph as the checker sees it, and walks in it."""

from typing import NamedTuple

import numpy as np

from graphcert.balance.check import _replay
from graphcert.core.arrays import Array, Positions, first
from graphcert.core.checking import require
from graphcert.core.graph import Graph, dart_ends
from graphcert.core.instance import input_error
from graphcert.core.numbers import Numbers
from graphcert.core.ragged import Ragged
from graphcert.core.signs import signs_of_weights, stated_signs


class Network(NamedTuple):
    """Edge e has the ends at 2e and 2e + 1. An edge without a sign has the size 0."""

    nodes: int
    ends: Positions
    sign: Array
    size: Numbers

    @classmethod
    def of(cls, graph: Graph) -> "Network":
        weight = graph.weight
        if weight.infinite is not None:
            raise input_error(graph, "a weight is infinite", first(weight.infinite != 0))
        sign = (stated_signs(graph) or signs_of_weights(graph)).of_rows
        if (edge := first((weight.signs() < 0) & (sign > 0))) is not None:
            raise input_error(graph, "the weight is negative, but the sign is positive", edge)
        return cls(len(graph.nodes), dart_ends(graph), sign, abs(weight).where(sign != 0))

    @classmethod
    def weighted(cls, nodes: int, ends: Positions, weight: Numbers) -> "Network":
        return cls(nodes, ends, weight.signs(), abs(weight))

    def weight(self) -> Numbers:
        return self.size.negated_at(self.sign < 0)

    def pairs(self) -> Array:
        return self.ends.reshape(-1, 2)


def negative_walks(cycles: Ragged, ends: Positions, signs: Array) -> Positions:
    """The nodes of these closed walks. `signs` has one for each step."""
    nodes: Positions = _replay.walked_nodes(cycles.sizes, cycles.members, ends)
    require(nodes is not None, "the edges of a cycle do not join up")
    require((cycles.reduce(np.multiply, signs) < 0).all(), "a cycle is not negative")
    return nodes
