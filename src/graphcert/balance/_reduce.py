"""Series and parallel reductions of a signed graph, in expected O(n + m).

After Farley and Proskurowski, "Computing the line index of balance of signed outerplanar graphs".
Parallel edges add their signed weights. The two edges of a node of degree two become one, with the
lesser size and the product of the signs. A node of degree one goes. Nothing is left of a
series-parallel graph, and so of an outerplanar one. Tested against brute force and the textbook.

ends, weight  of each edge; an edge of weight 0 is absent. No sum passes that of all sizes.
node     each node's degree, and the sum of its edges' numbers and of their squares, from which
         one or two edges can be had back. That spares lists of edges.
table    open addressing, from a pair of nodes to their edge. A pair with a node that has gone is
         never asked for again, so nothing is deleted.
order    the nodes that go. Each satisfies its heavier edge: `rule` is twice the node at the other
         end, plus 1 if their camps differ; or -1.
         `listed` counts them, and `is_listed` flags them.
kept, merged   the steps, for the checker. `steps` counts them.
arrays   keeps alive what the pointers point to.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.graphcert.core._watch import Watch
from cython.cimports.graphcert.core.kernel import Bytes, Ints, address_of, prefetch
from cython.cimports.graphcert.core.limbs import Limb, add, is_below, negate, sign, swap
from cython.cimports.libc.math import sqrt

Node = cython.struct(degree=cython.int, total=cython.uint, squares=cython.ulonglong)
Slot = cython.struct(low=cython.int, high=cython.int, edge=cython.int)  # Free while high is 0.
AHEAD = cython.declare(cython.int, 8)


@cython.final
@cython.cclass
class Reduction:
    ends: Ints
    weight: cython.pointer[Limb]
    limbs: cython.int
    node: cython.pointer[Node]
    table: cython.pointer[Slot]
    slots: cython.ulonglong
    is_listed: Bytes
    order: Ints
    listed: cython.int
    rule: Ints
    kept: Ints
    merged: Ints
    steps: cython.int
    arrays: object

    def __init__(self, ends: Any, weight: Any, nodes: int) -> None:
        """Changes `ends` and `weight` into those of the reduced graph."""
        edges = len(ends) // 2
        self.ends, self.limbs = ends, weight.shape[1]
        self.slots = (edges + min(edges, nodes)) * 5 // 4 + 1
        node_bytes = np.zeros((nodes, cython.sizeof(Node)), np.uint8)
        slot_bytes = np.zeros((self.slots, cython.sizeof(Slot)), np.uint8)
        self.arrays = weight, node_bytes, slot_bytes
        self.weight = cython.cast(cython.pointer[Limb], address_of(weight))
        self.node = cython.cast(cython.pointer[Node], address_of(node_bytes))
        self.table = cython.cast(cython.pointer[Slot], address_of(slot_bytes))
        self.is_listed = np.zeros(nodes, np.uint8)
        self.order, self.rule = np.empty((2, nodes), np.int32)
        self.kept, self.merged = np.empty((2, edges), np.int32)

    def run(self, deadline: Any) -> tuple[Any, Any, Any]:
        """The steps, and a flag for each node that has gone."""
        watch: Watch = Watch(deadline)
        edges: cython.int = self.kept.shape[0]
        edge: cython.int
        v: cython.int
        done: cython.int = 0
        with cython.nogil:
            for edge in range(edges):
                if edge + AHEAD < edges:
                    self.expect(self.ends[2 * (edge + AHEAD)], self.ends[2 * (edge + AHEAD) + 1])
                if self.ends[2 * edge] != self.ends[2 * edge + 1] and self.sign_of(edge):
                    self.attach(edge)
                watch.spend(8)
            for v in range(self.order.shape[0]):
                self.list_if_thin(v)
            while done < self.listed:
                self.look_ahead(done)
                self.rule[done] = self.eliminate(self.order[done])
                done += 1
                watch.spend(16)
        kept, merged = np.array(self.kept[: self.steps]), np.array(self.merged[: self.steps])
        return kept, merged, np.asarray(self.is_listed).view(bool)

    def expand(self, camp: Bytes) -> None:
        """Give the nodes that have gone their camps, from those of the others."""
        at: cython.int
        with cython.nogil:
            for at in range(self.listed - 1, -1, -1):
                rule: cython.int = self.rule[at]
                camp[self.order[at]] = 0 if rule < 0 else camp[rule >> 1] ^ (rule & 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def eliminate(self, v: cython.int) -> cython.int:
        if not self.node[v].degree:
            return -1
        light: cython.int = self.first_edge(v)
        near: cython.int = self.far_end(light, v)
        is_negative: cython.bint = self.sign_of(light) < 0
        self.count(light, -1)
        if not self.node[v].degree:
            self.list_if_thin(near)
            return 2 * near + is_negative
        heavy: cython.int = self.first_edge(v)
        far: cython.int = self.far_end(heavy, v)
        is_far_negative: cython.bint = self.sign_of(heavy) < 0
        self.count(heavy, -1)
        rule: cython.int = 2 * far + is_far_negative
        if is_negative:
            negate(self.weight_of(light), self.limbs)
        if is_far_negative:
            negate(self.weight_of(heavy), self.limbs)
        if is_below(self.weight_of(heavy), self.weight_of(light), self.limbs):
            swap(self.weight_of(heavy), self.weight_of(light), self.limbs)
            rule = 2 * near + is_negative
        if is_negative != is_far_negative:
            negate(self.weight_of(light), self.limbs)
        self.ends[2 * light], self.ends[2 * light + 1] = near, far
        self.note(light, heavy)
        self.attach(light)
        self.list_if_thin(near)
        self.list_if_thin(far)
        return rule

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def attach(self, edge: cython.int) -> cython.void:
        """Put an edge into the graph, or add it to the one that has its ends."""
        low: cython.int = min(self.ends[2 * edge], self.ends[2 * edge + 1])
        high: cython.int = max(self.ends[2 * edge], self.ends[2 * edge + 1])
        slot: cython.pointer[Slot] = self.home(low, high)
        while slot.high and (slot.high != high or slot.low != low):
            slot = self.table if slot + 1 == self.table + self.slots else slot + 1
        if not slot.high:
            slot.low, slot.high, slot.edge = low, high, edge
            self.count(edge, 1)
            return
        was_there: cython.int = self.sign_of(slot.edge) != 0
        add(self.weight_of(slot.edge), self.weight_of(edge), self.limbs)
        self.note(slot.edge, edge)
        self.count(slot.edge, (self.sign_of(slot.edge) != 0) - was_there)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def count(self, edge: cython.int, change: cython.int) -> cython.void:
        end: cython.int
        for end in range(2 * edge, 2 * edge + (2 if change else 0)):
            node: cython.pointer[Node] = self.node + self.ends[end]
            node.degree += change
            node.total += change * edge
            node.squares += cython.cast(cython.longlong, change * edge) * edge

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def first_edge(self, v: cython.int) -> cython.int:
        """Of a node with one edge or two. For two, (a - b)² = 2(a² + b²) - (a + b)²."""
        total: cython.ulonglong = self.node[v].total
        if self.node[v].degree < 2:
            return cython.cast(cython.int, total)
        apart: cython.double = sqrt(2 * self.node[v].squares - total * total)
        return cython.cast(cython.int, (total - cython.cast(cython.ulonglong, apart + 0.5)) >> 1)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def look_ahead(self, done: cython.int) -> cython.void:
        """Fetch, in three stages, what the next eliminations will touch."""
        if done + 3 * AHEAD >= self.listed:
            return
        prefetch(self.node + self.order[done + 3 * AHEAD])
        v: cython.int = self.order[done + 2 * AHEAD]
        one: cython.int = self.first_edge(v)
        other: cython.int = self.node[v].total - one
        prefetch(cython.address(self.ends[0]) + 2 * one)
        prefetch(cython.address(self.ends[0]) + 2 * other)
        prefetch(self.weight_of(one))
        prefetch(self.weight_of(other))
        v = self.order[done + AHEAD]
        if self.node[v].degree == 2:
            one = self.first_edge(v)
            self.expect(self.far_end(one, v), self.far_end(self.node[v].total - one, v))

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def expect(self, u: cython.int, v: cython.int) -> cython.void:
        prefetch(self.home(min(u, v), max(u, v)))
        prefetch(self.node + u)
        prefetch(self.node + v)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def home(self, low: cython.ulonglong, high: cython.ulonglong) -> cython.pointer[Slot]:
        odd: cython.ulonglong = 0x1E3779B97F4A7C15
        mixed: cython.ulonglong = (low << 32 | high) * odd
        return self.table + ((((mixed ^ mixed >> 32) * odd) >> 32) * self.slots >> 32)

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def list_if_thin(self, v: cython.int) -> cython.void:
        if self.node[v].degree <= 2 and not self.is_listed[v]:
            self.is_listed[v], self.order[self.listed] = 1, v
            self.listed += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def note(self, kept: cython.int, merged: cython.int) -> cython.void:
        self.kept[self.steps], self.merged[self.steps] = kept, merged
        self.steps += 1

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def far_end(self, edge: cython.int, v: cython.int) -> cython.int:
        both: cython.int = self.ends[2 * edge] ^ self.ends[2 * edge + 1]
        return both ^ v

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def weight_of(self, edge: cython.Py_ssize_t) -> cython.pointer[Limb]:
        return self.weight + edge * self.limbs

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def sign_of(self, edge: cython.int) -> cython.int:
        return cython.cast(cython.int, sign(self.weight_of(edge), self.limbs))
