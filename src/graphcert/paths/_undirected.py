"""The shortest simple path of each sign from one source to all nodes, in O(m log n).

After Iwata and Yamaguchi, "Finding a shortest non-zero path in group-labeled graphs". Dijkstra's
tree gives each node its `near` length, of one sign. An edge that closes a negative cycle merges the
blossoms on that cycle, and gives their bases a `far` length of the other sign, the other way round.
Both run on one clock, so that a single pair can stop early: a node is settled at twice its near
length, and an edge merges at the length of the closed walk through it. Tested against brute force.

state    0 until a node is settled; then twice its rank from 1, plus 1 if its near path is negative.
above    its parent in the tree; `entry` is the dart from there.
link     towards the base of its blossom.
tree, merges   the darts in the order of events. A merge leaves its tail by the far path if its
         edge agrees with the tree's signs, else by the near one.
The caller leaves room for three times the longest path.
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
    prefetch,
)

Arc = cython.struct(head=cython.int, dart=cython.int, length=Weight)
Node = cython.struct(
    near=Weight, far=Weight, state=cython.int, link=cython.int, above=cython.int, entry=cython.int
)


@cython.final
@cython.cclass
class Search:
    start: ConstInts
    arc: cython.pointer[Arc]
    source_of: ConstInts
    target_of: ConstInts
    node: cython.pointer[Node]
    frontier: Heap
    closing: Heap
    tree: Ints
    settled: cython.int
    merges: Ints
    merged: cython.int
    bases: Ints
    idle: cython.Py_ssize_t  # Events that merged nothing, since the last weeding.
    watch: Watch
    arrays: object

    def __init__(self, graph: Any, leaving: tuple[Any, Any], deadline: Any) -> None:
        self.start, table = leaving
        self.source_of, self.target_of = graph.source, graph.target
        nodes = len(graph.nodes)
        self.arrays = table, records, frontier, closing = (
            table,
            np.empty((nodes, cython.sizeof(Node)), np.uint8),
            np.empty((len(table) // 2 + 1, cython.sizeof(Entry)), np.uint8),
            np.empty((len(table) + 1, cython.sizeof(Entry)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(table))
        self.node = cython.cast(cython.pointer[Node], address_of(records))
        self.frontier.entries = cython.cast(cython.pointer[Entry], address_of(frontier))
        self.closing.entries = cython.cast(cython.pointer[Entry], address_of(closing))
        self.tree, self.merges, self.bases = np.empty((3, nodes), np.int32)
        self.watch = Watch(deadline)

    def run(self, source: cython.int, goal: cython.int) -> tuple[Any, Any]:
        """The tree and the merges. A `goal` is twice a node, plus 1 for a negative path; or -1."""
        v: cython.int
        with cython.nogil:
            for v in range(self.tree.shape[0]):
                self.node[v].near = self.node[v].far = ABSENT
                self.node[v].state, self.node[v].link = 0, v
            self.frontier.size = self.closing.size = self.settled = self.merged = 0
            self.node[source].near, self.node[source].entry = 0, -1
            self.settle(source)
            while (self.frontier.size or self.closing.size) and not self.has_reached(goal):
                if self.is_merge_next():
                    self.merge(pop(cython.address(self.closing)))
                    continue
                v = pop(cython.address(self.frontier)).item
                if not self.node[v >> 1].state:
                    self.node[v >> 1].state = v & 1
                    self.settle(v >> 1)
        return np.array(self.tree[1 : self.settled]), np.array(self.merges[: self.merged])

    def lengths(self, blank: Any) -> Any:
        """Fill in the length for each goal, and flag those that have one."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(blank))
        is_found: Bytes = np.zeros(len(blank), np.uint8)
        for v in range(self.tree.shape[0]):
            goal: cython.Py_ssize_t = 2 * v + (self.node[v].state & 1)
            if self.node[v].state:
                length[goal], is_found[goal] = self.node[v].near, 1
            if self.node[v].far != ABSENT:
                length[goal ^ 1], is_found[goal ^ 1] = self.node[v].far, 1
        return np.asarray(is_found).view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_reached(self, goal: cython.int) -> cython.bint:
        if goal < 0 or not self.node[goal >> 1].state:
            return False
        return not (self.node[goal >> 1].state ^ goal) & 1 or self.node[goal >> 1].far != ABSENT

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def is_merge_next(self) -> cython.bint:
        if not self.closing.size or not self.frontier.size:
            return bool(self.closing.size)
        radius: Weight = self.frontier.entries[0].key
        return bool(self.closing.entries[0].key <= radius + radius)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self, v: cython.int) -> cython.int:
        """Relax its arcs, and queue those to settled nodes. One blossom needs only its best."""
        own: cython.pointer[Node] = self.node + v
        self.tree[self.settled] = own.entry
        self.settled += 1
        own.state += 2 * self.settled
        first: cython.pointer[Arc] = self.arc + self.start[v]
        degree: cython.int = self.start[v + 1] - self.start[v]
        self.expect(first, degree)
        blossom: cython.int = -1
        best: Weight = ABSENT
        best_dart: cython.int = -1
        for at in range(degree):
            arc: cython.pointer[Arc] = first + at
            other: cython.pointer[Node] = self.node + (arc.head >> 1)
            length: Weight = own.near + arc.length
            if not other.state:
                if length < other.near:
                    other.near, other.above, other.entry = length, v, arc.dart
                    push(cython.address(self.frontier), length, arc.head ^ (own.state & 1))
                    prefetch(cython.address(self.start[arc.head >> 1]))
                continue
            if (own.state ^ arc.head ^ other.state) & 1:
                length += other.near
            elif other.far != ABSENT:
                length += other.far
            else:
                continue
            base: cython.int = self.base_of(arc.head >> 1)
            if base != blossom and best_dart >= 0:
                push(cython.address(self.closing), best, best_dart)
            if base != blossom or length < best:
                blossom, best, best_dart = base, length, arc.dart ^ 1
        if best_dart >= 0:
            push(cython.address(self.closing), best, best_dart)
        if self.frontier.size:
            prefetch(self.arc + self.start[self.frontier.entries[0].item >> 1])
        return self.watch.spend(4 + degree)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def merge(self, event: Entry) -> cython.int:
        u: cython.int = self.base_of(self.source_of[event.item >> 1])
        v: cython.int = self.base_of(self.target_of[event.item >> 1])
        if u == v:
            self.idle += 1
            return self.weed() if 16 * self.idle > self.closing.size > 256 else 0
        self.merges[self.merged] = event.item
        self.merged += 1
        count: cython.int = 0
        while u != v:
            if self.node[u].state < self.node[v].state:
                u, v = v, u
            self.bases[count] = u
            count += 1
            u = self.base_of(self.node[u].above)
        for at in range(count):
            self.node[self.bases[at]].far = event.key - self.node[self.bases[at]].near
            self.node[self.bases[at]].link = u
            prefetch(self.arc + self.start[self.bases[at]])
        if self.closing.size:
            prefetch(cython.address(self.source_of[self.closing.entries[0].item >> 1]))
            prefetch(cython.address(self.target_of[self.closing.entries[0].item >> 1]))
        for at in range(count):
            self.offer_far_path(self.bases[at], u)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def weed(self) -> cython.int:
        """Drop the events within one blossom. A pass over all costs less than popping a few."""
        count: cython.Py_ssize_t = self.closing.size
        events: cython.pointer[Entry] = self.closing.entries
        self.closing.size = self.idle = 0
        for at in range(count):
            if at + 16 < count:
                prefetch(cython.address(self.source_of[events[at + 16].item >> 1]))
                prefetch(cython.address(self.target_of[events[at + 16].item >> 1]))
                prefetch(self.node + self.source_of[events[at + 8].item >> 1])
                prefetch(self.node + self.target_of[events[at + 8].item >> 1])
            edge: cython.int = events[at].item >> 1
            if self.base_of(self.source_of[edge]) != self.base_of(self.target_of[edge]):
                push(cython.address(self.closing), events[at].key, events[at].item)
        return self.watch.spend(count)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def offer_far_path(self, v: cython.int, base: cython.int) -> cython.int:
        own: cython.pointer[Node] = self.node + v
        first: cython.pointer[Arc] = self.arc + self.start[v]
        degree: cython.int = self.start[v + 1] - self.start[v]
        self.expect(first, degree)
        for at in range(degree):
            arc: cython.pointer[Arc] = first + at
            other: cython.pointer[Node] = self.node + (arc.head >> 1)
            agrees: cython.bint = not (own.state ^ arc.head ^ other.state) & 1
            if other.state and agrees and self.base_of(arc.head >> 1) != base:
                push(cython.address(self.closing), own.far + arc.length + other.near, arc.dart)
        return self.watch.spend(4 + degree)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expect(self, first: cython.pointer[Arc], degree: cython.int) -> cython.void:
        for at in range(min(degree, 32)):
            prefetch(self.node + (first[at].head >> 1))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def base_of(self, v: cython.int) -> cython.int:
        while self.node[v].link != v:
            self.node[v].link = self.node[self.node[v].link].link
            v = self.node[v].link
        return v
