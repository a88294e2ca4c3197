"""The shortest simple path of each sign from one source to all nodes of an undirected graph.

Dijkstra's method with blossoms, after Iwata and Yamaguchi, "Finding a shortest non-zero path in
group-labeled graphs". O(m log n) for lengths of a fixed width. Tested against brute force.

Dijkstra's tree gives each node its *near* path, of one sign. An edge that closes a negative cycle
merges the blossoms on that cycle, and gives their bases a *far* path of the other sign, the other
way round. Both run on one clock, so that a single pair can stop early: a node is settled at twice
its near length, and an edge merges at the length of the closed walk through it. The caller leaves
room for three times the longest path.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    ABSENT,
    Bytes,
    ConstInts,
    Ints,
    Weight,
    address_of,
    prefetch,
)
from cython.cimports.graphcert.core.radix import (
    Event,
    Queue,
    close_queue,
    open_queue,
    pop,
    push,
    restart,
    upcoming,
)

Arc = cython.struct(head=cython.int, dart=cython.int, length=Weight)  # See `_arcs`.
Node = cython.struct(
    near=Weight,
    far=Weight,
    rank=cython.int,  # 0 until settled; then twice its turn from 1, plus 1 if `near` is negative.
    link=cython.int,  # Towards the base of its blossom.
    parent=cython.int,  # In Dijkstra's tree.
    entry=cython.int,  # The dart from there.
)
# An event's detail is the dart of a merge, or SETTLE. Its item is twice the node that the dart
# enters or that is settled, plus 1 if it is settled by a negative path.
SETTLE = cython.declare(cython.int, -1)
# Events whose memory is fetched together, and arcs of each. More hide more waiting, until what was
# fetched leaves the cache before its use.
EVENTS_AHEAD = cython.declare(cython.int, 32)
ARCS_AHEAD = cython.declare(cython.int, 24)


@cython.final
@cython.cclass
class BlossomSearch:
    start: ConstInts  # The arcs that leave v are arc[start[v]:start[v + 1]].
    arc: cython.pointer[Arc]
    source_of: ConstInts  # The ends of each edge.
    target_of: ConstInts
    node: cython.pointer[Node]
    queue: Queue
    soon: cython.pointer[Event]  # Room for the events that are being prefetched.
    tree: Ints  # The entry of each settled node, in order.
    settled: cython.int
    # The dart of each merge, in order. The closed walk reaches its tail by the far path if the edge
    # agrees with the tree's signs, else by the near one.
    merges: Ints
    merged: cython.int
    bases: Ints  # Those that the present merge takes in.
    watch: Watch
    arrays: object  # Keeps the memory behind the pointers.

    def __init__(self, graph: Any, leaving: tuple[Any, Any], deadline: Any) -> None:
        self.start, table = leaving
        self.source_of, self.target_of = graph.source, graph.target
        nodes = self.start.shape[0] - 1
        self.arrays = table, records, soon = (
            table,
            np.empty((nodes + 2) * cython.sizeof(Node), np.uint8),
            np.empty((EVENTS_AHEAD, cython.sizeof(Event)), np.uint8),
        )
        self.arc = cython.cast(cython.pointer[Arc], address_of(table))
        # Aligned, so that no node lies across two lines of the cache.
        records = records[-records.ctypes.data % 64 :]
        self.node = cython.cast(cython.pointer[Node], address_of(records))
        self.soon = cython.cast(cython.pointer[Event], address_of(soon))
        self.tree, self.merges, self.bases = np.empty((3, nodes), np.int32)
        self.watch = Watch(deadline)
        open_queue(cython.address(self.queue))

    def __dealloc__(self) -> None:
        close_queue(cython.address(self.queue))

    def run(self, source: cython.int, goal: cython.int) -> tuple[Any, Any]:
        """The tree and the merges. A `goal` is twice a node, plus 1 for a negative path; or -1."""
        v: cython.int
        fetched: cython.int = 0
        with cython.nogil:
            for v in range(self.tree.shape[0]):
                self.node[v].near = self.node[v].far = ABSENT
                self.node[v].rank, self.node[v].link = 0, v
            restart(cython.address(self.queue))
            self.settled = self.merged = 0
            self.node[source].near, self.node[source].entry = 0, -1
            self.settle(source, 0)
            while self.queue.size and not self.has_reached(goal):
                fetched = fetched - 1 if fetched > 1 else self.fetch_ahead()
                event: Event = pop(cython.address(self.queue))[0]
                if event.detail != SETTLE:
                    self.merge(event)
                elif not self.node[event.item >> 1].rank:
                    self.settle(event.item >> 1, event.item & 1)
        return np.array(self.tree[1 : self.settled]), np.array(self.merges[: self.merged])

    def lengths(self, states: ConstInts, blank: Any) -> Any:
        """Fill in the length for each of the states, and flag those that have one."""
        length: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(blank))
        is_found: Bytes = np.zeros(states.shape[0], np.uint8)
        with cython.nogil:
            for at in range(states.shape[0]):
                if self.has_reached(states[at]):
                    own: cython.pointer[Node] = self.node + (states[at] >> 1)
                    length[at] = own.far if (own.rank ^ states[at]) & 1 else own.near
                    is_found[at] = 1
        return np.asarray(is_found).view(bool)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def has_reached(self, goal: cython.int) -> cython.bint:
        if goal < 0 or not self.node[goal >> 1].rank:
            return False
        return not (self.node[goal >> 1].rank ^ goal) & 1 or self.node[goal >> 1].far != ABSENT

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def settle(self, v: cython.int, is_negative: cython.int) -> cython.int:
        """Relax its arcs, and queue those to settled nodes. One blossom needs only its best."""
        own: cython.pointer[Node] = self.node + v
        self.tree[self.settled] = own.entry
        self.settled += 1
        own.rank = 2 * self.settled + is_negative
        blossom: cython.int = -1
        best: Weight = ABSENT
        best_dart: cython.int = -1
        for slot in range(self.start[v], self.start[v + 1]):
            arc: cython.pointer[Arc] = self.arc + slot
            other: cython.pointer[Node] = self.node + (arc.head >> 1)
            length: Weight = own.near + arc.length
            if not other.rank:
                if length < other.near:
                    other.near, other.parent, other.entry = length, v, arc.dart
                    state: cython.int = arc.head ^ is_negative
                    push(cython.address(self.queue), length + length, state, SETTLE)
                continue
            back: Weight = other.near if (own.rank ^ arc.head ^ other.rank) & 1 else other.far
            if back == ABSENT:
                continue
            length += back
            base: cython.int = self.base_of(arc.head >> 1)
            if base != blossom and best_dart >= 0:
                push(cython.address(self.queue), best, 2 * v, best_dart)
            if base != blossom or length < best:
                blossom, best, best_dart = base, length, arc.dart ^ 1
        if best_dart >= 0:
            push(cython.address(self.queue), best, 2 * v, best_dart)
        return self.watch.spend(4 + self.start[v + 1] - self.start[v])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def merge(self, event: Event) -> cython.int:
        """Climb from both ends until they meet, by the order of settling, since lengths may tie."""
        u: cython.int = self.base_of(self.tail_of(event.detail)[0])
        v: cython.int = self.base_of(event.item >> 1)
        if u == v:
            return 0
        self.merges[self.merged] = event.detail
        self.merged += 1
        count: cython.int = 0
        while u != v:
            if self.node[u].rank < self.node[v].rank:
                u, v = v, u
            self.bases[count] = u
            count += 1
            u = self.base_of(self.node[u].parent)
        for at in range(count):
            self.node[self.bases[at]].far = event.key - self.node[self.bases[at]].near
            self.node[self.bases[at]].link = u
        for at in range(count):
            self.offer_far_path(self.bases[at], u)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def offer_far_path(self, v: cython.int, base: cython.int) -> cython.int:
        """Queue the edges that agree with the tree's signs and lead out of the blossom."""
        own: cython.pointer[Node] = self.node + v
        for slot in range(self.start[v], self.start[v + 1]):
            arc: cython.pointer[Arc] = self.arc + slot
            other: cython.pointer[Node] = self.node + (arc.head >> 1)
            agrees: cython.bint = not (own.rank ^ arc.head ^ other.rank) & 1
            # Without `and`, whose branches the processor could not predict.
            may_leave: cython.bint = agrees & (other.rank != 0) & (other.link != base)
            if may_leave and self.base_of(arc.head >> 1) != base:
                key: Weight = own.far + arc.length + other.near
                push(cython.address(self.queue), key, arc.head & ~1, arc.dart)
        return self.watch.spend(4 + self.start[v + 1] - self.start[v])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def tail_of(self, dart: cython.int) -> cython.pointer[cython.const[cython.int]]:
        if dart & 1:
            return cython.address(self.target_of[dart >> 1])
        return cython.address(self.source_of[dart >> 1])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def base_of(self, v: cython.int) -> cython.int:
        above: cython.int = self.node[v].link
        while self.node[above].link != above:
            self.node[v].link = self.node[above].link
            v, above = above, self.node[above].link
        return above

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def fetch_ahead(self) -> cython.int:
        """Prefetch the next events' nodes, then arcs, then neighbours. Returns for how many.

        On a large graph nearly every step misses the cache. Fetched together, the misses overlap.
        """
        count: cython.int = upcoming(cython.address(self.queue), self.soon, EVENTS_AHEAD)
        for at in range(count):
            prefetch(self.node + (self.soon[at].item >> 1))
            prefetch(cython.address(self.start[self.soon[at].item >> 1]))
            if self.soon[at].detail != SETTLE:
                prefetch(self.tail_of(self.soon[at].detail))
        live: cython.int = 0
        for at in range(count):
            v: cython.int = self.soon[at].item >> 1
            is_settling: cython.bint = self.soon[at].detail == SETTLE
            if not is_settling:
                prefetch(self.node + self.tail_of(self.soon[at].detail)[0])
            if not self.node[v].rank if is_settling else self.node[v].far == ABSENT:
                self.soon[live].item = v
                live += 1
                for line in range(3):
                    prefetch(self.arc + min(self.start[v] + 4 * line, self.start[v + 1]))
        for at in range(live):
            v = self.soon[at].item
            for slot in range(self.start[v], min(self.start[v + 1], self.start[v] + ARCS_AHEAD)):
                prefetch(self.node + (self.arc[slot].head >> 1))
        return count
