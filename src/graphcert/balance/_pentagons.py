"""Separation of pentagonal inequalities by greedy growth and swaps. O(n³), and O(n) a try.

They are those of the cut polytope: Deza and Laurent, "Geometry of cuts and metrics".

A *corner* is twice a node, plus its side. Of five nodes in two camps, four pairs or more share a
camp. So of ten walks between five corners, each negative after switching by the sides, four or more
have a frustrated edge. Tested through the bounds.

distance   from each node to each state of the double cover: twice a node, plus 1 if negative.
first      the dart with which such a shortest walk starts.
states     how many the double cover has.
edges      those of the walks that have been traced.
random     the state of the random numbers.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ConstBytes,
    ConstDoubles,
    ConstInts,
    ConstIntTable,
    Doubles,
    Ints,
    uniform,
)
from cython.cimports.graphcert.core.stack import Stack, append, release

FAR = cython.declare(cython.double, 1e6)
MOST_SWAPS = cython.declare(cython.int, 15)


@cython.final
@cython.cclass
class Pentagons:
    states: cython.int
    ends: ConstInts
    negative: ConstBytes
    distance: Doubles
    first: Ints
    pull: Doubles  # For each corner, the length of its walks to those chosen.
    edges: Stack
    random: cython.ulonglong
    watch: Watch

    def __init__(self, graph: Any, deadline: Any) -> None:
        """The graph is connected, and has five nodes or more."""
        self.states, self.ends = 2 * graph.nodes, graph.ends
        self.distance = np.empty(graph.nodes * self.states)
        self.first = np.empty(graph.nodes * self.states, np.int32)
        self.pull = np.empty(self.states)
        self.watch = Watch(deadline)

    def __dealloc__(self) -> None:
        release(cython.address(self.edges))

    def measure(self, negative: ConstBytes, length: ConstDoubles) -> None:
        """Floyd and Warshall's distances. Every length must be above 0."""
        self.negative = negative
        states: cython.int = self.states
        self.distance[:] = FAR
        dart: cython.int
        with cython.nogil:
            for u in range(states // 2):
                self.distance[u * states + 2 * u] = 0
            for dart in range(self.ends.shape[0]):
                at = self.ends[dart] * states + 2 * self.ends[dart ^ 1] + negative[dart >> 1]
                if length[dart >> 1] < self.distance[at]:
                    self.distance[at], self.first[at] = length[dart >> 1], dart
            for turn in range(3 * states // 2):
                # A walk may pass a node's two states in either order.
                via: cython.int = turn // 3 * 2 + (turn % 3 == 1)
                onward: cython.pointer[cython.double] = self.row(via)
                for u in range(states // 2):
                    own: cython.pointer[cython.double] = self.row(2 * u)
                    for state in range(states):
                        if own[via] + onward[state ^ (via & 1)] < own[state]:
                            own[state] = own[via] + onward[state ^ (via & 1)]
                            self.first[u * states + state] = self.first[u * states + via]
                self.watch.spend(states * states)

    def search(self, tries: cython.int) -> tuple[Any, Any]:
        """The five corners that each try ends with, and the length of their ten walks."""
        found = np.empty((tries, 5), np.int32)
        corners: Ints = found.ravel()
        lengths: Doubles = np.empty(tries)
        with cython.nogil:
            for attempt in range(tries):
                lengths[attempt] = self.descend(cython.address(corners[5 * attempt]))
                self.watch.spend(32 * self.states)
        return found, np.asarray(lengths)

    def walks(self, corners: ConstIntTable) -> tuple[Any, Any]:
        """The sizes and edges of each row's ten walks: from corner 0 to 1, 0 to 2, ... 3 to 4."""
        sizes: Ints = np.empty(10 * corners.shape[0], np.int32)
        count: cython.Py_ssize_t = 0
        self.edges.size = 0
        for row in range(corners.shape[0]):
            for i in range(5):
                for j in range(i + 1, 5):
                    sizes[count] = self.trace(corners[row, i], corners[row, j])
                    count += 1
        edges: Ints = np.empty(self.edges.size, np.int32)
        for at in range(self.edges.size):
            edges[at] = self.edges.items[at]
        return np.asarray(sizes), np.asarray(edges)

    @cython.cfunc
    @cython.exceptval(-1)
    def trace(self, corner: cython.int, other: cython.int) -> cython.int:
        v: cython.int = corner >> 1
        goal: cython.int = other ^ 1 ^ (corner & 1)
        size: cython.int = 0
        while goal != 2 * v:
            assert size < self.states, "a shortest walk meets each state once"
            dart: cython.int = self.first[v * self.states + goal]
            append(cython.address(self.edges), dart >> 1)
            v, goal, size = self.ends[dart ^ 1], goal ^ self.negative[dart >> 1], size + 1
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def descend(self, corner: cython.pointer[cython.int]) -> cython.double:
        """From two random corners, add the nearest three, then replace each by the nearest."""
        nodes: cython.int = self.states // 2
        self.pull[:] = 0
        corner[0] = self.below(self.states)
        corner[1] = (corner[0] // 2 + 1 + self.below(nodes - 1)) % nodes * 2 + self.below(2)
        length: cython.double = 0
        for at in range(5):
            if at >= 2:
                corner[at] = self.nearest(corner, at, -1)
            length += self.pull[corner[at]]
            self.count(corner[at], 1)
        unchanged: cython.int = 0
        for swap in range(MOST_SWAPS):
            old: cython.int = corner[swap % 5]
            self.count(old, -1)
            new: cython.int = self.nearest(corner, 5, swap % 5)
            unchanged += 1
            if self.pull[new] < self.pull[old] - 1e-9:
                length += self.pull[new] - self.pull[old]
                corner[swap % 5], unchanged = new, 0
            self.count(corner[swap % 5], 1)
            if unchanged == 4:
                break
        return length

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def nearest(
        self, corner: cython.pointer[cython.int], chosen: cython.int, but: cython.int
    ) -> cython.int:
        """The corner of the least pull on a node that none of the chosen has, `but` for one."""
        best: cython.int = -1
        least: cython.double = 100 * FAR
        state: cython.int
        for state in range(self.states):
            if self.pull[state] < least:
                is_free: cython.bint = True
                for at in range(chosen):
                    is_free &= at == but or corner[at] >> 1 != state >> 1
                if is_free:
                    best, least = state, self.pull[state]
        return best

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count(self, corner: cython.int, times: cython.double) -> cython.void:
        distance: cython.pointer[cython.double] = self.row(corner)
        pull: cython.pointer[cython.double] = cython.address(self.pull[0])
        odd: cython.int = 1 ^ (corner & 1)
        for v in range(self.states // 2):
            pull[2 * v] += times * distance[2 * v + odd]
            pull[2 * v + 1] += times * distance[2 * v + 1 - odd]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def row(self, corner: cython.int) -> cython.pointer[cython.double]:
        return cython.address(self.distance[(corner >> 1) * self.states])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def below(self, limit: cython.int) -> cython.int:
        return cython.cast(cython.int, limit * uniform(cython.address(self.random)))
