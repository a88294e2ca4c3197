"""k arc-disjoint arborescences by small flows, in O(k² m²) at worst and far less as a rule.

After Lovász, "On two minimax theorems in graph". Each tree grows by arcs that leave every set
without the root enough entering arcs for the trees still to come. An arc u → v enters only sets
that hold v and not u, so it is safe if enough disjoint paths reach v from u and the root without
it. An arc that is unsafe stays so until the next tree. Tested against brute force.

entering, leaving    the arcs by head and by tail, with their `*_start` offsets.
taken      the arcs of the trees so far, which are out of the graph.
flow       the number of the last flow that used each arc. Only `flows`, the newest, counts.
seen       the number of the last search that met each node, of `searches` so far.
via        the arc by which that search came, and `queue` its nodes in order.
is_source  the nodes from which the current flow may start.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, ConstInts, Ints, Longs

from graphcert.core._adjacency import group_by


@cython.final
@cython.cclass
class Packing:
    tail: ConstInts
    head: ConstInts
    entering_start: ConstInts
    entering: ConstInts
    leaving_start: ConstInts
    leaving: ConstInts
    root: cython.int
    taken: Bytes
    flow: Longs
    flows: cython.longlong
    seen: Longs
    searches: cython.longlong
    via: Ints
    queue: Ints
    is_source: Bytes
    watch: Watch

    def __init__(self, tail: Any, head: Any, nodes: int, root: int, deadline: Any) -> None:
        self.tail, self.head, self.root = tail, head, root
        self.entering_start, self.entering = group_by(head, nodes, deadline)
        self.leaving_start, self.leaving = group_by(tail, nodes, deadline)
        self.taken = np.zeros(len(tail), np.uint8)
        self.flow = np.zeros(len(tail), np.int64)
        self.seen = np.zeros(nodes, np.int64)
        self.via = np.empty(nodes, np.int32)
        self.queue = np.empty(nodes, np.int32)
        self.is_source = np.zeros(nodes, np.uint8)
        self.is_source[root] = 1
        self.watch = Watch(deadline)

    def thin_set(self, k: cython.int) -> Any:
        """The nodes of a set without the root that fewer than k arcs enter, or None."""
        thin: cython.bint = False
        node: cython.int
        with cython.nogil:
            for node in range(self.seen.shape[0]):
                thin = node != self.root and not self.has_paths(node, k)
                if thin:
                    break
                self.is_source[node] = 1  # No thin set holds it, so it is as good as the root.
        self.is_source[:] = 0
        self.is_source[self.root] = 1
        return np.flatnonzero(np.asarray(self.seen) == self.searches) if thin else None

    def take_tree(self, later: cython.int) -> Any:
        """Take out a tree that leaves room for `later` more. Returns each node's arc, or -1."""
        nodes: cython.int = self.seen.shape[0]
        tree = np.full(nodes, -1, np.int32)
        arc_into: Ints = tree
        stack: Ints = np.empty(nodes, np.int32)
        cursor: Ints = np.array(self.leaving_start)
        stack[0] = self.root
        depth: cython.int = 1
        with cython.nogil:
            # Depth first, which spares the arcs near the root for the later trees.
            while depth:
                node: cython.int = stack[depth - 1]
                if cursor[node] == self.leaving_start[node + 1]:
                    depth -= 1
                    continue
                arc: cython.int = self.leaving[cursor[node]]
                cursor[node] += 1
                child: cython.int = self.head[arc]
                is_new: cython.bint = child != self.root and arc_into[child] < 0
                if is_new and not self.taken[arc] and self.take_if_safe(arc, later):
                    arc_into[child], stack[depth] = arc, child
                    depth += 1
        return tree

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def take_if_safe(self, arc: cython.int, later: cython.int) -> cython.int:
        self.taken[arc] = self.is_source[self.tail[arc]] = 1
        is_safe: cython.int = self.has_paths(self.head[arc], later)
        self.taken[arc] = is_safe
        self.is_source[self.tail[arc]] = self.tail[arc] == self.root
        return is_safe

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def has_paths(self, sink: cython.int, wanted: cython.int) -> cython.int:
        """Whether that many arc-disjoint paths lead from the sources to `sink`."""
        self.flows += 1
        for _ in range(wanted):
            node: cython.int = self.search_back(sink)
            if node < 0:
                return False
            while node != sink:
                arc: cython.int = self.via[node]
                if self.flow[arc] == self.flows:
                    self.flow[arc], node = 0, self.tail[arc]
                else:
                    self.flow[arc], node = self.flows, self.head[arc]
        return True

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def search_back(self, sink: cython.int) -> cython.int:
        """The nearest source with a residual path to `sink`, or -1."""
        self.searches += 1
        self.queue[0], self.seen[sink] = sink, self.searches
        done: cython.int = 0
        size: cython.int = 1
        while done < size:
            node: cython.int = self.queue[done]
            done += 1
            before: cython.int = size
            for slot in range(self.entering_start[node], self.entering_start[node + 1]):
                arc: cython.int = self.entering[slot]
                if not self.taken[arc] and self.flow[arc] != self.flows:
                    size = self.visit(self.tail[arc], arc, size)
            for slot in range(self.leaving_start[node], self.leaving_start[node + 1]):
                if self.flow[self.leaving[slot]] == self.flows:
                    size = self.visit(self.head[self.leaving[slot]], self.leaving[slot], size)
            for slot in range(before, size):
                met: cython.int = self.queue[slot]
                if self.is_source[met]:
                    return met
            self.watch.spend(1 + self.entering_start[node + 1] - self.entering_start[node])
        return -1

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def visit(self, node: cython.int, arc: cython.int, size: cython.int) -> cython.int:
        if self.seen[node] == self.searches:
            return size
        self.seen[node], self.via[node], self.queue[size] = self.searches, arc, node
        return size + 1
