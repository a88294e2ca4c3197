"""Separation of clique inequalities by greedy growth from each node, in O(Δ²) a node at degree Δ.

They are those of Padberg, "On the facial structure of set packing polyhedra", on the double cover.
Tested through the bounds.

A *corner* is twice a node, plus its side. Two corners *clash* if they are the two sides of one
node, or if camps with those sides frustrate an edge between them. Of corners that all clash, camps
agree with at most one, and their mirror image with at most one. So all but two are on deleted
nodes.

start       where each node's slots begin, as `Incidence` has it.
candidates  the corners that clash with all of the growing clique.
mark        by corner: equal to `stamp` if it clashes with the corner that was added last.
random      the state of the random numbers.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ConstBytes,
    ConstDoubles,
    ConstInts,
    Ints,
    Longs,
    uniform,
)

NOISE = cython.declare(cython.double, 0.4)  # On each choice, so that the next call finds others.
LEAST_VIOLATION = cython.declare(cython.double, 0.02)


@cython.final
@cython.cclass
class Cliques:
    """The graph has no loops, and at most one edge of each sign between two nodes."""

    start: ConstInts
    clash: ConstInts  # By slot: the corner that clashes with side 0 of the slot's node.
    candidates: Ints
    mark: Longs
    stamp: cython.longlong
    random: cython.ulonglong
    watch: Watch

    def __init__(self, graph: Any, negative: ConstBytes, deadline: Any) -> None:
        self.start = graph.start
        self.clash = 2 * graph.neighbour + 1 - np.take(negative, graph.dart >> 1)
        self.candidates = np.empty(2 * graph.nodes, np.int32)
        self.mark = np.zeros(2 * graph.nodes, np.int64)
        self.watch = Watch(deadline)

    def find(self, kept: ConstDoubles) -> tuple[Any, Any]:
        """The sizes and corners of cliques of which more than two are `kept`, by these shares.

        A node with a share below 0 is left out.
        """
        sizes: Ints = np.empty(kept.shape[0], np.int32)
        room: cython.Py_ssize_t = self.clash.shape[0] + 2 * kept.shape[0]
        corners: Ints = np.empty(room + 2 * kept.shape[0], np.int32)
        found: cython.int = 0
        used: cython.Py_ssize_t = 0
        v: cython.int
        with cython.nogil:
            for v in range(kept.shape[0]):
                if kept[v] <= LEAST_VIOLATION or used > room:
                    continue
                size: cython.int = self.grow(2 * v, kept, cython.address(corners[used]))
                total: cython.double = 0
                for at in range(used, used + size):
                    total += kept[corners[at] >> 1]
                if size > 3 and total > 2 + LEAST_VIOLATION:
                    sizes[found] = size
                    found, used = found + 1, used + size
        return np.array(sizes[:found]), np.array(corners[:used])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow(
        self, corner: cython.int, kept: ConstDoubles, clique: cython.pointer[cython.int]
    ) -> cython.int:
        """Add the most kept of the corners that clash with all so far. Returns the size."""
        count: cython.int = 1
        self.candidates[0] = corner ^ 1
        for slot in range(self.start[corner >> 1], self.start[(corner >> 1) + 1]):
            self.candidates[count] = self.clash[slot]
            count += kept[self.clash[slot] >> 1] >= 0
        clique[0] = corner
        size: cython.int = 1
        while count:
            most: cython.double = -1
            for at in range(count):
                luck: cython.double = NOISE * uniform(cython.address(self.random))
                # The first node's other side would rule out most of its neighbours.
                is_new: cython.bint = self.candidates[at] ^ 1 != clique[0] or size > 1
                share: cython.double = is_new * (kept[self.candidates[at] >> 1] + luck)
                if share > most:
                    corner, most = self.candidates[at], share
            clique[size], size = corner, size + 1
            count = self.narrow(corner, count)
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def narrow(self, corner: cython.int, count: cython.int) -> cython.int:
        """Keep the candidates that clash with this corner. Returns how many."""
        first, last = self.start[corner >> 1], self.start[(corner >> 1) + 1]
        self.stamp += 1
        self.mark[corner ^ 1] = self.stamp
        for slot in range(first, last):
            self.mark[self.clash[slot] ^ (corner & 1)] = self.stamp
        left: cython.int = 0
        for at in range(count):
            self.candidates[left] = self.candidates[at]
            left += self.mark[self.candidates[at]] == self.stamp
        self.watch.spend(count + last - first)
        return left
