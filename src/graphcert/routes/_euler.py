"""Orienting the two-way edges so that every node balances, and Hierholzer's circuit.

The orientation starts greedy. Reversing an edge then moves a unit of surplus, which is a flow with
unit capacities: first-in-first-out push-relabel with global relabelling, after Goldberg and Tarjan,
"A new approach to the maximum-flow problem". With n nodes and m edges that takes O(nm) at worst,
and near linear time in practice. The circuit takes O(m). Tested against exhaustive search and the
textbook.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import (
    Bytes,
    ConstBytes,
    ConstInts,
    Ints,
    address_of,
    prefetch,
)

# One end of a *free* edge, which may be reversed. A node's lie in a run of slots.
Arc = cython.struct(
    head=cython.int,  # Twice the other end, plus 1 if the edge now leaves this one.
    twin=cython.int,  # The slot at the other end.
)
Node = cython.struct(
    first=cython.int,  # Its first slot.
    surplus=cython.int,  # Edges out less edges in. A reversal moves 2 from one end to the other.
    label=cython.int,  # At most the number of reversals to a node that lacks edges out.
    cursor=cython.int,  # Its next empty slot, while they are filled.
)
Exit = cython.struct(head=cython.int, dart=cython.int)
AHEAD = cython.declare(cython.int, 16)  # So many steps before its use, memory is prefetched.


@cython.final
@cython.cclass
class Orientation:
    nodes: cython.int
    node: cython.pointer[Node]
    arc: cython.pointer[Arc]
    slot_of: Ints  # For a two-way edge, the slot at its source; else -1.
    queue: Ints  # The active nodes, as a ring; or those of a breadth-first search.
    watch: Watch
    arrays: object  # They own the memory of the pointers.

    def __init__(
        self,
        source: ConstInts,
        target: ConstInts,
        is_free: ConstBytes,
        surplus: ConstInts,
        deadline: Any,
    ) -> None:
        """`surplus` counts the edges that are not free. No free edge is a loop."""
        self.nodes, self.watch = surplus.shape[0], Watch(deadline)
        records = np.zeros((self.nodes + 1, 4), np.int32)
        arcs = np.empty((2 * np.count_nonzero(is_free) + 1, 2), np.int32)
        self.arrays = records, arcs
        self.node = cython.cast(cython.pointer[Node], address_of(records))
        self.arc = cython.cast(cython.pointer[Arc], address_of(arcs))
        self.slot_of = np.empty(source.shape[0], np.int32)
        self.queue = np.empty(self.nodes + 1, np.int32)
        with cython.nogil:
            for edge in range(source.shape[0]):
                self.node[source[edge]].cursor += is_free[edge]
                self.node[target[edge]].cursor += is_free[edge]
            for v in range(self.nodes):
                self.node[v + 1].first = self.node[v].first + self.node[v].cursor
                self.node[v].cursor, self.node[v].surplus = self.node[v].first, surplus[v]
            for edge in range(source.shape[0]):
                if edge + 2 * AHEAD < source.shape[0] and is_free[edge + 2 * AHEAD]:
                    prefetch(self.node + source[edge + 2 * AHEAD])
                    prefetch(self.node + target[edge + 2 * AHEAD])
                if edge + AHEAD < source.shape[0] and is_free[edge + AHEAD]:
                    prefetch(self.arc + self.node[source[edge + AHEAD]].cursor)
                    prefetch(self.arc + self.node[target[edge + AHEAD]].cursor)
                self.slot_of[edge] = self.place(source[edge], target[edge]) if is_free[edge] else -1

    def balance(self) -> tuple[Any, Any]:
        """Which edges run backwards, and a set in which a surplus is stuck, or None."""
        is_stuck: cython.bint = False
        backwards: Bytes = np.zeros(self.slot_of.shape[0], np.uint8)
        with cython.nogil:
            while self.discharge_all(self.relabel_all()):
                pass
            for v in range(self.nodes):
                is_stuck |= self.node[v].surplus > 1
            for edge in range(self.slot_of.shape[0]):
                if self.slot_of[edge] >= 0:
                    backwards[edge] = 1 - (self.arc[self.slot_of[edge]].head & 1)
        return np.asarray(backwards), self.trapped() if is_stuck else None

    def trapped(self) -> Any:
        """All that the first node with a surplus reaches by free edges, none of which lacks any."""
        inside: Bytes = np.zeros(self.nodes, np.uint8)
        v: cython.int = 0
        while self.node[v].surplus < 2:
            v += 1
        inside[v], self.queue[0] = 1, v
        size: cython.int = 1
        done: cython.int = 0
        while done < size:
            v, done = self.queue[done], done + 1
            for slot in range(self.node[v].first, self.node[v + 1].first):
                if self.arc[slot].head & 1 and not inside[self.arc[slot].head >> 1]:
                    inside[self.arc[slot].head >> 1], self.queue[size] = 1, self.arc[slot].head >> 1
                    size += 1
        return np.sort(self.queue[:size])

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def place(self, u: cython.int, v: cython.int) -> cython.int:
        """The edge leaves the end whose surplus is lower for the edges that it has still to get."""
        one: cython.pointer[Node] = self.node + u
        other: cython.pointer[Node] = self.node + v
        here: cython.int = one.cursor
        there: cython.int = other.cursor
        one_left: cython.longlong = one[1].first - here
        other_left: cython.longlong = other[1].first - there
        leaves: cython.int = one.surplus * other_left <= other.surplus * one_left
        self.arc[here].head, self.arc[here].twin = 2 * v + leaves, there
        self.arc[there].head, self.arc[there].twin = 2 * u + 1 - leaves, here
        one.cursor, one.surplus = here + 1, one.surplus + 2 * leaves - 1
        other.cursor, other.surplus = there + 1, other.surplus - 2 * leaves + 1
        return here

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def relabel_all(self) -> cython.int:
        """Exact labels, out to the last surplus. Queues the nodes that can move theirs."""
        size: cython.int = 0
        active: cython.int = 0
        v: cython.int
        for v in range(self.nodes):
            self.node[v].label = 0 if self.node[v].surplus < -1 else self.nodes
            self.queue[size] = v
            size += self.node[v].surplus < -1
            active += self.node[v].surplus > 1
        done: cython.int = 0
        while done < size and active:
            if done + AHEAD < size:
                prefetch(self.arc + self.node[self.queue[done + AHEAD]].first)
                ahead: cython.pointer[Node] = self.node + self.queue[done + AHEAD // 2]
                for slot in range(ahead.first, min(ahead[1].first, ahead.first + 8)):
                    prefetch(self.node + (self.arc[slot].head >> 1))
            v, done = self.queue[done], done + 1
            for slot in range(self.node[v].first, self.node[v + 1].first):
                w: cython.int = self.arc[slot].head >> 1
                if not self.arc[slot].head & 1 and self.node[w].label == self.nodes:
                    self.node[w].label, self.queue[size] = self.node[v].label + 1, w
                    size += 1
                    active -= self.node[w].surplus > 1
        beyond: cython.int = self.node[self.queue[size - 1]].label if done < size else self.nodes
        self.watch.spend(self.nodes)
        size = 0
        for v in range(self.nodes):
            self.node[v].label = min(self.node[v].label, beyond)
            self.queue[size] = v
            size += self.node[v].surplus > 1 and self.node[v].label < self.nodes
        return size

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def discharge_all(self, waiting: cython.int) -> cython.int:
        """Work through the queue until the labels have gone stale. Returns how many still wait."""
        front: cython.int = 0
        relabels: cython.int = 0
        while waiting and relabels <= self.nodes // 2:
            if waiting > AHEAD and front + AHEAD <= self.nodes:
                prefetch(self.node + self.queue[front + AHEAD])
                prefetch(self.arc + self.node[self.queue[front + AHEAD // 2]].first)
                ahead: cython.pointer[Node] = self.node + self.queue[front + AHEAD // 4]
                for slot in range(ahead.first, min(ahead[1].first, ahead.first + 8)):
                    prefetch(self.node + (self.arc[slot].head >> 1))
            own: cython.pointer[Node] = self.node + self.queue[front]
            front, waiting = 0 if front == self.nodes else front + 1, waiting - 1
            while own.surplus > 1 and own.label < self.nodes:
                lowest: cython.int = self.nodes
                for slot in range(own.first, own[1].first):
                    if not self.arc[slot].head & 1:
                        continue
                    other: cython.pointer[Node] = self.node + (self.arc[slot].head >> 1)
                    if other.label >= own.label:
                        lowest = min(lowest, other.label + 1)
                        continue
                    self.arc[slot].head ^= 1
                    self.arc[self.arc[slot].twin].head ^= 1
                    own.surplus, other.surplus = own.surplus - 2, other.surplus + 2
                    if 2 <= other.surplus < 4:
                        self.queue[(front + waiting) % (self.nodes + 1)] = self.arc[slot].head >> 1
                        waiting += 1
                    if own.surplus < 2:
                        break
                else:
                    own.label, relabels = lowest, relabels + 1
            self.watch.spend(16)
        return waiting


def circuit(
    source: ConstInts,
    target: ConstInts,
    backwards: ConstBytes,
    nodes: int,
    start: cython.int,
    deadline: Any,
) -> tuple[Any, Any]:
    """The darts of a closed walk over all edges that `start` reaches, and its nodes.

    Every node must be balanced. The walk grows from the front of its arrays, and what is finished
    moves to their back.
    """
    watch: Watch = Watch(deadline)
    edges: cython.int = source.shape[0]
    spans = np.zeros((nodes + 1, 2), np.int32)  # Each node's next exit, and the end of its exits.
    span: Ints = spans.ravel()
    table = np.empty((edges + 1, 2), np.int32)
    exits: cython.pointer[Exit] = cython.cast(cython.pointer[Exit], address_of(table))
    darts: Ints = np.empty(edges + 1, np.int32)
    visits: Ints = np.empty(edges + 1, np.int32)
    edge: cython.int
    with cython.nogil:
        for edge in range(edges):
            span[2 * (target[edge] if backwards[edge] else source[edge]) + 2] += 1
        for at in range(2, span.shape[0], 2):
            span[at] += span[at - 2]
            span[at + 1] = span[at]
        for edge in range(edges):
            if edge + 2 * AHEAD < edges:
                prefetch(
                    cython.address(span[2 * tail_of(source, target, backwards, edge + 2 * AHEAD)])
                )
                prefetch(exits + span[2 * tail_of(source, target, backwards, edge + AHEAD) + 1])
            v: cython.int = tail_of(source, target, backwards, edge)
            exits[span[2 * v + 1]].head = source[edge] ^ target[edge] ^ v
            exits[span[2 * v + 1]].dart = 2 * edge + backwards[edge]
            span[2 * v + 1] += 1
        height: cython.int = 0
        finished: cython.int = edges + 1
        visits[0] = start
        while height >= 0:
            v = visits[height]
            if span[2 * v] < span[2 * v + 1]:
                way: cython.pointer[Exit] = exits + span[2 * v]
                span[2 * v] += 1
                height += 1
                visits[height], darts[height] = way.head, way.dart
            else:
                finished -= 1
                visits[finished], darts[finished] = v, darts[height]
                height -= 1
                prefetch(cython.address(span[2 * visits[max(height - AHEAD, 0)]]))
            if height & 0xFFFF == 0xFFFF:
                watch.spend(0xFFFF)
    return np.asarray(darts)[finished + 1 :], np.asarray(visits)[finished:]


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def tail_of(
    source: ConstInts, target: ConstInts, backwards: ConstBytes, edge: cython.int
) -> cython.int:
    tail: cython.int = target[edge] if backwards[edge] else source[edge]
    return tail


def surpluses(
    source: ConstInts, target: ConstInts, is_free: ConstBytes, nodes: int
) -> tuple[Any, Any]:
    """For each node: its surplus of edges that are not free, and whether its degree is odd."""
    both: Ints = np.zeros(2 * nodes, np.int32)
    with cython.nogil:
        for edge in range(source.shape[0]):
            both[2 * source[edge] + is_free[edge]] += 1
            both[2 * target[edge] + is_free[edge]] -= 1
    fixed, free = np.asarray(both).reshape(-1, 2).T
    return fixed.copy(), (fixed ^ free) & 1
