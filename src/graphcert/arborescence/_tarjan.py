"""Edmonds's contractions by path growing, in O(m log n).

After Tarjan, "Finding optimum branchings", and Gabow, Galil, Spencer and Tarjan, "Efficient
algorithms for finding minimum spanning trees in undirected and directed graphs". Tested against
brute force and against the textbook's methods.

arcs       every arc, grouped by head. A node's live arcs are arcs[start:end], the cheapest first.
nodes      one pairing-heap entry per node. `key` is the reduced cost of its cheapest arc, less its
           heap parent's, so lowering the top's key lowers a whole component's. `top` and `name`
           (the number of the component's set) are read only at a leader.
leader     union-find over the components; at a leader, minus its size.
state      where each leader stands: NEW, ON_PATH or DONE.
came_from  for each leader, the tail of the arc that its component chose, or -1.
parent, entered, choice, dual    the result, as `forest.Forest` describes it.

A reduced cost lies between 0 and the spread of the costs, however deep the sets nest.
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

Arc = cython.struct(cost=Weight, tail=cython.int, position=cython.int)
Node = cython.struct(
    key=Weight,
    start=cython.int,
    end=cython.int,
    child=cython.int,
    sibling=cython.int,
    top=cython.int,
    name=cython.int,
)

NEW = cython.declare(cython.uchar, 0)
ON_PATH = cython.declare(cython.uchar, 1)
DONE = cython.declare(cython.uchar, 2)
# Scanning beats a heap until a long list has been scanned several times.
LONG_LIST = cython.declare(cython.int, 32)
SCANS_BEFORE_HEAP = cython.declare(cython.uchar, 4)
AHEAD = cython.declare(cython.Py_ssize_t, 24)


def contract(
    tail: ConstInts,
    head: ConstInts,
    weights: Any,
    sign: cython.int,
    node_count: cython.int,
    root: cython.int,
    deadline: Any,
) -> tuple[Any, Any, Any, Any]:
    """The forest for the costs `sign * weights`. No arc enters `root`, which may be -1."""
    search: Tarjan = Tarjan(node_count, weights, deadline)
    cursor: Ints = np.zeros(node_count, np.int32)
    costs: cython.pointer[Weight] = cython.cast(cython.pointer[Weight], address_of(weights))
    with cython.nogil:
        search.count_by_head(head, cursor)
        search.sort_by_head(tail, head, costs, sign, cursor)
        search.choose_for_each_node(cursor, root)
        for node in range(node_count):
            search.grow(node)
    parent, entered, choice, dual = (array[: search.sets] for array in search.forest)
    return parent, entered, choice, dual


@cython.final
@cython.cclass
class Tarjan:
    arcs: cython.pointer[Arc]
    nodes: cython.pointer[Node]
    leader: Ints
    state: Bytes
    scans: Bytes
    came_from: Ints
    path: Ints
    depth: cython.int
    sets: cython.int
    parent: Ints
    entered: Ints
    choice: Ints
    dual: cython.pointer[Weight]
    forest: Any
    memory: Any
    watch: Watch

    def __init__(self, node_count: int, weights: Any, deadline: Any) -> None:
        self.memory = (
            np.empty((len(weights), cython.sizeof(Arc)), np.uint8),
            np.empty((node_count, cython.sizeof(Node)), np.uint8),
        )
        self.arcs = cython.cast(cython.pointer[Arc], address_of(self.memory[0]))
        self.nodes = cython.cast(cython.pointer[Node], address_of(self.memory[1]))
        self.leader = np.full(node_count, -1, np.int32)
        self.state = np.zeros(node_count, np.uint8)
        self.scans = np.zeros(node_count, np.uint8)
        self.came_from = np.empty(node_count, np.int32)
        self.path = np.empty(node_count, np.int32)
        self.sets = node_count
        self.forest = [np.empty(2 * node_count, kind) for kind in (*[np.int32] * 3, weights.dtype)]
        self.parent, self.entered, self.choice = self.forest[:3]
        self.dual = cython.cast(cython.pointer[Weight], address_of(self.forest[3]))
        self.watch = Watch(deadline)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def count_by_head(self, head: ConstInts, cursor: Ints) -> cython.int:
        """Leave in `cursor` where each node's arcs will start."""
        for position in range(head.shape[0]):
            cursor[head[position]] += 1
            if position & 0xFFFF == 0xFFFF:
                self.watch.spend(0xFFFF)
        start: cython.int = 0
        for node in range(cursor.shape[0]):
            cursor[node], start = start, start + cursor[node]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def sort_by_head(
        self,
        tail: ConstInts,
        head: ConstInts,
        weights: cython.pointer[Weight],
        sign: cython.int,
        cursor: Ints,
    ) -> cython.int:
        """Fill `arcs`, and leave in `cursor` where each node's arcs end."""
        count: cython.Py_ssize_t = head.shape[0]
        for position in range(count):
            if position + 2 * AHEAD < count:
                prefetch(cython.address(cursor[head[position + 2 * AHEAD]]))
                prefetch(self.arcs + cursor[head[position + AHEAD]])
            arc: cython.pointer[Arc] = self.arcs + cursor[head[position]]
            cursor[head[position]] += 1
            arc.cost, arc.tail, arc.position = sign * weights[position], tail[position], position
            if position & 0xFFFF == 0xFFFF:
                self.watch.spend(0xFFFF)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def choose_for_each_node(self, ends: Ints, root: cython.int) -> cython.int:
        """Make every single node's choice in memory order, which spares `grow` a cache miss."""
        start: cython.int = 0
        v: cython.int
        for v in range(ends.shape[0]):
            node: cython.pointer[Node] = self.nodes + v
            node.start, node.end = start, start if v == root else ends[v]
            node.child = node.sibling = -1
            node.name = v
            self.bring_cheapest_first(node, v)
            node.top = v if node.start < node.end else -1
            node.key = self.arcs[node.start].cost if node.top >= 0 else 0
            self.record_choice(v)
            self.watch.spend(1 + ends[v] - start)
            start = ends[v]
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def grow(self, start: cython.int) -> cython.int:
        """Follow chosen arcs backwards, contracting cycles, until the path meets finished work."""
        component: cython.int = self.find(start)
        self.depth = 0
        while self.state[component] == NEW:
            self.state[component] = ON_PATH
            self.path[self.depth] = component
            self.depth += 1
            if self.came_from[component] < 0:
                break
            component = self.find(self.came_from[component])
            if self.state[component] == ON_PATH:
                component = self.contract_cycle(component)
                self.choose(component)
            else:
                prefetch(self.nodes + component)
            self.watch.spend(16)
        for step in range(self.depth):
            self.state[self.path[step]] = DONE
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def contract_cycle(self, first: cython.int) -> cython.int:
        """Merge the path from `first` to its end into a new component, and return its leader."""
        end: cython.int = self.depth
        merged: cython.int = -1
        member: cython.int = -1
        while member != first:
            self.depth -= 1
            member = self.path[self.depth]
            self.parent[self.nodes[member].name] = self.sets
            self.prefetch_arcs(self.nodes + self.nodes[member].top)
            merged = member if merged < 0 else self.unite(merged, member)
        # Each member's chosen arc now lies inside, and is cheaper to drop before the heaps meld.
        heap: cython.int = -1
        for step in range(self.depth, end):
            heap = self.meld(heap, self.drop_top(self.nodes[self.path[step]].top, merged))
        self.nodes[merged].top, self.nodes[merged].name = heap, self.sets
        self.state[merged] = NEW
        self.sets += 1
        return merged

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def choose(self, component: cython.int) -> cython.int:
        """Choose the cheapest arc that enters the component from outside."""
        top: cython.int = self.nodes[component].top
        while top >= 0 and self.find(self.arcs[self.nodes[top].start].tail) == component:
            self.prefetch_arcs(self.nodes + top)
            top = self.drop_top(top, component)
        self.nodes[component].top = top
        self.record_choice(component)
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-2)
    def drop_top(self, top: cython.int, component: cython.int) -> cython.int:
        """Drop the arc on top of a heap, which lies inside the component. Returns the new top."""
        rest: cython.int = self.meld_children(top)
        self.drop_inner_arcs(top, component)
        return self.meld(rest, top) if self.nodes[top].start < self.nodes[top].end else rest

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def prefetch_arcs(self, node: cython.pointer[Node]) -> cython.void:
        for slot in range(node.start, node.start + min(node.end - node.start, LONG_LIST), 2):
            prefetch(self.arcs + slot)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def record_choice(self, component: cython.int) -> cython.void:
        """Take the arc on top of the heap, and raise the set's dual until that arc is tight."""
        name: cython.int = self.nodes[component].name
        top: cython.int = self.nodes[component].top
        self.parent[name], self.entered[name] = -1, top
        if top < 0:
            self.came_from[component], self.choice[name], self.dual[name] = -1, -1, 0
            return
        arc: cython.pointer[Arc] = self.arcs + self.nodes[top].start
        self.came_from[component], self.choice[name] = arc.tail, arc.position
        self.dual[name], self.nodes[top].key = self.nodes[top].key, 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(-1)
    def drop_inner_arcs(self, v: cython.int, component: cython.int) -> cython.int:
        """Move on to v's cheapest arc from outside the component. v is in no heap just now."""
        node: cython.pointer[Node] = self.nodes + v
        before: Weight = self.arcs[node.start].cost
        if self.scans[v] < SCANS_BEFORE_HEAP:
            self.watch.spend(node.end - node.start)
            self.keep_outer_arcs(node, component)
            if node.end - node.start > LONG_LIST:
                self.scans[v] += 1
            if self.scans[v] == SCANS_BEFORE_HEAP:
                for slot in range((node.end - node.start) // 2, -1, -1):
                    self.sift_down(node, slot)
        else:
            while node.start < node.end and self.find(self.arcs[node.start].tail) == component:
                node.end -= 1
                self.arcs[node.start] = self.arcs[node.end]
                self.sift_down(node, 0)
                self.watch.spend(16)
        if node.start < node.end:
            node.key += self.arcs[node.start].cost - before
        return 0

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def keep_outer_arcs(self, node: cython.pointer[Node], component: cython.int) -> cython.void:
        kept: cython.int = node.start
        for slot in range(node.start + 1, node.end):
            self.arcs[kept] = self.arcs[slot]
            kept += self.find(self.arcs[slot].tail) != component
        node.end = kept
        self.bring_cheapest_first(node, -1)

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def bring_cheapest_first(self, node: cython.pointer[Node], loop: cython.int) -> cython.void:
        """Arcs whose tail is `loop` do not count; a list of nothing else becomes empty."""
        least: Weight = ABSENT
        cheapest: cython.int = -1
        for slot in range(node.start, node.end):
            cost: Weight = ABSENT if self.arcs[slot].tail == loop else self.arcs[slot].cost
            cheapest = slot if cost < least else cheapest
            least = min(least, cost)
        if cheapest < 0:
            node.end = node.start
        else:
            self.arcs[node.start], self.arcs[cheapest] = self.arcs[cheapest], self.arcs[node.start]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sift_down(self, node: cython.pointer[Node], slot: cython.Py_ssize_t) -> cython.void:
        heap: cython.pointer[Arc] = self.arcs + node.start
        size: cython.Py_ssize_t = node.end - node.start
        sinking = heap[slot]
        while 2 * slot + 1 < size:
            child: cython.Py_ssize_t = 2 * slot + 1
            child += child + 1 < size and heap[child + 1].cost < heap[child].cost
            if sinking.cost <= heap[child].cost:
                break
            heap[slot], slot = heap[child], child
        heap[slot] = sinking

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def meld(self, low: cython.int, high: cython.int) -> cython.int:
        if low < 0 or high < 0:
            return max(low, high)
        if self.nodes[high].key < self.nodes[low].key:
            low, high = high, low
        self.nodes[high].key -= self.nodes[low].key
        self.nodes[high].sibling, self.nodes[low].child = self.nodes[low].child, high
        return low

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def meld_children(self, top: cython.int) -> cython.int:
        """Detach the children of a heap's top, and pair them into one heap in two passes."""
        child: cython.int = self.nodes[top].child
        self.nodes[top].child = -1
        pairs: cython.int = -1
        while child >= 0:
            pair: cython.int = child
            child = self.nodes[pair].sibling
            if child >= 0:
                partner: cython.int = child
                child = self.nodes[partner].sibling
                pair = self.meld(pair, partner)
            self.nodes[pair].sibling, pairs = pairs, pair
        heap: cython.int = -1
        while pairs >= 0:
            pair, pairs = pairs, self.nodes[pairs].sibling
            heap = self.meld(heap, pair)
        if heap >= 0:
            self.nodes[heap].key += self.nodes[top].key
        return heap

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def find(self, v: cython.int) -> cython.int:
        while self.leader[v] >= 0:
            above: cython.int = self.leader[v]
            if self.leader[above] < 0:
                return above
            self.leader[v] = self.leader[above]
            v = self.leader[above]
        return v

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def unite(self, larger: cython.int, smaller: cython.int) -> cython.int:
        if self.leader[smaller] < self.leader[larger]:
            larger, smaller = smaller, larger
        self.leader[larger] += self.leader[smaller]
        self.leader[smaller] = larger
        return larger
