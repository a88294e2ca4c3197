"""Contracting edges that have at least half of the size at one of their ends.

Some best camps satisfy such an edge, since that end can always change camp at no cost. Each round
contracts one for every node that has one.
"""

from typing import NamedTuple

import numpy as np

from graphcert.balance import _local
from graphcert.balance.blocks import size_at_nodes
from graphcert.core.arrays import Array, Positions, where
from graphcert.core.deadline import Deadline
from graphcert.core.numbers import Numbers

# A round sorts the edges. The first must remove this share of the nodes, and a later one that
# share. The checker allows 256 rounds.
_FIRST_SHARE, _LATER_SHARE, _MOST_ROUNDS = 0.1, 0.002, 256


class Edges(NamedTuple):
    """Rising `positions` in the input, and for each the `pairs` of ends and a signed `weight`."""

    positions: Positions
    pairs: Array
    weight: Numbers

    def contracted(self, place: Array) -> "Edges":
        """Node v goes into node place[v] >> 1, in the other camp if place[v] is odd.

        Parallel edges are added into the first of them.
        """
        one, other = place[self.pairs].T
        weight = self.weight.negated_at((one ^ other) & 1 == 1)
        pairs = np.sort(place[self.pairs] >> 1, axis=1)
        order = np.lexsort(pairs.T)
        is_first = np.append(True, (pairs[order[1:]] != pairs[order[:-1]]).any(axis=1))
        leader = np.empty(len(order), np.int32)
        leader[order] = order[is_first][is_first.cumsum() - 1]
        weight = weight.totals_by(leader, len(leader))
        left = where(~weight.zeros() & (pairs[:, 0] != pairs[:, 1]))
        return Edges(self.positions[left], pairs[left], weight[left])


class Dominance:
    """`left` is what the `rounds` leave. Each round has its edges, and the ends they dominate."""

    def __init__(self, edges: Edges, nodes: int, deadline: Deadline) -> None:
        self.left, self._nodes = edges, nodes
        self.rounds: list[tuple[Positions, Positions]] = []
        self._forest = _local.Forest(nodes)
        while len(self.left.pairs) and len(self.rounds) < _MOST_ROUNDS:
            if deadline.has_passed() or not self._contract():
                break

    def expand(self, camp: Array) -> Array:
        """The camps of all nodes, from those of the nodes that are left."""
        place = self._forest.places()
        expanded: Array = camp[place >> 1] ^ (place & 1).astype(np.uint8)
        return expanded

    def _contract(self) -> bool:
        positions, pairs, weight = self.left
        ends, size = pairs.ravel(), abs(weight)
        total = size_at_nodes(size, ends, self._nodes)
        twice = size + size
        darts = where(np.stack([(twice - total[end]).signs() >= 0 for end in pairs.T], 1))
        share = _LATER_SHARE if self.rounds else _FIRST_SHARE
        if len(darts) <= share * np.count_nonzero(total.signs()):
            return False
        # If each node takes its first such edge, only an edge that both ends take is a cycle.
        darts = np.sort(darts[np.unique(ends[darts], return_index=True)[1]])
        darts = darts[np.diff(darts >> 1, prepend=-1) > 0]
        outward = np.stack([ends[darts], ends[darts ^ 1]], axis=1).ravel()
        is_negative = (weight[darts >> 1].signs() < 0).view(np.uint8)
        self._forest.satisfy(np.arange(len(darts), dtype=np.int32), outward, is_negative)
        self.rounds.append((positions[darts >> 1], ends[darts]))
        self.left = self.left.contracted(self._forest.places())
        return True
