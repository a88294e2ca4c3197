"""A graph as the balance problems see it: a sign and a size for each edge."""

from typing import NamedTuple

import numpy as np

from graphcert.core.arrays import Array, Flags, first
from graphcert.core.graph import Graph
from graphcert.core.instance import input_error
from graphcert.core.numbers import Numbers
from graphcert.core.signs import Signs, signs_of_weights, stated_signs


class Signed(NamedTuple):
    signs: Signs
    size: Numbers  # 0 for an edge without a sign.

    @classmethod
    def of(cls, graph: Graph) -> "Signed":
        weight, own = graph.weight, graph.weight.signs()
        if weight.infinite is not None:
            cause = "an infinite weight has no place in balance; use a large number"
            raise input_error(graph, cause, first(weight.infinite != 0))
        signs = stated_signs(graph)
        if signs is None:
            return cls(signs_of_weights(graph), abs(weight))
        if (edge := first((own < 0) & (signs.of_rows > 0))) is not None:
            raise input_error(graph, "the weight is negative, but the sign is positive", edge)
        size = abs(weight)
        return cls(signs, size if signs.of_rows.all() else size.where(signs.of_rows != 0))

    @property
    def sign(self) -> Array:
        return self.signs.of_rows

    def weight(self) -> Numbers:
        return self.size.negated_at(self.sign < 0)

    def frustrated(self, graph: Graph, camp: Array) -> Flags:
        """The edges that camps 0 and 1 frustrate. A node of camp 2 is deleted with its edges."""
        one, other = camp.take(graph.source), camp.take(graph.target)
        flags: Flags = np.where(one == other, self.sign < 0, self.sign > 0) & ((one | other) < 2)
        return flags
