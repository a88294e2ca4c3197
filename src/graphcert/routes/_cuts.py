"""Components by union-find, and sets of nodes with a small cut by a Gomory-Hu tree.

A component of k nodes and m edges costs k - 1 maximum flows: Gusfield, "Very simple methods for all
pairs network flow analysis". Each is by Edmonds and Karp's shortest augmenting paths, in O(km²) at
worst. The tree holds a least cut between any two nodes, and a least odd cut: Padberg and Rao, "Odd
minimum cut-sets and b-matchings". Tested through the bounds that they lead to.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstDoubles,
    ConstInts,
    Doubles,
    Ints,
)
from cython.cimports.graphcert.core.stack import Stack, append, release

# A residual capacity below this is a rounding error.
NEGLIGIBLE = cython.declare(cython.double, 1e-7)


def components(nodes: cython.int, ends: ConstInts, is_used: ConstBytes) -> tuple[int, Any]:
    """The number of components over the flagged edges, and that of each node."""
    link: Ints = np.arange(nodes, dtype=np.int32)
    count: cython.int = 0
    with cython.nogil:
        for edge in range(is_used.shape[0]):
            u: cython.int = ends[2 * edge]
            v: cython.int = ends[2 * edge + 1]
            while is_used[edge] and link[u] != link[v]:
                if link[u] < link[v]:
                    u, v = v, u
                above: cython.int = link[u]
                link[u], u = link[v], above
        for v in range(nodes):
            link[v] = count if link[v] == v else link[link[v]]
            count += link[v] == count
    return count, np.asarray(link)


@cython.final
@cython.cclass
class CutTrees:
    start: ConstInts  # Each node's first slot in `dart`.
    dart: ConstInts
    ends: ConstInts  # Each dart's tail.
    capacity: ConstDoubles  # By edge.
    residual: Doubles  # By dart: the capacity that the flow leaves.
    entry: Ints  # The dart by which the breadth-first search reached a node.
    seen: Ints  # The `stamp` of the last search that did.
    stamp: cython.int
    queue: Ints
    parent: Ints  # In the cut tree.
    cut: Doubles  # The least cut between a node and its parent.
    found: Stack  # The members of the sets to return.
    touched: Stack  # The edges that carry flow, to be cleared for the next.
    watch: Watch

    def __init__(self, graph: Any, capacity: Any, deadline: Any) -> None:
        self.start, self.dart, self.ends = graph.start, graph.dart, graph.ends
        self.capacity, self.residual, self.cut = capacity, capacity.repeat(2), np.empty(graph.nodes)
        self.entry, self.seen, self.queue, self.parent = np.zeros((4, graph.nodes), np.int32)
        self.watch = Watch(deadline)

    def __dealloc__(self) -> None:
        release(cython.address(self.found))
        release(cython.address(self.touched))

    def small_cuts(
        self, groups: Any, is_odd: ConstBytes, below_if_odd: float, below_if_even: float
    ) -> tuple[Any, Any]:
        """The sizes and members of the tree's sets whose cuts are that small, in these groups."""
        sizes: ConstInts = groups.sizes
        members: ConstInts = groups.members
        counts: list[int] = []
        first: cython.int = 0
        for group in range(sizes.shape[0]):
            own: ConstInts = members[first : first + sizes[group]]
            with cython.nogil:
                self.build(own)
            counts += self.small_sides(own, is_odd, below_if_odd, below_if_even)
            first += sizes[group]
        found: Ints = np.empty(self.found.size, np.int32)
        for at in range(self.found.size):
            found[at] = self.found.items[at]
        return np.array(counts, np.int32), np.asarray(found)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def build(self, own: ConstInts) -> cython.int:
        for at in range(own.shape[0]):
            self.parent[own[at]] = own[0]
        for at in range(1, own.shape[0]):
            s: cython.int = own[at]
            t: cython.int = self.parent[s]
            flow: cython.double = 0
            reached: cython.int = self.search(s, t)
            while self.seen[t] == self.stamp:
                flow += self.augment(s, t)
                reached = self.search(s, t)
            for other in range(1, reached):
                if self.parent[self.queue[other]] == t:
                    self.parent[self.queue[other]] = s
            self.cut[s] = flow
            if t != own[0] and self.seen[self.parent[t]] == self.stamp:
                self.parent[s], self.parent[t] = self.parent[t], s
                self.cut[s], self.cut[t] = self.cut[t], flow
            for used in range(self.touched.size):
                edge: cython.Py_ssize_t = self.touched.items[used]
                self.residual[2 * edge] = self.residual[2 * edge + 1] = self.capacity[edge]
            self.touched.size = 0
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def search(self, s: cython.int, t: cython.int) -> cython.int:
        self.stamp += 1
        self.seen[s], self.queue[0] = self.stamp, s
        size: cython.int = 1
        done: cython.int = 0
        while done < size and self.seen[t] != self.stamp:
            v: cython.int = self.queue[done]
            done += 1
            for slot in range(self.start[v], self.start[v + 1]):
                w: cython.int = self.ends[self.dart[slot] ^ 1]
                if self.seen[w] != self.stamp and self.residual[self.dart[slot]] > NEGLIGIBLE:
                    self.seen[w], self.entry[w], self.queue[size] = self.stamp, self.dart[slot], w
                    size += 1
        self.watch.spend(4 * size)
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def augment(self, s: cython.int, t: cython.int) -> cython.double:
        amount: cython.double = self.residual[self.entry[t]]
        v: cython.int = t
        while v != s:
            amount, v = min(amount, self.residual[self.entry[v]]), self.ends[self.entry[v]]
        while t != s:
            self.residual[self.entry[t]] -= amount
            self.residual[self.entry[t] ^ 1] += amount
            append(cython.address(self.touched), self.entry[t] >> 1)
            t = self.ends[self.entry[t]]
        return amount

    @cython.cfunc
    def small_sides(
        self,
        own: ConstInts,
        is_odd: ConstBytes,
        below_if_odd: cython.double,
        below_if_even: cython.double,
    ) -> list[int]:
        """Put the smaller side of each such cut into `found`, and return their sizes."""
        count: cython.int = own.shape[0]
        child: Ints
        sibling: Ints
        order: Ints
        size: Ints
        odd: Ints
        child, sibling, order, size, odd = np.zeros((5, count), np.int32)
        at: cython.int
        for at in range(count):
            self.entry[own[at]] = at
        for at in range(1, count):
            parent: cython.int = self.entry[self.parent[own[at]]]
            sibling[at], child[parent] = child[parent], at
        height: cython.int = 1
        self.queue[0] = 0
        for at in range(count):  # In preorder, each subtree is a stretch.
            height -= 1
            order[at] = self.queue[height]
            below: cython.int = child[order[at]]
            while below:
                self.queue[height], below, height = below, sibling[below], height + 1
        counts: list[int] = []
        for at in range(count - 1, 0, -1):
            v: cython.int = order[at]
            size[v], odd[v] = size[v] + 1, odd[v] ^ is_odd[own[v]]
            parent = self.entry[self.parent[own[v]]]
            size[parent], odd[parent] = size[parent] + size[v], odd[parent] ^ odd[v]
            if self.cut[own[v]] < (below_if_odd if odd[v] else below_if_even):
                first: cython.int = at if 2 * size[v] <= count else at + size[v]
                length: cython.int = min(size[v], count - size[v])
                counts.append(length)
                for place in range(first, first + length):
                    append(cython.address(self.found), own[order[place % count]])
        return counts


def crossing(graph: Any, sets: Any) -> tuple[Any, Any]:
    """For each set of nodes, how many edges leave it, and those edges."""
    start: ConstInts = graph.start
    dart: ConstInts = graph.dart
    neighbour: ConstInts = graph.neighbour
    sizes: ConstInts = sets.sizes
    members: ConstInts = sets.members
    inside: Bytes = np.zeros(graph.nodes, np.uint8)
    counts: Ints = np.zeros(sizes.shape[0], np.int32)
    edges: Ints = np.empty(np.diff(graph.start)[sets.members].sum(), np.int32)
    first: cython.Py_ssize_t = 0
    total: cython.Py_ssize_t = 0
    with cython.nogil:
        for number in range(sizes.shape[0]):
            for at in range(first, first + sizes[number]):
                inside[members[at]] = 1
            for at in range(first, first + sizes[number]):
                for slot in range(start[members[at]], start[members[at] + 1]):
                    if not inside[neighbour[slot]]:
                        edges[total], total = dart[slot] >> 1, total + 1
                        counts[number] += 1
            for at in range(first, first + sizes[number]):
                inside[members[at]] = 0
            first += sizes[number]
    return np.asarray(counts), np.array(edges[:total])
