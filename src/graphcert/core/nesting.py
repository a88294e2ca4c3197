"""For checkers: sums over a laminar family of sets that is given as a parent array."""

import numpy as np

from graphcert.core import _nesting
from graphcert.core.arrays import Positions
from graphcert.core.checking import require
from graphcert.core.numbers import Numbers


class Nesting:
    """Sets 0..n-1 are the single nodes. One more set, worth 0, is put around all the others.

    `around[s]` is the sum of the duals of s and of the sets that hold s.
    """

    def __init__(self, parent: Positions, dual: Numbers, nodes: int) -> None:
        sets = len(parent)
        parent = np.append(np.where(parent < 0, np.int32(sets), parent), np.int32(sets))
        is_later = parent[:-1] > np.maximum(np.arange(sets), nodes - 1)
        require(is_later.all(), "a set's parent must be a later set, and no single node")
        parts = np.bincount(parent, minlength=sets)[nodes:sets]
        require((parts >= 2).all(), "a set of the dual is not made of two or more smaller ones")
        enter, leave = _nesting.walk_around(parent)

        # A walk that gains a set's dual on entering it and loses it on leaving holds `around`.
        event = np.full(2 * sets + 2, 2 * sets, np.int32)
        event[enter[:-1]] = np.arange(sets, dtype=np.int32)
        event[leave[:-1]] = np.arange(sets, 2 * sets, dtype=np.int32)
        changes = Numbers.join([dual, -dual, Numbers.repeat(0, 1)])
        self.around = changes[event].running_totals()[enter]

        # In the walk's order of the nodes, the sets that lie between u and v have parents up to
        # the smallest set that holds both. That one has the highest number among them.
        is_node = event < nodes
        rank_at = is_node.cumsum(dtype=np.int32) - is_node
        self._rank = rank_at.take(enter[:nodes])
        self._table = np.empty((nodes.bit_length(), nodes), np.int32)
        follows_sibling = np.flatnonzero(enter[:-1] > enter.take(parent[:-1]) + 1)
        self._table[0, rank_at.take(enter[follows_sibling]) - 1] = parent[follows_sibling]
        for level in range(1, len(self._table)):
            half, count = 1 << (level - 1), nodes - (1 << level)
            below = self._table[level - 1]
            np.maximum(below[:count], below[half : half + count], out=self._table[level, :count])

    def shared(self, tail: Positions, head: Positions) -> Numbers:
        """For each pair of different nodes, the sum over the sets that hold both."""
        smallest: Positions = _nesting.range_maxima(self._rank, self._table, tail, head)
        sums: Numbers = self.around[smallest]
        return sums
