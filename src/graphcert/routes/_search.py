"""Dijkstra's searches on a two-way map, for the matching of odd nodes and for joining up a route.

Dijkstra, "A note on two problems in connexion with graphs". A search takes O(m log m) for m edges.
One from many centres at once gives their Voronoi regions. The caller leaves room in the weights
for a longest path. Tested through the matching, against networkx.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.heap import Entry, Heap, pop, push
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstInts,
    Ints,
    Weight,
    address_of,
)

# `distance` and `entry`, the dart from its parent, hold for the `search` that last reached it.
Label = cython.struct(distance=Weight, entry=cython.int, search=cython.int)


@cython.final
@cython.cclass
class ShortestPaths:
    start: ConstInts  # Each node's first slot in `dart` and `neighbour`.
    dart: ConstInts  # Dart 2e leaves the first end of edge e, and 2e + 1 the second.
    neighbour: ConstInts
    ends: ConstInts  # Each dart's tail.
    length: cython.pointer[Weight]  # By edge.
    label: cython.pointer[Label]  # By node.
    heap: Heap
    nodes: cython.int
    search: cython.int  # Counts the searches, so that labels need no clearing.
    watch: Watch
    arrays: object  # They own the memory of the pointers.

    def __init__(self, graph: Any, lengths: Any, deadline: Any) -> None:
        self.start, self.dart, self.neighbour = graph.start, graph.dart, graph.neighbour
        self.ends, self.watch = graph.ends, Watch(deadline)
        labels = np.zeros((graph.nodes, cython.sizeof(Label)), np.uint8)
        entries = np.empty((len(graph.dart) + graph.nodes, cython.sizeof(Entry)), np.uint8)
        self.arrays = lengths, labels, entries
        self.length = cython.cast(cython.pointer[Weight], address_of(lengths))
        self.label = cython.cast(cython.pointer[Label], address_of(labels))
        self.heap.entries = cython.cast(cython.pointer[Entry], address_of(entries))
        self.nodes = graph.nodes

    def regions(self, centres: ConstInts, radii: Any, heights: Any) -> Any:
        """For each node the centre whose radius reaches furthest past it, and by how much.

        A centre always has itself.
        """
        radius: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(radii))
        height: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(heights))
        owner: Ints = np.zeros(self.nodes, np.int32)
        is_centre: Bytes = np.zeros(self.nodes, np.uint8)
        with cython.nogil:
            self.begin()
            for at in range(centres.shape[0]):
                owner[centres[at]], is_centre[centres[at]] = at, 1
                self.reach(centres[at], -radius[at], -1)
            v: cython.int = self.settle_next()
            while v >= 0:
                height[v] = -self.label[v].distance
                for slot in range(self.start[v], self.start[v + 1]):
                    w: cython.int = self.neighbour[slot]
                    distance: Weight = self.label[v].distance + self.length[self.dart[slot] >> 1]
                    if not is_centre[w] and self.reach(w, distance, self.dart[slot]):
                        owner[w] = owner[v]
                v = self.settle_next()
        return np.asarray(owner)

    def borders(self, owner: ConstInts, heights: Any, is_any: cython.bint, gaps: Any) -> Any:
        """The edges between two regions on which those overlap or, if `is_any`, touch.

        Fills in `gaps`: the length of each, less the heights of its ends.
        """
        height: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(heights))
        gap: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(gaps))
        found: Ints = np.empty(self.ends.shape[0] // 2, np.int32)
        count: cython.int = 0
        with cython.nogil:
            for edge in range(found.shape[0]):
                u: cython.int = self.ends[2 * edge]
                v: cython.int = self.ends[2 * edge + 1]
                if owner[u] != owner[v]:
                    found[count], gap[count] = edge, self.length[edge] - height[u] - height[v]
                    count += is_any or gap[count] < 0
        return np.asarray(found)[:count]

    def join(self, sources: ConstInts, targets: ConstInts) -> Any:
        """Flag the edges that lie on an odd number of the shortest paths between these pairs."""
        is_used: Bytes = np.zeros(self.ends.shape[0] // 2, np.uint8)
        with cython.nogil:
            for pair in range(sources.shape[0]):
                self.begin()
                self.reach(sources[pair], 0, -1)
                v: cython.int = self.settle_next()
                while v != targets[pair]:
                    for slot in range(self.start[v], self.start[v + 1]):
                        distance: Weight = (
                            self.label[v].distance + self.length[self.dart[slot] >> 1]
                        )
                        self.reach(self.neighbour[slot], distance, self.dart[slot])
                    v = self.settle_next()
                while self.label[v].entry >= 0:
                    is_used[self.label[v].entry >> 1] ^= 1
                    v = self.ends[self.label[v].entry]
        return np.asarray(is_used)

    def entries(self) -> Any:
        """For each node the dart by which the last search reached it; -1 if there is none."""
        entry: Ints = np.empty(self.nodes, np.int32)
        for v in range(entry.shape[0]):
            entry[v] = self.label[v].entry if self.label[v].search == self.search else -1
        return np.asarray(entry)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def begin(self) -> cython.void:
        self.search += 1
        self.heap.size = 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def reach(self, v: cython.int, distance: Weight, entry: cython.int) -> cython.bint:
        label: cython.pointer[Label] = self.label + v
        if label.search != self.search:
            label.search, label.distance = self.search, ABSENT
        if label.distance <= distance:
            return False
        label.distance, label.entry = distance, entry
        push(cython.address(self.heap), distance, v)
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def settle_next(self) -> cython.int:
        while self.heap.size:
            nearest: Entry = pop(cython.address(self.heap))
            if nearest.key == self.label[nearest.item].distance:
                self.watch.spend(8)
                v: cython.int = nearest.item
                return v
        return -1


def too_close(
    parent: ConstInts, duals: Any, pairs: tuple[Any, Any, Any], is_any: cython.bint, gaps: Any
) -> Any:
    """Flag the pairs of odd nodes whose moats overlap, or all. Their `gaps` become their distances.

    `pairs` are two nodes each, and the smallest set that holds both, whose moats do not count.
    """
    sums = duals.copy()
    around: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(sums))
    gap: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(gaps))
    one: ConstInts
    other: ConstInts
    common: ConstInts
    one, other, common = pairs
    flags: Bytes = np.empty(one.shape[0], np.uint8)
    with cython.nogil:
        for inner in range(parent.shape[0] - 1, -1, -1):
            if parent[inner] >= 0:
                around[inner] = around[inner] + around[parent[inner]]
        for at in range(one.shape[0]):
            flags[at] = (
                is_any or common[at] < 0 or gap[at] + around[common[at]] < -around[common[at]]
            )
            gap[at] = gap[at] + around[one[at]] + around[other[at]]
    return np.asarray(flags).view(bool)
